"""Single flies that feed, grow hungry and starve, where the paper has one death rate. This is our addition.

A fly rests after a meal, and then searches. Each day it finds a host with the paper's chance, 1 − exp(−λσ), and it
dies after ν days of failure. The paper's equation 6 allows a fly one such search every ν days. With its ν = 6, a rest
of 3 days gives nearly the same death rate. Places are only for show: as in the paper, all flies have the same chance.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tsetse_explore.engines import life_cycle
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number, ParameterSet, declare

REST_DAYS = 3
SEARCH_DAYS = round(life_cycle.DAYS_TO_STARVE.default)
FED, HUNGRY, VERY_HUNGRY, STARVED = range(4)
WOOD_KM = 3.0
HOSTS_AT_FIRST = 36
"""Four per km², about as many as Nagupande had."""
_STEP_KM, _PERCH_KM = 0.15, 0.08


class Hunt(ParameterSet):
    """A square wood that loses some of its hosts on one day. No fly is born or leaves, and only hunger kills."""

    removed_percent: float = declare(
        Number(50, "Hosts removed", "Hosts are the animals that flies feed on.", valid=(0, 100), step=5, unit="%")
    )
    flies: int = declare(
        Number(50, "Flies at the start", valid=(1, 100_000), slider=(25, 150), step=25, whole=True),
    )
    hunt_day: int = declare(Number(5, "Day of the hunt", valid=(1, 365), whole=True))
    days: int = declare(Number(30, "Days followed", valid=(1, 365), whole=True))

    @property
    def hosts_left(self) -> int:
        return round(HOSTS_AT_FIRST * (1 - self.removed_percent / 100))


@dataclass(frozen=True)
class Meals:
    parameters: Hunt
    hosts_km: Floats
    """East and north, for each host. The first `hosts_left` survive the hunt."""
    km: Floats
    state: NDArray[np.int8]
    """By [day, fly], as `km` is: `FED`, `HUNGRY`, `VERY_HUNGRY` or `STARVED`."""

    @property
    def hosts(self) -> NDArray[np.int64]:
        return _hosts_by_day(self.parameters)

    @property
    def alive(self) -> NDArray[np.int64]:
        return (self.state != STARVED).sum(axis=1)

    def table(self) -> pd.DataFrame:
        states = {"fed": FED, "hungry": HUNGRY, "very_hungry": VERY_HUNGRY, "starved": STARVED}
        counts = {name: (self.state == state).sum(axis=1) for name, state in states.items()}
        return pd.DataFrame({"hosts": self.hosts, **counts}).rename_axis("day")


def _hosts_by_day(p: Hunt) -> NDArray[np.int64]:
    return np.where(np.arange(p.days + 1) < p.hunt_day, HOSTS_AT_FIRST, p.hosts_left)


def _chance_of_a_meal(hosts: int) -> float:
    return -math.expm1(-hosts / WOOD_KM**2 * life_cycle.SEARCH_EFFICIENCY.default)


def _spread_evenly(rng: np.random.Generator) -> Floats:
    side = math.isqrt(HOSTS_AT_FIRST)
    squares = np.column_stack(np.divmod(rng.permutation(HOSTS_AT_FIRST), side))
    return (squares + rng.uniform(0.3, 0.7, squares.shape)) * WOOD_KM / side


def feed(p: Hunt, seed: int = 1) -> Meals:
    """Every fly starts fed, at some point in its rest."""
    if p.flies * p.days > 5_000_000:
        raise ValueError("That is too many flies to follow for so long. Keep flies × days to 5 million or fewer.")
    rng = np.random.default_rng(SEED.check("seed", seed))
    hosts_km, hosts = _spread_evenly(rng), _hosts_by_day(p)
    km, unfed = np.empty((p.days + 1, p.flies, 2)), np.empty((p.days + 1, p.flies), int)
    km[0], unfed[0] = rng.uniform(0, WOOD_KM, (p.flies, 2)), rng.integers(REST_DAYS, size=p.flies)
    for day in range(1, p.days + 1):
        luck, step = rng.random(p.flies), rng.normal(size=(p.flies, 2))
        searching = (unfed[day - 1] >= REST_DAYS) & (unfed[day - 1] < REST_DAYS + SEARCH_DAYS)
        feeds = searching & (luck < _chance_of_a_meal(hosts[day]))
        unfed[day] = np.where(feeds, 0, unfed[day - 1] + 1)
        km[day] = km[day - 1] + _STEP_KM * step * searching[:, None]
        if feeds.any():
            nearest = ((km[day, feeds, None] - hosts_km[: hosts[day]]) ** 2).sum(axis=2).argmin(axis=1)
            km[day, feeds] = hosts_km[nearest] + _PERCH_KM * step[feeds]
        km[day] = WOOD_KM - np.abs(WOOD_KM - np.abs(km[day]))  # a fly turns back at the wood's edge
    state = np.digitize(unfed, [REST_DAYS, REST_DAYS + SEARCH_DAYS // 2, REST_DAYS + SEARCH_DAYS])
    return Meals(p, hosts_km, km, state.astype(np.int8))


def share_alive(p: Hunt) -> Floats:
    """The share of the flies that `feed` leaves alive on each day, on average."""
    by_days_unfed = np.where(np.arange(REST_DAYS + SEARCH_DAYS) < REST_DAYS, 1 / REST_DAYS, 0)
    alive = [1.0]
    for hosts in _hosts_by_day(p)[1:]:
        feeding = _chance_of_a_meal(hosts) * by_days_unfed[REST_DAYS:]
        by_days_unfed[REST_DAYS:] -= feeding
        by_days_unfed = np.append(feeding.sum(), by_days_unfed[:-1])
        alive.append(by_days_unfed.sum())
    return np.array(alive)
