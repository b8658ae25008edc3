"""Parts of a lesson that do not move: diagrams and the table of parameters."""

from collections.abc import Sequence
from html import escape

from IPython.display import HTML

from tsetse_explore._markup import DEEPER
from tsetse_explore.engines.parameters import Number, ParameterSet
from tsetse_explore.ui.widget import STATIC


def flow(*steps: tuple[str, str], loop: str = "") -> HTML:
    """A model diagram: (name, what happens) boxes joined by arrows, with an optional arrow back to the start."""
    boxes = "".join(f"<li><strong>{escape(name)}</strong><span>{escape(text)}</span></li>" for name, text in steps)
    back = f'<p class="tx-loop">{escape(loop)}</p>' if loop else ""
    return HTML(f'<div class="tx tx-flow"><ol>{boxes}</ol>{back}</div>')


def life_cycle_diagram() -> HTML:
    return HTML(f'<div class="tx tx-drawing">{(STATIC / "life_cycle.svg").read_text(encoding="utf-8")}</div>')


def _row(cells: Sequence[str], tag: str = "td") -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _table(label: str, head: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = _row(head, "th") + "".join(_row(list(map(str, row))) for row in rows)
    return f'<div class="tx-table" tabindex="0" role="group" aria-label="{escape(label)}"><table>{lines}</table></div>'


def facts(head: Sequence[str], *rows: Sequence[object]) -> HTML:
    """A small table of values that an engine holds, so that the page cannot drift from it."""
    return HTML(f'<div class="tx">{_table(", ".join(head), head, rows)}</div>')


def deeper() -> HTML:
    words = "The core of the lesson ends here. Open any section below, in any order."
    return HTML(f'<div class="tx-prose {DEEPER}"><h2 id="go-deeper">Go deeper</h2><p>{words}</p></div>')


def reference(*sets: type[ParameterSet]) -> HTML:
    """Every parameter of an engine, folded away, straight from the declarations."""
    rows = []
    for name, spec in (item for parameters in sets for item in parameters.specs().items()):
        symbol, default = (spec.symbol, f"{spec.default:.6g}") if isinstance(spec, Number) else ("", str(spec.default))
        source = f"added here; {spec.source}" if spec.added and "ours" not in spec.source else spec.source
        rows.append([spec.label, symbol, name, default, spec.accepts(), source])
    table = _table("Parameters", ["Parameter", "Symbol", "In Python", "Default", "Accepts", "Source"], rows)
    return HTML(f'<details class="tx tx-card"><summary>All parameters, with their sources</summary>{table}</details>')
