"""The features by which the thesis describes the island's marks (section 3.1.3), measured on any study.

The thesis gives them in words and pictures, with no numbers. The measures are ours.
"""

import math
from dataclasses import dataclass

import numpy as np

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture.marks import LAGS, Study

CLOSE_TO_ZERO = 0.01
"""Our reading of the thesis's words, as a share of all marks."""
_NEAR_SEVEN = [6, 7, 8]


def _mean_and_error(values: Floats) -> tuple[float, float]:
    """Of those that are known."""
    known = values[~np.isnan(values)]
    error = float(known.std(ddof=1)) / math.sqrt(len(known)) if len(known) > 1 else math.nan
    return float(known.mean()) if len(known) else math.nan, error


@dataclass(frozen=True)
class MarkPattern:
    """Shares of all marks, as means over the last twelve samples. NaN where no marked animal was caught."""

    at_ten_weeks: float
    middle_fall: float
    """The share at 4 weeks less that at 7. A curve that is level there gives 0."""
    rise_near_seven: float
    """The largest step up into week 6, 7 or 8. Negative if all three steps are down."""
    rise_error: float
    """The standard error of that step, from its scatter between samples."""

    @classmethod
    def of(cls, study: Study) -> "MarkPattern":
        table, shares = study.share_columns(), np.full((len(LAGS) + 1, len(study.marks_seen) + 1), np.nan)
        shares[table["weeks_since"], table["week"]] = table["share"]
        steps = [_mean_and_error(shares[lag] - shares[lag - 1]) for lag in _NEAR_SEVEN]
        four, seven, ten = (_mean_and_error(shares[lag])[0] for lag in (4, 7, 10))
        return cls(ten, four - seven, *max(steps, key=lambda step: -math.inf if math.isnan(step[0]) else step[0]))

    @property
    def fades(self) -> bool:
        """Close to zero at ten weeks, as on the island's males."""
        return self.at_ten_weeks < CLOSE_TO_ZERO

    @property
    def rises(self) -> bool:
        """A rise near seven weeks, as on the island's females, of more than two standard errors."""
        return self.rise_near_seven > 2 * self.rise_error
