"""A measure of fit that needs no statistics: the model's total against the catches' in three periods. It is ours."""

import pandas as pd

from tsetse_explore.engines.hosts.ode import predict
from tsetse_explore.engines.hosts.parameters import Parameters
from tsetse_explore.engines.hosts.record import CLAIMED_MONTHS, Record

PERIODS = {"Before hunting": (1, 9), "Early hunting": (10, 15), "Crash": (16, CLAIMED_MONTHS)}
"""The first and last month of each, at Nagupande."""
CLOSE_PERCENT = 70, 130
"""A period is matched if the model's total is within these percentages of the catches'."""


def compare_months(p: Parameters, record: Record) -> pd.DataFrame:
    """The catch and the model's adults, by month from 1, for the months that `PERIODS` cover."""
    early = record.first(CLAIMED_MONTHS)
    months = pd.Index(((early.days - early.days[0]) // 30).astype(int) + 1, name="month")
    return pd.DataFrame({"catch": early.catches, "model": predict(p, early.days, early.curve)}, months)


def percent_by_period(months: pd.DataFrame) -> dict[str, int]:
    """The model's total in each period, as a whole percentage of the catches'."""
    month, catch, model = months.index.to_numpy(), months["catch"].to_numpy(), months["model"].to_numpy()
    percents = {}
    for name, (first, last) in PERIODS.items():
        inside = (first <= month) & (month <= last)
        if not catch[inside].any():
            raise ValueError(f"No flies were caught in months {first} to {last}. Give catches for each period.")
        percents[name] = round(100 * model[inside].sum() / catch[inside].sum())
    return percents
