"""Outlines to use as markers, in a `Look`, a `Key` or `Canvas.dots`. Each faces up the page."""

Shape = tuple[tuple[float, float], ...]


def _mirrored(*right: tuple[float, float]) -> Shape:
    return (*right, *((-x, y) for x, y in reversed(right)))


FLY = _mirrored(
    (0, 1), (0.2, 0.88), (0.22, 0.66), (0.14, 0.54), (0.28, 0.4), (0.95, -0.25), (0.92, -0.6), (0.6, -0.6),
    (0.26, -0.15), (0.26, -0.6), (0, -0.95),
)  # fmt: skip
HOST: Shape = (
    (-0.95, 0.05), (-0.75, 0.3), (0.3, 0.3), (0.48, 0.62), (0.3, 1), (0.6, 0.76), (1, 0.5), (0.94, 0.38), (0.7, 0.42),
    (0.55, -0.1), (0.5, -0.9), (0.36, -0.9), (0.28, -0.22), (-0.42, -0.22), (-0.56, -0.9), (-0.7, -0.9), (-0.76, 0),
    (-0.95, 0.05),
)  # fmt: skip
"""An antelope, from the side."""
