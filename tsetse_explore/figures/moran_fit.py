"""The views of lesson 4's full fit."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsetse_explore.engines import moran
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.parameters import Choice
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.common import bar_panel, bars, in_words
from tsetse_explore.figures.moran_curve import MONTH_TICKS
from tsetse_explore.figures.style import BLUE, GREEN, INK, RED, SERIES, Key, Panel, Scale, around, ceiling

VIEW = Choice(
    "net_change",
    "Show",
    options={
        "dic": "The DIC surface",
        "traces": "Traces of the chains",
        "posteriors": "Posteriors",
        "net_change": "Net change by season",
        "uncertainty": "Uncertainty of the maps",
        "sources": "Source areas",
        "losses": "Losses by site",
        "validation": "Validation",
        "control": "Extra kill needed",
    },
)

_MOST_TRACED = 300
"""Draws of a chain: about one for each pixel across its panel."""
_SOURCES = Scale("Source", "summer_r", (0, 1), shown=False)
_SOURCE_KEYS = Key("Source", "#008066", "s"), Key("Not a source", "#FFFF66", "s")


def _dic(canvas: Canvas, fit: moran.Fit, note: str) -> None:
    spans, excess = (around(0, 1.5, 1 / 58), around(0, 90, 1 / 58)), fit.dic - fit.dic.min()
    effects = fit.estimates.iloc[3:]
    scale = Scale("DIC above the best", "YlGnBu", (1, 1000), log=True)
    panels = [
        Panel(
            "All 900 distinct candidates",
            "Threshold, a (log₁₀ catch)",
            "Angle, α (degrees)",
            *spans,
            (Key("Lowest DIC", RED, "o"),),
            scale=scale,
        )
    ]
    if len(effects):
        reach = ceiling(effects[["low", "high"]].abs().max().max())
        limits = -reach, reach
        panels.append(
            bar_panel(
                "Effects on losses",
                "Change in di per unit",
                limits,
                effects["estimate"],
                Key("95% interval", BLUE),
                ylabel="Covariate",
            )
        )
    surface, *others = canvas.frame(*panels, note=note)
    canvas.cells(surface, np.maximum(excess.T, 1), *spans)
    canvas.dots(surface, [fit.curve.threshold], [fit.curve.angle_deg], RED, markersize=9, markeredgecolor="white")
    for axes in others:
        canvas.spans(axes, range(len(effects)), effects["low"], effects["high"], BLUE, across=True, linewidth=2)
        canvas.dots(axes, effects["estimate"], range(len(effects)), BLUE, markersize=8)
        canvas.upright(axes, 0)


def _chains(canvas: Canvas, fit: moran.Fit, note: str, traces: bool) -> None:
    draws, summary = fit.chains.draws.transpose(2, 0, 1), fit.chains.summary
    histograms = [np.histogram(values, 30) for values in draws]
    every = math.ceil(draws.shape[2] / _MOST_TRACED)
    traced, panels = np.arange(0, draws.shape[2], every), []
    along = "Draw (4 chains)" if every == 1 else f"Draw (1 in {every} shown)"
    for i, (name, row) in enumerate(summary.iterrows()):
        label, span = in_words(str(name)).capitalize(), around(draws[i].min(), draws[i].max())
        if traces:
            panel = Panel(f"R-hat {row['r_hat']:.3f}, ESS {row['ess']:.0f}", along, label, (0, draws.shape[2]), span)
        else:
            title = f"{row['median']:.3g} (MC error {row['mc_error']:.1g})"
            panel = Panel(title, label, "Draws", span, (0, 1.1 * histograms[i][0].max()), (Key("95% HPD", RED),))
        panels.append(dataclasses.replace(panel, new_row=i == 3))
    for axes, chains, (counts, edges), row in zip(
        canvas.frame(*panels, note=note), draws, histograms, summary.itertuples(), strict=True
    ):
        if traces:
            for chain, colour in zip(chains, SERIES, strict=False):
                canvas.line(axes, traced, chain[traced], colour, linewidth=0.5, alpha=0.7)
        else:
            canvas.band(axes, edges, 0, np.append(counts, 0), step="post", alpha=0.5)
            canvas.spans(axes, [0.04 * counts.max()], row.hpd_low, row.hpd_high, RED, across=True, linewidth=4)


def _maps(
    canvas: Canvas, fit: moran.Fit, maps: moran.Maps, layers: Sequence[tuple[str, Floats, Scale]], note: str
) -> None:
    spans = [around(axis[0], axis[-1], 0.5 / max(len(axis) - 1, 1)) for axis in (maps.x_km, maps.y_km)]
    panels = []
    for i, (title, _, scale) in enumerate(layers):
        if i + 1 < len(layers) and layers[i + 1][2] == scale:  # one bar serves a run of maps
            scale = dataclasses.replace(scale, shown=False)
        keys = (Key("Stop", INK, "."), *(_SOURCE_KEYS if scale is _SOURCES else ()))
        axes_of = "East (km)", "North (km)", spans[0], spans[1]
        panels.append(Panel(title, *axes_of, keys, is_map=True, scale=scale, width=1.33 if scale.shown else 1))
    stops = np.unique(fit.curve.steps.xy_km, axis=0)
    for axes, (_, values, _) in zip(canvas.frame(*panels, note=note), layers, strict=True):
        canvas.cells(axes, values, *spans)
        canvas.dots(axes, stops[:, 0], stops[:, 1], markersize=1.2)


def _losses(canvas: Canvas, fit: moran.Fit, b: float, note: str) -> None:
    """Figure 2, for up to six sites."""
    table = fit.curve.losses(b).pivot_table("total_loss", "calendar_month", "site").iloc[:, :6]
    keys = [Key(str(site)[:24], colour) for site, colour in zip(table, SERIES, strict=False)]
    heights = around(min(table.min().min(), 0), max(table.max().max(), 0.5))
    legend = (*keys, Key("Fertility, as assumed", INK, "--"))
    panel = Panel(
        "Losses by site (Figure 2)",
        "Month",
        "dd + di (log₁₀ per month)",
        (0.5, 12.5),
        heights,
        legend,
        xticks=MONTH_TICKS,
    )
    (axes,) = canvas.frame(panel, note=note)
    for site, key, marker in zip(table, keys, "os^Dv<", strict=False):
        seen = table[site].dropna()
        canvas.line(axes, seen.index, seen, key.colour, marker=marker, linewidth=2)
    canvas.level(axes, b, INK, "--")


def _validation(canvas: Canvas, fit: moran.Fit, note: str) -> None:
    table = fit.validation.head(16)
    bias, squared = table["mean_error"], table["mean_squared_error"]
    reach = ceiling(bias.abs().max(), 0.5) if len(table) else 0.5
    expected = fit.covariance.spatial_variance + fit.covariance.error_variance
    first, second = canvas.frame(
        bar_panel("Each site, predicted from the others", "Mean error (log₁₀)", (-reach, reach), bias, ylabel="Site"),
        bar_panel(
            "Against the noise",
            "Mean squared error",
            (0, ceiling(max([*squared, expected]), 0.5)),
            squared,
            Key("Noise alone", GREEN, "--"),
            ylabel="Site",
        ),
        note=note,
    )
    bars(canvas, first, bias.astype(float))
    bars(canvas, second, squared.astype(float))
    canvas.upright(second, expected, GREEN, "--")
    if table.empty:
        canvas.say(first, "There is only one site")


def fooled(canvas: Canvas, result: pd.DataFrame) -> None:
    gains = result["dic_gain"].rename({"true": "True numbers", "counted": "Counts"})
    limits = 0, ceiling(1.15 * gains.max(), 100)
    (axes,) = canvas.frame(
        bar_panel("The paper's test, with no crowding", "Fall in DIC", limits, gains, ylabel="Fitted to")
    )
    bars(canvas, axes, gains)


def show(
    canvas: Canvas, fit: moran.Fit, maps: moran.Maps, label: str, view: str = "net_change", b: float = 0.23
) -> None:
    """One of the `VIEW`s. `label` says what was fitted, and `b` is the fertility assumed for losses."""
    note, reach = f"Model fit to: {label}", ceiling(float(np.nanquantile(np.abs(maps.net_change), 0.98)), 0.1)
    seasonal = {
        "net_change": (maps.net_change, Scale("Net change (log₁₀ a month)", "PuOr_r", (-reach, reach))),
        "uncertainty": (maps.sd, Scale("Kriging SD (log₁₀)", "Blues", around(*np.nanquantile(maps.sd, (0, 1))))),
        "control": (
            100 * maps.kill_needed,
            Scale(
                "Extra kill, all stages (% a day)",
                "YlOrRd",
                (0, ceiling(100 * float(np.nanmax(maps.kill_needed)), 0.5)),
            ),
        ),
    }
    if VIEW.check("view", view) in seasonal:
        values, scale = seasonal[view]
        _maps(
            canvas,
            fit,
            maps,
            [(season, layer, scale) for season, layer in zip(maps.seasons, values, strict=True)],
            note,
        )
    elif view == "sources":
        layers = [
            ("Mean over the seasons", maps.net_change.mean(axis=0), seasonal["net_change"][1]),
            ("Sources: never in decline", maps.sources, _SOURCES),
        ]
        _maps(canvas, fit, maps, layers, note)
    elif view == "dic":
        _dic(canvas, fit, note)
    elif view == "losses":
        _losses(canvas, fit, b, note)
    elif view == "validation":
        _validation(canvas, fit, note)
    else:
        _chains(canvas, fit, note, traces=view == "traces")
