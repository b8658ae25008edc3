"""The fly-rounds: which adults are caught, when, and with what marks."""

from typing import Any

import numpy as np

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture.calendar import (
    DAYS,
    FLY_ROUNDS,
    MARKING_STARTS,
    MARKS,
    MOST_MARKS,
    WEEK_ENDS,
    WEEK_OF_DAY,
)

_MARK_COUNT = len(MARKS)
_EVERY_TWELFTH = sum(1 << week for week in range(0, 48, _MARK_COUNT))
_ROUNDS = np.array(FLY_ROUNDS)


@kernel
def _chances_of_escape(out: Floats, born: int, chance: Floats) -> None:
    """For each day, the chance that a fly which emerged on day `born` is missed on every day before it."""
    opens = max(born + 1, MARKING_STARTS)
    missed = out[opens] = 1.0
    for day in range(opens, DAYS):
        if WEEK_OF_DAY[day] >= 0:
            missed *= 1 - chance[day - born]
        out[day + 1] = missed


@kernel
def draw_captures(
    adults: Any, sex: int, chance: Floats, days: int, reused: bool, out: Any, rng: np.random.Generator
) -> int:
    """Catch one sex, and say how often. `chance[k]` is for the kth midnight after emergence. The run lasted `days`.

    The three arrays of `out` get each capture's fly and time, and the weeks (as bits) of the marks it already bore.
    """
    (sexes, born, died), (caught, times, marks) = adults, out
    escapes, cohort, count = np.empty(DAYS + 1), -1, 0
    for fly in range(len(sexes)):
        if sexes[fly] != sex:
            continue
        bears, total, day, last = 0, 0, max(born[fly] + 1, MARKING_STARTS), int(min(died[fly], days - 1))
        if day <= last and born[fly] != cohort:
            cohort = born[fly]
            _chances_of_escape(escapes, cohort, chance)
        while day <= last and total < MOST_MARKS:
            luck = escapes[day] * rng.random()  # one draw serves until the next capture
            if escapes[last + 1] >= luck:
                break
            while escapes[np.uint32(day + 1)] >= luck:
                day += 1
            week, draw = WEEK_OF_DAY[day], 2 * rng.random()
            first, final = _ROUNDS[int(draw), 0], _ROUNDS[int(draw), 1]
            time = day + first + (draw - int(draw)) * (final - first)
            # A fly that seems to bear this week's mark is let go unrecorded.
            if time < died[fly] and not (reused and bears & (_EVERY_TWELFTH << week % _MARK_COUNT)):
                caught[count], times[count], marks[count] = fly, time, bears
                count, total, bears = count + 1, total + 1, bears | (1 << week)
            day = WEEK_ENDS[week]
    return count
