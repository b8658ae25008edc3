"""Catches at fixed stops, and the steps from one round to the next that the method works on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.curve import THRESHOLDS
from tsetse_explore.engines.moran.schedule import Schedule, schedule_of
from tsetse_explore.engines.parameters import Number

MOST_VISITS = 60_000
"""Over fourteen times the paper's 348 stops × 12 months."""
LOG_OFFSET = Number(
    1,
    "Added before taking logs",
    "Zero has no logarithm. The paper has zero catches, and does not say what it did.",
    valid=(0.001, 100),
    slider=(0.1, 2),
    step=0.1,
    unit="flies",
)
_PLACE = ["x_km", "y_km"]
_OWN_COLUMNS = ["site", *_PLACE, "month", "catch", "log_catch", "effort"]


@dataclass(frozen=True)
class Steps:
    """A row for each stop that was visited in two rounds running."""

    rows: pd.DataFrame
    """site, x_km, y_km, month, months (to the next round), log_catch, change, and the covariates."""
    design: pd.DataFrame
    """An intercept and the covariates, each times `months`: density-independent losses build up with time."""

    @property
    def xy_km(self) -> Floats:
        return self.rows[_PLACE].to_numpy()

    def responses(self) -> Floats:
        """The change, then the excess over each candidate threshold. Every candidate is a sum of two columns."""
        excess = np.maximum(self.rows["log_catch"].to_numpy()[:, None] - THRESHOLDS, 0)
        return np.column_stack([self.rows["change"], excess])


@dataclass(frozen=True)
class Survey:
    """A row per visit. Months are on a scale where 0 is the start of a January, so `month % 12` is the season."""

    visits: pd.DataFrame
    covariates: tuple[str, ...]
    offset: float | None
    """What was added to counts before taking logs; None if the values were logs already."""

    @classmethod
    def from_table(cls, table: pd.DataFrame, *, covariates: Sequence[str] | None = None, offset: float = 1) -> "Survey":
        """From the columns month and catch (or log_catch); site, x_km and y_km, unless it is one series; and,
        optionally, effort where the catch is a mean. Other columns are covariates, unless those are named.
        """
        offset = LOG_OFFSET.check("offset", offset)
        if len(table) > MOST_VISITS:
            raise ValueError(f"The survey has {len(table):,} visits; the limit is {MOST_VISITS:,}. Fit it by region.")
        counted = "log_catch" not in table
        names = tuple(name for name in table if name not in _OWN_COLUMNS) if covariates is None else tuple(covariates)
        value = "catch" if counted else "log_catch"
        if missing := [name for name in ("month", value, *names) if name not in table]:
            raise ValueError(f"The survey has no column called {missing[0]}. It has {', '.join(map(str, table))}.")
        columns = _with_defaults(table, [*_PLACE, "month", value, "effort", *names])
        needed, measured = [columns[name] for name in (*_PLACE, "month")], [columns[name] for name in (value, *names)]
        if not np.isfinite(needed).all() or np.isinf(measured).any():
            raise ValueError("Every visit needs a position and a month, and no value may be infinite.")
        if counted:
            if (columns["catch"] < 0).any():
                raise ValueError("A catch is below zero. Leave a missed visit blank instead.")
            columns["log_catch"] = np.log10(columns["catch"] + offset)
        order = np.lexsort([columns[name] for name in ("y_km", "x_km", "month")])
        visits = pd.DataFrame({name: values[order] for name, values in columns.items()}, copy=False)
        return cls(visits, names, offset if counted else None)

    def values(self, *names: str) -> Floats:
        """Those columns of the visits, by [column, visit]."""
        return np.array([self.visits[name].to_numpy() for name in names], float).reshape(len(names), len(self.visits))

    def schedule(self) -> Schedule:
        """Each visit's stop and round."""
        (logs,) = self.values("log_catch")
        if np.isnan(logs).all() or (self.offset is not None and not (self.values("catch") > 0).any()):
            raise ValueError("Every catch is zero or blank, so there is no change to explain. Check the catch column.")
        return schedule_of(pd.factorize(self.visits["site"].array, sort=True)[0], *self.values(*_PLACE, "month"))

    def rounds(self) -> pd.DataFrame:
        """The visits, each with its round's mean time as `month` and its site's count of rounds so far as `_round`."""
        schedule = self.schedule()
        return self.visits.assign(month=schedule.month, _round=schedule.turn + 1.0)

    def steps(self) -> Steps:
        """Pair each visit with the same stop's next round. A missed visit costs the steps on both sides of it."""
        _, _, month, following = self.schedule()
        (x, y, logs), covariates = self.values(*_PLACE, "log_catch"), self.values(*self.covariates)
        change = logs[following] - logs
        kept = np.flatnonzero((following >= 0) & ~np.isnan(change) & ~np.isnan(covariates).any(axis=0))
        kept = kept[np.lexsort((y[kept], x[kept], month[kept]))]
        if len(kept) < (fewest := len(self.covariates) + 8):
            raise ValueError(f"Only {len(kept)} visits are followed by one in the next round; {fewest} are needed.")
        if np.ptp(change[kept]) == 0:
            raise ValueError("The catch changes by the same amount at every step, so there is nothing to estimate.")
        design, terms = np.column_stack([np.ones(len(kept)), *covariates[:, kept]]), ["intercept", *self.covariates]
        _refuse_collinear(design, terms)
        months = month[following] - month
        columns: dict[Any, Any] = {name: column.array for name, column in self.visits.items()}
        columns |= {"month": month, "months": months, "change": change}
        rows = pd.DataFrame({name: values[kept] for name, values in columns.items()}, copy=False)
        return Steps(rows, pd.DataFrame(design * months[kept, None], columns=terms))


def _with_defaults(table: pd.DataFrame, numbers: Sequence[str]) -> dict[Any, Any]:
    """The table's columns as arrays, with a site, a position and an effort for every visit."""
    columns: dict[Any, Any] = {
        name: column.astype(float).to_numpy() if name in numbers else column.array for name, column in table.items()
    }
    site = table["site"].fillna("unnamed").astype(str).array if "site" in table else np.full(len(table), "all", object)
    columns["site"] = site
    for name in _PLACE:
        columns.setdefault(name, np.zeros(len(table)))
    effort = columns.get("effort", np.ones(len(table)))
    return columns | {"effort": np.where(np.isnan(effort), 1.0, effort)}


def _refuse_collinear(design: Floats, terms: Sequence[str]) -> None:
    for k in range(1, design.shape[1]):
        column = design[:, k]
        left = column - design[:, :k] @ np.linalg.lstsq(design[:, :k], column, rcond=None)[0]
        if np.ptp(column) == 0 or math.sqrt(left @ left / len(left)) < 1e-4 * column.std():
            why = "never varies" if np.ptp(column) == 0 else f"is collinear with {', '.join(terms[1:k])}"
            raise ValueError(f"The covariate {terms[k]} {why}, so its effect cannot be told apart. Drop it.")
