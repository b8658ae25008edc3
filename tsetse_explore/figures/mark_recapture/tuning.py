"""The method of the thesis's chapter 4: sensitivity, ANOVA and calibration."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tsetse_explore import analysis
from tsetse_explore.data.dataset import Dataset
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.common import bar_panel, bars, in_words, variance_shares
from tsetse_explore.figures.mark_recapture.panels import SEX_COLOURS, SEX_KEYS, shares_panel
from tsetse_explore.figures.style import (
    GREEN,
    INK,
    MODEL_OUTPUT,
    RED,
    Key,
    Panel,
    Scale,
    around,
    ceiling,
    decade,
    named,
)

SEARCHED = {
    "female_mortality": "Females' mortality dial",
    "male_mortality": "Males' mortality dial",
    "capture_young_female": "Capture of young females",
}


def local_sensitivity(
    canvas: Canvas, result: analysis.LocalSensitivity, widths: Mapping[str, float], view: str
) -> None:
    if view == "totals":
        totals = result.by_parameter.sort_values(ascending=False)
        spread = result.uncertainty(widths).reindex(totals.index)
        first, second = canvas.frame(
            bar_panel(
                "Sensitivity (eq. 4.3)",
                "Total % change per 1%",
                (0, ceiling(totals.max())),
                totals,
                Key("99% of dummies lie below", RED, "--"),
            ),
            bar_panel("Effect × uncertainty (eq. 4.6)", "Total relative change", (0, ceiling(spread.max())), spread),
        )
        bars(canvas, first, totals)
        canvas.upright(first, result.noise, RED, "--")
        bars(canvas, second, spread, GREEN)
        return
    rows, columns = analysis.cluster(result.relative, 4), analysis.cluster(result.relative.T, 3)
    table = result.relative.loc[rows.index, columns.index]
    limits = (-0.5, table.shape[1] - 0.5), (-0.5, table.shape[0] - 0.5)
    narrow = canvas.width < 500
    labels = [str(i + 1) if narrow else in_words(name).replace(" ", "\n", 1) for i, name in enumerate(table)]
    order = ". Outputs: " + "; ".join(f"{i + 1} {in_words(name)}" for i, name in enumerate(table))
    (axes,) = canvas.frame(
        Panel(
            "Parameters and outputs, clustered",
            "Output",
            "Parameter",
            *limits,
            xticks=named(labels),
            yticks=named(map(in_words, table.index)),
            scale=Scale("% per 1%, over its largest", "RdBu_r", (-1, 1)),
        ),
        note=MODEL_OUTPUT + order * narrow,
    )
    canvas.cells(axes, table / table.abs().max(), *limits)
    for groups, rule in ((rows, canvas.level), (columns, canvas.upright)):
        for border in np.flatnonzero(np.diff(groups)):
            rule(axes, border + 0.5, INK, "-")


def factorial(canvas: Canvas, result: pd.DataFrame) -> None:
    panel, shares = variance_shares(result)
    bars(canvas, canvas.frame(panel)[0], shares)


def calibration(
    canvas: Canvas,
    found: analysis.Calibration,
    hidden: Mapping[str, float] | None = None,
    histories: Dataset | None = None,
) -> None:
    """The weighted sum of squares over one or two parameters, and the best fit's marks beside the observed."""
    names, wls, rows = list(found.best), found.surface["wls"], found.comparison
    labels = [SEARCHED.get(name, in_words(name).capitalize()) for name in names]
    spans = [around(v.min(), v.max(), 0.5 / (v.nunique() - 1)) for v in (found.surface[name] for name in names)]
    heights = decade(wls.min(), 1) / 10, decade(wls.max())
    keys = (Key("Best fit", RED, "o"), *([Key("Hidden truth", INK, "x")] if hidden else []))
    if len(names) == 2:
        scale = Scale("Weighted squares", "YlGnBu", heights, log=True)
        search = Panel("The search (eq. 4.7)", labels[0], labels[1], spans[0], spans[1], keys, scale=scale)
    else:
        search = Panel("The search (eq. 4.7)", labels[0], "Weighted squares", spans[0], heights, keys, log_y=True)
    fitted = {sex: key for sex, key in zip(SEX_COLOURS, SEX_KEYS, strict=True) if rows.index.str.startswith(sex).any()}
    observed = Key(f"{'Hidden run' if hidden else 'Observed'} ± 2 SE", INK, "o")
    plan, match = canvas.frame(
        search,
        shares_panel(
            "The best fit's marks", observed, *fitted.values(), top=ceiling(1.1 * rows["observed"].max(), 0.1)
        ),
        note=f"{histories.label}. Lines are simulated." if histories else MODEL_OUTPUT,
    )
    if len(names) == 2:
        canvas.cells(plan, found.surface.pivot(index=names[1], columns=names[0], values="wls"), *spans)
    else:
        canvas.curve(plan, found.surface[names[0]], wls)
    best = [*found.best.values(), wls.min()]
    canvas.dots(plan, best[:1], best[1:2], RED, markersize=11, markeredgecolor="white", zorder=4)
    if hidden:
        canvas.dots(
            plan, [hidden[names[0]]], [hidden[names[1]]], INK, "x", markersize=10, markeredgewidth=2.5, zorder=5
        )
    for sex, key in fitted.items():
        mine = rows[rows.index.str.startswith(sex)]
        lags = [int(name.split()[-1]) for name in mine.index]
        canvas.spans(match, lags, mine["observed"] - 2 * mine["se"], mine["observed"] + 2 * mine["se"], INK)
        canvas.dots(match, lags, mine["observed"], zorder=4)
        canvas.line(match, lags, mine["simulated"], key.colour, linewidth=2)
