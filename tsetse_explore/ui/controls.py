"""A declared parameter as a control: what the page needs to draw it, and how to read what the page sends."""

import contextlib
import math
from typing import Any

import numpy as np

from tsetse_explore.engines._search import bisect
from tsetse_explore.engines.parameters import CORE, Cells, Choice, Number, Picks, Spec


def for_page(spec: Spec) -> Spec:
    """A page accepts only the slider's range, which keeps every picture quick."""
    return spec.but(valid=spec.slider) if isinstance(spec, Number) and spec.slider else spec


def title(spec: Spec) -> str:
    """Such as "Daily step length (m)"."""
    if not isinstance(spec, Number):
        return spec.label
    label, unit = CORE.get(spec.core, (spec.label, spec.unit))
    label = spec.label if spec.label.startswith(label) else label
    return f"{label} ({unit})" if unit and unit.lower() not in label.lower().split() else label


def _on_slider(spec: Number, value: float) -> float:
    return float(spec.conversion.to_slider(value)) if spec.conversion else value


def _step(spec: Number) -> float:
    return spec.step or (1 if spec.whole else (spec.valid[1] - spec.valid[0]) / 100)


def _short(spec: Number, value: float) -> str:
    """The slider's number in the fewest digits that are within 0.5% of it, and tell it from the slider's next."""
    number = _on_slider(spec, value)
    if abs(number) >= 1000:
        return f"{number:.0f}"
    room = 0.005 * abs(number)
    if not spec.log:
        step = _step(spec)
        beside = value + step if value + step <= spec.valid[1] else value - step
        room = min(room, abs(_on_slider(spec, beside) - number) / 4)
    texts = [np.format_float_positional(number, digits, fractional=False, trim="-") for digits in (2, 3, 4)]
    if math.isclose(float(texts[1]), number):
        return texts[1]
    return next((text for text in texts if abs(float(text) - number) <= room), texts[-1])


def _stops(spec: Number) -> list[float] | None:
    """The values along a slider that is not simply linear, from left to right."""
    low, high = spec.valid
    if spec.log:
        between = (float(f"{value:.2g}") for value in np.geomspace(low, high, 80)[1:-1])
        return sorted({low, high, *(map(round, between) if spec.whole else between)})
    if spec.conversion:
        stops = np.linspace(low, high, round((high - low) / (spec.step or 1)) + 1).round(10).tolist()
        return stops if _on_slider(spec, low) < _on_slider(spec, high) else stops[::-1]
    return None


def form(name: str, spec: Spec) -> dict[str, Any]:
    words = f"{spec.help} Source: {spec.source}.".strip()
    common = {"name": name, "label": title(spec), "help": words, "added": spec.added}
    if isinstance(spec, Number):
        low, high = spec.valid
        return common | {
            "kind": "number",
            "min": low,
            "max": high,
            "step": _step(spec),
            "stops": _stops(spec),
            "core": spec.core,
        }
    if isinstance(spec, Choice):
        return common | {"kind": "choice", "options": list(spec.options.items())}
    if isinstance(spec, Picks):
        return common | {"kind": "picks", "count": spec.count, "most": spec.most}
    return common | ({"kind": "cells", "reach": spec.reach} if isinstance(spec, Cells) else {"kind": "switch"})


def shown(spec: Spec, value: Any) -> dict[str, Any]:
    """A value, with its words: `text` in the control's own unit, and an `aside` in the paper's."""
    if isinstance(spec, Number):
        aside = spec.conversion.aside(value) if spec.conversion else ""
        return {"value": value, "text": _short(spec, value), "aside": aside}
    if isinstance(spec, Choice):
        return {"value": value, "text": spec.options[value]}
    if isinstance(spec, Picks):
        return {"value": value, "text": f"{len(value)} chosen"}
    return {"value": value, "text": str(list(value))[1:-1] if isinstance(spec, Cells) else "on" if value else "off"}


def typed(name: str, spec: Spec, text: str) -> Any:
    """Read what a student typed in a number box, which is in the slider's unit."""
    if not isinstance(spec, Number):
        return spec.parse(name, text)
    (low, lowest), (high, highest) = sorted((_on_slider(spec, end), _short(spec, end)) for end in spec.valid)
    written, value = text.strip().replace(",", ".").replace("−", "-"), math.nan
    with contextlib.suppress(ValueError, ZeroDivisionError):
        top, _, bottom = written.partition("/")
        value = float(top) / float(bottom or 1)
    if not min(low, float(lowest)) <= value <= max(high, float(highest)) or (spec.whole and value % 1):
        kind = "whole number" if spec.whole else "number"
        raise ValueError(f"{title(spec)} must be a {kind} from {lowest} to {highest}; got '{text[:40]}'.")
    if spec.conversion:
        value = min(max(value, low), high)
        value = round(bisect(lambda own: _on_slider(spec, own) - value, *spec.valid), 10)
    return spec.check(name, min(max(value, spec.valid[0]), spec.valid[1]))
