"""Lesson 5's maps to watch and to tap: patches refilled, links cut, and patches sprayed."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from tsetse_explore.engines import patches
from tsetse_explore.engines.patches import sources
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.film import GONE, Film, Look
from tsetse_explore.figures.overlay import Spots
from tsetse_explore.figures.shapes import FLY
from tsetse_explore.figures.style import BLUE, GREEN, GREY, INK, OURS, PALE, PURPLE, RED, Key, Panel, named

STEP = "Step (no length in days)"
_JOURNEY = np.array([0, 0.5, 1, 1])
"""How far a crossing fly has come, in each frame of a step."""
_FIVES = tuple((step, str(step)) for step in range(0, 21, 5))
_VALLEY_KM = 4.5, 3.7
_GROUP_COLOURS = BLUE, GREEN, PURPLE, GREY


def _map(title: str, size_km: tuple[float, float], *keys: Key, width: float = 1, height: float = 1.3) -> Panel:
    east, north = (0, size_km[0]), (0, size_km[1])
    return Panel(title, "East (km)", "North (km)", east, north, keys, is_map=True, width=width, height=height)


def _captions(result: patches.Rescues) -> list[str]:
    rows = result.table().to_numpy().tolist()
    steps = [
        f"Step {step}: {lost} emptied, {refilled} refilled." if before[1] else "No flies are left."
        for before, (step, _, lost, refilled) in itertools.pairwise(rows)
    ]
    end = f"After step {rows[-1][0]}: {rows[-1][1] or 'none'} with flies."
    return [*(caption for caption in steps for _ in _JOURNEY), end]


def blinking(canvas: Canvas, result: patches.Rescues) -> Film:
    xy, counts, steps = patches.FARMLAND.xy_km, result.occupied.sum(axis=1), len(result.came_from)
    keys = Key("Flies", GREEN, "o"), Key("Empty", PALE, "o"), Key("A fly crossing", RED, FLY)
    plan, series = canvas.frame(
        _map("Patches of bush in farmland", (11.8, 6.8), *keys, width=1.6),
        Panel("Patches with flies", STEP, "Patches", (0, steps), (-0.5, len(xy) + 1), xticks=_FIVES, height=0.65),
        note=OURS,
    )
    film = Film(canvas, _captions(result), seconds=1.3 * steps)
    step, part = np.divmod(np.arange(len(film.captions)), len(_JOURNEY))
    full = result.occupied[step + (part >= 2)]
    east, north = xy.T
    film.actors(plan, east, north, [Look(PALE, size=17, alpha=0.7), Look(GREEN, size=20)], full)
    film.actors(plan, east, north, [Look("white", FLY, 11)], np.where(full, 0, GONE))
    origin = np.vstack([result.came_from, np.full(len(xy), -1)])[step]
    at = xy[origin] + _JOURNEY[part, None, None] * (xy - xy[origin])
    crossing = np.where((origin >= 0) & (part[:, None] < 3), 0, GONE)
    film.actors(plan, at[..., 0], at[..., 1], [Look(RED, FLY, 12, trail=2)], crossing)
    film.curve(series, range(steps + 1), counts, GREEN)
    return film


def _patches(
    canvas: Canvas, axes: Axes, which: Sequence[int], colour: str, marker: str = "o", size: float = 17
) -> None:
    east, north = patches.VALLEY.xy_km[list(which)].T
    canvas.dots(axes, east, north, colour, marker, markersize=size, zorder=3)


@functools.cache
def _lettering() -> Path:
    """The patches' names as one outline, in km. Twelve labels would take longer to draw than all the rest."""
    letters = []
    for place, name in zip(patches.VALLEY.xy_km, patches.PATCH_NAMES, strict=True):
        letter = TextPath((0, 0), name, size=0.25, prop=FontProperties(weight="bold"))
        letters.append(Path(letter.vertices + place - letter.get_extents().get_points().mean(axis=0), letter.codes))
    return Path.make_compound_path(*letters)


def _letters(axes: Axes) -> None:
    axes.add_artist(PathPatch(_lettering(), facecolor="white", linewidth=0, zorder=4))


