"""The closing challenge: clear the block, and keep it clear for five years, within a budget of targets."""

from dataclasses import dataclass

import pandas as pd

from tsetse_explore.engines.campaign.answers import CONFIDENCE, Elimination, elimination
from tsetse_explore.engines.campaign.invasion import Reinvasion, reinvasion
from tsetse_explore.engines.campaign.scenario import Parameters
from tsetse_explore.engines.campaign.units import MONTH_DAYS

BUDGET = 7500
"""A few per cent more than the cheapest plan that wins."""
MOST_PERCENT_BACK = 1.0
CHALLENGE = Parameters(targets_per_km2=2, barrier_km=1, barrier_targets_per_km2=2)
"""Where students start: a plan that fails."""


@dataclass(frozen=True)
class Verdict:
    elimination: Elimination
    reinvasion: Reinvasion
    budget: int

    @property
    def goals(self) -> dict[str, bool]:
        return {
            "within budget": self.elimination.parameters.targets <= self.budget,
            "residents eliminated": self.elimination.chance >= CONFIDENCE,
            "invaders kept out": self.reinvasion.most_percent_back < MOST_PERCENT_BACK,
            "free after five years": self.reinvasion.chance_free >= CONFIDENCE,
        }

    @property
    def won(self) -> bool:
        return all(self.goals.values())

    def table(self) -> pd.DataFrame:
        rows = [
            (self.elimination.parameters.targets, self.budget, "targets"),
            (100 * self.elimination.chance, 100 * CONFIDENCE, "% chance"),
            (self.reinvasion.most_percent_back, MOST_PERCENT_BACK, "% of the flies, at most, in five years"),
            (100 * self.reinvasion.chance_free, 100 * CONFIDENCE, "% chance"),
        ]
        judged = [(goal, *row, met) for (goal, met), row in zip(self.goals.items(), rows, strict=True)]
        return pd.DataFrame(judged, columns=["goal", "value", "limit", "unit", "met"])


def judge(p: Parameters, *, budget: int = BUDGET, seed: int = 1, frame_days: int = MONTH_DAYS) -> Verdict:
    """The verdict rests on expected numbers and exact chances, so `seed` changes nothing."""
    return Verdict(elimination(p), reinvasion(p, seed=seed, frame_days=frame_days), budget)
