"""Flies do not interact, and those of one sex and age are alike. So the daily loop counts them, cohort by cohort.

Sex 0 is female. An event "on day t" is at 15:00; a count for day t is taken at its start.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture import captures
from tsetse_explore.engines.recapture.calendar import AFTERNOON

Ints = NDArray[np.int64]
Fates = NDArray[np.void]

FATE = np.dtype([("count", "i4"), ("born", "i2"), ("day", "i2"), ("sex", "i1"), ("part", "i1")], align=True)
"""So many adults of one sex emerged on day `born`, and died in one part of `day`."""
_ANY_TIME, _EARLY, _LATE, _NEVER = range(4)
_PARTS = np.array([(0, 1), (0, AFTERNOON), (AFTERNOON, 1 - AFTERNOON), (np.inf, 0)])  # each one's start and length
_MANY_DEATHS = 12
"""Above this, one binomial draw is quicker than a draw for each death."""


class Schedules(NamedTuple):
    """What the parameters and the weather fix, before chance has any say."""

    temperatures: Floats
    founders_emerge: Ints
    """By sex, the day on which a pupa laid at time 0 emerges."""
    emerges: Ints
    """[sex, t]: the day on which a pupa laid on day t emerges."""
    next_larva: Ints
    """[0, t]: the day of a female's first larva if she emerged on day t. [1, t]: that of the one after day t's."""
    curves: Floats
    """By sex, the three coefficients of eq. 3.3."""
    flat_rates: Floats
    pupal_rate: float


@kernel
def _kill(alive: Ints, hazards: Floats, dead: Ints, rng: np.random.Generator) -> int:
    """Move each cohort's binomial share from `alive` to `dead`, and return the total.

    `wait` is the hazard, summed over flies, that must pass before the next death. Most cohorts need no new draw.
    """
    wait, total = rng.standard_exponential(), 0
    for cohort in range(len(alive)):
        left, hazard = alive[cohort], hazards[cohort]
        exposure = left * hazard
        if exposure > _MANY_DEATHS:
            left -= rng.binomial(left, -math.expm1(-hazard))
        else:
            while wait < exposure:
                exposure = (exposure - wait) * ((left - 1) / left)
                left, wait = left - 1, rng.standard_exponential()
            wait -= exposure
        dead[cohort], alive[cohort] = alive[cohort] - left, left
        total += dead[cohort]
    return total


@kernel
def _survivors(count: int, hazard: float, rng: np.random.Generator) -> int:
    return count - rng.binomial(count, -math.expm1(-hazard)) if count else 0


@kernel
def _adult_hazards(out: Floats, curve: Floats, heat: float, flat_rate: float) -> None:
    """One day's hazard (eq. 3.3) for each cohort, oldest first. The last emerges on that afternoon."""
    level, youth, ageing = curve[0] * heat, -curve[1] * heat, curve[2] * heat
    young, old = level * math.exp(youth * (1 - AFTERNOON)), level * math.exp(ageing * (1 - AFTERNOON))
    out[-1] = old - young + flat_rate * (1 - AFTERNOON)
    fall, rise, by_age = math.exp(youth), math.exp(ageing), out[::-1][1:]
    for age in range(len(by_age)):
        by_age[age] = young * (1 - fall) + old * (rise - 1) + flat_rate
        young, old = young * fall, old * rise


@kernel
def _note(fates: Fates, dead: Ints, sex: int, first: int, day: int, part: int) -> int:
    """Write a row for each cohort with any dead, counting from the one that emerged on day `first`. Says how many."""
    rows = 0
    for cohort in range(len(dead)):
        row = fates[np.uint32(rows)]
        row["count"], row["sex"], row["born"], row["day"], row["part"] = dead[cohort], sex, first + cohort, day, part
        rows += dead[cohort] > 0  # an empty row is written over, which is quicker than asking first
    return rows


@kernel
def _deposit(fates: Fates, females: Ints, dead: Ints, due: Ints, day: int, again: int, rng: np.random.Generator) -> Any:
    """The day's larvae, and the rows written. The cohorts end with today's. Those `due` now are next due `again`.

    A female that dies today deposits only if she dies after 15:00, so these deaths are noted here, and leave `dead`.
    """
    larvae = rows = 0
    for cohort in range(len(due)):
        if due[cohort] == day:
            late, born = 0, day + 1 - len(due) + cohort
            for _ in range(dead[cohort]):
                late += rng.random() > AFTERNOON
            for count, part in ((late, _LATE), (dead[cohort] - late, _EARLY)):
                row = fates[rows]
                row["count"], row["sex"], row["born"], row["day"], row["part"] = count, 0, born, day, part
                rows += count > 0
            larvae, dead[cohort], due[cohort] = larvae + females[cohort] + late, 0, again
    return larvae, rows


def room_for_fates(most: int, days: int) -> Fates:
    return np.empty(min(most + 1, 2 * days * (days + 2)), FATE)


