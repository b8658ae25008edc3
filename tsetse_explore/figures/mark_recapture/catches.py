"""Two catches on a small island: fly by fly, repeated many times, and on an island of unknown numbers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tsetse_explore.engines import recapture
from tsetse_explore.engines.recapture.mixing import DAYS_BEFORE, WIDTH_KM
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.film import GONE, Film, Look
from tsetse_explore.figures.shapes import FLY
from tsetse_explore.figures.style import BLUE, GREEN, GREY, INK, OURS, RED, SKY, Key, Panel, ceiling, named

_IN_A_ROW = 20
_REACH = 0.65 * WIDTH_KM
_PLAIN, _MARKED = Look(GREY, FLY, 8.5, alpha=0.8), Look(RED, FLY, 11)


def _land_and_square(canvas: Canvas, axes: Axes, square_km: float) -> None:
    turn = np.linspace(0, 2 * np.pi, 121)
    corner = (np.cos(turn) ** 8 + np.sin(turn) ** 8) ** (-1 / 8)
    shore = WIDTH_KM / 2 * corner * (1.14 + 0.02 * np.sin(5 * turn) + 0.015 * np.cos(11 * turn))
    east, north = shore * np.cos(turn), shore * np.sin(turn)
    for half, edge in ((slice(61), _REACH), (slice(60, None), -_REACH)):  # the water north of the middle, then south
        canvas.band(axes, [edge, *east[half], -edge], [0, *north[half], 0], edge, SKY, antialiased=False)
    x, y = square_km / 2 * np.array([(-1, 1, 1, -1, -1), (-1, -1, 1, 1, -1)])
    canvas.line(axes, x, y, BLUE, "--", linewidth=2)


def _captions(result: recapture.Flights, stage: str) -> list[str]:
    if stage == "ready":
        return [f"Day {day}: the flies wander. None has a mark." for day in range(DAYS_BEFORE + 1)]
    tally, days = result.tally, len(result.km) - DAYS_BEFORE
    inside = np.abs(result.km).max(axis=2) <= result.island.square_km / 2
    still = (inside & result.bears_mark).sum(axis=1)[DAYS_BEFORE:]
    captions = [f"You mark {tally.marked} flies, and let them go."]
    captions += [f"Day {day} after marking. Marked flies in the square: {still[day]}." for day in range(1, days)]
    if stage == "counted":
        captions.append(f"Second catch: {tally.caught}. With a mark: {tally.recaught}.")
    return captions


def catching(canvas: Canvas, result: recapture.Flights, stage: str) -> Film:
    """`stage` is one of `recapture.STAGE`. The catches are laid out in rows, to be counted."""
    tally, edge = result.tally, (-_REACH, _REACH)
    rows = 2 * int(np.ceil(max(tally.marked, tally.caught, 41) / (2 * _IN_A_ROW))) + 1
    keys = Key("Fly", GREY, FLY), Key("Marked fly", RED, FLY), Key("You catch here", BLUE, "--")
    land, tray = canvas.frame(
        Panel("An island, seen from above", "East (km)", "North (km)", edge, edge, keys, is_map=True, height=1.3),
        Panel(
            "The flies that you caught",
            "Flies, 20 in a row",
            "Catch",
            (0, _IN_A_ROW + 1),
            (2 * rows, 0),
            xticks=tuple((x, str(x)) for x in (5, 10, 15, 20)),
            yticks=((rows / 2, "1st"), (1.5 * rows, "2nd")),
            height=0.65,
        ),
        note=OURS,
    )
    _land_and_square(canvas, land, result.island.square_km)
    canvas.level(tray, rows, INK, "-")
    captions = _captions(result, stage)
    days = np.arange(len(captions)) + DAYS_BEFORE * (stage != "ready")
    days = days.clip(max=len(result.km) - 1)
    state = (result.bears_mark[days] & (stage != "ready")).astype(int)
    film = Film(canvas, captions, seconds=0.6 * len(captions), start=(len(captions) - 2) * (stage == "counted"))

    def lay_out(top: int, looks: np.ndarray) -> None:
        place = np.arange(looks.shape[-1])
        film.actors(tray, 1 + place % _IN_A_ROW, top + 1 + place // _IN_A_ROW, (_PLAIN, _MARKED), looks)

    if stage == "counted":
        state[-1] += 2 * ~result.caught
        second = np.full((len(captions), tally.caught), GONE)
        second[-1] = np.arange(tally.caught) < tally.recaught
        lay_out(rows, second)
    else:
        canvas.label(tray, _IN_A_ROW / 2 + 0.5, 1.5 * rows, "No second catch yet", ha="center", va="center")
    if stage == "ready":
        canvas.label(tray, _IN_A_ROW / 2 + 0.5, rows / 2, "No first catch yet", ha="center", va="center")
    else:
        lay_out(0, np.ones(tally.marked, int))
    missed = Look(GREY, FLY, 8.5, alpha=0.25), Look(RED, FLY, 11, alpha=0.25)
    film.actors(land, result.km[days, :, 0], result.km[days, :, 1], (_PLAIN, _MARKED, *missed), state)
    return film


def _tally_panel(title: str, most: float) -> Panel:
    catches = named(["1st, M", "2nd, n", "In both, m"])
    return Panel(title, "Flies", "Catch", (0, most), (2.6, -0.6), yticks=catches, width=0.7, height=0.55)


def _tally(canvas: Canvas, axes: Axes, tally: recapture.Tally, labelled: Sequence[int] = (0, 1, 2)) -> None:
    canvas.spans(axes, [1], 0, tally.caught, GREY, across=True, linewidth=18)
    canvas.spans(axes, [0, 2], 0, [tally.marked, tally.recaught], RED, across=True, linewidth=18)
    for row in labelled:
        canvas.label(axes, tally[row] + axes.get_xlim()[1] / 40, row, f"{tally[row]:,}", va="center", bbox=None)


def plans(canvas: Canvas, result: recapture.Surveys, near_percent: float) -> None:
    """How the estimates of many studies scatter. Those within `near_percent` of the truth are shaded."""
    truth = result.island.flies
    edges = np.linspace(0, 3 * truth, 31)
    shares = 100 * np.histogram(result.estimates, edges)[0] / len(result.estimates)
    top = 50 if shares.max() <= 50 else 100
    keys = Key("Estimates", BLUE), Key("The truth", INK, "--"), Key(f"Within {near_percent:g}%", GREEN, "band")
    title = f"{len(result.estimates):,} studies with this plan"
    spread, counts = canvas.frame(
        Panel(title, "Estimated number of flies", "Studies (%)", (0, 3 * truth), (0, top), keys),
        _tally_panel("The average study", ceiling(1.2 * max(result.average), 0.3 * truth)),
        note=OURS,
    )
    canvas.band(spread, truth * (1 + np.array([-1, 1]) * near_percent / 100), 0, top, GREEN)
    canvas.upright(spread, truth, INK, "--")
    canvas.curve(spread, np.repeat(edges, 2)[1:-1], np.repeat(shares, 2))
    if (beyond := 100 - shares.sum()) >= 3:
        words = f"{beyond:.0f}% give over {3 * truth:,},\nor no estimate"
        canvas.label(spread, 2.95 * truth, 0.95 * top, words, ha="right", va="top", bbox=None)
    _tally(canvas, counts, result.average, labelled=[2])


def unknown_island(canvas: Canvas, found: Sequence[recapture.Tally], truth: recapture.SmallIsland | None) -> None:
    """Each study's share of marks. Once the truth is known, a line shows the share on the whole island."""
    seen = [one for one in found if one.caught]
    marked, caught, recaught = np.array(seen, dtype=float).reshape(-1, 3).T
    share, margin = 100 * recaught / caught, 200 * np.sqrt(np.maximum(recaught * (1 - recaught / caught), 1)) / caught
    most = ceiling(1.3 * max((max(one) for one in found), default=0), 500)
    keys = Key("A study, with its margin of error", INK, "o"), *([Key("The truth", GREEN)] if truth else [])
    top = ceiling((share + margin).max(initial=0), 30)
    counts, studies = canvas.frame(
        _tally_panel("Your last study", most),
        Panel("All your studies", "Flies marked, M", "Marked in 2nd catch (%)", (0, most), (0, top), keys),
        note=OURS,
    )
    if not found:
        canvas.say(counts, "No study yet")
        return canvas.say(studies, "Each study adds a point here")
    _tally(canvas, counts, found[-1])
    canvas.spans(studies, marked, share - margin, share + margin, GREY)
    canvas.dots(studies, marked, share, markersize=7)
    for one, percent in list(zip(seen, share, strict=True))[-3:]:
        canvas.label(studies, one.marked + most / 40, percent, f"{one.recaught} of {one.caught}", va="center")
    if truth:
        canvas.line(studies, [0, truth.flies], [0, 100], GREEN, linewidth=2)
