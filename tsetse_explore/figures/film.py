"""Things that move on a figure. A browser plays them by itself; a download, a pin or a report shows one frame."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike, NDArray

from tsetse_explore.figures import layout, png
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.cells import shades
from tsetse_explore.figures.overlay import box_of, on_picture
from tsetse_explore.figures.shapes import FLY, Shape
from tsetse_explore.figures.style import BLUE, INK, Limits, Scale

GONE = -1
"""The state of an actor that is not shown."""
WHOLE_PATH = 10_000
_WHOLE = 8192  # a place is sent as a 16-bit number of these parts of the picture
_NOWHERE = -(2**15)


@dataclass(frozen=True)
class Look:
    """How an actor is drawn while it is in one state."""

    colour: str = INK
    marker: str | Shape = "o"
    """A filled matplotlib marker, or one of `shapes`."""
    size: float = 6
    hollow: bool = False
    alpha: float = 1
    trail: int = 0
    """How many frames of its path show behind it. With `WHOLE_PATH`, a ring marks where it began."""


@functools.cache
def _outline(marker: str | Shape) -> list[list[float]]:
    style = MarkerStyle(marker)
    polygon = (
        style.get_path().transformed(style.get_transform() + Affine2D().scale(20)).to_polygons(closed_only=False)[0]
    )
    return (np.asarray(polygon) / 20).round(3).tolist()


def _places(axes: Axes, x: ArrayLike, y: ArrayLike) -> bytes:
    shares = on_picture(axes, x, y)
    return np.nan_to_num(np.rint(_WHOLE * shares.clip(-3.9, 3.9)), nan=_NOWHERE).astype("<i2").tobytes()


class Film:
    """`captions` says in words what each frame shows, and so fixes their number. It plays for `seconds`.

    It plays from frame `start` and stops at the last, which is the one that stands for it in a still picture.
    With `replays` it plays again after each change of settings; without, only when first seen or asked.
    """

    def __init__(
        self, canvas: Canvas, captions: Sequence[str], *, seconds: float = 8, start: int = 0, replays: bool = True
    ) -> None:
        if not 0 <= start < len(captions):
            raise ValueError(f"A film of {len(captions)} frames cannot start at frame {start}.")
        self.captions, self._canvas = list(captions), canvas
        self._timing = {"seconds": seconds, "start": start, "replays": replays}
        self._parts: list[dict[str, Any]] = []
        self._stills: list[Artist] = []

    def _add(self, kind: str, axes: Axes, before: set[Artist], **part: Any) -> None:
        self._stills += [artist for artist in (*axes.lines, *axes.collections) if artist not in before]
        self._parts.append({"kind": kind, "box": box_of(axes), **part})

    def _by_frame(self, values: NDArray[Any], what: str) -> None:
        if len(values) != len(self.captions):
            raise ValueError(f"The film has {len(self.captions)} captions, but {what} for {len(values)} frames.")

    def actors(self, axes: Axes, x: ArrayLike, y: ArrayLike, looks: Sequence[Look], state: ArrayLike = 0) -> None:
        """Individuals. `x`, `y` and `state` are by [frame, actor], or by actor alone where they never change.

        `state` picks from `looks`, or is `GONE`. Later looks are drawn over earlier ones.
        """
        before = {*axes.lines, *axes.collections}
        east, north = np.broadcast_arrays(np.atleast_2d(x), np.atleast_2d(y))
        states = np.atleast_2d(np.asarray(state, dtype=np.int8))
        states = np.broadcast_to(states, (len(states), east.shape[1]))
        for values, what in ((east, "positions"), (states, "states")):
            if len(values) > 1:
                self._by_frame(values, what)
        shown = np.broadcast_to(states != GONE, (len(self.captions), east.shape[1]))
        seen_east, seen_north = np.where(shown, east, np.nan), np.where(shown, north, np.nan)
        for number, look in enumerate(looks):
            these = states[-1] == number
            self._still_actors(axes, seen_east[:, these], seen_north[:, these], look)
        packed = [{**vars(look), "marker": _outline(look.marker), "turns": look.marker == FLY} for look in looks]
        self._add(
            "actors",
            axes,
            before,
            count=east.shape[1],
            at=_places(axes, east, north),
            state=states.tobytes(),
            looks=packed,
        )

    def _still_actors(self, axes: Axes, x: NDArray[Any], y: NDArray[Any], look: Look) -> None:
        if not x.size:
            return
        if look.trail:
            gap = np.full(x.shape[1], np.nan)
            across, up = (np.vstack([one[-look.trail - 1 :], gap]).T.ravel() for one in (x, y))
            self._canvas.line(axes, across, up, look.colour, linewidth=1.2, alpha=0.7 * look.alpha)
        if look.trail == WHOLE_PATH:
            first = np.isfinite(x).argmax(axis=0), np.arange(x.shape[1])
            self._canvas.dots(axes, x[first], y[first], look.colour, markersize=5, markerfacecolor="white")
        edge = {"markerfacecolor": "none"} if look.hollow else {"markeredgewidth": 0}
        self._canvas.dots(axes, x[-1], y[-1], look.colour, look.marker, markersize=look.size, alpha=look.alpha, **edge)

    def curve(self, axes: Axes, x: ArrayLike, y: ArrayLike, colour: str = BLUE) -> None:
        """A main result that is drawn as time passes. Its points are spread evenly over the frames."""
        before = {*axes.lines, *axes.collections}
        self._canvas.curve(axes, x, y, colour)
        self._add("curve", axes, before, at=_places(axes, x, y), colour=colour)

    def cells(self, axes: Axes, values: ArrayLike, xlim: Limits, ylim: Limits, scale: Scale) -> None:
        """A grid by [frame, y, x], as in `Canvas.cells`. `scale` is the panel's. It lies under everything else."""
        before, grids = {*axes.lines, *axes.collections}, np.asarray(values, dtype=float)
        self._by_frame(grids, "grids")
        self._canvas.cells(axes, grids[-1], xlim, ylim)
        sheet = grids[:, ::-1].reshape(-1, grids.shape[2])
        rgba = shades(scale, sheet)
        rgba[~np.isfinite(sheet)] = 0
        self._add("cells", axes, before, sheet=png.encode_small(rgba), edges=box_of(axes, xlim, ylim))

    def packed(self) -> dict[str, Any]:
        """What a browser needs to play it. The still frame leaves the picture, as the browser will draw it."""
        while self._stills:
            self._stills.pop().remove()
        point = layout.DPI / 72 / self._canvas.width
        return {**self._timing, "captions": self.captions, "parts": self._parts, "point": point, "whole": _WHOLE}
