"""What a figure is made of: panels, keys and scales. The colours follow Okabe and Ito, for colour blindness."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tsetse_explore.figures.shapes import Shape

BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#AA4C86", "#56B4E9"
INK, GREY, PALE = "#1F2933", "#66707A", "#C5CBD1"
SERIES = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
MODEL_OUTPUT = "Simulated: model output, not field data"
OURS = "Simulated by our own model, not field data"
"""The note under a figure whose model is in no paper."""

Limits = tuple[float, float]
Ticks = tuple[tuple[float, str], ...]


@dataclass(frozen=True)
class Key:
    """One entry of a panel's legend. `style` is a line style, a marker, or "band"."""

    label: str
    colour: str
    style: str | Shape = "-"


@dataclass(frozen=True)
class Scale:
    """A colour bar."""

    label: str
    colours: str
    limits: Limits
    log: bool = False
    shown: bool = True
    """False where a neighbouring panel's bar, or a key, explains the colours."""


@dataclass(frozen=True)
class Panel:
    """Everything about a pair of axes except its data. While this stays the same, it is not drawn again."""

    title: str
    xlabel: str
    ylabel: str
    xlim: Limits
    ylim: Limits
    keys: tuple[Key, ...] = ()
    log_x: bool = False
    log_y: bool = False
    xticks: Ticks | None = None
    yticks: Ticks | None = None
    is_map: bool = False
    """Equal scales on both axes, and no grid."""
    scale: Scale | None = None
    width: float = 1
    new_row: bool = False
    height: float = 1
    """Its height against the usual, where a narrow page stacks panels. Above 1, a lone panel is taller on any page."""


def ceiling(value: float, least: float = 0) -> float:
    """The next of 1, 2, 3, 5, 10, ... so that an axis seldom changes as a slider moves."""
    value = max(value if math.isfinite(value) else 0, least, 1e-12)
    power = 10.0 ** math.floor(math.log10(value))
    return least if value == least else next(step * power for step in (1, 2, 3, 5, 10) if step * power >= value)


def decade(value: float, least: float = 10) -> float:
    """The next power of ten, for a log axis."""
    return 10.0 ** math.ceil(math.log10(max(value if math.isfinite(value) else 0, least)))


def around(low: float, high: float, margin: float = 0.06) -> Limits:
    """Limits that hold `low` to `high`, even if they are equal or not numbers."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return 0.0, 1.0
    pad = margin * (high - low) or max(abs(high) * margin, 0.5 if high == 0 else 0)
    return float(low - pad), float(high + pad)


def named(labels: Iterable[object]) -> Ticks:
    """Ticks for categories at 0, 1, 2, ..."""
    return tuple(enumerate(map(str, labels)))
