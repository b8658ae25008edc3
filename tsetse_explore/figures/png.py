"""PNG writers that put speed first. matplotlib's takes longer than drawing the figure does."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

from tsetse_explore.figures import palette

_PALETTE, _RGBA = 3, 6


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(content, zlib.crc32(kind)))


def _file(pixels: NDArray[np.uint8], kind: int, tables: bytes = b"") -> bytes:
    """Each row is stored as its difference from the one above, which in a chart is nearly all runs of zeros."""
    height, width = pixels.shape[:2]
    flat = pixels.reshape(height, -1)
    rows = np.empty((height, flat.shape[1] + 1), np.uint8)
    rows[:, 0], rows[0, 1:] = 2, flat[0]
    np.subtract(flat[1:], flat[:-1], out=rows[1:, 1:])
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    header = _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, kind, 0, 0, 0))
    content = _chunk(b"IDAT", packer.compress(rows.data) + packer.flush())
    return b"\x89PNG\r\n\x1a\n" + header + tables + content + _chunk(b"IEND", b"")


def encode(rgba: NDArray[np.uint8]) -> bytes:
    """Every pixel exactly."""
    return _file(rgba, _RGBA)


def encode_small(rgba: NDArray[np.uint8]) -> bytes:
    """In at most 256 colours. They are found from the runs of equal pixels, which are far fewer than the pixels."""
    flat = np.ascontiguousarray(rgba).view(np.uint32).ravel()
    starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
    lengths = np.diff(starts, append=len(flat))
    by_colour, order = palette.sorted_with_order(flat[starts])
    firsts = np.append(0, np.flatnonzero(by_colour[1:] != by_colour[:-1]) + 1)
    colours = by_colour[firsts].view(np.uint8).reshape(-1, 4)
    entries, nearest = palette.choose(colours, np.add.reduceat(lengths[order], firsts))
    runs = np.empty(len(starts), np.uint8)
    runs[order] = np.repeat(nearest, np.diff(firsts, append=len(starts)))
    tables = _chunk(b"PLTE", entries[:, :3].tobytes())
    if entries[:, 3].min() < 255:
        tables += _chunk(b"tRNS", entries[:, 3].tobytes())
    return _file(np.repeat(runs, lengths).reshape(rgba.shape[:2]), _PALETTE, tables)
