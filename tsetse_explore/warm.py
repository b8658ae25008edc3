"""Run every lesson once, so that numba's cache and matplotlib's font list are on disk before a class starts."""

import json
from typing import Any

from tsetse_explore._folders import notebooks
from tsetse_explore.lessons import LESSONS


def _explorers(name: str) -> list[Any]:
    """Declaring an explorer draws it, unless it waits for its button."""
    variables: dict[str, Any] = {"__name__": "__main__"}
    for cell in json.loads((notebooks() / f"{name}.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), variables)
    return list(variables["lesson"].explorers.values())


def warm() -> None:
    for lesson in LESSONS:
        print(f"Lesson {lesson.number} of {len(LESSONS)}", flush=True)
        for explorer in _explorers(lesson.name):
            if explorer.slow:
                explorer.request("run")
                explorer.worker.join()
            elif "experiment" in explorer.form:
                explorer.request("experiment")
