"""Lesson 5's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from tsetse_explore import analysis
from tsetse_explore.engines import patches
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.patches.lines import SAFE_LINE
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.common import bar_panel, bars, variance_shares
from tsetse_explore.figures.patch_maps import STEP
from tsetse_explore.figures.style import BLUE, GREEN, GREY, INK, PALE, RED, SERIES, Key, Panel, around, ceiling

_LINES_DRAWN = 30


def family_lines(canvas: Canvas, females: NDArray[np.int64], curve: pd.DataFrame, p: patches.LifeHistory) -> None:
    generations = females.shape[1] - 1
    lines, formula = canvas.frame(
        Panel(
            f"{_LINES_DRAWN} of the simulated family lines",
            "Generation",
            "Adult females",
            (0, generations),
            (0.4, SAFE_LINE),
            (Key("Still alive", GREEN), Key("Died out", RED)),
            log_y=True,
            yticks=((0.5, "0"), (1, "1"), (10, "10"), (100, "100")),
        ),
        Panel(
            "The chance that a line ever dies out",
            "Adult mortality (per day)",
            "Chance (0 to 1)",
            (0, 0.05),
            (0, 1.03),
            (Key("Hargrove's formula", BLUE), Key("Simulated, with margin of error", INK, "o")),
        ),
    )
    shown = females[:_LINES_DRAWN].astype(float)
    lost = shown[:, -1] == 0
    shown[:, 1:][(shown[:, :-1] == 0) | (shown[:, :-1] == SAFE_LINE)] = np.nan
    for chosen, colour in ((~lost, GREEN), (lost, RED)):
        joined = np.column_stack([np.maximum(shown[chosen], 0.5), np.full(chosen.sum(), np.nan)])
        canvas.line(
            lines, np.tile(np.arange(generations + 2), chosen.sum()), joined.ravel(), colour, linewidth=1.1, alpha=0.8
        )
    share = float(np.mean(females[:, -1] == 0))
    canvas.curve(formula, curve["adult_mortality"], curve["line_extinction"])
    canvas.spans(formula, [1 - p.adult_survival], *analysis.share_interval(share, len(females)), INK, zorder=4)
    canvas.dots(formula, [1 - p.adult_survival], [share], markersize=7, zorder=4)


def _lattice_panel(title: str, lattice: patches.Lattice, *keys: Key) -> Panel:
    span = (-0.6 * lattice.spacing_km, (lattice.side - 0.4) * lattice.spacing_km)
    return Panel(title, "East (km)", "North (km)", span, span, keys, is_map=True)


def _links(canvas: Canvas, axes: Axes, lattice: patches.Lattice) -> float:
    """Draw the edges, and return the marker size that suits the patches."""
    ends = np.concatenate([lattice.xy_km[lattice.edges], np.full((len(lattice.edges), 1, 2), np.nan)], axis=1)
    canvas.line(axes, ends[..., 0].ravel(), ends[..., 1].ravel(), GREY, linewidth=1.2)
    return min(14, 95 / lattice.side)


def components(canvas: Canvas, lattice: patches.Lattice, distances: pd.DataFrame) -> None:
    """Figure 1; and, within the largest component, path against straight-line distance."""
    span = (0, max(lattice.side * lattice.spacing_km * 1.5, distances["path_km"].max() * 1.05))
    plan, detours = canvas.frame(
        _lattice_panel(
            "Connected groups of patches",
            lattice,
            Key("Largest", BLUE, "o"),
            Key("Others, by colour", GREY, "s"),
            Key("Alone", PALE, "o"),
        ),
        Panel(
            "Within the largest group",
            "Straight line (km)",
            "Along the links (km)",
            (0, lattice.side * lattice.spacing_km * 1.5),
            span,
            (Key("A pair of patches", BLUE, "o"), Key("No detour", GREY, "--")),
        ),
    )
    size, labels = _links(canvas, plan, lattice), lattice.component
    groups = np.where(np.bincount(labels)[labels] == 1, -1, np.where(labels == 0, 0, 1 + (labels - 1) % 5))
    for group in np.unique(groups):
        xy = lattice.xy_km[groups == group]
        canvas.dots(plan, xy[:, 0], xy[:, 1], (*SERIES, PALE)[group], "s" if group > 0 else "o", markersize=size)
    pairs = distances.drop_duplicates(["straight_km", "path_km"])
    canvas.line(detours, span, span, GREY, "--")
    canvas.dots(detours, pairs["straight_km"], pairs["path_km"], BLUE, alpha=0.6)
    if distances.empty:
        canvas.say(detours, "No two patches are linked")


def occupancy(canvas: Canvas, result: patches.Occupancy, step: int) -> None:
    lattice, table = result.lattice, result.table()
    plan, series = canvas.frame(
        _lattice_panel("Patches at the chosen step", lattice, Key("Flies", BLUE, "o"), Key("Empty", PALE, "o")),
        Panel(
            "Occupied patches",
            STEP,
            "Patches",
            (0, min(20, len(table) - 1) if max(result.extinct_at or len(table), step) <= 20 else len(table) - 1),
            (-0.01 * lattice.side**2, lattice.side**2),
            (Key("This run", BLUE), Key("Expected if isolated", RED, "--")),
        ),
    )
    size, now = _links(canvas, plan, lattice), result.occupied[step]
    for chosen, colour in ((~now, PALE), (now, BLUE)):
        canvas.dots(plan, lattice.xy_km[chosen, 0], lattice.xy_km[chosen, 1], colour, markersize=size)
    canvas.curve(series, table["step"], table["occupied"], linewidth=1.8)
    canvas.line(series, table["step"], table["expected_if_isolated"], RED, "--", linewidth=2, zorder=4)
    canvas.upright(series, step, INK)


def _span(chances: Floats, least: int) -> float:
    """An axis long enough for a rising chance to level off."""
    return min(len(chances) - 1, ceiling(float(np.argmax(chances >= 0.98 * chances[-1])), least))


def two_clocks(canvas: Canvas, result: patches.ExtinctionTimes) -> None:
    """The same females in Peck's steps and in days."""
    gone, heights, median = "Chance all are gone", (-0.02, 1.03), Key("Even chance", INK, "o")
    keys = Key("Following every fly", BLUE), Key("Chance of ever dying out", GREY, ":")
    steps, days = canvas.frame(
        Panel(
            "Peck's steps",
            STEP,
            gone,
            (0, _span(result.by_step, 20)),
            heights,
            (Key("One female in each isolated patch", RED), median),
            xticks=tuple((step, f"{step:g}") for step in np.linspace(0, _span(result.by_step, 20), 6)),
            height=0.8,
        ),
        Panel("Real time", "Days", gone, (0, _span(result.by_day, 1000)), heights, keys, height=0.8),
    )
    canvas.curve(steps, np.arange(len(result.by_step)), result.by_step, RED, drawstyle="steps-post")
    canvas.curve(days, np.arange(len(result.by_day)), result.by_day)
    canvas.level(days, result.ever)
    for axes, at in ((steps, result.median_step), (days, result.median_day)):
        if at is not None:
            canvas.dots(axes, [at], [0.5], markersize=7, zorder=4)
    if result.ever < 0.005:
        canvas.say(days, "They almost never all die out")


