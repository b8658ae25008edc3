"""The Moran curve in plain numbers: the flies of one wood, and what killing does to them. This is our addition."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.curve import Parameters, slope
from tsetse_explore.engines.parameters import Number, ParameterSet, Picks, Switch, declare

BALANCE = 1000
"""The number of flies at which births equal deaths, if nobody kills any and none arrive."""
NEARLY_BACK = 900
SPRAY_MONTH = 3
"""Of `knock_down`."""
PLAN_MONTHS, PLAN_KILL_PERCENT, PLAN_ARRIVALS = 24, 90, 10
"""Of `spray_plan`: its length, what each spray kills, and the flies that come in from outside each month."""
PLAN_LIMIT, PLAN_LIMIT_FROM = 250, 3
"""The number that a plan should keep the flies below, and from which month."""

SPRAYED = Switch(False, "The wood is sprayed")
SPRAY_KILL = Number(90, "Flies that the spray kills", valid=(0, 99.9), slider=(10, 99), step=1, unit="%")
MONTHLY_KILL = Number(0, "Flies killed every month", valid=(0, 99), slider=(0, 40), step=1, unit="%")
STARTING_FLIES = Number(200, "Flies at the start", valid=(1, 1_000_000), slider=(50, 1500), step=50, whole=True)
SPRAY_MONTHS = Picks(
    (0, 5, 10, 15, 20), "Months with a spray", "Tap a month to add or remove a spray.", count=PLAN_MONTHS
)


class Wood(ParameterSet):
    growth_percent: float = declare(
        Number(
            26,
            "Monthly growth when flies are few",
            "At 26%, 100 flies become 126 in a month.",
            valid=(1, 65),
            slider=(10, 50),
            step=1,
            unit="%",
        )
    )

    @property
    def curve(self) -> Parameters:
        """The paper's curve and angle, with this growth, and with the threshold that puts its balance at `BALANCE`."""
        paper, gain = Parameters(), math.log10(1 + self.growth_percent / 100)
        threshold = math.log10(BALANCE) - gain / slope(paper.angle_deg)
        return paper.but(mortality=paper.fertility - gain, threshold=threshold)

    @property
    def crowded_above(self) -> float:
        return float(10**self.curve.threshold)

    @property
    def kill_needed_percent(self) -> float:
        """The monthly kill above which the flies die out."""
        return 100 * self.growth_percent / (100 + self.growth_percent)

    def next_month(self, flies: ArrayLike) -> Any:
        """From numbers above zero."""
        return 10 ** self.curve.next_log_catch(np.log10(flies))


@dataclass(frozen=True)
class History:
    """Average numbers, by month from 0. A month's killing is done at its start, all at once."""

    wood: Wood
    before: Floats
    after: Floats

    @property
    def kill_months(self) -> list[int]:
        return np.flatnonzero(self.after < self.before).tolist()

    @property
    def months_to_return(self) -> int | None:
        """From the last killing until there are `NEARLY_BACK` flies. None if that is beyond the end."""
        back = np.flatnonzero(self.after[max(self.kill_months, default=0) :] >= NEARLY_BACK)
        return int(back[0]) if len(back) else None

    def peak(self, from_month: int) -> tuple[int, float]:
        """The month with most flies, from this one on, and their number before any killing in it."""
        month = from_month + int(self.before[from_month:].argmax())
        return month, float(self.before[month])

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"month": range(len(self.after)), "flies_before_killing": self.before, "flies_after_killing": self.after}
        )


def _follow(wood: Wood, start: float, kill_percent: Floats, arrivals: float = 0) -> History:
    curve, left, before = wood.curve, 1 - kill_percent / 100, [float(start)]
    for share in left[:-1]:
        before.append(10 ** float(curve.next_log_catch(math.log10(before[-1] * share))) + arrivals)
    return History(wood, np.array(before), np.array(before) * left)


def knock_down(wood: Wood, kill_percent: float = 90, sprayed: bool = True) -> History:
    """Thirty months from the balance, with one spray in `SPRAY_MONTH`."""
    kills = np.zeros(31)
    kills[SPRAY_MONTH] = SPRAY_KILL.check("kill_percent", kill_percent) * SPRAYED.check("sprayed", sprayed)
    return _follow(wood, BALANCE, kills)


def kill_monthly(wood: Wood, monthly_kill: float = 0, start: int = BALANCE) -> History:
    """Three years, with the same per cent killed in every month from month 1."""
    kills = np.append(0, np.full(36, MONTHLY_KILL.check("monthly_kill", monthly_kill)))
    return _follow(wood, STARTING_FLIES.check("start", start), kills)


def spray_plan(months: Sequence[int]) -> History:
    """Two years from the balance, in a wood that flies can enter. `months` are those with a spray, counted from 0."""
    kills = np.zeros(PLAN_MONTHS + 1)
    kills[list(SPRAY_MONTHS.check("months", months))] = PLAN_KILL_PERCENT
    return _follow(Wood(), BALANCE, kills, PLAN_ARRIVALS)
