"""The flies themselves: their life cycle, their numbers, and one life."""

import numpy as np
import pandas as pd

from tsetse_explore.data.dataset import Dataset
from tsetse_explore.engines import life_cycle, recapture
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.recapture import calendar
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.mark_recapture.panels import DAY, SEX_COLOURS, SEX_KEYS
from tsetse_explore.figures.style import (
    GREEN,
    GREY,
    INK,
    MODEL_OUTPUT,
    ORANGE,
    PALE,
    PURPLE,
    Key,
    Panel,
    ceiling,
    decade,
    named,
)

_HEAT = np.linspace(14, 34, 41)


def clock(canvas: Canvas, p: recapture.Parameters) -> None:
    stages = ("Pupa (female)", ORANGE, "-"), ("First larva", GREEN, "--"), ("Later larvae", PURPLE, ":")
    timing, survival = canvas.frame(
        Panel(
            "Warmth speeds development",
            "Temperature (°C)",
            "Days",
            (14, 34),
            (0, 80 if p.temperature_c >= 17 else 150),
            tuple(Key(*stage) for stage in stages),
        ),
        Panel(
            "Survival by age",
            "Adult age (days)",
            "Still alive (%)",
            (0, 150),
            (0, 100),
            (*SEX_KEYS, Key("A larva", INK, "o")),
        ),
    )
    heat = np.append(_HEAT, p.temperature_c)
    first, later = (life_cycle.larval_period(heat, first=flag) / p.fertility for flag in (True, False))
    for days, (_, colour, style) in zip((life_cycle.pupal_period(heat), first, later), stages, strict=True):
        canvas.line(timing, _HEAT, days[:-1], colour, style, linewidth=2.2)
    now = [life_cycle.pupal_period(p.temperature_c), first[-1], later[-1]]
    canvas.dots(timing, [p.temperature_c] * 3, now, markersize=7)
    canvas.upright(timing, p.temperature_c)

    def alive(ages: Floats, sex: str) -> Floats:
        fed = np.exp(-life_cycle.starvation_rate(p.host_density) * ages)
        return 100 * fed * life_cycle.survival(ages, p.temperature_c, sex=sex, scale=p.mortality_scale(sex))

    ages, larvae = np.linspace(0, 150, 101), np.arange(first[-1], 150, later[-1])
    for sex, colour in SEX_COLOURS.items():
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
    ages = {sex: np.histogram(island.ages(day, sex), bins)[0] for sex in SEX_COLOURS}
    lowest = min(each[30:].min(initial=np.inf) for each in middle.values())
    keys = *SEX_KEYS, Key("Pupae", GREY, ":"), Key("Range of runs", GREY, "band")
    numbers, structure, heat = canvas.frame(
        Panel(
            "Simulated flies (as in Figure 4.1)",
            DAY,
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
            SEX_KEYS,
            new_row=True,
        ),
        Panel(
            "Temperature",
            DAY,
            "Daily mean (°C)",
            (0, calendar.DAYS),
            (12 if island.temperatures.min() >= 12 else 5, 38 if island.temperatures.max() <= 38 else 45),
            (Key("Marking", PALE, "band"),),
        ),
        note=f"Simulated flies. {weather.label}" if weather else MODEL_OUTPUT,
    )
    drawn = np.append(np.arange(0, len(days) - 1, 1 + len(days) // 250), -1)  # closer points only blur the line
    for sex, colour in SEX_COLOURS.items():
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
        Panel(f"One simulated {life.sex}", DAY, "Event", span, (-0.5, 2.6), yticks=rows, width=1.8, height=1.4),
        Panel("Its chance of capture", DAY, "Chance per day (%)", span, (0, 20), height=0.7),
    )
    canvas.spans(events, [2], life.emerged, end, SEX_COLOURS[life.sex], across=True, linewidth=14)
    canvas.label(events, life.emerged, 2.15, "emerges")
    canvas.label(events, end, 2.15, "dies" if life.died <= end else "outlives the run", ha="right")
    canvas.dots(events, life.larvae, np.ones(len(life.larvae)), GREEN, markersize=9)
    canvas.dots(events, life.captures, np.zeros(len(life.captures)), INK, "v", markersize=9)
    for i, (time, mark) in enumerate(zip(life.captures, life.marks, strict=True)):
        canvas.label(events, time, (-0.4, 0.1, 0.35, 0.6)[i % 4], mark, ha="center", fontsize=8)
    days = np.arange(np.ceil(life.emerged), end)
    rounds = calendar.WEEK_OF_DAY[days.astype(int)] >= 0
    daily = 100 * recapture.capture_probability(p, days - life.emerged, life.sex) * rounds
    canvas.line(chance, days, daily, SEX_COLOURS[life.sex], drawstyle="steps-post", linewidth=2)
