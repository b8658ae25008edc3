import io
import json
import threading

import numpy as np
import pytest
from PIL import Image

from tests.support import notebooks
from tsetse_explore import ui
from tsetse_explore.engines import moran, patches, traps
from tsetse_explore.figures import Canvas, draw, moran_curve, trap_area
from tsetse_explore.ui import controls

HOSTILE = '<img src=x onerror="window.hacked=1">$\\frac{'


@pytest.fixture
def lesson():
    return ui.Lesson("test", "A test")


def add_explorer(lesson, model=traps.run, **parts):
    return lesson.explorer(
        "map",
        "Map",
        model=model,
        inputs={"p": traps.Parameters()},
        figure=trap_area.origin_map,
        say=lambda result: f"{result.total_catch:.1f} flies",
        controls=["days", "step_length_m"],
        presets={},
        **parts,
    )


def test_bad_input_keeps_the_last_settings_and_picture(lesson):
    explorer = add_explorer(lesson)
    explorer.request("set", typed={"days": "7"})
    before = explorer.values, explorer.picture
    for fields in ({"typed": {"days": "soon"}}, {"typed": {"days": "31"}}, {"values": {"days": 0}}):
        explorer.request("set", **fields)
        assert "Days of trapping" in explorer.state["error"] and "from 1 to 30" in explorer.state["error"]
        assert (explorer.values, explorer.picture) == before


def test_a_bug_shows_no_traceback(lesson):
    explorer = add_explorer(lesson, model=lambda p: traps.run(p) if p.days == 5 else {}["secret"])
    explorer.request("set", values={"days": 6})
    assert "That did not work" in explorer.error and "secret" not in explorer.error
    assert explorer.values["days"] == 5


def test_a_link_gives_what_is_good_and_names_what_is_not(lesson):
    explorer = add_explorer(lesson)
    explorer.request("link", pairs=[["days", "9"], ["step_length_m", "nan"], ["colour", "red"]])
    assert explorer.values == {"days": 9, "step_length_m": 395}
    assert "step_length_m (Daily step length) must be a number from 100 to 1000 m" in explorer.error
    assert "no setting called 'colour'" in explorer.error


def test_typing_on_a_converted_slider_gives_the_papers_parameter():
    specs = {name: controls.for_page(spec) for name, spec in patches.LifeHistory.specs().items()}
    assert controls.typed("", specs["adult_survival"], "0,01") == pytest.approx(0.99)
    assert controls.typed("", specs["interlarval_days"], "1/8") == pytest.approx(8)
    with pytest.raises(ValueError, match="Adult mortality .* from 0.002 to 0.05"):
        controls.typed("", specs["adult_survival"], "0.98")


def test_three_pins_show_under_later_runs(lesson):
    explorer = add_explorer(lesson)
    alone = explorer.picture
    for days in (2, 3, 4, 5):
        explorer.request("set", values={"days": days})
        explorer.request("pin")
    assert "Three runs" in explorer.error
    assert [pin["settings"] for pin in explorer.pinned] == [f"Days of trapping: {days}" for days in (2, 3, 4)]
    assert explorer.picture != alone
    for letter in "ABC":
        explorer.request("unpin", letter=letter)
    assert explorer.picture == alone


def test_long_work_waits_for_its_button_goes_stale_and_can_be_cancelled(lesson):
    go = threading.Event()

    def slow(p, progress):
        while not go.wait(0.01):
            progress(0.5)
        return traps.run(p)

    explorer = add_explorer(lesson, model=slow)
    assert explorer.picture == b""
    explorer.request("run")
    explorer.request("set", values={"days": 9})
    go.set()
    explorer.worker.join()
    assert explorer.state["stale"] and explorer.run.values["days"] == 5
    before = explorer.picture
    go.clear()
    explorer.request("run")
    explorer.request("cancel")
    explorer.worker.join()
    assert "Cancelled" in explorer.error and explorer.picture == before and explorer.progress < 0
    explorer.request("reset")
    assert not explorer.state["stale"]


def test_the_cached_background_changes_nothing():
    kept = Canvas(density=2)
    for days in (3, 30, 4, 5):
        trap_area.origin_map(kept, result := traps.run(traps.Parameters(days=days)))
        kept.png()
    assert kept.png() == draw(trap_area.origin_map, result).png()
    assert np.array_equal(Image.open(io.BytesIO(kept.png())), kept.figure.canvas.buffer_rgba())


