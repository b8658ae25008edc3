"""Lesson 2's figures that need no statistics: hungry flies, a fit by eye, and a crash with an unknown cause."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tsetse_explore.data.dataset import Dataset
from tsetse_explore.engines import hosts
from tsetse_explore.engines.hosts import meals
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.film import GONE, Film, Look
from tsetse_explore.figures.shapes import FLY, HOST
from tsetse_explore.figures.style import BLUE, GREEN, GREY, INK, ORANGE, OURS, PALE, PURPLE, RED, Key, Panel, named

_FLIES = {"Fed": Look(BLUE, FLY, 9), "Hungry": Look(ORANGE, FLY, 9), "Very hungry": Look(RED, FLY, 12)}
_STARVED = Look(INK, "X", 5.5, alpha=0.6)
_MOST_PERCENT = 225  # an arrowhead here stands for anything higher
_HOST = "#9AA58C"
_TESTS = dict(zip(hosts.TEST.options, ((RED, "o"), (BLUE, "s"), (GREEN, "^"), (PURPLE, "D")), strict=True))


def feeding(canvas: Canvas, result: hosts.Meals) -> Film:
    p, days, edge = result.parameters, np.arange(result.parameters.days + 1), (0, meals.WOOD_KM)
    keys = Key("Host", _HOST, HOST), *(Key(name, look.colour, FLY) for name, look in _FLIES.items())
    lines = Key("These flies", BLUE), Key("Day of the hunt", INK, ":"), Key("Average with no hunt", GREY, "--")
    wood, alive = canvas.frame(
        Panel(
            "A wood, seen from above",
            "East (km)",
            "North (km)",
            edge,
            edge,
            (*keys, Key("Starved", INK, "X")),
            is_map=True,
            height=1.25,
        ),
        Panel("Flies still alive", "Day", "Alive (%)", (0, p.days), (0, 105), lines, width=0.8, height=0.65),
        note=OURS,
    )
    counts = zip(days, result.hosts, result.alive, strict=True)
    film = Film(canvas, [f"Day {day}: {left} hosts. Flies alive: {flies}." for day, left, flies in counts], seconds=15)
    standing = np.arange(meals.HOSTS_AT_FIRST) < result.hosts[:, None]
    film.actors(
        wood, result.hosts_km[:, 0], result.hosts_km[:, 1], [Look(_HOST, HOST, 19)], np.where(standing, 0, GONE)
    )
    film.actors(wood, result.km[..., 0], result.km[..., 1], [*_FLIES.values(), _STARVED], result.state)
    canvas.line(alive, days, 100 * hosts.share_alive(p.but(removed_percent=0)), GREY, "--")
    canvas.upright(alive, p.hunt_day, INK)
    film.curve(alive, days, 100 * result.alive / p.flies)
    return film


def matching(canvas: Canvas, months: pd.DataFrame, percents: Mapping[str, int], catches: Dataset) -> None:
    dots = Key("Catches" if catches.kind == "field" else "Simulated catches", INK, "o")
    spans, places = hosts.PERIODS.values(), np.arange(len(percents))
    series, totals = canvas.frame(
        Panel(
            "Flies at Nagupande",
            "Months 1 to 20",
            "Flies",
            (0.5, hosts.CLAIMED_MONTHS + 0.5),
            (0, 1400),
            (dots, Key("Your model", BLUE)),
            xticks=tuple((sum(span) / 2, name) for name, span in hosts.PERIODS.items()),
            width=1.6,
            height=0.85,
        ),
        Panel(
            "How close?",
            "Months",
            "% of the catch",
            (-0.6, len(percents) - 0.4),
            (0, 240),
            (Key("Close enough", GREEN, "band"),),
            xticks=named(f"{first}–{last}" for first, last in spans),
            height=0.7,
        ),
        note=f"{catches.label}. The line is model output.",
    )
    canvas.spans(series, [first - 0.5 for first, _ in spans][1:], 0, 1400, GREY, linestyle="--")
    canvas.dots(series, months.index, months["catch"])
    canvas.curve(series, months.index, months["model"])
    canvas.band(totals, totals.get_xlim(), *hosts.CLOSE_PERCENT, GREEN)
    heights = np.array(list(percents.values()))
    beyond = heights > _MOST_PERCENT
    canvas.dots(totals, places[~beyond], heights[~beyond], BLUE, "D", markersize=8)
    canvas.dots(totals, places[beyond], np.full(beyond.sum(), _MOST_PERCENT), BLUE, "^", markersize=10)


def crash(
    canvas: Canvas, given: NDArray[np.int64], found: Sequence[hosts.Sample], month: int, truth: hosts.Crash | None
) -> None:
    months, span = np.arange(1, len(given) + 1), (0, len(given) + 1)
    keys = [Key(hosts.TEST.options[test], *look) for test, look in _TESTS.items()]
    chosen = Key("Month chosen", ORANGE, "band")
    falling, results = canvas.frame(
        Panel("The crash", "Month", "Flies caught", span, (0, 2000), (chosen,), width=0.8, height=0.7),
        Panel(
            "Your tests, and the truth (dashed)" if truth else "Your tests",
            "Month",
            "Share of the sample (%)",
            span,
            (0, 105),
            tuple(keys),
        ),
        note=OURS,
    )
    canvas.band(falling, (month - 0.5, month + 0.5), 0, 2000, ORANGE, alpha=0.35)
    canvas.line(falling, months, given, PALE)
    canvas.dots(falling, months, given)
    if truth:
        for test, shares in hosts.true_shares(truth).items():
            canvas.line(results, months, 100 * shares, _TESTS[str(test)][0], "--", linewidth=1.1)
    elif not found:
        canvas.say(results, "Each test adds a point here")
    for number, (test, (colour, marker)) in enumerate(_TESTS.items()):
        if samples := sorted((one for one in found if one.test == test), key=lambda one: one.month):
            at = [one.month + 0.25 * (number - 1.5) for one in samples]  # side by side, where months are the same
            low, high = np.array([one.margin for one in samples]).T
            canvas.spans(results, at, low, high, colour, linewidth=1.8)
            canvas.line(results, at, [one.percent for one in samples], colour, marker=marker, markersize=5, zorder=3)
