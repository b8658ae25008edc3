"""The shape that every lesson must have, and each of its tasks."""

import json
import re
from pathlib import Path

import pytest

from tests.support import notebooks, tasks
from tsetse_explore.ui import line, visit

FIRST_IN_THE_RELEASE = {
    "trap_area": "origins",
    "host_density": "starvation",
    "mark_recapture": "clock",
    "moran_curve": "cobweb",
    "habitat_patches": "lines",
    "control_campaign": "decline",
}


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in notebooks.LESSONS])
def name(request):
    yield request.param
    visit.PAGES.clear()


@pytest.fixture
def lesson(name):
    return notebooks.lesson(name)


def ask(widget, type, held, **fields):
    """All that a served page would be sent."""
    message = {"page": "a", "widget": widget.address, "type": type, "fields": fields, "held": held}
    line.WIDGETS[widget.address] = widget
    reply, buffers = line.reply_to(message, [])
    assert not reply["state"]["error"]
    return reply, buffers


def test_the_core_has_every_kind_of_task_and_at_most_one_reading(lesson):
    kinds = [task.kind for task in lesson.all_tasks.values() if task.core]
    assert set(kinds) - {"read"} == {"predict", "goal", "mystery", "explain"}
    assert kinds.count("read") <= 1 and 5 <= len(kinds) <= 8
    assert not all(task.core for task in lesson.all_tasks.values())


def test_every_task_can_be_passed_and_failed(lesson):
    for task in lesson.all_tasks.values():
        tasks.check(task)


def test_no_hint_points_at_the_answer_and_some_mistakes_are_known(lesson):
    assert not [task.key for task in lesson.all_tasks.values() if "sentence" in task.hint]
    assert sum(len(task.mistakes) for task in lesson.all_tasks.values() if task.core) >= 3


def test_the_first_screen_moves_and_needs_no_request_for_a_frame(lesson):
    first = next(iter(lesson.explorers.values()))
    reply, buffers = ask(first, "look", {"screen": [900, 1]})
    film = reply["state"]["picture"]["film"]
    assert len(set(film["captions"])) > 5 and film["parts"]
    assert len(json.dumps(reply)) + sum(map(len, buffers)) < 80_000


def test_long_work_says_what_it_gives_and_how_long_it_takes(lesson):
    for explorer in lesson.explorers.values():
        assert bool(explorer.form["gives"] and explorer.form["takes"]) == explorer.slow, explorer.key


def test_presets_are_named_for_their_meaning(lesson):
    names = [name for explorer in lesson.explorers.values() for name in explorer.presets]
    assert not [name for name in names if re.search(r"\b(Figures?|Tables?) \d", re.sub(r"\(.*?\)", "", name))]


def test_a_bare_setting_in_a_link_goes_where_it_did(lesson):
    first = [key for key, explorer in lesson.explorers.items() if explorer.form["first"]]
    assert first == [FIRST_IN_THE_RELEASE.get(lesson.key, next(iter(lesson.explorers)))]


def test_every_released_task_is_still_set(name, lesson):
    for file in (Path(__file__).parent / "released").glob(f"*/{name}.json"):
        assert json.loads(file.read_bytes())["answers"].keys() <= lesson.all_tasks.keys()


def test_the_glossary_can_be_read_by_the_page(name):
    text = "\n".join(notebooks.cells(name, "markdown")).partition("## Glossary\n\n")[2].partition("\n\n")[0]
    entries = text.partition("\n##")[0].splitlines()
    assert len(entries) >= 8 and all(re.fullmatch(r"- \*\*[^*]+:\*\* [^$]+", entry) for entry in entries)


def leaves(value):
    """The numbers in a hidden value that have enough digits to be recognised."""
    parts = value.model_dump().values() if hasattr(value, "model_dump") else value
    if isinstance(value, float | int):
        return [repr(value)] if len(repr(value).replace(".", "").strip("0")) >= 4 else []
    return [] if isinstance(value, str) or value is None else [leaf for part in parts for leaf in leaves(part)]


def test_a_hidden_value_differs_between_students_and_reaches_the_page_only_when_revealed(lesson):
    for task in (task for task in lesson.all_tasks.values() if task.kind == "mystery"):
        experiment, trials = task.experiment, [task.done_well(token) for token in tasks.STUDENTS[:8]]
        own = [set(leaves(experiment.hidden_in(trial))) for trial in trials]
        assert len({repr(experiment.hidden_in(trial)) for trial in trials}) == len(trials)
        if not experiment.shown:
            blank = [ask(experiment, "look", {"trial": {"token": token}})[1] for token in "ab"]
            assert blank[0] == blank[1]
        for trial, secrets in zip(trials[:3], (mine - set.intersection(*own) for mine in own), strict=False):
            held = {"trial": trial.model_dump()}
            replies = [ask(experiment, type, held) for type in ("look", "csv", "python")]
            sent = json.dumps([reply for reply, _ in replies] + [experiment.form, task.form()])
            sent += replies[1][1][0].decode()
            assert secrets and not [one for one in secrets if re.search(rf"(?<![\d.]){re.escape(one)}(?!\d)", sent)]
            held["trial"]["revealed"] = True
            reply, buffers = ask(experiment, "python", held)
            assert all(one in reply["reply"]["code"] for one in secrets)
            assert buffers[0] != replies[0][1][0], "the figure shows the truth afterwards"
