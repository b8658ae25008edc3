"""The lessons' figures. Each is a function of a `Canvas` and results; `draw` uses one without any widget."""

from collections.abc import Callable
from typing import Any

from tsetse_explore.figures.canvas import Canvas

__all__ = ["Canvas", "draw"]


def draw(figure: Callable[..., Any], *args: Any, **kwargs: Any) -> Canvas:
    """A sharp picture that a notebook shows. Keep it with `.save(path)`, or go on with its matplotlib `.figure`."""
    canvas = Canvas(density=2)
    figure(canvas, *args, **kwargs)
    return canvas
