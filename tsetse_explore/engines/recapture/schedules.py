"""From parameters and weather to the tables that the kernels read."""

import numpy as np
from numpy.typing import ArrayLike

from tsetse_explore.engines import life_cycle
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture import calendar
from tsetse_explore.engines.recapture.calendar import AFTERNOON
from tsetse_explore.engines.recapture.lives import Ints, Schedules
from tsetse_explore.engines.recapture.parameters import Parameters, capture_probability, seasonal_temperatures

SEXES = ("female", "male")


def sex_code(sex: str) -> int:
    return SEXES.index(life_cycle.SEX.check("sex", sex))


def _due(periods: Floats, starts: Floats) -> Ints:
    """The day on whose afternoon a development ends, for each starting time. Days past the run repeat its last."""
    done = np.concatenate([[0], np.cumsum(1 / np.append(periods, np.full(2000, periods[-1])))])
    clock = np.arange(len(done))
    exact = np.interp(np.interp(starts, clock, done) + 1, done, clock)
    return np.ceil(exact - AFTERNOON - 1e-9).astype(np.int64)


def daily_heat(p: Parameters, given: ArrayLike | None) -> Floats:
    heat = seasonal_temperatures(p.temperature_c, p.seasonal_swing_c) if given is None else np.asarray(given)
    if heat.shape != (calendar.DAYS,):
        raise ValueError(f"temperatures must hold one value for each of {calendar.DAYS} days; got {heat.size}.")
    return life_cycle.checked_temperatures(heat + p.warming_c if heat.dtype.kind in "iuf" else heat)


def _adult_mortality(p: Parameters, mean_c: float) -> tuple[Floats, Floats]:
    """By sex: eq. 3.3's coefficients, and a flat death rate."""
    curves, flat = np.zeros((2, 3)), np.full(2, life_cycle.starvation_rate(p.host_density))
    for code, sex in enumerate(SEXES):
        scale = p.mortality_scale(sex)
        if p.age_dependent_survival:
            curves[code] = life_cycle.survival_coefficients(sex, scale)
        else:
            flat[code] += 1 / life_cycle.life_expectancy(mean_c, sex=sex, scale=scale)
    return curves, flat


def capture_by_age(p: Parameters, sex: str, mean_c: float) -> Floats:
    """The daily chance of capture from each midnight after emergence."""
    ages = np.maximum(np.arange(calendar.DAYS + 1) - AFTERNOON, 0)
    chance = capture_probability(p, ages, sex)
    if not p.age_dependent_capture:
        chance[:] = np.average(chance, weights=life_cycle.survival(ages, mean_c, sex=sex, scale=p.mortality_scale(sex)))
    return chance


def schedules(p: Parameters, heat: Floats) -> Schedules:
    starts = np.concatenate([[0], np.arange(calendar.DAYS) + AFTERNOON])  # the founders, then each afternoon
    emerges = np.array([_due(life_cycle.pupal_period(heat, sex=sex), starts) for sex in SEXES])
    larval_periods = (life_cycle.larval_period(heat, first=first) / p.fertility for first in (True, False))
    next_larva = np.array([_due(periods, starts[1:]) for periods in larval_periods])
    curves, flat = _adult_mortality(p, float(heat.mean()))
    pupal_rate = abs(float(life_cycle.probability_to_rate(p.pupal_mortality)))
    return Schedules(heat, emerges[:, 0].copy(), emerges[:, 1:].copy(), next_larva, curves, flat, pupal_rate)
