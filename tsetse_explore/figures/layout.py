"""Lays panels out in pixels, side by side on a wide page and stacked on a narrow one."""

import dataclasses
import functools
import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import Affine2D, Bbox

from tsetse_explore.figures.style import GREY, INK, PALE, Key, Panel, Scale

WIDE, NARROW = 900, 380
DPI = 100
FONT = 10.5
_LINE = 19  # pixels from one line of text to the next
_BELOW, _BAR = 50, 52  # room for an x axis, and for a colour bar less its numbers
GRID: dict[str, Any] = {"color": "#E9ECEF", "linewidth": 0.8}
TICK_FONT, TICK_POINTS = FONT - 0.5, 3
BAR_FONT, BAR_TICK_FONT, BAR_TICK_POINTS = FONT - 1, FONT - 1.5, 2
STEPS = 1, 2, 5, 10


class Lettering(NamedTuple):
    """Arguments of matplotlib's `Text`."""

    fontsize: float = FONT
    color: str = INK
    fontweight: str = "normal"
    ha: str = "left"
    va: str = "baseline"
    rotation: float = 0
    rotation_mode: str = "default"
    parse_math: bool = False
    """Never: mathtext has one parser for all threads, and the user's own cell may be in it."""


class Words(NamedTuple):
    x: float
    y: float
    text: str
    lettering: Lettering = Lettering()


class Plan(NamedTuple):
    """Where everything goes, in pixels from the bottom left of the page."""

    width: int
    height: int
    panels: list[Panel]
    boxes: list[tuple[float, float, float, float]]
    """Of each panel's axes: left, bottom, width and height."""
    words: list[Words]
    keys: list[tuple[float, float, Key]]


def tick_text(value: float, _: object = None) -> str:
    size = abs(value)
    text = f"{value:.0e}".replace("+0", "").replace("+", "") if size >= 1e9 else f"{value:,.0f}" if size >= 1e4 else ""
    text = f"{value / 1e6:g} M" if 1e6 <= size < 1e9 else text
    return (text or f"{float(f'{value:.10g}') + 0:g}").replace("-", "−")


@functools.lru_cache(maxsize=500)
def _width(text: str) -> float:
    font = FontProperties(size=FONT)
    points = max(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] for line in text.split("\n"))
    return points * DPI / 72


def normaliser(scale: Scale) -> Normalize:
    return LogNorm(*scale.limits, clip=True) if scale.log else Normalize(*scale.limits)


def _flow(keys: Sequence[Key], room: float) -> list[tuple[Key, float, int]]:
    """Each key with its offset and line."""
    placed, x, line = [], 0.0, 0
    for key in keys:
        if x and x + 26 + _width(key.label) > room:
            x, line = 0, line + 1
        placed.append((key, x, line))
        x += 40 + _width(key.label)
    return placed


def _shortened(panel: Panel, letters: int) -> Panel:
    """Long category names would leave no room for the data."""
    if panel.yticks is None:
        return panel
    ticks = tuple((at, text if len(text) <= letters else text[: letters - 1] + "…") for at, text in panel.yticks)
    return dataclasses.replace(panel, yticks=ticks)


def _left_margin(panel: Panel) -> float:
    labels = (
        [label for _, label in panel.yticks] if panel.yticks is not None else [tick_text(end) for end in panel.ylim]
    )
    widest = max(map(_width, labels), default=0)
    return 34 + (widest if panel.yticks is not None else min(max(widest, 38), 58))


def _right_margin(panel: Panel) -> float:
    if not (panel.scale and panel.scale.shown):
        return 20
    numbers = [end * share for end in panel.scale.limits for share in ((1,) if panel.scale.log else (1, 0.75))]
    return _BAR + max(32, *(_width(tick_text(float(f"{number:.2g}"))) for number in numbers))


def _heading(plan: Plan, panel: Panel, x: float, y: float, room: float) -> None:
    plan.words.append(Words(x, y - 15, panel.title, Lettering(fontweight="bold")))
    for key, offset, line in _flow(panel.keys, room):
        left, level = x + offset, y - 11 - _LINE * (line + 1)
        plan.keys.append((left, level, key))
        plan.words.append(Words(left + 25, level - 5, key.label))


def plan_for(panels: Sequence[Panel], note: str, page: int) -> Plan:
    """The panels, and the note under them, on a `page` so many pixels wide."""
    rows: list[list[Panel]] = []
    for panel in (_shortened(panel, 44 if page >= WIDE and len(panels) == 1 else 21) for panel in panels):
        rows += [[]] if not rows or panel.new_row or page < WIDE else []
        rows[-1].append(panel)
    bands = []
    for row in rows:
        widths = [page * panel.width / sum(other.width for other in row) for panel in row]
        key_lines = max(
            (line + 1 for p, w in zip(row, widths, strict=True) for *_, line in _flow(p.keys, w - 20)), default=0
        )
        top = 12 + _LINE * (key_lines + 1)
        inner = 365 - top - _BELOW if len(rows) == 1 else round(185 * row[0].height) if page < WIDE else 175
        if len(panels) == 1 and row[0].height > 1:
            inner += 50
        if page < WIDE and (only := row[0]).is_map:
            shape = abs((only.ylim[1] - only.ylim[0]) / (only.xlim[1] - only.xlim[0]))
            inner = min(inner, max(math.ceil(shape * (page - _left_margin(only) - _right_margin(only))), 130))
        inner = max(inner, 19 * max(len(p.yticks or ()) for p in row))
        bands.append((row, widths, top, inner))
    lines = textwrap.wrap(note, math.floor(page / 6.6))
    height = sum(top + inner + _BELOW for *_, top, inner in bands) + 15 * len(lines) + 4

    plan, y = Plan(page, height, [], [], [], []), height
    for row, widths, top, inner in bands:
        x = 0.0
        for panel, width in zip(row, widths, strict=True):
            left, right = _left_margin(panel), _right_margin(panel)
            plan.panels.append(panel)
            plan.boxes.append((x + left, y - top - inner, width - left - right, inner))
            _heading(plan, panel, x + 10, y, width - 20)
            x += width
        y -= top + inner + _BELOW
    plan.words.append(Words(10, 3, "\n".join(lines), Lettering(8.5, GREY, va="bottom")))
    return plan


