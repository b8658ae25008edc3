"""What lesson 1 concludes, and the numbers in its prose."""

import math

import pytest

from tests.support import notebooks
from tsetse_explore.engines import traps


@pytest.fixture(scope="module")
def lesson():
    return notebooks.lesson("01_trap_area")


def sentence(lesson, key, **values):
    explorer = lesson.explorers[key]
    explorer.request("set", values=explorer.settings.defaults | values)
    said = explorer.state["sentence"]
    explorer.request("reset")
    return said


def run(**values):
    return traps.run(traps.Parameters(**values))


def test_the_numbers_in_the_worked_answers(lesson):
    answers = {key: task.answer() for key, task in lesson.all_tasks.items()}
    assert round(math.pi * answers["radius"] ** 2) == 10
    assert answers["what_matters"] == "Daily step length"
    assert answers["spread"] == pytest.approx(4, abs=0.05)
    assert answers["spacing"] == 2
    assert round(run().percent_within(traps.rule_of_thumb_km(50))) == 14


def test_four_times_as_long_is_a_little_under_twice_as_wide_even_with_no_deaths(lesson):
    deathless = run(days=20, natural_mortality=0).radius_km(95) / run(natural_mortality=0).radius_km(95)
    assert 1.75 < lesson.all_tasks["four_times"].answer() < deathless < 1.9


def test_a_better_trap_catches_more_from_the_same_places_but_control_narrows_them():
    usual, better, controlled = run(days=30), run(days=30, efficiency=0.2), run(days=30, control_mortality=0.15)
    assert better.total_catch > 1.5 * usual.total_catch
    assert better.radius_km(95) == usual.radius_km(95)
    assert controlled.radius_km(95) < 0.7 * traps.rule_of_thumb_km(95, days=30) < usual.radius_km(95)


def test_de_meeus_circle_fails_for_long_trapping_with_close_traps_only(lesson):
    assert "holds 42%" in sentence(lesson, "layout", days=30)
    assert "holds 100%" in sentence(lesson, "layout", days=1)
    assert "holds 100%" in sentence(lesson, "layout", trap_cells=traps.LAYOUTS["D"])


@pytest.mark.parametrize(
    ("key", "values", "warning"),
    [
        ("origins", {"step_length_m": 100}, "own cell"),
        ("release", {"step_length_m": 100}, "too coarse"),
        ("layout", {"trap_cells": [(4, 4), (5, 4), (4, 5)]}, "off centre"),
    ],
)
def test_a_sentence_says_when_the_grid_misleads(lesson, key, values, warning):
    assert warning in sentence(lesson, key, **values)
    assert warning not in sentence(lesson, key)


def test_emergence_is_a_multiple_of_natural_deaths_so_it_is_not_called_fertility(lesson):
    control = next(c for c in lesson.explorers["origins"].form["more"] if c["name"] == "larviposition_rate")
    assert (control["label"], control["core"]) == ("Emergence (1 = the paper's)", "")
    none, usual, double = (run(larviposition_rate=times / 11).total_catch for times in (0, 1, 2))
    assert double - none == pytest.approx(2 * (usual - none))
    assert run(natural_mortality=0, larviposition_rate=0.2).total_catch == run(natural_mortality=0).total_catch


def test_a_ring_meets_the_goal_where_a_line_a_cross_or_a_wide_spread_does_not(lesson):
    goal = lesson.all_tasks["five_traps"]

    def met(*cells):
        answer = goal.as_answer({"sites": [traps.SITES.index(cell) for cell in cells]})
        return [condition["met"] for condition in goal.judge(answer).conditions]

    assert met((0, 3), (3, 1), (2, -2), (-1, -2), (-2, 1)) == [True, True]
    assert met(*((east, 0) for east in range(-4, 5, 2))) == [False, True]
    assert met((0, 0), (2, 0), (-2, 0), (0, 2), (0, -2)) == [False, True]
    assert met((0, 0), (4, 4), (-4, 4), (4, -4), (-4, -4)) == [True, False]


def test_one_kilometre_describes_a_short_survey_and_not_a_long_one():
    short, long = run(days=3), run(days=27)
    assert short.percent_within(1) > 90 and 45 < long.percent_within(1) < 55
    assert 2 < long.radius_km(95) / short.radius_km(95) < 3
    assert run(days=27, step_length_m=100).percent_within(1) > 90


def test_slow_flies_give_a_smaller_catch_unless_the_trap_is_too_weak_to_empty_its_cell(lesson):
    def catch(step, seed=1, **wood):
        return traps.walk(traps.Wood(days=30, step_length_m=step, **wood), seed).caught.sum()

    assert all(catch(100, seed) < 0.7 * catch(400, seed) for seed in range(1, 21))
    assert lesson.all_tasks["slow_flies"].answer() == "Far fewer"
    assert catch(100, efficiency=0.01, flies=100_000) > 0.8 * catch(400, efficiency=0.01, flies=100_000)
