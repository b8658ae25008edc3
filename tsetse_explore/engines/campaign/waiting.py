"""The second proof of elimination: wait. A remnant dies out, or breeds until traps find it (Barclay & Hargrove 2005).

The idea is theirs. The calculation, on Hargrove's branching process with a chance of capture, is ours.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.campaign import units
from tsetse_explore.engines.campaign.answers import CONFIDENCE, HORIZON_DAYS, proof
from tsetse_explore.engines.campaign.scenario import Parameters
from tsetse_explore.engines.campaign.units import MONTH_DAYS
from tsetse_explore.engines.parameters import Number

TRAPS = Number(0, "Traps", valid=(0, 100_000), whole=True)


@dataclass(frozen=True)
class Rebound:
    """The three fates of a remnant, by day since the targets came down. They add up to 1."""

    parameters: Parameters
    caught: Floats
    """The chance that a trap has caught one of its flies."""
    died_out: Floats
    """That its last female has died, with nothing caught."""
    hidden: Floats
    """That it lives on, with nothing caught: the risk in calling the block clear."""

    def months_to(self, confidence: float = CONFIDENCE) -> float:
        """How long the traps must stay empty for this confidence. Infinite if over five years."""
        reached = np.flatnonzero(self.hidden <= 1 - confidence)
        return float(reached[0] / MONTH_DAYS) if len(reached) else math.inf

    def table(self) -> pd.DataFrame:
        fates = {"chance_caught": self.caught, "chance_died_out": self.died_out, "chance_hidden": self.hidden}
        return pd.DataFrame({"day": range(len(self.hidden)), **fates})


@kernel
def _unseen(
    days: int, dying: float, catching: float, timing: tuple[float, float, float], pupal_rate: float, living: float
) -> Floats:
    """The chance that no fly of a new female's line has been caught by each day, times `living` if a female remains.

    `dying` and `catching` are daily rates on adults. `timing` is days to the first larva, between larvae, as a pupa.
    """
    first, every, pupal_days = timing
    leaving, chance = dying + catching, np.full(days + 1, living)
    dies, emerges = dying / leaving, math.exp(-pupal_rate * pupal_days)
    for day in range(1, days + 1):
        # Go through her larvae in turn: `so_far` is for those already laid, `ended` for her dying before the next.
        so_far, ended, age, last = 1.0, 0.0, first, 1.0
        while age <= day and last * so_far > 1e-12:
            alive = math.exp(-leaving * age)
            ended += so_far * (last - alive) * dies
            since = day - age - pupal_days
            if since < 0:
                so_far *= 1 - math.exp(-pupal_rate * (day - age)) / 2 * (1 - living)
            else:
                below = int(since)
                daughter = chance[below] + (since - below) * (chance[below + 1] - chance[below])
                son = dies + (1 - dies) * math.exp(-leaving * since)
                so_far *= 1 - emerges + emerges * (daughter + son) / 2
            age, last = age + every, alive
        alive = math.exp(-leaving * day)
        chance[day] = ended + so_far * ((last - alive) * dies + alive * living)
    return chance


@kernel
def _at(by_day: Floats, day: float) -> float:
    below = min(int(day), len(by_day) - 2)
    return by_day[below] + (day - below) * (by_day[below + 1] - by_day[below])


@kernel
def _unseen_at_end(
    dying: float, catching: Floats, timing: tuple[float, float, float], pupal_rate: float, living: float
) -> float:
    """As `_unseen`, for a rate of capture that changes from day to day. It works backwards from the last day."""
    first, every, pupal_days = timing
    end, emerges = len(catching), math.exp(-pupal_rate * pupal_days)
    # By day, for an adult alive then: its rate of leaving summed to the end, and its chance of dying before the end.
    ahead, dies = np.zeros(end + 1), np.zeros(end + 1)
    # The chance for the line of a female who emerges on that day, and of one who has just laid.
    chance = np.full((2, end + 1), living)
    new, mother = chance[0], chance[1]
    for day in range(end - 1, -1, -1):
        leaving = dying + catching[day]
        ahead[day] = ahead[day + 1] + leaving
        dies[day] = dying / leaving + math.exp(-leaving) * (dies[day + 1] - dying / leaving)
        for kind, wait in enumerate((first, every)):
            lays, out = day + wait, day + wait + pupal_days
            if lays > end:
                chance[kind, day] = dies[day] + living * math.exp(-ahead[day])
                continue
            if out > end:
                larva = 1 - math.exp(-pupal_rate * (end - lays)) / 2 * (1 - living)
            else:
                larva = 1 - emerges + emerges * (_at(new, out) + _at(dies, out) + math.exp(-_at(ahead, out))) / 2
            lives = math.exp(_at(ahead, lays) - ahead[day])
            chance[kind, day] = dies[day] + lives * (larva * _at(mother, lays) - _at(dies, lays))
    return new[0]


def timing(p: Parameters) -> tuple[float, float, float]:
    """Days to a female's first larva, between her larvae, and as a pupa."""
    history = units.as_life_history(p)
    return history.days_to_ovulation + history.interlarval_days, history.interlarval_days, history.pupal_days


def catch_rate(p: Parameters) -> float:
    """The daily rate at which the watching traps catch any one fly, from a month of the trap model."""
    return p.watching_traps * float(proof(p.but(survey_days=MONTH_DAYS, survivors=1)).catch_per_trap[-1]) / MONTH_DAYS


def rebound(p: Parameters) -> Rebound:
    """What becomes of a remnant of newly emerged females in a closed block, while a few traps watch?"""
    rates = units.natural_rate(p), catch_rate(p)
    unseen, died_out = (
        _unseen(HORIZON_DAYS, *rates, timing(p), units.pupal_rate(p), living) ** p.females_left for living in (1.0, 0.0)
    )
    return Rebound(p, 1 - unseen, died_out, np.maximum(unseen - died_out, 0))


def risk_of_missing(p: Parameters, traps_by_month: Sequence[int]) -> float:
    """The chance that the remnant is alive and unseen after these months, with so many traps watching in each."""
    traps = np.array([TRAPS.check("traps_by_month", count) for count in traps_by_month], dtype=float)
    catching = np.repeat(traps, MONTH_DAYS) * catch_rate(p.but(watching_traps=1))
    unseen, died_out = (
        _unseen_at_end(units.natural_rate(p), catching, timing(p), units.pupal_rate(p), living) ** p.females_left
        for living in (1.0, 0.0)
    )
    return max(unseen - died_out, 0.0)
