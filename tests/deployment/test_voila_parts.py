"""What `server/voila_parts.py` and the page template assume of Voilà."""

import asyncio
import inspect
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import voila
from voila.app import Voila
from voila.execute import VoilaExecutor
from voila.notebook_renderer import NotebookRenderer

import tsetse_explore
from tsetse_explore import _markup, lessons
from tsetse_explore._folders import notebooks
from tsetse_explore.server.voila_parts import SharedVoila


def test_start_still_calls_the_methods_that_we_override():
    assert re.findall(r"self\.(init_\w+|listen)\(", inspect.getsource(Voila.start)) == [
        "init_settings",
        "init_handlers",
        "listen",
    ]
    assert '"cookie_secret": self.cookie_secret' in inspect.getsource(Voila.init_settings)
    assert "store_history" in inspect.signature(VoilaExecutor.async_execute_cell).parameters


def test_voilas_own_renderer_gives_a_template_what_ours_uses():
    source = inspect.getsource(NotebookRenderer)
    assert all(name in source for name in ('"kernel_start"', '"cell_generator"', '"base_url"', "VOILA_KERNEL_ID"))
    assert "window.voila_heartbeat()" in Path(voila.__file__).with_name("handler.py").read_text("utf-8")


def test_a_notebook_is_rendered_with_its_equations_widgets_and_text_as_text(monkeypatch):
    monkeypatch.setenv("JUPYTER_PATH", "")
    shown = {"address": "a", "form": {"title": "</script>"}, "script": "// once", "style": ".once {}"}
    output = nbformat.v4.new_output("display_data", {_markup.WIDGET: shown})
    failure = nbformat.v4.new_output("error", ename="KeyError", evalue="secret", traceback=["secret"])
    cells = [
        nbformat.v4.new_markdown_cell(r"So *far* $a_1 * b_2 * c$ and $$\frac{x}{2}$$"),
        nbformat.v4.new_code_cell("hidden = 1", outputs=[output, output, failure]),
    ]
    rendering = SharedVoila.make("").render("index", nbformat.v4.new_notebook(cells=cells), "k")
    with ThreadPoolExecutor() as apart:  # a browser test may have a loop running on this thread
        page = apart.submit(asyncio.run, rendering).result()
    assert "<em>far</em>" in page and "<mfrac>" in page and page.count("<msub>") == 2
    assert (page.count("data-widget>"), page.count("// once"), page.count(".once {}")) == (2, 1, 1)
    assert page.count("</script>") == page.count("<script")
    assert "secret" not in page.partition("<main>")[2].partition("</main>")[0] and "hidden = 1" not in page
    assert "could not be made" in page


def test_only_one_module_imports_voila():
    files = Path(tsetse_explore.__file__).parent.rglob("*.py")
    users = [path.name for path in files if re.search(r"^(from|import) voila", path.read_text("utf-8"), re.M)]
    assert users == ["voila_parts.py"]


def test_the_declared_lessons_are_the_notebooks():
    assert sorted(path.stem for path in notebooks().glob("*.ipynb")) == sorted(lessons.NOTEBOOKS)
    for lesson in lessons.LESSONS:
        text = (notebooks() / f"{lesson.name}.ipynb").read_text("utf-8")
        assert f"**{lesson.minutes} minutes**" in text and f'Lesson(\\"{lesson.key}\\"' in text
