"""Kernels for females that walk, breed and die around a square block: forwards for numbers, backwards for chances.

Time goes in cycles of one pregnancy. In each, the breeding females lay a larva each and then walk; new females walk
until their first ovulation and then join them. That follows the life table with two maps instead of one for each age.

A map is one flat array, laid out by `folding`: an eighth of the country, inside a rim of copied cells. Moves are
made in single precision, which fits twice as many cells into each vector instruction and into the processor's cache.
"""

import math
from typing import NamedTuple

import numpy as np

from tsetse_explore._jit import kernel
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.campaign.folding import Rim

_TRACE = 1e-30
"""Added at each move. Numbers that fell much further would be subnormal, which is many times slower."""


class Walk(NamedTuple):
    """A stage of adult life, cut into equal moves."""

    moves: int
    days: float
    """Of one move."""
    leaving: float
    """The share that leave their cell at a move."""
    survival: Floats
    """Over one move: a map for before the campaign, one for during it, and one for after."""
    rim: Rim


class Life(NamedTuple):
    young: Walk
    breeding: Walk
    targets_down: float
    """The day on which the block's targets come down."""
    lag: float
    """Cycles from the laying of a larva until she ovulates."""
    daughter: float
    """The chance that an uncrowded larva becomes an adult female."""


@kernel
def _move(flies: Floats, moved: Floats, leaving: float, survival: Floats, rim: Rim) -> None:
    side, cells, originals = rim
    for i in range(len(cells)):
        flies[cells[i]] = flies[originals[i]]
    west, here, east, north = flies[side - 1 :], flies[side:], flies[side + 1 :], flies[2 * side :]
    new, lives = moved[side:], survival[side:]
    stay, go, trace = np.float32(1 - leaving), np.float32(leaving / 4), np.float32(_TRACE)
    for i in range(len(north)):
        new[i] = lives[i] * (stay * here[i] + go * ((west[i] + east[i]) + (flies[i] + north[i]))) + trace


@kernel
def _walked(start: Floats, walk: Walk, first_day: float, targets_down: float, way: int) -> Floats:
    """The numbers after a stage that began on `first_day`; or, if `way` is -1, the chances before it."""
    flies, spare = start.astype(np.float32), start.astype(np.float32)
    for move in range(walk.moves):
        day = first_day + walk.days * (walk.moves / 2 + way * (move + 0.5 - walk.moves / 2))
        _move(flies, spare, walk.leaving, walk.survival[int(day > 0) + int(day > targets_down)], walk.rim)
        flies, spare = spare, flies
    return flies.astype(np.float64)


@kernel
def _mean_of(first: float, last: float) -> float:
    """The mean of a number that goes from `first` to `last` at a steady rate, by Simpson's rule."""
    return (first + 4 * math.sqrt(first * last) + last) / 6


@kernel
def expect(life: Life, breeders: float, crowding: Floats, crowded_from: int, cycles: int) -> tuple[Floats, Floats]:
    """By [cycle, cell]: the larvae expected at the start of each cycle, and the mean number of adult females in it.

    Every cell has had `breeders` laying for ever. A pupa's chance is divided by one plus `crowding` times the larvae
    laid with her; its second map holds from cycle `crowded_from`.
    """
    cells, whole, part = crowding.shape[1], int(life.lag), life.lag % 1
    pregnancy, wait = life.breeding.moves * life.breeding.days, life.young.moves * life.young.days
    laid, adults = np.empty((cycles + 1, cells), np.float32), np.zeros((cycles + 1, cells), np.float32)
    emerging = np.full((whole + 2, cells), life.daughter * breeders / (1 + crowding[0, 0] * breeders))  # a ring
    mothers, new = np.full(cells, breeders), np.empty(cells)
    for cycle in range(cycles + 1):
        crowd, latest = crowding[int(cycle >= crowded_from)], emerging[cycle % len(emerging)]
        later, earlier = emerging[(cycle - whole) % len(emerging)], emerging[(cycle - whole - 1) % len(emerging)]
        larvae, before, now = laid[cycle], adults[cycle - 1], adults[cycle]
        for i in range(cells):
            larvae[i], latest[i] = mothers[i], life.daughter * mothers[i] / (1 + crowd[i] * mothers[i])
        for i in range(cells):
            new[i] = (1 - part) * later[i] + part * earlier[i]
        ovulating = _walked(new, life.young, cycle * pregnancy - wait, life.targets_down, 1)
        for i in range(cells):
            before[i] += _mean_of(new[i], ovulating[i]) * (wait / pregnancy)
            ovulating[i] += mothers[i]
        mothers = _walked(ovulating, life.breeding, cycle * pregnancy, life.targets_down, 1)
        for i in range(cells):
            now[i] = _mean_of(ovulating[i], mothers[i])
    return laid[:cycles], adults[:cycles]


@kernel
def leave_heirs(life: Life, laid: Floats, crowding: float, block: Floats) -> Floats:
    """By cell, how many of the first females are expected to have a female of their line in the block at the end.

    `laid` is from `expect`, and gives the crowding that each line meets. `block` is the share of a cell inside it.
    """
    cycles, cells, whole, part = len(laid), len(block), int(life.lag), life.lag % 1
    pregnancy, wait = life.breeding.moves * life.breeding.days, life.young.moves * life.young.days
    emerged = [block.copy() for _ in range(whole + 2)]  # the chances of a new female in the next few cycles, in a ring
    mother = block.copy()
    for cycle in range(cycles - 1, -1, -1):
        mother = _walked(mother, life.breeding, cycle * pregnancy, life.targets_down, -1)
        emerged[cycle % len(emerged)] = _walked(mother, life.young, cycle * pregnancy - wait, life.targets_down, -1)
        sooner, later = emerged[(cycle + whole) % len(emerged)], emerged[(cycle + whole + 1) % len(emerged)]
        larvae = laid[cycle]
        for i in range(cells):
            larva = life.daughter / (1 + crowding * larvae[i]) * ((1 - part) * sooner[i] + part * later[i])
            mother[i] += larva * (1 - mother[i])
    for i in range(cells):
        breeders = laid[0, i]
        mother[i] *= breeders
        for cycle in range(whole + 1):  # those laid before the start
            coming = life.daughter * breeders / (1 + crowding * breeders) * (part if cycle == whole else 1)
            mother[i] += coming * emerged[cycle][i]
    return mother
