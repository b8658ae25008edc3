"""What the kit's widgets share. A widget is a declaration that every page uses; a `Visit` is one student's state."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import anywidget
import traitlets

from tsetse_explore import _markup as markup
from tsetse_explore.engines.parameters import Progress
from tsetse_explore.ui import limits, line
from tsetse_explore.ui.jobs import LOCK, Cancelled, explain
from tsetse_explore.ui.visit import OWN, Reply, Visit

__all__ = ["LOCK", "STATIC", "Cancelled", "Reply", "Widget", "explain", "own", "script"]

STATIC = Path(__file__).parent / "static"
SERVED = limits.SHARED or "VOILA_KERNEL_ID" in os.environ
"""Whether widgets are shown in the page template, and not in JupyterLab."""


def script(*names: str) -> str:
    """The named files of `static`, after the helpers they all use."""
    return "\n".join((STATIC / f"{name}.js").read_text(encoding="utf-8") for name in ("common", "connect", *names))


def own(name: str) -> Any:
    """An attribute of a widget that belongs to the program's own visit."""
    return property(lambda self: getattr(self.own, name), lambda self, value: setattr(self.own, name, value))


class Widget(anywidget.AnyWidget):
    """The browser draws it from `form`, which is the same for everyone, and from the replies to its requests."""

    _css = (STATIC / "kit.css").read_text(encoding="utf-8")
    visit_type: ClassVar[type[Visit]] = Visit
    form = traitlets.Dict().tag(sync=True)
    address = traitlets.Unicode().tag(sync=True)
    """What a page calls it. A `Lesson` gives one that is the same in every kernel."""

    state, error, progress, worker = map(own, ("state", "error", "progress", "worker"))

    def __init__(self) -> None:
        super().__init__()
        self.answer_to(self.model_id)
        self.on_msg(self._receive)
        line.listen(self.comm, self._handle_msg)

    def answer_to(self, address: str) -> None:
        line.WIDGETS.pop(self.address, None)
        self.address, line.WIDGETS[address] = address, self

    @property
    def own(self) -> Any:
        return OWN.visit(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("do_") and hasattr(self.visit_type, name):
            return getattr(self.own, name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def describe(self) -> dict[str, Any]:
        """The program's own state. A widget that is the same for everyone gives its state by overriding this."""
        return {} if self.visit_type.describe is Visit.describe else self.own.describe()

    def request(self, type: str, **fields: Any) -> Reply:
        """Do what a page could ask, as one more student. A failure becomes `error`, and changes nothing else."""
        reply = self.own.request(type, fields)
        self.publish()
        return reply

    def start(self, work: Callable[[Progress], Any], finish: Callable[[Any], None]) -> None:
        self.own.start(work, finish)

    def publish(self) -> None:
        """Tell JupyterLab that the program has changed its own visit."""
        if not limits.SHARED:
            self.send({"changed": True})

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        self.send(*line.answer(self.own, message, buffers))

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if SERVED:
            shown = {"address": self.address, "form": self.form, "script": self._esm, "style": self._css}
            return {markup.WIDGET: shown}
        return super()._repr_mimebundle_(**options)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.form.get('title', '')}>"
