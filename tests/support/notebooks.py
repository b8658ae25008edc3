"""A lesson run in this process, so that its callbacks can be called as the page would call them."""

import functools
import linecache
import re

import nbformat

from tsetse_explore import lessons
from tsetse_explore._folders import notebooks

LESSONS = [lesson.name for lesson in lessons.LESSONS]


def cells(name, kind="code"):
    return [cell.source for cell in nbformat.read(notebooks() / f"{name}.ipynb", 4).cells if cell.cell_type == kind]


def explorer_keys(name):
    return re.findall(r'lesson\.(?:explorer|experiment)\(\s*"(\w+)"', "\n".join(cells(name)))


def execute(name):
    """The notebook's variables."""
    variables = {"__name__": "__main__"}
    for number, source in enumerate(cells(name)):
        file = f"<{name} cell {number}>"
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        exec(compile(source, file, "exec"), variables)
    return variables


@functools.cache
def lesson(name):
    return execute(name)["lesson"]


def finish(widget, request="run"):
    """Press a widget's button for long work, and wait."""
    widget.request(request)
    if widget.worker:  # a result in the cache needs none
        widget.worker.join(300)
    assert widget.progress < 0