def fragmentation(canvas: Canvas, result: pd.DataFrame, p: patches.Parameters) -> None:
    ways = {"straight": Key("Straight-line distance", BLUE), "path": Key("Path distance", GREEN, "--")}
    keys = *ways.values(), Key("Margin of error (95%)", GREY, "band"), Key("Isolated patches", RED, ":")
    title = f"Regional extinction within {p.steps} steps"
    (axes,) = canvas.frame(
        Panel(title, "Share of links removed, ν", "Chance that all are empty", (0, 1), (-0.02, 1.03), keys)
    )
    for way, key in ways.items():
        rows = result[result["distance"] == way]
        canvas.band(axes, rows["edge_removal"], rows["low"], rows["high"], key.colour)
        canvas.curve(
            axes, rows["edge_removal"], rows["extinct"], key.colour, linestyle=key.style, marker="o", markersize=4
        )
    canvas.line(axes, (0, 1), [patches.isolated_extinction(p)[-1]] * 2, RED, ":", linewidth=2.4, zorder=4)


def study(canvas: Canvas, anova: pd.DataFrame, logistic: analysis.Logistic) -> None:
    (panel, shares), odds = variance_shares(anova), logistic.coefficients
    span = around(min(odds["low"].min(), -1), max(odds["high"].max(), 1)) if not logistic.problem else (-1, 1)
    first, second = canvas.frame(
        panel,
        bar_panel(
            "Odds of regional extinction",
            "Log odds per SD",
            span,
            odds["log_odds"],
            Key("95% interval", BLUE),
        ),
    )
    bars(canvas, first, shares)
    canvas.upright(second, 0)
    canvas.spans(second, range(len(odds)), odds["low"], odds["high"], BLUE, across=True, linewidth=2)
    canvas.dots(second, odds["log_odds"], range(len(odds)), BLUE, markersize=7)
    if logistic.problem:
        canvas.say(second, "No odds can be fitted:\nsee the sentence above")
