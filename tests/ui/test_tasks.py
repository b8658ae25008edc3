"""The kinds of task, on a small lesson of their own."""

import dataclasses
import json

import numpy as np
import pytest

from tests.ui.test_kit import add_explorer
from tests.ui.test_pages import ask, lesson  # noqa: F401
from tsetse_explore import ui
from tsetse_explore.engines import patches, traps
from tsetse_explore.engines.parameters import Number, Picks
from tsetse_explore.figures import trap_field
from tsetse_explore.ui import controls

WORDS = {"ask": "How?", "hint": "Think.", "worked": "So."}


def reply(task, text, **parts):
    return ui.Lesson("t", "T").tasks(ui.Task(key="t", **WORDS, **task, **parts)).request("check", key="t", answer=text)


@pytest.mark.parametrize(
    ("answer", "unit", "text", "words"),
    [
        (0.34, "", "34", "per cent"),
        (0.03, "per day", "3%", "per cent"),
        (34, "%", "0,34", "share of 1"),
        (1.8, "km", "1 800", "in metres"),
        (400, "m", "0.4", "in km"),
        (24, "%", "-24", "sign"),
        (0.34, "", "43", "Hint"),
        (0.5, "times", "50", "Hint"),
    ],
)
def test_the_right_number_in_the_wrong_unit_is_told_so(answer, unit, text, words):
    said = reply({"answer": lambda: answer, "unit": unit, "within": answer / 50}, text)
    assert not said["right"] and words in said["text"]


def test_a_known_mistake_gets_its_own_reply_and_a_prediction_is_set_beside_the_result():
    task = {"answer": lambda: 2.04, "within": 0.1, "unit": "times", "predict": "Guess."}
    task |= {"mistakes": [ui.Mistake("no root", lambda: 4, "Take the root.")]}
    task |= {"guesses": {"Same": (0, 1.5), "Double": (1.5, 3)}}
    assert reply(task, "4.1")["text"] == "Not yet. Take the root."
    assert "Hint" in reply(task, "3")["text"] and "result" not in reply(task, "3")
    assert (reply(task, "2")["result"], reply(task, "2")["best"]) == ("2.0 times", "Double")


def test_tasks_after_deeper_are_not_core(lesson):  # noqa: F811
    lesson.tasks(ui.Task(key="a", answer=lambda: 1, **WORDS), ui.Explain(key="b", **WORDS))
    lesson.deeper()
    lesson.tasks(ui.Task(key="c", answer=lambda: 1, predict="Guess.", **WORDS))
    found = [(task.kind, task.core) for task in lesson.all_tasks.values()]
    assert found == [("read", True), ("explain", True), ("predict", False)]


@pytest.fixture
def goal(lesson):  # noqa: F811
    explorer = add_explorer(lesson)
    conditions = [
        ui.Condition(
            "Catch 100.", lambda result: result.total_catch > 100, lambda result: f"{result.total_catch:.0f}."
        ),
        ui.Condition("Be quick.", lambda p: p.days <= 15, lambda p: f"{p.days} days."),
    ]
    task = ui.Goal(key="g", explorer=explorer, conditions=conditions, solution={"days": 14}, **WORDS)
    return explorer, lesson.tasks(task), lesson.work()


def test_a_goal_is_judged_on_that_pages_settings_and_says_what_fails(goal):
    explorer, panel, _ = goal

    def check(page, days):
        return ask(page, panel, "check", {"explorers": {explorer.address: {"settings": {"days": days}}}}, key="g")[
            "reply"
        ]

    assert check("a", "5")["text"] == "Not yet. Still to do: Catch 100. 48."
    assert check("b", "20")["text"] == "Not yet. Still to do: Be quick. 20 days."
    assert check("a", "15")["right"] and check("b", "12")["right"]
    assert not panel.request("check", key="g", answer=check("a", "15")["answer"])["right"]


def test_a_report_marks_a_goal_afresh_and_records_the_worked_answer(goal):
    def report(**given):
        return goal[2].request("report", written={"answers": {"g": given}})["content"].decode()

    assert "1 of 1 tasks right" in report(answer="days=14") and "was asked for" not in report(answer="days=14")
    assert "0 of 1 tasks right" in report(answer="days=30", right=True)
    assert "not answered" in report(answer="days=1e9")
    assert "The worked answer was asked for" in report(answer="days=14", worked=True)


@pytest.fixture
def mystery(lesson):  # noqa: F811
    experiment = lesson.experiment(
        "unknown",
        "Unknown",
        hidden=traps.unknown_step,
        model=traps.search,
        inputs={"flies": traps.RELEASED, "days": traps.SEARCH_DAY},
        controls=["flies", "days"],
        button="Release",
        cost=lambda flies: flies,
        budget=250,
        spent_on="flies",
        figure=trap_field.searches,
        say=lambda found: f"Found {[len(one.km) for one in found]}",
    )
    parts = {"truth": lambda hidden: hidden, "estimate": traps.step_from, "plan": [{}], "between": (20, 5000)}
    task = ui.Mystery(experiment=experiment, within_share=0.1, unit="m", **parts, **WORDS)
    return experiment, task, lesson.tasks(task), lesson.work()