def test_figures_save_without_widgets(tmp_path):
    draw(moran_curve.cobweb, moran.iterate(moran.Parameters())).save(tmp_path / "figure.svg")
    assert "Moran curve" in (tmp_path / "figure.svg").read_text(encoding="utf-8")


def a_task():
    return ui.Task(
        key="t", ask="How many?", answer=lambda: 1500.0, within=10, hint="Count.", worked="It is {answer:.0f}."
    )


def test_a_miss_brings_the_hint_and_only_asking_brings_the_worked_answer(lesson):
    tasks = lesson.tasks(a_task())
    for misses in (0, 1, 5):
        reply = tasks.request("check", key="t", answer="3", misses=misses)
        assert reply["text"] == "Not yet. Hint: Count." and "1500" not in str(reply).replace(",", "")
    assert tasks.request("worked", key="t")["text"] == "It is 1500."
    for spelling in ("1,500", "1 505", "1499,5 flies", "1.5e3"):
        assert tasks.request("check", key="t", answer=spelling)["right"]
    for nonsense in ("", "lots", "nan", "1 or 1500", "1.2.3"):
        assert tasks.request("check", key="t", answer=nonsense) is None
        assert "Type one number" in tasks.error


def test_work_is_saved_loaded_and_reported(lesson):
    explorer, _, work = add_explorer(lesson), lesson.tasks(a_task()), lesson.work()
    explorer.request("set", values={"days": 9})
    explorer.request("pin")
    explorer.request("set", values={"days": 12})
    written = {
        "name": HOSTILE,
        "notes": HOSTILE,
        "answers": {"t": {"answer": "7", "right": True, "explanation": HOSTILE}},
    }
    saved, picture = work.request("save", written=written)["content"], explorer.picture
    page = work.request("report", written=written)["content"].decode()
    assert "<img src=x" not in page and page.count("&lt;img src=x") == 3
    assert "0 of 1 tasks right" in page
    assert page.count('src="') == page.count('src="data:image/png') == 2
    explorer.restore({}, [])
    assert work.request("load", content=saved)["written"]["notes"] == HOSTILE
    assert (explorer.values["days"], explorer.pins["A"].values["days"], explorer.picture) == (12, 9, picture)

    for change, message in (({"version": 3}, "newer"), ({"lesson": "other"}, "'other'"), ({"answers": 3}, "damaged")):
        assert work.request("load", content=json.dumps(json.loads(saved) | change).encode()) is None
        assert message in work.error
    assert work.request("load", content=b"\xff[") is None
    assert explorer.values["days"] == 12


def test_version_1_work_still_opens():
    """Users hold files like this. It must never be edited to make the test pass."""
    saved = b"""{"format": "tsetse-explore-work", "version": 1, "lesson": "trap_area", "name": "A", "notes": "n",
     "answers": {"radius": {"prediction": "", "answer": "1.8", "explanation": "e",
       "misses": 1, "right": true, "feedback": "f"}},
     "explorers": {"layout": {"settings": {"trap_cells": "0x0_-2x1", "days": "7"}, "pins": [{"days": "3"}]}}}"""
    lesson = notebooks.execute("01_trap_area")["lesson"]
    work = lesson.work()
    assert work.request("load", content=saved)["written"]["answers"]["radius"]["explanation"] == "e"
    assert not work.error
    assert lesson.explorers["layout"].values["trap_cells"] == ((0, 0), (-2, 1))


def upload(source, name, content):
    for offset in range(0, len(content), 40):
        source.request("upload", name=name, size=len(content), offset=offset, content=content[offset : offset + 40])


def test_an_upload_reaches_its_explorer_as_text_and_a_bad_one_does_not():
    variables = notebooks.execute("04_moran_curve")
    source, explorer = variables["my_series"], variables["lesson"].explorers["own_series"]
    rows = "".join(f"2015-{month:02},{month * 7 % 11}\n" for month in range(1, 13))
    upload(source, name := HOSTILE + "')\nimport os.csv", f"date,number seen\n{rows}".encode())
    assert source.state["question"]["key"] == "catch" and source.dataset.kind == "simulated"
    source.request("choose", key="catch", chosen="number seen")
    assert not explorer.error and HOSTILE in explorer.run.source
    code = explorer.request("python")["code"]
    assert repr(name) in code and compile(code, "script", "exec")

    before = source.dataset, explorer.picture
    upload(source, "bad.csv", b"date,catch\n2015-01,many\n")
    assert "Row 2, column 'catch'" in source.error
    source.request("upload", name="huge.csv", size=10**9, offset=0)
    assert "limit is 25 MB" in source.error
    assert source.dataset is before[0] and explorer.picture == before[1]