def key_line(left: float, level: float, key: Key) -> Line2D:
    """A legend's sample of a line, in pixels."""
    looks: dict[str, Any] = {"linestyle": key.style, "linewidth": 2}
    if key.style == "band":
        looks = {"linewidth": 8, "alpha": 0.35, "solid_capstyle": "butt"}
    elif not isinstance(key.style, str) or key.style[0] not in "-:":
        looks = {"linestyle": "", "marker": key.style, "markevery": [1], "markersize": 6}
        looks |= {} if isinstance(key.style, str) else {"markersize": 10, "markeredgewidth": 0}
    return Line2D([left, left + 10, left + 20], [level] * 3, color=key.colour, **looks)


def bar_box(axes: Axes, plan: Plan) -> Bbox:
    """The place of the colour bar beside `axes`, in shares of the figure."""
    box = axes.get_position()
    height = max(box.height, 120 / plan.height)
    return Bbox.from_bounds(box.x1 + 8 / plan.width, box.y1 - height, 11 / plan.width, height)


def place(figure: Figure, plan: Plan, spare: list[Axes]) -> list[Axes]:
    """Size `figure`, and give bare axes to draw each panel's data in. They are taken from `spare`, or added to it."""
    if (size := (plan.width / DPI, plan.height / DPI)) != tuple(figure.get_size_inches()):
        figure.set_size_inches(size)
    placed: list[Axes] = []
    for panel, (left, bottom, width, height) in zip(plan.panels, plan.boxes, strict=True):
        scales = "log" if panel.log_x else "linear", "log" if panel.log_y else "linear"
        axes = next((a for a in spare if a not in placed and (a.get_xscale(), a.get_yscale()) == scales), None)
        if axes is None:
            spare.append(axes := Axes(figure, (0, 0, 1, 1), xscale=scales[0], yscale=scales[1], anchor="NW"))
        axes.set_position((left / plan.width, bottom / plan.height, width / plan.width, height / plan.height))
        if axes.get_autoscalex_on() or axes.get_xlim() != panel.xlim:
            axes.set_xlim(panel.xlim, emit=False)
        if axes.get_autoscaley_on() or axes.get_ylim() != panel.ylim:
            axes.set_ylim(panel.ylim, emit=False)
        axes.xaxis.label.set_text(panel.xlabel)
        axes.yaxis.label.set_text(panel.ylabel)
        axes.set_aspect("equal" if panel.is_map else "auto")
        if panel.is_map:
            axes.apply_aspect()
        placed.append(axes)
    return placed


def _dress(axes: Axes, panel: Panel) -> None:
    for axis, ticks, log in ((axes.xaxis, panel.xticks, panel.log_x), (axes.yaxis, panel.yticks, panel.log_y)):
        axis.set_minor_locator(NullLocator())
        axis.label.set(color=INK, fontsize=FONT, parse_math=False)
        if ticks is not None:
            axis.set_major_locator(FixedLocator([at for at, _ in ticks]))
            axis.set_major_formatter(FixedFormatter([label.replace("$", r"\$") for _, label in ticks]))
        else:
            axis.set_major_formatter(FuncFormatter(tick_text))
            if not log:
                axis.set_major_locator(MaxNLocator("auto", steps=STEPS))
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=TICK_FONT, colors=INK, color=GREY, length=TICK_POINTS)
    axes.spines[:].set_color(PALE if panel.is_map else GREY)
    if not panel.is_map:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(**GRID)


def _colour_bar(figure: Figure, box: Bbox, scale: Scale) -> None:
    slot = figure.add_axes(box.bounds)
    bar = figure.colorbar(ScalarMappable(normaliser(scale), scale.colours), slot, format=FuncFormatter(tick_text))
    bar.set_label(scale.label, color=INK, fontsize=BAR_FONT, parse_math=False)
    bar.minorticks_off()
    slot.tick_params(labelsize=BAR_TICK_FONT, colors=INK, length=BAR_TICK_POINTS, pad=BAR_TICK_POINTS)
    slot.spines[:].set_visible(False)


def furnish(figure: Figure, plan: Plan, placed: Sequence[Axes]) -> None:
    """Make `figure` a whole matplotlib figure, with its own ticks, colour bars and text, to save or to alter."""
    for axes, panel in zip(placed, plan.panels, strict=True):
        figure.add_axes(axes)
        _dress(axes, panel)
        if panel.scale and panel.scale.shown:
            _colour_bar(figure, bar_box(axes, plan), panel.scale)
    pixels = Affine2D().scale(1 / DPI) + figure.dpi_scale_trans
    for x, y, text, lettering in plan.words:
        figure.text(x, y, text, transform=pixels, **lettering._asdict())
    for left, level, key in plan.keys:
        figure.add_artist(key_line(left, level, key)).set_transform(pixels)


def arrange(figure: Figure, panels: Sequence[Panel], note: str, page: int) -> list[Axes]:
    """Clear `figure`, size it for a `page` so many pixels wide, and add the panels and the note under them."""
    plan = plan_for(panels, note, page)
    figure.clear()
    placed = place(figure, plan, [])
    furnish(figure, plan, placed)
    return placed
