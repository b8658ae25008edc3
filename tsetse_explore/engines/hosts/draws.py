"""An adult's daily random draw, as plain arithmetic that the processor can do for many flies at once."""

import math

import numpy as np

from tsetse_explore._jit import kernel

DIRECTIONS = 1024
_SINE = tuple(np.float32((-1) ** n / math.factorial(2 * n + 1)) for n in range(5))


@kernel
def splitmix64(seed: np.uint64, index: int) -> np.uint64:
    """One output of the SplitMix64 generator, found without those before it. The first has index 0."""
    bits = seed + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def heading_and_luck(seed: np.uint64, fly: int) -> tuple[np.int32, np.float32]:
    """One of the `DIRECTIONS`, and an independent number from 0 to just under 1."""
    bits = splitmix64(seed, fly)
    heading, luck = np.int32(bits % np.uint64(DIRECTIONS)), np.int32(bits >> np.uint64(40))
    return heading, np.float32(luck) * np.float32(2.0**-24)


@kernel
def compass(heading: np.int32) -> tuple[np.float32, np.float32]:
    """A step of length 1, east and north. Even headings fan out eastwards, and odd ones westwards."""
    angle = np.float32(np.int32((heading | 1) - DIRECTIONS // 2)) * np.float32(math.pi / DIRECTIONS)
    square = angle * angle
    north = angle * (_SINE[0] + square * (_SINE[1] + square * (_SINE[2] + square * (_SINE[3] + square * _SINE[4]))))
    east = np.sqrt(abs(np.float32(1) - north * north))
    return -east if heading & 1 else east, north
