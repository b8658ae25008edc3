"""Patches in farmland that empty and are refilled, with the flies that refill them. The map and the flies are ours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number, ParameterSet, Switch, declare
from tsetse_explore.engines.patches.landscape import Bools, Ints
from tsetse_explore.engines.patches.regions import Region, history

STEPS = 20
_ROWS = np.array([(column + 0.5 * (row % 2), 0.9 * row) for row in range(4) for column in range(6)])
_PLACES_KM = 1.8 * (_ROWS + np.random.default_rng(4).uniform(-0.2, 0.2, _ROWS.shape)) + 0.9
FARMLAND = Region(tuple((east, north) for east, north in _PLACES_KM.round(2).tolist()))
"""Twenty-four patches, about 1.8 km apart and all in one group."""


class Scrub(ParameterSet):
    loss: float = declare(
        Number(
            0.3,
            "Chance that a patch loses its flies",
            "At each step. 0.3 is 3 times in 10.",
            valid=(0, 1),
            slider=(0.05, 0.9),
            step=0.05,
        )
    )
    crossing: bool = declare(Switch(True, "Flies can cross the farmland", "If they cannot, no patch is refilled."))

    @property
    def weights(self) -> Floats:
        return FARMLAND.weights * self.crossing


@dataclass(frozen=True)
class Rescues:
    occupied: Bools
    """By [step, patch]."""
    came_from: Ints
    """By [step − 1, patch]: the patch whose fly refilled it, or −1 if it was not refilled then."""

    @property
    def lost(self) -> Bools:
        """By [step − 1, patch]."""
        return self.occupied[:-1] & ~self.occupied[1:]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "step": range(len(self.occupied)),
                "patches_with_flies": self.occupied.sum(axis=1),
                "emptied": [0, *self.lost.sum(axis=1)],
                "refilled": [0, *(self.came_from >= 0).sum(axis=1)],
            }
        )


def watch(p: Scrub, *, seed: int = 1) -> Rescues:
    """One run on `FARMLAND`. Each refill is credited to an occupied patch, in proportion to its share of the pull."""
    draws, picks = np.random.default_rng(SEED.check("seed", seed)).random((2, STEPS, len(FARMLAND)))
    weights = p.weights
    occupied = history(weights, p.loss, draws)
    pulls = (occupied[:-1, :, None] * weights).cumsum(axis=1)
    origins = (pulls > (picks * pulls[:, -1])[:, None]).argmax(axis=1)
    return Rescues(occupied, np.where(occupied[1:] & ~occupied[:-1], origins, -1))


def patches_left(p: Scrub, *, runs: int = 400, seed: int = 1) -> Ints:
    """How many patches hold flies at the last step, in each of many runs."""
    runs = Number(1, "Runs", valid=(1, 100_000), whole=True).check("runs", runs)
    draws = np.random.default_rng(SEED.check("seed", seed)).random((STEPS, runs, len(FARMLAND)))
    return history(p.weights, p.loss, draws)[-1].sum(axis=1)
