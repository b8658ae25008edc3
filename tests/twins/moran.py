"""A survey's rounds and steps, by pandas' grouping."""

import pandas as pd

STOP = ["site", "x_km", "y_km"]


def _round_times(site):
    returns = site.groupby(STOP)["month"].diff()
    usual = returns[returns > 0].quantile(0.05, interpolation="lower")
    return site["month"].groupby((site["month"].diff() > 0.4 * usual).cumsum()).transform("mean")


def rounds(survey):
    visits = survey.visits.assign(month=pd.concat([_round_times(site) for _, site in survey.visits.groupby("site")]))
    return visits.assign(_round=visits.groupby("site")["month"].rank(method="dense"))


def steps(survey):
    visits = rounds(survey)
    after = visits.groupby(STOP)[["_round", "month", "log_catch"]].shift(-1)
    rows = visits.assign(months=after["month"] - visits["month"], change=after["log_catch"] - visits["log_catch"])
    rows = rows[after["_round"] == rows["_round"] + 1].dropna(subset=["change", *survey.covariates])
    return rows.drop(columns="_round").sort_values(["month", "x_km", "y_km"], kind="stable").reset_index(drop=True)
