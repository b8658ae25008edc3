"""What a browser lays over a picture: a `Film` to play, or `Spots` to tap. A figure function returns them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray


def on_picture(axes: Axes, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
    """Data as shares of the picture's width and height, from its top left. The last axis holds the two."""
    points = np.stack(np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float)), axis=-1)
    shares = axes.transData.transform(points.reshape(-1, 2)) / axes.figure.bbox.size
    shares[:, 1] = 1 - shares[:, 1]
    return shares.reshape(points.shape)


def box_of(axes: Axes, xlim: Sequence[float] | None = None, ylim: Sequence[float] | None = None) -> list[float]:
    """Left, top, right and bottom, as shares of the picture: of the axes, or of these limits in them."""
    corners = on_picture(axes, xlim or axes.get_xlim(), ylim or axes.get_ylim())
    return [round(float(edge), 5) for edge in (*corners.min(axis=0), *corners.max(axis=0))]


class Spots:
    """Places to tap, each standing for one of `values`. A tap anywhere in the axes goes to the nearest.

    It switches that value on or off in a `Picks` or `Cells` setting, and sets any other kind of setting to it.
    The figure draws what is chosen. `labels` name the places for someone who cannot see them.
    """

    def __init__(
        self, axes: Axes, setting: str, x: ArrayLike, y: ArrayLike, values: Sequence[Any], labels: Sequence[str]
    ) -> None:
        places = on_picture(axes, x, y).reshape(-1, 2).round(4).tolist()
        rows = zip(places, np.asarray(values).tolist(), labels, strict=True)
        self._packed = {
            "setting": setting,
            "box": box_of(axes),
            "at": [[*at, value, label] for at, value, label in rows],
        }

    def packed(self) -> dict[str, Any]:
        return self._packed
