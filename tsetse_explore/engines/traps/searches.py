"""Releasing marked flies of an unknown species, to measure its step length. This is our addition."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number
from tsetse_explore.engines.traps.grid import CELL_KM
from tsetse_explore.engines.traps.model import Parameters
from tsetse_explore.engines.traps.walks import steps_km

UNKNOWN_STEPS_M = 150, 1000
SHARE_FOUND = 0.25
"""Of the marked flies that are alive on the day of the search."""
RELEASED = Number(100, "Marked flies to release", valid=(1, 1_000_000), slider=(25, 300), step=25, whole=True)
SEARCH_DAY = Number(
    4,
    "Days until the search",
    "The longer you wait, the further the flies spread and the more of them die.",
    valid=(1, 365),
    slider=(4, 36),
    whole=True,
)
_SPREAD = math.sqrt(4 / math.pi - 1)  # of one fly's distance, as a share of the mean


class Search(NamedTuple):
    days: int
    released: int
    km: Floats
    """East and north of the release point, for each fly found. Only its cell is known."""

    @property
    def mean_km(self) -> float:
        return float(np.hypot(*self.km.T).mean()) if len(self.km) else math.nan

    @property
    def error_km(self) -> float:
        """The standard error of the mean."""
        return _SPREAD * self.mean_km / math.sqrt(len(self.km) or 1)


def unknown_step(rng: np.random.Generator) -> float:
    """A species' daily step length in metres. Every doubling of it is as likely."""
    return round(math.exp(rng.uniform(*np.log(UNKNOWN_STEPS_M))), 1)


def _chance_found(days: int) -> float:
    return SHARE_FOUND * (1 - Parameters().natural_mortality) ** days


def search(hidden: float, flies: int, days: int, seed: int) -> Search:
    """Release marked flies whose daily step is `hidden` metres, and look for them everywhere `days` later."""
    flies, days = RELEASED.check("flies", flies), SEARCH_DAY.check("days", days)
    step_m = Parameters(step_length_m=hidden).step_length_m
    rng = np.random.default_rng(SEED.check("seed", seed))
    km = steps_km(rng, step_m * math.sqrt(days), rng.binomial(flies, _chance_found(days)))
    return Search(days, flies, np.rint(km / CELL_KM) * CELL_KM)


def step_from(found: Sequence[Search], power: float = 0.5) -> float:
    """The step length in metres that searches point to: D / √t, over all the flies found. NaN with none."""
    steps = [1000 * np.hypot(*one.km.T) / one.days**power for one in found if len(one.km)]
    return float(np.concatenate(steps).mean()) if steps else math.nan


def step_error(flies: int, days: int) -> float:
    """The standard error of `step_from` as a share of the truth, with this many flies released in all."""
    return _SPREAD / math.sqrt(flies * _chance_found(days))
