"""What two catches on a small island give, without following any one fly. This is our addition.

Flies are independent, so a study's counts are multinomial, with chances that follow from `mixing`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number
from tsetse_explore.engines.recapture.mixing import Plan, SmallIsland, Tally

UNKNOWN_FLIES = 1500, 9000
UNKNOWN_EFFICIENCY = 0.07, 0.2
MIDDLE_ISLAND = SmallIsland(
    flies=round(math.sqrt(math.prod(UNKNOWN_FLIES))), efficiency=math.sqrt(math.prod(UNKNOWN_EFFICIENCY))
)
"""Half of the unknown islands have more flies than this, and on half they are easier to catch."""
_STUDIES = Number(10_000, "Studies", valid=(1, 10_000_000), whole=True)


def chances(island: SmallIsland, plan: Plan) -> tuple[float, float, float]:
    """That a fly is marked; that one is in the second catch; and that the same fly is in both."""
    square, again = island.square_percent / 100, island.share_caught(plan.second_people)
    marked = square * island.share_caught(plan.first_people)
    back = (1 - island.mortality) ** plan.wait_days * island.share_in_square(plan.wait_days)
    return marked, square * again, marked * back * again


def _counts(island: SmallIsland, plan: Plan, studies: int, seed: int) -> NDArray[np.int64]:
    """A `Tally`'s three numbers, by [number, study]."""
    marked, caught, recaught = chances(island, plan)
    overlap = marked * island.share_in_square(plan.wait_days) * island.share_caught(plan.second_people)
    # Where a marked fly has died, the second catch may take the young one that replaced it.
    kinds = np.clip([recaught, overlap - recaught, marked - overlap, caught - overlap, 0], 0, 1)
    rng = np.random.default_rng(SEED.check("seed", seed))
    both, replaced, first_only, second_only, _ = rng.multinomial(island.flies, kinds, studies).T
    return np.array([both + replaced + first_only, both + replaced + second_only, both])


def survey(hidden: SmallIsland, plan: Plan, seed: int = 1) -> Tally:
    """One study. Its paint has a colour of its own, so earlier studies do not affect it."""
    return Tally(*_counts(hidden, plan, 1, seed)[:, 0].tolist())


@dataclass(frozen=True)
class Surveys:
    """The same plan, carried out many times."""

    island: SmallIsland
    counts: NDArray[np.int64]
    estimates: Floats
    """Infinite where no marked fly was caught again."""

    @property
    def average(self) -> Tally:
        return Tally(*map(round, self.counts.mean(axis=1)))

    @property
    def middle(self) -> float:
        """The median estimate."""
        return float(np.quantile(self.estimates, 0.5, method="lower"))

    def percent_within(self, percent: float) -> float:
        """Of the studies, those whose estimate is this near the truth."""
        return 100 * float(np.mean(100 * np.abs(self.estimates - self.island.flies) <= percent * self.island.flies))

    def table(self) -> pd.DataFrame:
        estimate = np.where(np.isfinite(self.estimates), self.estimates.round(), np.nan)
        return pd.DataFrame(self.counts.T, columns=list(Tally._fields)).assign(estimate=estimate)


def repeat(island: SmallIsland, plan: Plan, studies: int = 10_000, seed: int = 1) -> Surveys:
    marked, caught, recaught = counts = _counts(island, plan, _STUDIES.check("studies", studies), seed)
    estimates = np.divide(marked * caught, recaught, out=np.full(len(marked), np.inf), where=recaught > 0)
    return Surveys(island, counts, estimates)


def chance_error(island: SmallIsland, plan: Plan) -> float:
    """The standard error of one study's estimate, as a share of it. It holds when many are caught again."""
    marked, caught, recaught = chances(island, plan)
    return math.sqrt((1 - recaught / marked) * (1 - recaught / caught) / (island.flies * recaught or math.nan))


def pooled_estimate(found: Sequence[Tally]) -> float:
    """From several studies together. NaN if no marked fly was caught again in any."""
    return sum(one.marked * one.caught for one in found) / (sum(one.recaught for one in found) or math.nan)


def unknown_island(rng: np.random.Generator) -> SmallIsland:
    """The ease of catching is unknown too, so that the size of a catch does not give the number of flies."""
    flies, efficiency = (math.exp(rng.uniform(*np.log(ends))) for ends in (UNKNOWN_FLIES, UNKNOWN_EFFICIENCY))
    return SmallIsland(flies=round(flies), efficiency=round(efficiency, 5))
