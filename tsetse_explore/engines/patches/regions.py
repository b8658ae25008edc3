"""Peck's rules on a small map with patches at any places. The maps are ours."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.patches.landscape import Bools
from tsetse_explore.engines.patches.network import Parameters, distance_decay_per_km

Group = tuple[int, ...]
_USUAL = Parameters.specs()


@dataclass(frozen=True)
class Region:
    places_km: tuple[tuple[float, float], ...]
    links: tuple[tuple[int, int], ...] = ()

    def __len__(self) -> int:
        return len(self.places_km)

    @property
    def xy_km(self) -> Floats:
        return np.array(self.places_km)

    @property
    def weights(self) -> Floats:
        """exp(−α·distance) by [from, to], for the usual flies and with every patch in one group."""
        apart = np.hypot(*(self.xy_km[:, None] - self.xy_km).T)
        return np.exp(-distance_decay_per_km(_USUAL["step_length_m"].default) * apart) * (1 - np.eye(len(self)))

    def groups(self, cuts: Collection[int] = ()) -> list[Group]:
        """The sets of patches that links still join when those numbered in `cuts` are gone, largest first."""
        labels = list(range(len(self)))
        for number, (a, b) in enumerate(self.links):
            if number not in cuts:
                labels = [labels[a] if label == labels[b] else label for label in labels]
        found = [tuple(i for i, label in enumerate(labels) if label == one) for one in dict.fromkeys(labels)]
        return sorted(found, key=len, reverse=True)


def chance_of_flies(occupied: Bools, weights: Floats, loss: float | Floats) -> Floats:
    """That each patch holds flies one step later. The last axis of `occupied` is the patch."""
    squared = (occupied @ weights) ** 2
    return np.where(occupied, 1 - loss, squared / (squared + _USUAL["colonisation_threshold"].default ** 2))


def history(weights: Floats, loss: float | Floats, draws: Floats) -> Bools:
    """Occupancy by [step, ..., patch], from full at step 0. `draws` are uniform, by [step − 1, ..., patch]."""
    occupied = np.ones((len(draws) + 1, *draws.shape[1:]), np.bool_)
    for step, draw in enumerate(draws):
        occupied[step + 1] = draw < chance_of_flies(occupied[step], weights, loss)
    return occupied


def empty_by_step(weights: Floats, loss: float, steps: int) -> Floats:
    """The exact chance that one group, full at step 0, is empty at each step. It follows all 2ⁿ states.

    Patches change independently, so a row of the transition matrix is the outer product of a row for each half of the
    group. The whole matrix is never formed.
    """
    size = len(weights)
    states = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(np.bool_)
    full, halves = chance_of_flies(states, weights, loss).T, []
    for members in (full[size // 2 :], full[: size // 2]):
        half = np.ones((1, len(states)))
        for chance in members:
            half = np.vstack([half * (1 - chance), half * chance])
        halves.append(half)
    chances, empty = states.all(axis=1).astype(float), np.zeros(steps + 1)
    for step in range(1, steps + 1):
        chances = ((halves[0] * chances) @ halves[1].T).ravel()
        empty[step] = chances[0]
    return empty


PATCH_NAMES = "ABCDEFGHIJKL"
_EAST_KM = 0.4, 1.5, 2.7, 4.1, 0.8, 2.0, 3.4, 0.4, 1.5, 2.7, 4.0, 2.1
_NORTH_KM = 3.2, 3.3, 3.1, 3.3, 2.2, 2.3, 2.2, 0.9, 1.3, 1.3, 1.0, 0.35
LINK_NAMES = "AB", "AE", "BC", "BE", "BF", "CD", "CG", "EF", "EH", "FI", "GJ", "GK", "HI", "IJ", "IL", "JK", "JL"
VALLEY = Region(
    tuple(zip(_EAST_KM, _NORTH_KM, strict=True)),
    tuple((PATCH_NAMES.index(name[0]), PATCH_NAMES.index(name[1])) for name in LINK_NAMES),
)
"""Twelve patches, named by `PATCH_NAMES`: few enough for exact chances."""
