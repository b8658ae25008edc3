"""Two islands after a campaign, each of which may hide a remnant. Surveys follow one another. This is our addition.

The flies are those of `waiting`, one by one. A remnant's whole family tree is drawn first, as if there were no traps,
and the traps then cut branches from it. So a later survey never changes what an earlier one found.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.campaign import units, waiting
from tsetse_explore.engines.campaign.scenario import Parameters
from tsetse_explore.engines.campaign.units import MONTH_DAYS
from tsetse_explore.engines.parameters import SEED, Number

NAMES = "North", "South"
LONGEST_MONTHS = 18
CHANCE_EMPTY = 0.35
"""That the campaign left no female on an island. Otherwise it left two or three, who may yet die out."""
TRAPS = waiting.TRAPS.but(default=30, slider=(0, 50))
MONTHS = Number(1, "Length of this survey", valid=(1, LONGEST_MONTHS), slider=(1, 4), whole=True, unit="months")
_FEMALES = Number(0, "Females left", valid=(0, 100), whole=True)
_FLIES = Parameters(watching_traps=1, females_left=1)

Counts = NDArray[np.int64]


class Islands(NamedTuple):
    """The new females that the campaign left on each island, and the seed that fixes their fates."""

    north: int
    south: int
    seed: int


class Survey(NamedTuple):
    traps: Counts
    caught: Counts
    """Both are by [island, month of this survey]."""


class Remnant(NamedTuple):
    caught: Counts
    """Flies of either sex, in each month."""
    females: Counts
    """Alive as adults or pupae, at the start and after each month."""


class _Generation(NamedTuple):
    mother: Counts
    """Her place in the generation before."""
    laid: Floats
    emerges: Floats
    dies: Floats
    female: NDArray[np.bool_]
    luck: Floats
    """A fly is caught once its rate of capture, summed over its adult life, reaches this."""


def unknown_islands(rng: np.random.Generator) -> Islands:
    north, south = (0 if rng.random() < CHANCE_EMPTY else int(rng.integers(2, 4)) for _ in NAMES)
    return Islands(north, south, int(rng.integers(10**8, 10**9)))


def _family(females: int, rng: np.random.Generator) -> Iterator[_Generation]:
    first, every, pupal_days = waiting.timing(_FLIES)
    life, pupal_life = 1 / units.natural_rate(_FLIES), 1 / units.pupal_rate(_FLIES)
    mother, laid, female = np.zeros(females, int), np.full(females, -pupal_days), np.ones(females, bool)
    dies = rng.exponential(life, females)
    while len(laid):
        emerges = laid + pupal_days
        yield _Generation(mother, laid, emerges, dies, female, rng.exponential(size=len(laid)))
        breeding = np.minimum(dies, LONGEST_MONTHS * MONTH_DAYS) - emerges - first
        larvae = np.ceil(breeding / every).clip(0).astype(int) * female
        mother = np.repeat(np.arange(len(larvae)), larvae)
        birth_order = np.arange(len(mother)) - (larvae.cumsum() - larvae)[mother]
        laid, female = emerges[mother] + first + every * birth_order, rng.random(len(mother)) < 0.5
        lasts = rng.exponential(pupal_life, len(mother))
        dies = laid + np.where(lasts < pupal_days, lasts, pupal_days + rng.exponential(life, len(mother)))


def remnant(females: int, traps_by_month: Sequence[int], rng: np.random.Generator) -> Remnant:
    """What becomes of so many new females on one island, with so many traps watching in each month."""
    traps = [TRAPS.check("traps_by_month", count) for count in traps_by_month]
    if len(traps) > LONGEST_MONTHS:
        raise ValueError(f"The surveys can last {LONGEST_MONTHS} months in all, not {len(traps)}. Choose fewer months.")
    days = MONTH_DAYS * np.arange(len(traps) + 1)
    danger = waiting.catch_rate(_FLIES) * MONTH_DAYS * np.cumsum([0, *traps])
    caught, alive, mother_gone = np.zeros(len(traps), int), np.zeros(len(days), int), np.array([np.inf])
    for flies in _family(_FEMALES.check("females", females), rng):
        born = flies.laid < mother_gone[flies.mother]
        trapped = np.interp(np.interp(flies.emerges, days, danger) + flies.luck, danger, days, right=np.inf)
        caught += np.histogram(trapped[born & (trapped < flies.dies)], days)[0]
        mother_gone = np.where(born, np.minimum(trapped, flies.dies), -np.inf)
        alive += (flies.female & (flies.laid <= days[:, None]) & (days[:, None] < mother_gone)).sum(axis=1)
    return Remnant(caught, alive)


def joined(found: Sequence[Survey]) -> Survey:
    """Surveys that followed one another, as one."""
    none = np.zeros((len(NAMES), 0), int)
    return Survey(np.hstack([none, *(one.traps for one in found)]), np.hstack([none, *(one.caught for one in found)]))


def remnants(hidden: Islands, traps: Counts) -> list[Remnant]:
    """The truth on each island, under these traps by [island, month]."""
    seed = SEED.check("seed", hidden.seed)
    return [remnant(hidden[i], traps[i].tolist(), np.random.default_rng([seed, i])) for i in range(len(NAMES))]


def survey(hidden: Islands, north_traps: int, south_traps: int, months: int, earlier: Sequence[Survey] = ()) -> Survey:
    """Trap on both islands for so many months more."""
    counts = [[TRAPS.check("north_traps", north_traps)], [TRAPS.check("south_traps", south_traps)]]
    months = MONTHS.check("months", months)
    traps = np.repeat(counts, months, axis=1)
    so_far = remnants(hidden, np.hstack([joined(earlier).traps, traps]))
    return Survey(traps, np.array([one.caught[-months:] for one in so_far]))


def empty(found: Sequence[Survey]) -> tuple[bool, ...]:
    """Whether each island's traps have caught nothing."""
    return tuple(not months.any() for months in joined(found).caught)


def clear(hidden: Islands, found: Sequence[Survey]) -> tuple[bool, ...]:
    """Whether each island has given no catch, and holds no female after the last survey."""
    return tuple(not (one.caught.any() or one.females[-1]) for one in remnants(hidden, joined(found).traps))


def risks(found: Sequence[Survey]) -> tuple[float, ...]:
    """By island, the chance that its traps would leave one female's line alive and unseen; 0 after a catch."""
    traps = joined(found).traps.tolist()
    return tuple(waiting.risk_of_missing(_FLIES, traps[i]) if none else 0.0 for i, none in enumerate(empty(found)))
