"""Lesson 2's figures."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tsetse_explore.data.dataset import Dataset
from tsetse_explore.engines import hosts, life_cycle
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.common import bar_panel, bars
from tsetse_explore.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SERIES,
    Key,
    Panel,
    Scale,
    around,
    ceiling,
    decade,
)

_HOSTS, _DAY = "Host density (per km²)", "Day of the experiment"


def _note(catches: Dataset) -> str:
    return f"{catches.label}. Lines are model output."


def _catch_panel(title: str, catches: Dataset, *keys: Key, top: float = 0, width: float = 1) -> Panel:
    table = catches.table
    dots = Key({"field": "Catches", "simulated": "Simulated catches", "own": "Your catches"}[catches.kind], INK, "o")
    limits = (0, float(table["day"].max() + 30)), (0.8, min(decade(max(table["catch"].max(), top) + 1), 1e6))
    return Panel(title, _DAY, "Flies + 1", *limits, (dots, *keys), log_y=True, width=width)


def _catches(canvas: Canvas, axes: Axes, catches: Dataset) -> None:
    canvas.dots(axes, catches.table["day"], catches.table["catch"] + 1)


def starvation(canvas: Canvas, p: hosts.Parameters, curve: pd.DataFrame) -> None:
    year = Key("Flies", BLUE), Key("No change", GREY, ":")
    flies, deaths = canvas.frame(
        Panel("A year with these hosts", "Day", "Flies", (0, 365), (0, 500), year, height=0.75),
        Panel(
            "Hunger kills when hosts are few",
            _HOSTS,
            "Adult deaths (per day)",
            (0.5, 20),
            (0, ceiling(curve["death_rate"].max(), 0.3)),
            (Key("All deaths", RED), Key("Not from hunger", GREY, "--"), Key("Your setting", PURPLE, "o")),
            log_x=True,
            xticks=tuple((x, f"{x:g}") for x in (0.5, 1, 2, 5, 10, 20)),
            height=0.85,
        ),
    )
    canvas.curve(deaths, curve["host_density"], curve["death_rate"], RED)
    canvas.level(deaths, p.background_mortality, style="--")
    starving = life_cycle.starvation_rate(p.host_density, p.search_efficiency, p.days_to_starve)
    canvas.dots(deaths, [p.host_density], [p.background_mortality + starving], PURPLE, markersize=10, zorder=4)
    days = np.linspace(0, 365, 74)
    canvas.level(flies, 100)
    canvas.curve(flies, days, 100 * np.exp(hosts.growth_rate(p) * days))


def removal(canvas: Canvas, result: hosts.Removal, catches: Dataset) -> None:
    months = np.arange(len(result.shot))
    span = (0, len(months) + 1)
    shot, left = canvas.frame(
        Panel(
            "Animals shot (Figure 2)",
            "Month of hunting",
            "Animals shot",
            span,
            (0, ceiling(result.shot.max(), 400)),
            (Key("Shot", INK, "o"), Key("Left out", GREY, "x"), Key("Removal fit", BLUE)),
        ),
        Panel(
            "Hosts left",
            "Month of hunting",
            "Hosts in the plot",
            span,
            (0, 3000),
            (Key("This fit", PURPLE), Key("The curve the paper uses", GREY, "--")),
        ),
        note=_note(catches),
    )
    used = months >= result.skip_months
    canvas.dots(shot, months[used] + 1, result.shot[used])
    canvas.dots(shot, months[~used] + 1, result.shot[~used], GREY, "x", markersize=7)
    canvas.curve(shot, months + 1, result.expected)
    canvas.curve(left, months[used], result.hosts(months[used]), PURPLE)
    canvas.line(left, months, 2100 * hosts.NAGUPANDE.share(285 + 30 * months), GREY, "--")


def by_hand(canvas: Canvas, flies: pd.DataFrame, catches: Dataset) -> None:
    keys = (
        Key("Site with no hunting", GREY, "+"),
        Key("Model adults", BLUE),
        Key("Model pupae", GREEN, ":"),
        Key("Hosts", PURPLE, "--"),
    )
    panel = _catch_panel(
        "Flies and hosts at Nagupande (Figure 3)", catches, *keys, top=max(flies["adults"].max(), 2000)
    )
    (axes,) = canvas.frame(dataclasses.replace(panel, ylabel="Flies or hosts + 1"), note=_note(catches))
    shown = flies.iloc[::5] + 1
    _catches(canvas, axes, catches)
    canvas.dots(axes, catches.table["day"], catches.table["control"] + 1, GREY, "+", markersize=5)
    canvas.line(axes, shown.index, shown["hosts"], PURPLE, "--")
    canvas.line(axes, shown.index, shown["pupae"], GREEN, ":", linewidth=1.8)
    canvas.curve(axes, shown.index, shown["adults"])


def best_fit(
    canvas: Canvas,
    fit: hosts.Fit,
    intervals: Mapping[str, tuple[float, float]],
    profiles: pd.DataFrame,
    catches: Dataset,
) -> None:
    """The fit, continued through any months left out, and the profile likelihood around each interval."""
    labels = {"search_efficiency": "Search efficiency, σ", "background_mortality": "Mortality, μb (per day)"}
    spans = {name: around(*ends, margin=0.5) for name, ends in intervals.items()}
    sides = [
        Panel(
            "Profile",
            labels[name],
            "Rise in misfit",
            span,
            (0, 8),
            (Key("95% limit", RED, "--"),),
            xticks=tuple((end, f"{end:.3g}") for end in intervals[name]),
        )
        for name, span in spans.items()
    ]
    record, used = hosts.Record.from_table(catches.table), len(fit.record.days)
    left_out = [Key("Left out", GREY, "x"), Key("Continued", BLUE, ":")] if used < len(record.days) else []
    main = _catch_panel("Maximum likelihood", catches, Key("Fitted", BLUE), *left_out, width=1.8)
    axes, *others = canvas.frame(main, *sides, note=_note(catches))
    model = hosts.predict(fit.parameters, record.days, record.curve) + 1
    canvas.dots(axes, record.days[:used], record.catches[:used] + 1)
    canvas.dots(axes, record.days[used:], record.catches[used:] + 1, GREY, "x", markersize=5)
    canvas.line(axes, record.days[used - 1 :], model[used - 1 :], BLUE, ":", linewidth=1.8)
    canvas.curve(axes, record.days[:used], model[:used])
    for side, name in zip(others, spans, strict=True):
        rows = profiles[profiles["parameter"] == name]
        canvas.line(side, rows["value"], rows["rise"], BLUE, linewidth=2)
        canvas.level(side, 1.92, RED, "--")


def sensitivity(canvas: Canvas, kept: pd.DataFrame, prcc: pd.Series, catches: Dataset) -> None:
    levels = sorted(set(kept["days_to_starve"]))
    keys = tuple(Key(f"{days:g} days to starve", c, m) for days, c, m in zip(levels, SERIES, "o^s", strict=False))
    prcc = prcc.reindex(prcc.abs().sort_values(ascending=False).index)
    cloud, ranks = canvas.frame(
        Panel(
            "Every plausible fit",
            "Fitted mortality, μb (per day)",
            "Fitted search efficiency, σ",
            (0, 0.05),
            (0, ceiling(kept["search_efficiency"].max(), 0.5)),
            keys,
        ),
        bar_panel("What moves search efficiency", "Partial rank correlation", (-1, 1), prcc),
        note=f"Model fits to: {catches.label}",
    )
    for days, key in zip(levels, keys, strict=True):
        fits = kept[kept["days_to_starve"] == days]
        canvas.dots(cloud, fits["background_mortality"], fits["search_efficiency"], key.colour, key.style, alpha=0.5)
    bars(canvas, ranks, prcc)


def agents(canvas: Canvas, run: hosts.SpatialRun, catches: Dataset, day: int) -> None:
    north, east = np.array(run.landscape.zones.shape) / 2
    plan, series = canvas.frame(
        Panel(
            "Adult flies on the map",
            "East (km)",
            "North (km)",
            (0, east),
            (0, north),
            (Key("Fence of the hunted plot", RED),),
            is_map=True,
            width=1.45,
            scale=Scale("Adults per cell", "Blues", (0, 3)),
        ),
        _catch_panel("Inside the plot (Figure 4)", catches, Key("Model", BLUE), top=run.adults[:, 0].max()),
        note=f"{catches.label}. The map and line are simulated.",
    )
    flies = run.frame(day)
    canvas.cells(plan, np.where(flies > 0, flies, np.nan), (0, east), (0, north))
    if not flies.any():
        waiting = run.pupae[day].any() or run.adults[day:].any()
        canvas.say(plan, "No adults today, only pupae" if waiting else "Every fly has died.\nChoose an earlier day.")
    ys, xs = np.nonzero(run.landscape.zones == 0)
    (left, right), (low, high) = ((v.min() / 2, (v.max() + 1) / 2) for v in (xs, ys))
    canvas.line(plan, [left, right, right, left, left], [low, low, high, high, low], RED, linewidth=2)
    _catches(canvas, series, catches)
    canvas.curve(series, np.arange(len(run.adults))[::5], run.adults[::5, 0] + 1, linewidth=1.6)
    canvas.upright(series, day, INK)


def step_lengths(canvas: Canvas, result: pd.DataFrame, catches: Dataset) -> None:
    means = result.groupby("step_length_m")["sum_of_squares"].mean()
    limits = around(0, means.index.max()), (10, decade(result["sum_of_squares"].max(), 1000))
    keys = Key("One run", GREY, "o"), Key("Mean", BLUE)
    (axes,) = canvas.frame(
        Panel(
            "Which step length fits best?",
            "Daily step length (m)",
            "Sum of squares (lower is better)",
            *limits,
            keys,
            log_y=True,
        ),
        note=f"Simulated runs, against: {catches.label}",
    )
    canvas.dots(axes, result["step_length_m"], result["sum_of_squares"], GREY, alpha=0.6)
    canvas.curve(axes, means.index, means, marker="o")
