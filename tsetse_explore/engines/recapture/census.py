"""The island's numbers, day by day, without following any one fly."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number
from tsetse_explore.engines.recapture import calendar, lives
from tsetse_explore.engines.recapture.lives import Fates, Ints, Schedules
from tsetse_explore.engines.recapture.parameters import Parameters
from tsetse_explore.engines.recapture.schedules import SEXES, daily_heat, schedules, sex_code

_COLUMNS = [f"{sex}_{stage}" for stage in ("pupae", "adults") for sex in SEXES]
_RUNS = Number(5, "Runs", valid=(1, 10_000), whole=True)


@dataclass(frozen=True)
class Run:
    parameters: Parameters
    temperatures: Floats
    population: pd.DataFrame
    """Pupae and adults of each sex at the start of each day that was run."""

    @property
    def stopped(self) -> str:
        """Why the run ended early; empty if it did not."""
        if len(self.population) == calendar.DAYS:
            return ""
        return (
            f"Stopped on day {len(self.population)} at the cap of {self.parameters.most_flies:,} lives: this model "
            "has no density dependence, so a growing population never levels off."
        )

    @property
    def extinct_on(self) -> int | None:
        """The first day with no female, adult or pupa."""
        gone = np.flatnonzero(
            self.population["female_adults"].to_numpy() + self.population["female_pupae"].to_numpy() == 0
        )
        return int(gone[0]) if len(gone) else None


@dataclass(frozen=True)
class Census(Run):
    fates: Fates

    def ages(self, day: int, sex: str) -> Floats:
        """The ages of the adults alive at the start of a day."""
        fates = self.fates
        alive = (fates["sex"] == sex_code(sex)) & (fates["born"] < day) & (fates["day"] >= day)
        return np.repeat(day - calendar.AFTERNOON - fates["born"][alive], fates["count"][alive])


def count_flies(p: Parameters, plan: Schedules, rng: np.random.Generator) -> tuple[Ints, Fates]:
    """One run: a row of four numbers for each day, and the adults' fates."""
    if p.founders > p.most_flies:
        raise ValueError(f"founders ({p.founders:,}) must not exceed most_flies ({p.most_flies:,}).")
    sexes = rng.integers(2, size=p.founders)
    latest, days = plan.founders_emerge[sexes], plan.emerges.max() + 1
    due = latest if p.founders_same_age else rng.integers(latest + 1)
    founders = np.bincount(sexes * days + due, minlength=2 * days).reshape(2, days)
    fates = lives.room_for_fates(p.most_flies, calendar.DAYS)
    numbers, filled = lives.count_lives(founders, plan, p.most_flies, fates, rng)
    return numbers.reshape(-1, len(_COLUMNS)), fates[:filled]


def by_day(numbers: Ints) -> pd.DataFrame:
    return pd.DataFrame(numbers, pd.RangeIndex(len(numbers), name="day"), _COLUMNS, copy=True)


def replicate(
    p: Parameters, runs: int, *, temperatures: ArrayLike | None = None, seed: int = 1
) -> tuple[pd.DataFrame, Census]:
    """The daily numbers of several runs, as `analysis.sweep` would give them but sooner; and the first run's census.

    `simulate`, given a run's own seed, follows the flies of that run one by one.
    """
    plan = schedules(p, daily_heat(p, temperatures))
    seeds = np.random.SeedSequence(SEED.check("seed", seed)).generate_state(_RUNS.check("runs", runs))
    numbers, fates = count_flies(p, plan, np.random.default_rng(seeds[0]))
    first = Census(p, plan.temperatures, by_day(numbers), fates.copy())
    every = [numbers, *(count_flies(p, plan, np.random.default_rng(own))[0] for own in seeds[1:])]
    which = np.repeat(np.arange(len(every)), [len(run) for run in every])
    days = np.concatenate([np.arange(len(run)) for run in every])
    table = np.column_stack([which, seeds[which], days, np.concatenate(every)])
    return pd.DataFrame(table, columns=["replicate", "seed", "day", *_COLUMNS]), first
