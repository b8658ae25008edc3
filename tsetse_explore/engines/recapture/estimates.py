"""Jolly-Seber estimates (Jolly 1965; Seber 1965), with Jolly's standard errors."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsetse_explore.engines.arrays import Floats

NOT_ESTIMABLE = "not estimable"


def as_histories(histories: ArrayLike) -> Floats:
    try:
        table = np.asarray(histories, dtype=float)
    except (TypeError, ValueError):
        table = np.empty(0)
    if table.ndim != 2 or not np.isin(table, (0, 1)).all():
        raise ValueError("histories must be a table of 0s and 1s, with a row per animal and a column per sample.")
    return table


@dataclass(frozen=True)
class RecaptureTable:
    """Method B: `recaptures[h, i]` animals were caught in sample i having last been caught in sample h."""

    recaptures: Floats
    caught: Floats
    released: Floats
    """Fewer than `caught` where there were losses on capture."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "recaptures", np.nan_to_num(np.asarray(self.recaptures, dtype=float), posinf=-1))
        for name in ("caught", "released"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))
        size = self.caught.size
        if self.recaptures.shape != (size, size) or not self.caught.shape == self.released.shape == (size,):
            raise ValueError("recaptures must be square, with one value of caught and of released for each sample.")
        if np.tril(self.recaptures).any() or (self.recaptures < 0).any():
            raise ValueError("recaptures must hold counts above its diagonal only: rows last caught, columns caught.")
        possible = (self.released >= 0) & (self.released <= self.caught) & (self.recaptures.sum(0) <= self.caught)
        if not (possible := possible & np.isfinite(self.caught)).all():
            raise ValueError(
                f"In sample {possible.argmin() + 1}, the numbers released and recaptured must lie between 0 and "
                "the number caught."
            )

    @classmethod
    def from_histories(cls, histories: ArrayLike, counts: ArrayLike | None = None) -> "RecaptureTable":
        """`counts` is how many animals share each history; negative, as in MARK, if lost on their last capture."""
        table = as_histories(histories)
        weights = np.ones(len(table)) if counts is None else np.asarray(counts, dtype=float)
        if weights.shape != (len(table),) or not np.isfinite(weights).all():
            raise ValueError("counts must hold one finite number for each history.")
        size = table.shape[1]
        animal, sample = np.nonzero(table)
        again = np.flatnonzero(np.diff(animal) == 0)
        recaptures = np.zeros((size, size))
        np.add.at(recaptures, (sample[again], sample[again + 1]), np.abs(weights[animal[again]]))
        last = np.flatnonzero(np.diff(animal, append=-1) != 0)
        lost = np.bincount(sample[last], np.maximum(-weights[animal[last]], 0), size)
        caught = np.abs(weights) @ table
        return cls(recaptures, caught, caught - lost)


def _next(values: Floats) -> Floats:
    return np.append(values[1:], np.nan)


def jolly_seber(histories: ArrayLike | RecaptureTable, *, bias_corrected: bool = True) -> pd.DataFrame:
    """A row per sample: population, survival to the next sample, and births before it, each with its `_se`.

    `histories` is 0/1, animals × samples, or a `RecaptureTable`. What cannot be estimated is NaN, and `note` says why.
    """
    table = histories if isinstance(histories, RecaptureTable) else RecaptureTable.from_histories(histories)
    size = len(table.caught)
    if size < 3:
        raise ValueError(f"Jolly-Seber needs at least 3 samples; these histories have {size}.")
    n, R = table.caught, table.released
    m, r = table.recaptures.sum(axis=0), table.recaptures.sum(axis=1)
    z = np.array([table.recaptures[:i, i + 1 :].sum() for i in range(size)])
    one = float(bool(bias_corrected))

    with np.errstate(divide="ignore", invalid="ignore"):
        M = np.where(r > 0, m + (R + one) * z / (r + one), np.nan)
        M[0] = 0
        N = np.where(m > 0, (n + one) * M / (m + one), np.nan)
        at_large = M - m + R  # marked animals just after the release
        unseen = 1 / r - 1 / R
        survival = np.where(r > 0, _next(M) / (R * z / r + R), np.nan)  # Seber corrects the numerator only
        births = _next(N) - survival * (N - n + R)

        ahead = _next((M - m) * at_large * unseen / M**2)
        N_var = N * (N - n) * (at_large / M * unseen + (N - M) / (N * m))
        survival_var = survival**2 * (ahead + (M - m) / at_large * unseen) + survival * (1 - survival) / at_large
        births_var = (
            births**2 * ahead
            + (M - m) / at_large * (survival * R * (N - M) / M) ** 2 * unseen
            + (N - n) * (_next(N) - births) * (N - M) * (1 - survival) / (N * at_large)
            + _next((N - n) * (N - M) / m)
            + survival**2 * (N - n) * (N - M) / m
        )
        estimates = {
            "marked": (M, np.sqrt((M - m) * at_large * unseen)),
            "population": (N, np.sqrt(N_var)),
            "survival": (survival, np.sqrt(survival_var)),
            "births": (births, np.sqrt(births_var)),
        }
    columns = {"caught": n, "recaptured": m, "released": R, "caught_again": r, "missed": z}
    for name, pair in estimates.items():
        columns[name], columns[f"{name}_se"] = np.where(np.isfinite(pair), pair, np.nan)
    columns["marked"][0] = columns["marked_se"][0] = np.nan
    reasons = np.select(
        [np.isin(np.arange(size), (0, size - 1)), m == 0, r == 0],
        ["first or last sample", "no recaptures", "none released was caught again"],
        "",
    )
    notes = [f"{NOT_ESTIMABLE}: {reason}" if reason else "" for reason in reasons]
    return pd.DataFrame({**columns, "note": notes}, index=pd.RangeIndex(1, size + 1, name="sample"))
