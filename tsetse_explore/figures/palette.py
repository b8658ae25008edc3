"""Chooses the 256 colours that stand best for a chart's few thousand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST = 256
_SPREAD = np.array([int(f"{byte:b}", 16) for byte in range(256)], np.uint32)
"""A byte's bits, four places apart."""
_ROWS = 128  # so few at a time that BLAS wakes no other thread


def sorted_with_order(values: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], NDArray[np.intp]]:
    """`values` sorted, and their stable `argsort`. Sorting each with its place attached is several times quicker."""
    both = (values.astype(np.uint64) << 32) | np.arange(len(values), dtype=np.uint64)
    both.sort()
    return (both >> 32).astype(np.uint32), (both & 0xFFFFFFFF).astype(np.intp)


def _as_seen(rgba: NDArray[np.uint8]) -> NDArray[np.float32]:
    """Red, green and blue over white; and opacity, at half weight, as little but white lies underneath."""
    seen = rgba.astype(np.float32)
    seen[:, :3] = 255 - (255 - seen[:, :3]) * (seen[:, 3:] / 255)
    seen[:, 3] /= 2
    return seen


def _worth(seen: NDArray[np.float32], pixels: NDArray[Any]) -> NDArray[np.float64]:
    """The error that having each colour would save.

    Colour space is halved again and again, and each box is led by its commonest colour. A colour's worth is the
    pixels of the largest box that it leads, times its squared distance from the leader of the box around that.
    So flat areas keep their exact colours, a map's shades come next, and the edges of lines share what is left.
    """
    red, green, blue, opacity = _SPREAD.take((seen.T + 0.5).astype(np.uint8))
    codes, order = sorted_with_order(red | green << 1 | blue << 2 | opacity << 3)
    seen, pixels, count = seen.take(order, axis=0), pixels[order], len(order)
    rank = pixels.astype(np.int64) * count + np.arange(count)
    change = np.append(np.uint32(0xFFFFFFFF), codes[1:] ^ codes[:-1])
    worth, leader_of = np.zeros(count), np.full(count, rank.argmax())
    worth[leader_of[0]] = np.inf
    for halvings in range(2, 9):
        opens = change >= 1 << (32 - 4 * halvings)
        firsts = np.flatnonzero(opens)
        leaders = np.maximum.reduceat(rank, firsts) % count
        gap = seen.take(leaders, axis=0) - seen.take(leader_of[firsts], axis=0)
        worth[leaders] += np.einsum("ij,ij->i", gap, gap) * np.add.reduceat(pixels, firsts) ** 0.75
        leader_of = leaders[opens.cumsum() - 1]
    worth[order] = worth.copy()
    return worth


def choose(rgba: NDArray[np.uint8], pixels: NDArray[Any]) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """A palette for distinct colours that cover so many `pixels` each, and the entry nearest to each colour."""
    if len(rgba) <= MOST:
        return rgba, np.arange(len(rgba), dtype=np.uint8)
    seen = _as_seen(rgba)
    chosen = np.sort(np.argsort(-_worth(seen, pixels), kind="stable")[:MOST])
    seen = np.rint(2 * seen)  # whole numbers, so that every processor's sums are the same
    entries = seen[chosen].T.copy()
    offsets, nearest = (entries**2).sum(axis=0) / 2, np.empty(len(rgba), np.uint8)
    for first in range(0, len(rgba), _ROWS):
        nearest[first : first + _ROWS] = (seen[first : first + _ROWS] @ entries - offsets).argmax(axis=1)
    nearest[chosen] = np.arange(MOST)
    return rgba[chosen], nearest
