"""The names and calls that release dc0b12f offered."""

import importlib

import numpy as np
import pytest

from tsetse_explore.engines import recapture
from tsetse_explore.engines.recapture import calendar, lives, schedules

NAMES = {
    "engines.recapture.calendar": "DAY_ZERO DAYS MARKING_STARTS WEEKS MOST_MARKS MARKS FIRST_VOLUME AFTERNOON"
    " FLY_ROUNDS WEEK_ENDS WEEK_STARTS WEEK_OF_DAY mark_name table daily_temperatures",
    "engines.recapture.estimates": "NOT_ESTIMABLE as_histories RecaptureTable jolly_seber",
    "engines.recapture.island": "SEXES Life Island simulate",
    "engines.recapture.lives": "Ints draw_lives draw_captures",
    "engines.recapture.marks": "CYCLE LAGS MOST_WEEKS MISREAD Study Records",
    "engines.recapture.parameters": "FERREIRA Parameters FIGURE_4_1 JOLLY_SEBER_WORLD seasonal_temperatures"
    " capture_probability life_table",
    "figures.mark_recapture": "clock population timeline marks jolly_seber own_histories consistency"
    " local_sensitivity factorial calibration",
}
P = recapture.FIGURE_4_1["d"].but(founders_same_age=True)


@pytest.mark.parametrize("module", NAMES)
def test_every_name_is_where_it_was(module):
    assert set(NAMES[module].split()) <= vars(importlib.import_module(f"tsetse_explore.{module}")).keys()


def draw(days, most=1_000_000):
    plan = schedules.schedules(P, np.full(calendar.DAYS, 25.0))
    founders = np.zeros((2, plan.founders_emerge.max() + 1), np.int64)
    founders[[0, 1], plan.founders_emerge] = 1000
    tables = plan.emerges[:, :days].copy(), plan.next_larva[:, :days].copy(), plan.temperatures[:days]
    return lives.draw_lives(
        founders, *tables, plan.curves, plan.flat_rates, plan.pupal_rate, most, np.random.default_rng(1)
    )


@pytest.mark.parametrize(("days", "most"), [(90, 1_000_000), (673, 1_000_000), (673, 5000)])
def test_draw_lives_gives_adults_that_agree_with_its_changes(days, most):
    sexes, born, died, changes, run = draw(days, most)
    assert changes.shape == (2, 2, days + 1) and (run == days) == (most > 5000)
    numbers = changes.cumsum(axis=2)
    assert numbers[..., 0].tolist() == [[1000, 1000], [0, 0]]
    for day in (30, 60, run - 1):
        assert numbers[1, :, day].tolist() == np.bincount(sexes[(born < day) & (died > day)]).tolist()
    assert numbers[1, 0, 60] == pytest.approx(recapture.simulate(P).population["female_adults"][60], rel=0.2)


def test_draw_lives_runs_no_day_when_the_founders_pass_the_cap():
    sexes, *_, run = draw(90, most=10)
    assert (len(sexes), run) == (0, 0)


def test_draw_captures_follows_the_callers_own_calendar_and_chances():
    week_of_day, week_ends = np.repeat([-1, 0, 1, -1, 2], 5), np.array([10, 15, 25])
    sexes, born, died = np.tile(np.int8([1, 0]), 2000), np.zeros(4000, np.int16), np.full(4000, np.inf)
    chance = np.array([np.full(26, 0.1), np.full(26, 0.3)])
    flies, times, marks = lives.draw_captures(
        sexes, born, died, chance, week_of_day, week_ends, False, np.random.default_rng(1)
    )
    weeks = week_of_day[times.astype(int)]
    assert (np.diff(flies) >= 0).all() and weeks.min() == 0 and (marks < 1 << weeks).all() and marks.max() == 3
    assert np.bincount(sexes[flies]) / (3 * 2000) == pytest.approx([1 - 0.9**5, 1 - 0.7**5], abs=0.02)