def test_experiments_use_up_a_budget_and_a_repeated_request_does_not(mystery):
    experiment, held = mystery[0], {"trial": {"token": "mine"}}
    first = ask("a", experiment, "experiment", held)
    assert ask("a", experiment, "experiment", held)["trial"] == first["trial"] and first["budget"]["left"] == 150
    second = ask("another kernel", experiment, "experiment", {"trial": first["trial"]})
    assert second["sentence"].startswith(first["sentence"][:-1] + ", ")
    refused = ask("a", experiment, "experiment", {"trial": second["trial"]})
    assert "needs 100 flies, and you have 50 left" in refused["error"] and refused["sentence"] == second["sentence"]
    forged = second["trial"] | {"experiments": [{"flies": "300"}]}
    assert "more than the budget" in ask("a", experiment, "look", {"trial": forged})["error"]
    assert "damaged" in ask("a", experiment, "look", {"trial": {"token": 3}})["error"]


def test_a_mystery_takes_one_answer_and_can_be_marked_from_saved_work(mystery):
    experiment, task, panel, work = mystery
    experiment.request("new", token="mine")
    truth = task.answer()
    assert panel.request("check", key="unknown", answer=str(truth)) is None and "experiment first" in panel.error
    experiment.request("experiment")
    assert (
        panel.request("check", key="unknown", answer="0.4") is None and "20 m and 5,000 m. That is in km" in panel.error
    )
    wrong = panel.request("check", key="unknown", answer=str(1.11 * truth))
    assert not wrong["right"] and wrong["result"] == f"{truth:,.0f} m"
    assert panel.request("check", key="unknown", answer=str(truth)) is None and "seen this answer" in panel.error
    experiment.request("experiment")
    assert "This mystery is over" in experiment.error
    experiment.request("new", token="again")
    experiment.request("experiment")
    right = panel.request("check", key="unknown", answer=str(0.91 * task.answer()))
    assert right["right"] and task.answer() != truth

    experiment.request("new")
    for trials, tally in (([wrong["trial"]], "0 of 1"), ([wrong["trial"], right["trial"]], "1 of 1")):
        saved = work.request("save", written={"answers": {"unknown": {"right": True, "trials": trials}}})["content"]
        assert json.loads(saved)["version"] == 2
        page = work.request("report", written=work.request("load", content=saved)["written"])["content"].decode()
        assert f"{tally} tasks right" in page and f"The truth: {truth:,.0f} m" in page
    unfinished = {"answers": {"unknown": {"trials": [wrong["trial"] | {"answer": "", "revealed": False}]}}}
    assert "The truth:" not in work.request("report", written=unfinished)["content"].decode()


def test_a_lucky_answer_does_not_count_and_is_told_why(mystery, lesson):  # noqa: F811
    twice = ui.Condition("Release twice.", lambda found: len(found) > 1, lambda found: f"You did {len(found)}.")
    panel, experiment = lesson.tasks(task := dataclasses.replace(mystery[1], conditions=[twice])), mystery[0]
    for releases, words in ((1, "That is true, but your experiments did not show it. You did 1."), (2, "Right.")):
        experiment.request("new")
        for _ in range(releases):
            experiment.request("experiment")
        said = panel.request("check", key="unknown", answer=str(task.answer()))
        assert said["text"].startswith(words) and said["right"] == (releases == 2)


def test_a_report_computes_no_deeper_explorer_that_was_left_alone(lesson):  # noqa: F811
    lesson.deeper()
    explorer, work = add_explorer(lesson), lesson.work()
    assert b"<img" not in work.request("report", written={})["content"]
    explorer.request("set", values={"days": 6})
    assert b"<img" in work.request("report", written={})["content"]


def test_a_button_changes_the_settings_or_says_why_not(lesson):  # noqa: F811
    explorer = add_explorer(lesson, actions={"Triple": lambda days: {"days": 3 * days}})
    explorer.request("act", name="Triple")
    explorer.request("act", name="Triple")
    assert explorer.values["days"] == 15 and "from 1 to 30" in explorer.error


def test_picks_go_through_a_link_in_order():
    spec = Picks((), "Picks", count=9, most=3)
    for value in ((), (0,), (8, 0, 3)):
        assert spec.parse("p", spec.format(value)) == value
    for bad in ("1_1", "9", "1_2_3_4", "", "a", "-1"):
        with pytest.raises(ValueError, match="up to 3 different whole numbers from 0 to 8"):
            spec.parse("p", bad)


def test_a_box_shows_few_digits_but_tells_every_stop_from_the_next():
    fertility = controls.for_page(patches.LifeHistory.specs()["interlarval_days"])
    assert controls.shown(fertility, 11) | {"aside": ""} == {"value": 11, "text": "0.091", "aside": ""}
    plain = Number(0, "", valid=(0, 50), step=0.1)
    texts = [controls.shown(plain, value)["text"] for value in (0.009978, 0.0125, 25.1, 0.995, 39.25, 0)]
    assert texts == ["0.01", "0.0125", "25.1", "0.995", "39.25", "0"]
    for spec in map(controls.for_page, (*patches.LifeHistory.specs().values(), *traps.Parameters.specs().values())):
        if (form := controls.form("", spec))["kind"] == "number":
            stops = form["stops"] or np.arange(form["min"], form["max"], form["step"]).tolist()
            assert len({controls.shown(spec, stop)["text"] for stop in stops}) == len(stops), spec.label
