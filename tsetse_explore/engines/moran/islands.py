"""Islands with and without crowding, known only from noisy catches. This is our addition.

No fly arrives or leaves. With no crowding, births equal deaths on average, so log numbers walk at random.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.wood import BALANCE, Wood
from tsetse_explore.engines.parameters import SEED, Choice, Number

ISLANDS = "ABCD"
PAST_MONTHS = 24
"""Of catches that there are before any experiment."""
WANDER = 0.02
"""The standard deviation of good and bad months, in log₁₀ numbers."""
ISLAND = Choice("A", "Island", options={name: f"Island {name}" for name in ISLANDS})
FIRST_KILL = Number(0, "Flies to kill first, by spraying", "At 0 you only watch.", valid=(0, 99), step=1, unit="%")
MORE_MONTHS = Number(12, "Then trap for", valid=(1, 120), slider=(1, 24), unit="months", whole=True)
CATCH_LUCK = Number(
    30,
    "Luck in trapping",
    "How much weather and chance usually raise or lower a catch.",
    valid=(0, 200),
    slider=(0, 60),
    step=5,
    unit="%",
)
_USUAL_CATCHES, _SCATTERS = (40, 80), (0.06, 0.14)
_SHARE_CAUGHT = 0.05


class Islands(NamedTuple):
    regulated: str
    """The one island with crowding, or "" if none has."""
    seed: int


class Trapping(NamedTuple):
    """A spray, if `kill_percent` is above 0, and then a catch at the end of each month."""

    island: str
    kill_percent: float
    earlier: Floats
    """All of this island's catches until then."""
    catches: Floats

    @property
    def usual(self) -> float:
        """The mean catch before any experiment."""
        return float(self.earlier[:PAST_MONTHS].mean())

    @property
    def latest(self) -> float:
        """The mean of the last three catches, or of as many as there are."""
        return float(self.catches[-3:].mean())


def unknown_islands(rng: np.random.Generator) -> Islands:
    """Each island is as likely to be the regulated one, and so is none."""
    return Islands([*ISLANDS, ""][rng.integers(len(ISLANDS) + 1)], int(rng.integers(10**8, 10**9)))


def _kills(island: str, found: Sequence[Trapping]) -> list[float]:
    """The per cent killed at the start of each month that has been trapped."""
    later = [[one.kill_percent] + [0] * (len(one.catches) - 1) for one in found if one.island == island]
    return sum(later, [0.0] * PAST_MONTHS)


def _simulate(hidden: Islands, island: str, kills: Sequence[float]) -> tuple[Floats, Floats]:
    """Each month's catch, and the catch with no luck in it. More months never change the earlier ones."""
    weather, trap = np.random.default_rng([hidden.seed, ISLANDS.index(island)]).spawn(2)
    share, scatter = weather.uniform(*_USUAL_CATCHES) / BALANCE, weather.uniform(*_SCATTERS)
    good, luck = weather.normal(0, (WANDER, scatter), (len(kills), 2)).T
    curve, logs = Wood().curve, [math.log10(BALANCE)]
    for kill, change in zip(kills, good, strict=True):
        left = logs[-1] + math.log10(1 - kill / 100)
        logs.append((curve.next_log_catch(left) if island == hidden.regulated else left) + change)
    expected = share * 10 ** np.array(logs[1:])
    return trap.poisson(expected * 10**luck).astype(float), expected


def past_catches(hidden: Islands) -> dict[str, Floats]:
    return {island: _simulate(hidden, island, _kills(island, ()))[0] for island in ISLANDS}


def catches_without_luck(hidden: Islands, island: str, found: Sequence[Trapping]) -> Floats:
    """The true numbers, on the scale of the catches, through all the experiments in `found`."""
    return _simulate(hidden, island, _kills(ISLAND.check("island", island), found))[1]


def trap_island(
    hidden: Islands, island: str, kill_percent: float, months: int, earlier: Sequence[Trapping] = ()
) -> Trapping:
    """Each island goes on from where the `earlier` experiments on it ended."""
    island, months = ISLAND.check("island", island), MORE_MONTHS.check("months", months)
    kill_percent = FIRST_KILL.check("kill_percent", kill_percent)
    catches, _ = _simulate(hidden, island, [*_kills(island, earlier), kill_percent, *[0] * (months - 1)])
    return Trapping(island, kill_percent, catches[:-months], catches[-months:])


def _left(island: str, found: Sequence[Trapping]) -> float:
    """The share of the flies that all the sprays would leave, if none came back."""
    return math.prod(1 - kill / 100 for kill in _kills(island, found))


def came_back(found: Sequence[Trapping]) -> str:
    """The sprayed island whose catches came back most clearly, or "" if none came more than half way on a log scale."""
    last = {one.island: one for one in found if _left(one.island, found) < 1}
    beyond = {island: one.latest / one.usual / math.sqrt(_left(island, found)) for island, one in last.items()}
    return max((island for island in beyond if beyond[island] > 1), key=beyond.__getitem__, default="")


def fairly_tested(island: str, found: Sequence[Trapping]) -> bool:
    """Whether, by the last catch, crowding would have left clearly more flies than no crowding would.

    That is 1.6 times as many, and also 4% more of the usual number: a catch of 3 cannot be told from one of 1.
    """
    wood, flies = Wood(), float(BALANCE)
    for kill in _kills(ISLAND.check("island", island), found)[PAST_MONTHS:]:
        flies = wood.next_month(flies * (1 - kill / 100))
    back, left = flies / BALANCE, _left(island, found)
    return back >= 1.6 * left and back - left >= 0.04


def _falls_after_rises(numbers: Floats) -> float:
    rise, then = np.diff(np.log(numbers))[:, :-1], np.diff(numbers)[:, 1:]
    return 100 * float((then[rise >= np.quantile(rise, 0.8)] < 0).mean())


@dataclass(frozen=True)
class LuckyCatches:
    """Islands with no crowding, by [island, month]. A *big rise* is one of the largest fifth of the monthly changes."""

    flies: Floats
    catches: Floats

    @property
    def expected(self) -> Floats:
        """The catches with no luck in them."""
        return _SHARE_CAUGHT * self.flies

    @property
    def big_rises(self) -> list[int]:
        """The months in which the first island's catch has just had one, and that have a month after them."""
        rise = np.diff(np.log(self.catches))[:, :-1]
        return (1 + np.flatnonzero(rise[0] >= np.quantile(rise, 0.8))).tolist()

    @property
    def flies_fall_percent(self) -> float:
        """How often a big rise in the true numbers is followed by a fall, on all the islands."""
        return _falls_after_rises(self.flies)

    @property
    def catches_fall_percent(self) -> float:
        return _falls_after_rises(self.catches)

    def table(self) -> pd.DataFrame:
        """The first island."""
        return pd.DataFrame({"month": range(self.flies.shape[1]), "flies": self.flies[0], "catch": self.catches[0]})


def lucky_catches(luck_percent: float, seed: int = 1) -> LuckyCatches:
    """Three years on 500 islands. A trap takes 5% of the flies, times a lognormal luck, and lets them go again."""
    scatter = math.log10(1 + CATCH_LUCK.check("luck_percent", luck_percent) / 100)
    good, luck = np.random.default_rng(SEED.check("seed", seed)).standard_normal((2, 500, 37))
    flies = BALANCE * 10 ** (WANDER * good.cumsum(axis=1))
    return LuckyCatches(flies, _SHARE_CAUGHT * flies * 10 ** (scatter * luck))
