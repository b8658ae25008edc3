"""Lesson 3's figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tsetse_explore import analysis
from tsetse_explore.data.dataset import Dataset
from tsetse_explore.engines import life_cycle, recapture
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture import calendar
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.common import bar_panel, bars, in_words, variance_shares
from tsetse_explore.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MODEL_OUTPUT,
    ORANGE,
    PALE,
    PURPLE,
    RED,
    Key,
    Panel,
    Scale,
    around,
    ceiling,
    decade,
    named,
)

_SEXES = {"female": RED, "male": BLUE}
_SEX_KEYS = Key("Females", RED), Key("Males", BLUE)
_DAY, _WEEK = "Day since the founders arrived", "Marking week"
_HEAT = np.linspace(14, 34, 41)
SEARCHED = {
    "female_mortality": "Females' mortality dial",
    "male_mortality": "Males' mortality dial",
    "capture_young_female": "Capture of young females",
}


def clock(canvas: Canvas, p: recapture.Parameters) -> None:
    stages = Key("Pupa (female)", ORANGE), Key("First larva", GREEN, "--"), Key("Later larvae", PURPLE, ":")
    timing, survival = canvas.frame(
        Panel(
            "Warmth speeds development",
            "Temperature (°C)",
            "Days",
            (14, 34),
            (0, 80 if p.temperature_c >= 17 else 150),
            stages,
        ),
        Panel(
            "Survival by age",
            "Adult age (days)",
            "Still alive (%)",
            (0, 150),
            (0, 100),
            (*_SEX_KEYS, Key("A larva", INK, "o")),
        ),
    )
    heat = np.append(_HEAT, p.temperature_c)
    first, later = (life_cycle.larval_period(heat, first=flag) / p.fertility for flag in (True, False))
    for days, key in zip((life_cycle.pupal_period(heat), first, later), stages, strict=True):
        canvas.line(timing, _HEAT, days[:-1], key.colour, key.style, linewidth=2.2)
    now = [life_cycle.pupal_period(p.temperature_c), first[-1], later[-1]]
    canvas.dots(timing, [p.temperature_c] * 3, now, markersize=7)
    canvas.upright(timing, p.temperature_c)

    def alive(ages: Floats, sex: str) -> Floats:
        fed = np.exp(-life_cycle.starvation_rate(p.host_density) * ages)
        return 100 * fed * life_cycle.survival(ages, p.temperature_c, sex=sex, scale=p.mortality_scale(sex))

    ages, larvae = np.linspace(0, 150, 101), np.arange(first[-1], 150, later[-1])
    for sex, colour in _SEXES.items():
        canvas.curve(survival, ages, alive(ages, sex), colour)
    canvas.dots(survival, larvae, alive(larvae, "female"), markersize=5, zorder=4)


def _ranges(runs: pd.DataFrame, columns: list[str]) -> tuple[Floats, list[dict[str, Floats]]]:
    """The days, and each column's least, median and most on them, over the runs that reached each. Never under 0.5."""
    days, values = runs["day"].to_numpy(), np.column_stack([runs[name].to_numpy() for name in columns])
    reached, order = np.bincount(days), np.argsort(days, kind="stable")
    table = np.full((len(reached), reached.max(), len(columns)), np.inf)
    table[np.arange(reached.max()) < reached[:, None]] = values[order]
    table.sort(axis=1)
    ranks = 0, (reached - 1) // 2, reached // 2, reached - 1
    least, below, above, most = (table[np.arange(len(reached)), rank].T for rank in ranks)
    clipped = [dict(zip(columns, np.maximum(each, 0.5), strict=True)) for each in (least, (below + above) / 2, most)]
    return np.arange(len(reached), dtype=float), clipped