@kernel
def count_lives(founders: Ints, plan: Schedules, most: int, fates: Fates, rng: np.random.Generator) -> Any:
    """The numbers by [day, stage, sex] for each day that was run, and the rows of `fates` that were filled.

    `founders` counts pupae by [sex, day of emergence], up to the last day on which any pupa could emerge.
    """
    days = len(plan.temperatures)
    pupae, adults, larva_day = founders.copy(), np.zeros((2, days), np.int64), plan.next_larva[0].copy()
    numbers, oldest = np.zeros((days + 1, 2, 2), np.int64), np.zeros(2, np.int64)
    hazards, pupal_hazards = np.empty(days), np.full(pupae.shape[1], plan.pupal_rate)
    dead, lives, noted, day = np.empty(pupae.shape[1], np.int64), founders.sum(), 0, 0
    numbers[0, 0] = founders.sum(axis=1)
    while day < days and lives <= most:
        larvae = 0
        for sex in range(2):
            emerging = _survivors(pupae[sex, day], plan.pupal_rate * AFTERNOON, rng)
            lost = _kill(pupae[sex, day + 1 : plan.emerges[sex, day] + 1], pupal_hazards, dead, rng)
            numbers[day + 1, 0, sex] = numbers[day, 0, sex] - lost - pupae[sex, day]

            adults[sex, day] = emerging
            while oldest[sex] < day and not adults[sex, oldest[sex]]:
                oldest[sex] += 1
            first, cohorts = oldest[sex], adults[sex, oldest[sex] : day + 1]
            _adult_hazards(hazards[: len(cohorts)], plan.curves[sex], plan.temperatures[day], plan.flat_rates[sex])
            numbers[day + 1, 1, sex] = numbers[day, 1, sex] + emerging - _kill(cohorts, hazards, dead, rng)

            if sex == 0:
                due, again = larva_day[first : day + 1], plan.next_larva[1, day]
                larvae, rows = _deposit(fates[noted:], cohorts, dead, due, day, again, rng)
                noted += rows
            noted += _note(fates[noted:], dead[: day - first], sex, first, day, _ANY_TIME)
            noted += _note(fates[noted:], dead[day - first : len(cohorts)], sex, day, day, _LATE)

        daughters = rng.binomial(larvae, 0.5)
        for sex, laid in enumerate((daughters, larvae - daughters)):
            at_midnight = _survivors(laid, plan.pupal_rate * (1 - AFTERNOON), rng)
            pupae[sex, plan.emerges[sex, day]] += at_midnight
            numbers[day + 1, 0, sex] += at_midnight
        lives, day = lives + larvae, day + 1
    for sex in range(2):
        noted += _note(fates[noted:], adults[sex], sex, 0, days, _NEVER)
    return numbers[:day], noted


@kernel
def each_adult(fates: Fates, rng: np.random.Generator) -> Any:
    """Every adult's sex, day of emergence and time of death, in order of emergence, sex and day of death."""
    sizes = np.zeros(2 * fates["born"].max() + 2 if len(fates) else 0, np.int64)
    for row in fates:
        sizes[2 * row["born"] + row["sex"]] += row["count"]
    places, total = sizes.cumsum() - sizes, sizes.sum()
    sexes, born, died = np.empty(total, np.int8), np.empty(total, np.int16), np.empty(total)
    for cohort, place in enumerate(places):
        end = place + sizes[cohort]
        sexes[place:end], born[place:end] = cohort % 2, cohort // 2
    for row in fates:
        cohort, start, length = 2 * row["born"] + row["sex"], _PARTS[row["part"], 0], _PARTS[row["part"], 1]
        for fly in range(places[cohort], places[cohort] + row["count"]):
            died[fly] = row["day"] + start + length * rng.random()
        places[cohort] += row["count"]
    return sexes, born, died


def draw_lives(
    founders: Ints,
    emerges: Ints,
    next_larva: Ints,
    temperatures: Floats,
    curves: Floats,
    flat_rates: Floats,
    pupal_rate: float,
    most: int,
    rng: np.random.Generator,
) -> Any:
    """`count_lives` and `each_adult`, for a caller that holds the `Schedules` as plain arrays.

    Gives every adult's sex, day of emergence and time of death; the changes in numbers by [stage, sex, day], which are
    0 after the last day that was run; and the number of days run.
    """
    days = len(temperatures)
    plan = Schedules(temperatures, emerges[:, 0].copy(), emerges, next_larva, curves, flat_rates, pupal_rate)
    pupae = np.pad(founders, ((0, 0), (0, max(days, emerges.max() + 1))))
    fates, changes = room_for_fates(most, days), np.zeros((2, 2, days + 1), np.int64)
    numbers, filled = count_lives(pupae, plan, most, fates, rng)
    changes[..., : len(numbers)] = np.diff(numbers, axis=0, prepend=0).transpose(1, 2, 0)
    return *each_adult(fates[:filled], rng), changes, len(numbers)


def draw_captures(
    sexes: NDArray[np.int8],
    born: NDArray[np.int16],
    died: Floats,
    chance: Floats,
    week_of_day: Ints,
    week_ends: Ints,
    reused: bool,
    rng: np.random.Generator,
) -> Any:
    """`captures.catch` for both sexes, with the captures in order of fly. `chance` is by [sex, age]."""
    rounds = [(sex, chance[sex], rng) for sex in range(2)]
    caught = captures.catch((sexes, born, died), rounds, (week_of_day, week_ends), reused)
    order = np.argsort(caught[0], kind="stable")
    return tuple(column[order] for column in caught)
