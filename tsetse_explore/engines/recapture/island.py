"""One run of the experiment, and the questions that can be asked of it."""

import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import SEED, Number
from tsetse_explore.engines.recapture import calendar, captures, lives
from tsetse_explore.engines.recapture.calendar import AFTERNOON
from tsetse_explore.engines.recapture.census import Run, by_day, count_flies
from tsetse_explore.engines.recapture.estimates import jolly_seber
from tsetse_explore.engines.recapture.lives import Fates, Ints
from tsetse_explore.engines.recapture.marks import Records
from tsetse_explore.engines.recapture.parameters import Parameters
from tsetse_explore.engines.recapture.schedules import SEXES, capture_by_age, daily_heat, schedules, sex_code

_MARKING_DEFAULTS = {
    name: spec.default for name, spec in Parameters.specs().items() if "capture" in name or name == "reused_marks"
}


@dataclass(frozen=True)
class Life:
    """One adult's history, in days since the founders were placed."""

    sex: str
    emerged: float
    died: float
    """Infinite if the fly outlived the run."""
    larvae: tuple[float, ...]
    captures: tuple[float, ...]
    marks: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        events = [(self.emerged, "emerged"), *((day, "larva") for day in self.larvae)]
        events += [(day, f"marked {mark}") for day, mark in zip(self.captures, self.marks, strict=True)]
        events += [(self.died, "died")] if np.isfinite(self.died) else []
        return pd.DataFrame(sorted(events), columns=["day", "event"])


@dataclass(frozen=True)
class Island(Run):
    sexes: NDArray[np.int8]
    """For each adult: 0 female, 1 male."""
    born: NDArray[np.int16]
    """The day on whose afternoon each adult emerged."""
    died: Floats
    next_larva: Ints
    capture_fly: NDArray[np.int32]
    capture_time: NDArray[np.float32]
    capture_marks: Ints
    """For each capture, the true weeks of the marks already on the fly, as bits."""

    @functools.cached_property
    def capture_week(self) -> Ints:
        return calendar.WEEK_OF_DAY[self.capture_time.astype(int)]

    def ages(self, day: int, sex: str) -> Floats:
        """The ages of the adults alive at the start of a day."""
        alive = (self.sexes == sex_code(sex)) & (self.born < day) & (self.died > day)
        return day - AFTERNOON - self.born[alive]

    def life(self, fly: int) -> Life:
        if not len(self.sexes):
            raise ValueError("No adult emerged in this run. Lower pupal mortality or add founders.")
        fly = Number(0, "Fly", valid=(0, len(self.sexes) - 1), whole=True).check("fly", fly)
        born, died, mine = int(self.born[fly]), float(self.died[fly]), self.capture_fly == fly
        larvae, day = [], self.next_larva[0, born]
        while self.sexes[fly] == 0 and day < len(self.population) and day + AFTERNOON < died:
            larvae.append(float(day + AFTERNOON))
            day = self.next_larva[1, day]
        marks = tuple(calendar.mark_name(week) for week in self.capture_week[mine])
        times = tuple(map(float, self.capture_time[mine]))
        return Life(SEXES[self.sexes[fly]], born + AFTERNOON, died, tuple(larvae), times, marks)

    def marked_flies(self, sex: str) -> Ints:
        """The flies of one sex that were caught at least once."""
        caught = np.zeros(len(self.sexes), bool)
        caught[self.capture_fly] = True
        return np.flatnonzero(caught & (self.sexes == sex_code(sex)))

    def histories(self, sex: str) -> NDArray[np.int8]:
        """True capture histories, 0/1: marked flies × 36 weeks."""
        mine = self.sexes[self.capture_fly] == sex_code(sex)
        flies, rows = np.unique(self.capture_fly[mine], return_inverse=True)
        table = np.zeros((len(flies), calendar.WEEKS), np.int8)
        table[rows, self.capture_week[mine]] = 1
        return table

    def records(self, sex: str) -> Records:
        """What the field teams would write down."""
        mine = self.sexes[self.capture_fly] == sex_code(sex)
        records = Records(self.capture_week[mine], self.capture_marks[mine], calendar.WEEKS)
        return records.with_reused_marks() if self.parameters.reused_marks else records

    def estimates(self, sex: str, *, bias_corrected: bool = True) -> pd.DataFrame:
        """Jolly-Seber by marking week, beside `true_population`, the mean number of adults in that week."""
        table = jolly_seber(self.records(sex).study().table, bias_corrected=bias_corrected)
        adults = np.full(calendar.DAYS, np.nan)
        adults[: len(self.population)] = self.population[f"{sex}_adults"]
        weeks = zip(calendar.WEEK_STARTS, calendar.WEEK_ENDS, strict=True)
        table["true_population"] = np.array([adults[start:end].mean() for start, end in weeks])
        return table


@functools.lru_cache(maxsize=12)
def _unmarked(p: Parameters, heat: bytes, seed: int) -> tuple[Ints, Fates, Ints]:
    """Marking does not touch the flies' lives, so runs that differ only in their marking share these."""
    plan = schedules(p, np.frombuffer(heat).copy())
    numbers, fates = count_flies(p, plan, np.random.default_rng(seed))
    return numbers, fates.copy(), plan.next_larva


def simulate(
    p: Parameters, *, temperatures: ArrayLike | None = None, seed: int = 1, marking: bool | str = True
) -> Island:
    """Run 673 days. `temperatures`, one a day, replace those that `p` describes; warming is added to either.

    `marking` may name one sex to catch, or be False for neither. That is quicker, and changes nothing else.
    """
    marked = [sex_code(marking)] if isinstance(marking, str) else [0, 1] * bool(marking)
    heat, seed = daily_heat(p, temperatures), SEED.check("seed", seed)
    numbers, fates, next_larva = _unmarked(p.but(**_MARKING_DEFAULTS), heat.tobytes(), seed)
    deaths, *luck = np.random.default_rng(seed).spawn(3)
    sexes, born, died = adults = lives.each_adult(fates, deaths)
    rounds = [(code, capture_by_age(p, SEXES[code], float(heat.mean())), luck[code]) for code in marked]
    weeks = calendar.WEEK_OF_DAY[: len(numbers)], calendar.WEEK_ENDS
    caught = captures.catch(adults, rounds, weeks, p.reused_marks)
    return Island(p, heat, by_day(numbers), sexes, born, died, next_larva.copy(), *caught)
