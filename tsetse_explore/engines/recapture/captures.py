"""The fly-rounds: which adults are caught, when, and with what marks."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture.calendar import FLY_ROUNDS, MARKS, MOST_MARKS

_MARK_COUNT = len(MARKS)
_EVERY_TWELFTH = sum(1 << week for week in range(0, 48, _MARK_COUNT))
_ROUNDS = np.array(FLY_ROUNDS)


@kernel
def _chances_of_escape(out: Floats, born: int, opens: int, chance: Floats, week_of_day: Any) -> None:
    """For each day from `opens`, the chance that a fly which emerged on day `born` is missed on every day before it."""
    missed = out[opens] = 1.0
    for day in range(opens, len(week_of_day)):
        if week_of_day[day] >= 0:
            missed *= 1 - chance[day - born]
        out[day + 1] = missed


@kernel
def _catch_one_sex(
    adults: Any, sex: int, chance: Floats, weeks: Any, reused: bool, out: Any, rng: np.random.Generator
) -> int:
    """Catch one sex, and say how often. `chance[k]` is for the kth midnight after emergence.

    The three arrays of `out` get each capture's fly and time, and the weeks (as bits) of the marks it already bore.
    """
    (sexes, born, died), (week_of_day, week_ends), (caught, times, marks) = adults, weeks, out
    days, opens = len(week_of_day), (week_of_day >= 0).argmax()
    escapes, cohort, count = np.empty(days + 1), -1, 0
    for fly in range(len(sexes)):
        if sexes[fly] != sex:
            continue
        bears, total, day, last = 0, 0, max(born[fly] + 1, opens), int(min(died[fly], days - 1))
        if day <= last and born[fly] != cohort:
            cohort = born[fly]
            _chances_of_escape(escapes, cohort, day, chance, week_of_day)
        while day <= last and total < MOST_MARKS:
            luck = escapes[day] * rng.random()  # one draw serves until the next capture
            if escapes[last + 1] >= luck:
                break
            while escapes[np.uint32(day + 1)] >= luck:
                day += 1
            week, draw = week_of_day[day], 2 * rng.random()
            first, final = _ROUNDS[int(draw), 0], _ROUNDS[int(draw), 1]
            time = day + first + (draw - int(draw)) * (final - first)
            # A fly that seems to bear this week's mark is let go unrecorded.
            if time < died[fly] and not (reused and bears & (_EVERY_TWELFTH << week % _MARK_COUNT)):
                caught[count], times[count], marks[count] = fly, time, bears
                count, total, bears = count + 1, total + 1, bears | (1 << week)
            day = week_ends[week]
    return count


def catch(adults: Any, rounds: Iterable[tuple[int, Floats, np.random.Generator]], weeks: Any, reused: bool) -> Any:
    """Each capture's fly and time, and the weeks (as bits) of the marks it already bore, one sex after the other.

    `rounds` holds each sex to catch, its chances by age, and its generator. `weeks` holds the marking week of each day
    of the run, and the day after each week.
    """
    room, count = MOST_MARKS * len(adults[0]), 0  # room that is never filled takes no memory
    flies, times, marks = np.empty(room, np.int32), np.empty(room, np.float32), np.empty(room, np.int64)
    for sex, chance, rng in rounds:
        out = flies[count:], times[count:], marks[count:]
        count += _catch_one_sex(adults, sex, chance, weeks, reused, out, rng)
    return flies[:count], times[:count], marks[:count]