def population(
    canvas: Canvas, island: recapture.Island | recapture.Census, runs: pd.DataFrame, day: int, weather: Dataset | None
) -> None:
    """The median and range of replicate runs; one run's ages on `day`; and the temperatures."""
    days, (low, middle, high) = _ranges(runs, list(island.population))
    day, bins = min(day, len(island.population) - 1), np.arange(0, 141, 7)
    ages = {sex: np.histogram(island.ages(day, sex), bins)[0] for sex in _SEXES}
    lowest = min(each[30:].min(initial=np.inf) for each in middle.values())
    keys = *_SEX_KEYS, Key("Pupae", GREY, ":"), Key("Range of runs", GREY, "band")
    numbers, structure, heat = canvas.frame(
        Panel(
            "Simulated flies (as in Figure 4.1)",
            _DAY,
            "Flies",
            (0, calendar.DAYS),
            (30 if len(days) > 30 and lowest > 30 else 1, decade(max(each.max() for each in high.values()), 1e4)),
            keys,
            log_y=True,
        ),
        Panel(
            "Age structure on the chosen day",
            "Adult age (days)",
            "Adults, by week of age",
            (0, 140),
            (0, ceiling(max(map(max, ages.values())), 10)),
            _SEX_KEYS,
            new_row=True,
        ),
        Panel(
            "Temperature",
            _DAY,
            "Daily mean (°C)",
            (0, calendar.DAYS),
            (12 if island.temperatures.min() >= 12 else 5, 38 if island.temperatures.max() <= 38 else 45),
            (Key("Marking", PALE, "band"),),
        ),
        note=f"Simulated flies. {weather.label}" if weather else MODEL_OUTPUT,
    )
    drawn = np.append(np.arange(0, len(days) - 1, 1 + len(days) // 250), -1)  # closer points only blur the line
    for sex, colour in _SEXES.items():
        adults, pupae = f"{sex}_adults", f"{sex}_pupae"
        canvas.band(numbers, days[drawn], low[adults][drawn], high[adults][drawn], colour)
        canvas.curve(numbers, days[drawn], middle[adults][drawn], colour, linewidth=1.8)
        canvas.line(numbers, days[drawn], middle[pupae][drawn], colour, ":")
        canvas.curve(structure, bins, np.append(ages[sex], 0), colour, drawstyle="steps-post", linewidth=1.8)
    if not any(counts.any() for counts in ages.values()):
        canvas.say(structure, "No adult is alive on this day")
    canvas.upright(numbers, day, INK)
    canvas.band(heat, [calendar.MARKING_STARTS, calendar.DAYS], 0, 50, PALE)
    canvas.line(heat, np.arange(calendar.DAYS), island.temperatures, ORANGE)


def timeline(canvas: Canvas, life: recapture.Life, p: recapture.Parameters) -> None:
    """Figure 3.5."""
    end = min(life.died, calendar.DAYS)
    span = 50 * np.floor((life.emerged - 2) / 50), 50 * np.ceil((max(end, life.emerged + 30) + 2) / 50)  # steady axes
    rows = named(["Marked", "Larvae", "Alive"])
    events, chance = canvas.frame(
        Panel(f"One simulated {life.sex}", _DAY, "Event", span, (-0.5, 2.6), yticks=rows, width=1.8),
        Panel("Its chance of capture", _DAY, "Chance per day (%)", span, (0, 20)),
    )
    canvas.spans(events, [2], life.emerged, end, _SEXES[life.sex], across=True, linewidth=14)
    canvas.label(events, life.emerged, 2.15, "emerges")
    canvas.label(events, end, 2.15, "dies" if life.died <= end else "outlives the run", ha="right")
    canvas.dots(events, life.larvae, np.ones(len(life.larvae)), GREEN, markersize=9)
    canvas.dots(events, life.captures, np.zeros(len(life.captures)), INK, "v", markersize=9)
    for i, (time, mark) in enumerate(zip(life.captures, life.marks, strict=True)):
        canvas.label(events, time, 0.12 + 0.2 * (i % 3), mark, ha="center")
    days = np.arange(np.ceil(life.emerged), end)
    rounds = calendar.WEEK_OF_DAY[days.astype(int)] >= 0
    daily = 100 * recapture.capture_probability(p, days - life.emerged, life.sex) * rounds
    canvas.line(chance, days, daily, _SEXES[life.sex], drawstyle="steps-post", linewidth=2)


def _shares_panel(title: str, *keys: Key, top: float = 0.6) -> Panel:
    return Panel(title, "Weeks since the mark was given", "Share of all marks seen", (0.5, 11.5), (-0.02, top), keys)


def _shares(canvas: Canvas, axes: Axes, study: recapture.Study, colour: str, offset: float = 0) -> bool:
    shares, lags = study.share_columns(), np.linspace(1, 11, 31)
    weeks, share = shares["weeks_since"], shares["share"]
    canvas.dots(axes, weeks + offset, share, colour, alpha=0.45)
    lags = lags[lags <= weeks.max(initial=0)]
    canvas.curve(axes, lags, analysis.loess(weeks, share, lags).clip(min=0), colour)
    return len(share) > 0


def marks(canvas: Canvas, studies: Mapping[str, recapture.Study]) -> None:
    top = ceiling(max(study.table.caught.max() for study in studies.values()), 10)
    shares, weekly = canvas.frame(
        _shares_panel("Simulated marks, last 12 weeks", *_SEX_KEYS),
        Panel("Weekly catches", _DAY, "Flies marked in the week", (395, calendar.DAYS), (0, top), _SEX_KEYS),
    )
    seen = [
        _shares(canvas, shares, studies[sex], c, x) for (sex, c), x in zip(_SEXES.items(), (-0.1, 0.1), strict=True)
    ]
    if not any(seen):
        canvas.say(shares, "No marked fly was caught\nin the last 12 weeks")
    for sex, colour in _SEXES.items():
        days, caught = (
            np.insert(v.astype(float), 12, np.nan) for v in (calendar.WEEK_STARTS + 3, studies[sex].table.caught)
        )
        canvas.curve(weekly, days, caught, colour, marker="o", markersize=3, linewidth=1.6)


def _estimate(canvas: Canvas, axes: Axes, table: pd.DataFrame, column: str) -> None:
    values, errors = table[column].to_numpy(), table[f"{column}_se"].to_numpy()
    canvas.spans(axes, table.index, values - errors, values + errors, BLUE)
    canvas.curve(axes, table.index, values, marker="o", markersize=4, linewidth=0.8)
    if np.isnan(values).all():
        canvas.say(axes, "Not estimable:\ntoo few recaptures")


def _estimate_panels(table: pd.DataFrame, xlabel: str, *keys: Key) -> tuple[Panel, Panel]:
    span, error = (0, len(table) + 1), Key("Jolly-Seber ± 1 SE", BLUE, "o")
    counts = np.concatenate([table[name].to_numpy() for name in table if str(name).endswith("population")])
    top = ceiling(1.1 * np.nanmax(counts, initial=0), 10)
    return (
        Panel("Population", xlabel, "Animals", span, (0, top), (error, *keys), width=1.4),
        Panel("Survival to the next sample", xlabel, "Share surviving", span, (0, 1.5), (error,)),
    )


def jolly_seber(canvas: Canvas, estimates: pd.DataFrame) -> None:
    numbers, survival = canvas.frame(*_estimate_panels(estimates, _WEEK, Key("True number", INK)))
    canvas.line(numbers, estimates.index, estimates["true_population"], INK, linewidth=2)
    _estimate(canvas, numbers, estimates, "population")
    _estimate(canvas, survival, estimates, "survival")


def own_histories(canvas: Canvas, estimates: pd.DataFrame, study: recapture.Study, histories: Dataset) -> None:
    shares = Panel("Marks, with loess", "Samples since marking", "Share of all marks seen", (0.5, 11.5), (-0.02, 1.02))
    numbers, survival, lags = canvas.frame(*_estimate_panels(estimates, "Sample"), shares, note=histories.label)
    _estimate(canvas, numbers, estimates, "population")
    _estimate(canvas, survival, estimates, "survival")
    if not _shares(canvas, lags, study, BLUE):
        canvas.say(lags, "No recaptures")


def consistency(canvas: Canvas, result: pd.DataFrame) -> None:
    histories = result["histories"].to_numpy()
    unmatched, duplicated = (
        100 * result[name].to_numpy() / np.where(histories, histories, np.nan) for name in ("unmatched", "duplicated")
    )
    keys = Key("No fly was released with these marks", RED), Key("More claim a release than were released", BLUE, "--")
    top = ceiling(np.nanmax([unmatched, duplicated], initial=0), 20)
    (axes,) = canvas.frame(
        Panel("Histories that cannot be right", _WEEK, "Share of marked flies (%)", (0, 37), (-0.02 * top, top), keys)
    )
    canvas.curve(axes, result.index, unmatched, RED, marker="o", markersize=4)
    canvas.line(axes, result.index, duplicated, BLUE, "--", linewidth=2)
    if not histories.any():
        canvas.say(axes, "No marked fly was caught")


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
    fitted = {sex: key for sex, key in zip(_SEXES, _SEX_KEYS, strict=True) if rows.index.str.startswith(sex).any()}
    observed = Key(f"{'Hidden run' if hidden else 'Observed'} ± 2 SE", INK, "o")
    plan, match = canvas.frame(
        search,
        _shares_panel(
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
