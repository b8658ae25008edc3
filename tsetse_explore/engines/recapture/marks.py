"""What the field teams wrote down: the marks on each fly caught, and what can be learnt from them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number
from tsetse_explore.engines.recapture.calendar import MARKS
from tsetse_explore.engines.recapture.estimates import RecaptureTable, as_histories
from tsetse_explore.engines.recapture.lives import Ints

CYCLE = len(MARKS)
LAGS = np.arange(1, CYCLE)
MOST_WEEKS = 62
_MODULUS = 67
"""Each power of two up to 2⁶⁵ leaves a different remainder."""
_WEEK_OF_REMAINDER = np.zeros(_MODULUS, np.int64)
_WEEK_OF_REMAINDER[2 ** np.arange(MOST_WEEKS, dtype=np.int64) % _MODULUS] = np.arange(MOST_WEEKS)
MISREAD = Number(
    0,
    "Marks misread",
    "The chance that a mark is written down as one of the other ten in use.",
    valid=(0, 1),
    slider=(0, 0.2),
    step=0.005,
    unit="per mark",
)


@dataclass(frozen=True)
class Study:
    """A mark-recapture data set, reduced to what the analyses need."""

    table: RecaptureTable
    marks_seen: Floats
    """[h, i]: how many marks from sample h were on the animals caught in sample i."""

    @classmethod
    def from_histories(cls, histories: ArrayLike, counts: ArrayLike | None = None) -> "Study":
        table, caught = RecaptureTable.from_histories(histories, counts), as_histories(histories)
        weighted = caught if counts is None else caught * np.abs(np.asarray(counts, dtype=float))[:, None]
        return cls(table, np.triu(caught.T @ weighted, 1))

    def mark_shares(self) -> pd.DataFrame:
        """Figure 3.2: in each of the last twelve samples, the share of marks made 1 to 11 samples before."""
        return pd.DataFrame(self.share_columns())

    def share_columns(self) -> dict[str, Any]:
        """The columns of `mark_shares`, as arrays."""
        weeks = np.arange(len(self.marks_seen))[-CYCLE:]
        earlier = weeks[:, None] - LAGS
        counts = np.where(earlier >= 0, self.marks_seen[earlier.clip(0), weeks[:, None]], np.nan)
        with np.errstate(invalid="ignore"):
            shares = counts / np.nansum(counts, axis=1, keepdims=True)
        columns = {"week": np.repeat(weeks + 1, len(LAGS)), "weeks_since": np.tile(LAGS, len(weeks))}
        known = ~np.isnan(shares.ravel())
        return {name: column[known] for name, column in {**columns, "share": shares.ravel()}.items()}


@kernel
def _earliest(marks: int) -> int:
    """The week of the lowest bit."""
    return _WEEK_OF_REMAINDER[np.uint64(marks & -marks) % np.uint64(_MODULUS)]


@kernel
def _as_latest(weeks: Ints, marks: Ints) -> Ints:
    """Marks over twelve weeks old move on by whole cycles."""
    read = marks.copy()
    for i, week in enumerate(weeks):
        too_old = (1 << max(week - CYCLE, 0)) - 1
        while read[i] & too_old:
            read[i] = (read[i] & ~too_old) | (read[i] & too_old) << CYCLE
    return read


@kernel
def _misread(weeks: Ints, marks: Ints, chance: float, rng: np.random.Generator) -> Ints:
    read = np.zeros(len(marks), np.int64)
    for i, week in enumerate(weeks):
        left, in_use = marks[i], min(week, CYCLE - 1)
        while left:
            lag = week - _earliest(left)
            if in_use > 1 and rng.random() < chance:
                lag = (lag + int(rng.random() * (in_use - 1))) % in_use + 1
            read[i] |= 1 << (week - lag)
            left &= left - 1
    return read


@kernel
def _tally(weeks: Ints, marks: Ints, size: int) -> Any:
    """Latest marks and all marks by [week marked, week caught]."""
    last, seen = np.zeros((size, size)), np.zeros((size, size))
    for i, week in enumerate(weeks):
        left, marked = marks[i], 0
        while left:
            marked = _earliest(left)
            seen[marked, week] += 1
            left &= left - 1
        last[marked, week] += marks[i] != 0
    return last, seen


@dataclass(frozen=True)
class Records:
    """One row per capture, with no identity for the fly, as in Table 3.1."""

    weeks: Ints
    """When the fly was caught, from 0."""
    marks: Ints
    """The weeks of the marks it already bore, as bits."""
    week_count: int

    def __post_init__(self) -> None:
        if not 0 < self.week_count <= MOST_WEEKS:
            raise ValueError(f"Records can span 1 to {MOST_WEEKS} marking weeks; these span {self.week_count}.")
        inside = self.weeks.shape == self.marks.shape and np.all((self.weeks >= 0) & (self.weeks < self.week_count))
        if not inside or (self.marks >> self.weeks).any():
            raise ValueError("Each record needs a week within the study, and marks from earlier weeks only.")

    def with_reused_marks(self) -> "Records":
        """Read every mark as the latest use of its colour and position."""
        return Records(self.weeks, _as_latest(self.weeks, self.marks), self.week_count)

    def misread(self, probability: float, *, seed: int = 1) -> "Records":
        rng = np.random.default_rng(SEED.check("seed", seed))
        marks = _misread(self.weeks, self.marks, MISREAD.check("probability", probability), rng)
        return Records(self.weeks, marks, self.week_count)

    def study(self) -> Study:
        last, seen = _tally(self.weeks, self.marks, self.week_count)
        caught = np.bincount(self.weeks, minlength=self.week_count).astype(float)
        return Study(RecaptureTable(last, caught, caught), seen)

    def consistency(self) -> pd.DataFrame:
        """Section 3.1.4, by week: the histories with marks, and how many of them fail each check.

        `unmatched`: no fly was ever released with exactly these marks. `duplicated`: more flies claim a release
        than were released.
        """
        released, supply = np.unique(self.marks | (1 << self.weeks), return_counts=True)
        marked = np.flatnonzero(self.marks)
        marked = marked[np.lexsort((self.weeks[marked], self.marks[marked]))]
        claims, weeks = self.marks[marked], self.weeks[marked]
        place = np.searchsorted(released, claims).clip(max=len(released) - 1)
        matched = released[place] == claims
        surplus = np.arange(len(claims)) - np.searchsorted(claims, claims) >= supply[place]
        failures = {"histories": weeks, "unmatched": weeks[~matched], "duplicated": weeks[matched & surplus]}
        counts = {name: np.bincount(found, minlength=self.week_count) for name, found in failures.items()}
        return pd.DataFrame(counts, index=pd.RangeIndex(1, self.week_count + 1, name="week"))
