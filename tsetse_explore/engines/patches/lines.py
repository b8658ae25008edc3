"""One female's line of descent as a branching process."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsetse_explore._jit import kernel
from tsetse_explore.engines import life_cycle
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Conversion, Number, ParameterSet, core, declare

_TYPICAL = "Hargrove 2005, as given by Peck 2012; the default is ours"
SAFE_LINE = 500
"""A simulated line is followed no further once it has this many females."""
_GENERATIONS = Number(30, "Generations", valid=(1, 10_000), whole=True)


class LifeHistory(ParameterSet):
    # fmt: off
    adult_survival: float = declare(core(
        "mortality", 0.98, "The chance that an adult female dies on any one day, starvation aside: 1 − Φ.", _TYPICAL,
        valid=(0, 1), slider=(0.95, 0.998), step=0.0005, symbol="Φ",
        conversion=Conversion(lambda survival: 1 - survival, lambda share: f"{100 * share:.4g}% survive each day"),
    ).but(label="Adult survival"))
    interlarval_days: float = declare(core(
        "fertility", 9, "One over the days between larvae, l.", _TYPICAL,
        valid=(1, 100), slider=(6, 16), step=0.25, symbol="l",
        conversion=Conversion(lambda days: 1 / days, "a larva every {:.3g} days".format),
    ).but(label="Days between larvae", unit="days"))
    host_density: float = declare(life_cycle.HOST_DENSITY)
    pupal_survival: float = declare(Number(
        0.99, "Pupal survival", "The chance that a pupa survives any one day.", _TYPICAL,
        valid=(0, 1), slider=(0.96, 1), step=0.001, unit="per day", symbol="ψ"))
    days_to_ovulation: float = declare(Number(
        7, "Days to ovulation", "From emergence to the start of the first pregnancy.", _TYPICAL,
        valid=(0, 100), slider=(4, 12), step=0.5, unit="days", symbol="u"))
    insemination: float = declare(Number(
        1, "Chance of mating", "With a fertile male. Releasing sterile males lowers this.", _TYPICAL,
        valid=(0, 1), slider=(0.1, 1), step=0.01, symbol="η"))
    female_fraction: float = declare(Number(
        0.5, "Share of pupae that are female", "", _TYPICAL, valid=(0, 1), slider=(0.3, 0.7), step=0.01, symbol="ζ"))
    pupal_days: float = declare(Number(
        27, "Pupal period", "From larviposition to emergence.", _TYPICAL,
        valid=(1, 1000), slider=(20, 50), step=1, unit="days", symbol="T"))
    # fmt: on

    @property
    def daily_survival(self) -> float:
        """Φ, after starvation."""
        return self.adult_survival * math.exp(-life_cycle.starvation_rate(self.host_density))

    @property
    def chances(self) -> tuple[float, float, float]:
        """That a new female starts to breed; that she survives a pregnancy; that a larva becomes an adult female."""
        daily = self.daily_survival
        starts = self.insemination * daily**self.days_to_ovulation
        return starts, daily**self.interlarval_days, self.female_fraction * self.pupal_survival**self.pupal_days

    @property
    def daughters_per_female(self) -> float:
        starts, again, daughter = self.chances
        return starts * daughter * again / (1 - again) if again < 1 else math.inf if starts * daughter else 0.0

    @property
    def line_extinction(self) -> float:
        """Hargrove's κ: the chance that a new female's line ever dies out."""
        return _kappa(*self.chances)

    def line_extinction_at(self, adult_survival: Floats) -> Floats:
        """κ at each of these adult survivals, with the rest unchanged."""
        return np.array([self.but(adult_survival=value).line_extinction for value in adult_survival])


def _kappa(starts: float, again: float, daughter: float) -> float:
    if again * daughter == 0:
        return 1.0
    return min(1.0, max(0.0, (1 - again * (1 - daughter * (1 - starts))) / (again * daughter)))


def extinction_probability(**values: Any) -> float:
    """κ, capped at 1, for any of the keywords of `LifeHistory`."""
    return LifeHistory(**values).line_extinction


def extinct_by_generation(p: LifeHistory, generations: int = 30) -> Floats:
    """The chance that the line is gone by generation 0, 1, 2 and so on. It rises to κ."""
    starts, again, daughter = p.chances
    gone = np.zeros(_GENERATIONS.check("generations", generations) + 1)
    for g in range(len(gone) - 1):
        lasting = again * daughter * (1 - gone[g])  # a pregnancy that founds a line still alive
        gone[g + 1] = 1 - (starts * lasting / (1 - again + lasting) if lasting else 0)
    return gone


@kernel
def _by_day(
    days: int, daily: float, mated: float, first: float, every: float, daughter: float, pupal: float, loss: float
) -> Floats:
    """The chance that a new female has a living descendant, or lives herself, on each day."""
    alive, ages = np.ones(days + 1), np.arange(first + every, days + every, every)
    reaches = daily**ages
    for day in range(1, days + 1):
        # Go through her larvae in turn: the line lasts through the first larva that founds one, or through her.
        none_yet, lasting = 1.0, 0.0
        for larva in range(np.searchsorted(ages, day, side="right")):
            age = ages[larva]
            since = day - age - pupal
            if since < 0:
                founds = daughter / loss**pupal * loss ** (day - age) if daughter else 0.0
            else:
                below = int(since)
                founds = daughter * (alive[below] + (since - below) * (alive[below + 1] - alive[below]))
            lasting += none_yet * founds * reaches[larva]
            none_yet *= 1 - founds
        alive[day] = mated * (lasting + none_yet * daily**day) + (1 - mated) * daily**day
    return alive


def extinct_by_day(p: LifeHistory, days: int) -> Floats:
    """The chance that no female of the line, adult or pupa, is alive on day 0, 1, 2 and so on. It rises to κ."""
    days = Number(1, "Days", valid=(1, 20_000), whole=True).check("days", days)
    times = p.days_to_ovulation, p.interlarval_days
    return 1 - _by_day(days, p.daily_survival, p.insemination, *times, p.chances[2], p.pupal_days, p.pupal_survival)


@kernel
def _lines(
    lines: int, generations: int, starts: float, again: float, daughter: float, rng: np.random.Generator
) -> NDArray[np.int64]:
    females = np.ones((lines, generations + 1), np.int64)
    for line in range(lines):
        for g in range(generations):
            born = SAFE_LINE if females[line, g] == SAFE_LINE else 0
            for _ in range(females[line, g] if born == 0 else 0):
                if rng.random() < starts:
                    while born < SAFE_LINE and daughter and rng.random() < again:
                        born += rng.random() < daughter
            females[line, g + 1] = born
    return females


def simulate_lines(p: LifeHistory, *, lines: int = 200, generations: int = 30, seed: int = 1) -> NDArray[np.int64]:
    """Adult females by [line, generation], drawn fly by fly. Counts are held at `SAFE_LINE` once they reach it."""
    lines = Number(200, "Family lines", valid=(1, 1_000_000), whole=True).check("lines", lines)
    rng = np.random.default_rng(SEED.check("seed", seed))
    return _lines(lines, _GENERATIONS.check("generations", generations), *p.chances, rng)