def cutting(canvas: Canvas, result: patches.Cutting, links: Sequence[int]) -> Spots:
    steps = np.arange(len(result.by_step))
    keys = Key("The whole valley", INK), Key("Each group, in its colour", GREY, "--")
    plan, chances = canvas.frame(
        _map("Tap a link to cut it", _VALLEY_KM, Key("Link", GREY), Key("Cut", RED, "X"), Key("A group", BLUE, "o")),
        Panel("Chance that no fly is left", STEP, "Chance (%)", (0, 20), (-2, 103), keys, xticks=_FIVES, height=0.6),
        note=OURS,
    )
    ends = patches.VALLEY.xy_km[np.array(patches.VALLEY.links)]
    (east, north), is_cut = ends.mean(axis=1).T, np.isin(np.arange(len(ends)), links)
    strokes = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1)
    kept, gone = strokes[~is_cut].reshape(-1, 2), strokes[is_cut].reshape(-1, 2)
    canvas.line(plan, kept[:, 0], kept[:, 1], GREY, linewidth=3.5)
    canvas.line(plan, gone[:, 0], gone[:, 1], PALE, ":")
    canvas.dots(plan, east[is_cut], north[is_cut], RED, "X", markersize=11, markeredgecolor="white")
    for number, (group, empty) in enumerate(zip(result.groups, result.by_group, strict=True)):
        colour = _GROUP_COLOURS[number % len(_GROUP_COLOURS)]
        _patches(canvas, plan, group, colour)
        canvas.line(chances, steps, 100 * empty, colour, "--", zorder=4)
    _letters(plan)
    canvas.curve(chances, steps, 100 * result.by_step, INK)
    return Spots(
        plan,
        "links",
        east,
        north,
        range(len(ends)),
        [f"Link from {name[0]} to {name[1]}" for name in patches.LINK_NAMES],
    )


def spraying(
    canvas: Canvas, found: Sequence[patches.Spraying], sprayed: Sequence[int], truth: patches.Source | None
) -> Spots:
    count, span = len(patches.VALLEY), sources.STEPS + 2
    revealed = [Key("The source", GREEN, "o")] if truth else []
    plan, record = canvas.frame(
        _map(
            "Tap the patches to spray", _VALLEY_KM, Key("To spray next", RED, "s"), *revealed, width=0.72, height=0.95
        ),
        Panel(
            "What each patch's trap caught",
            f"Trial ({sources.STEPS} steps each)",
            "Patch",
            (0, sources.TRIALS * span),
            (count - 0.4, -0.6),
            (Key("Flies caught", INK, "|"), Key("Sprayed", RED, "band")),
            xticks=tuple(((trial + 0.5) * span, str(trial + 1)) for trial in range(sources.TRIALS)),
            yticks=named(patches.PATCH_NAMES),
        ),
        note=OURS,
    )
    if truth:
        _patches(canvas, plan, [truth.patch], GREEN, size=28)
    _patches(canvas, plan, [i for i in range(count) if i not in sprayed], BLUE)
    _patches(canvas, plan, sprayed, RED, "s")
    _letters(plan)
    canvas.spans(record, span * np.arange(1, sources.TRIALS), -1, count, GREY, linewidth=1)
    for trial, one in enumerate(found):
        start, (step, patch) = trial * span + 1, np.nonzero(one.caught)
        canvas.spans(record, list(one.sprayed), start, start + sources.STEPS, RED, True, linewidth=9, alpha=0.35)
        canvas.spans(record, start + step + 0.5, patch - 0.28, patch + 0.28, INK, linewidth=1.6)
    if not found:
        canvas.say(record, "No trial yet.\nEach trial fills one column.")
    if truth:
        canvas.spans(record, [truth.patch], 0, sources.TRIALS * span, GREEN, True, linewidth=13, alpha=0.3, zorder=1)
    east, north = patches.VALLEY.xy_km.T
    return Spots(plan, "sprayed", east, north, range(count), [f"Patch {n}" for n in patches.PATCH_NAMES])
