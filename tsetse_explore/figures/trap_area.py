"""Lesson 1's figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tsetse_explore.engines import traps
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.figures.canvas import Canvas
from tsetse_explore.figures.style import BLUE, GREEN, GREY, INK, RED, SERIES, Key, Panel, Scale, ceiling

_TURN = np.linspace(0, 2 * np.pi, 73)
_CIRCLES = {50: ":", 80: "--", 95: "-"}
_SHARE = "Share of the catch (%)"


def _reach_km(p: traps.Parameters) -> float:
    """A map's half width, in a few steps so that it seldom jumps."""
    needed = 1.7 * traps.diffusion_distance_km(p.step_length_m, p.days) + np.abs(p.trap_cells).max() * traps.CELL_KM
    return next((km for km in (4.0, 7.0, 12.0) if km >= needed), ceiling(needed))


def _map_panel(title: str, reach: float, scale: Scale, *keys: Key, width: float = 1.05) -> Panel:
    edge = (-reach - traps.CELL_KM / 2, reach + traps.CELL_KM / 2)
    return Panel(title, "East (km)", "North (km)", edge, edge, keys, is_map=True, scale=scale, width=width)


def _paint(canvas: Canvas, axes: Axes, cells: Floats, reach: float, least: float) -> None:
    centre = len(cells) // 2
    half = min(round(reach / traps.CELL_KM), centre)
    window, edge = (
        cells[centre - half : centre + half + 1, centre - half : centre + half + 1],
        (half + 0.5) * traps.CELL_KM,
    )
    canvas.cells(axes, np.where(window >= least, window, np.nan), (-edge, edge), (-edge, edge))


def _mark_traps(canvas: Canvas, axes: Axes, p: traps.Parameters) -> None:
    east, north = np.array(p.trap_cells).T * traps.CELL_KM
    canvas.dots(axes, east, north, INK, "^", markersize=8, markeredgecolor="white")


def _origins(canvas: Canvas, axes: Axes, origins: traps.Origins, reach: float) -> None:
    _paint(canvas, axes, 100 * origins.catch / origins.total_catch, reach, 0.01)
    for percent, style in _CIRCLES.items():
        radius = origins.radius_km(percent)
        canvas.line(axes, radius * np.cos(_TURN), radius * np.sin(_TURN), INK, style)
    _mark_traps(canvas, axes, origins.parameters)


def _origins_panel(reach: float, *keys: Key) -> Panel:
    circles = (Key(f"{percent}%", INK, style) for percent, style in _CIRCLES.items())
    scale = Scale("Share of the catch per cell (%)", "YlOrBr", (0.01, 100), log=True)
    return _map_panel("Where the flies came from", reach, scale, *circles, Key("Trap", INK, "^"), *keys)


def _staircase(origins: traps.Origins, limit: float) -> tuple[Floats, Floats]:
    """The share within each radius. It steps, as a whole ring of cells comes inside at once."""
    radii, percent = (values[origins.curve[0] <= limit] for values in origins.curve)
    return np.append(np.repeat(radii, 2), limit), np.append(0, np.repeat(percent, 2))


def origin_map(canvas: Canvas, result: traps.Origins) -> None:
    p, reach = result.parameters, _reach_km(result.parameters)
    keys = Key("Model", BLUE), Key("Rule of thumb", RED, "D")
    plan, curve = canvas.frame(
        _origins_panel(reach), Panel("How much came from how near", "Radius (km)", _SHARE, (0, reach), (0, 103), keys)
    )
    _origins(canvas, plan, result, reach)
    canvas.curve(curve, *_staircase(result, reach))
    rule = [traps.rule_of_thumb_km(percent, step_length_m=p.step_length_m, days=p.days) for percent in _CIRCLES]
    canvas.dots(curve, rule, list(_CIRCLES), RED, "D", markersize=7, zorder=4)


def spread(canvas: Canvas, result: traps.Release) -> None:
    reach, table, centre = _reach_km(result.parameters), result.table(), len(result.flies) // 2
    top = ceiling(result.flies.max(), 5)
    plan, section, distance = canvas.frame(
        _map_panel("100 marked flies", reach, Scale("Flies per cell", "YlOrBr", (0.01, 100), log=True), width=1.3),
        Panel(
            "Two directions",
            "Distance (km)",
            "Flies per cell",
            (0, reach),
            (0, top),
            (Key("East", BLUE), Key("North-east", GREEN, "o")),
        ),
        Panel(
            "Mean distance",
            "Days since release",
            "Distance (km)",
            (0, max(30, len(table) - 1)),
            (0, ceiling(table["d_root_t_km"].max(), 3)),
            (Key("Model", BLUE), Key("d√t", RED, "--")),
        ),
    )
    _paint(canvas, plan, result.flies, reach, 0.01)
    km = np.arange(centre + 1) * traps.CELL_KM
    canvas.curve(section, km, result.flies[centre, centre:])
    canvas.dots(section, km * np.sqrt(2), np.diag(result.flies)[centre:], GREEN, markersize=6, zorder=4)
    canvas.curve(distance, table["day"], table["mean_distance_km"])
    canvas.line(distance, table["day"], table["d_root_t_km"], RED, "--", zorder=4)


def rule_of_thumb(canvas: Canvas, runs: Mapping[int, traps.Origins]) -> None:
    """Figures 4 and 5, for runs of several lengths in days."""
    keys = tuple(Key(f"{days} days", colour) for days, colour in zip(runs, SERIES, strict=False))
    reach = _reach_km(runs[max(runs)].parameters)
    by_area, by_multiple = canvas.frame(
        Panel(
            "By area (Figure 4)", "Area around the trap (km²)", _SHARE, (0, round(np.pi * reach**2, -1)), (0, 103), keys
        ),
        Panel(
            "By distance moved (Figure 5)",
            "Radius, in multiples of D = d√t",
            _SHARE,
            (0, 2.5),
            (0, 103),
            (Key("Rule of thumb", INK, "D"),),
        ),
    )
    for (days, origins), colour in zip(runs.items(), SERIES, strict=False):
        radii, percent = _staircase(origins, 1.5 * reach)
        canvas.curve(by_area, np.pi * radii**2, percent, colour, linewidth=1.8)
        moved = traps.diffusion_distance_km(origins.parameters.step_length_m, days)
        canvas.curve(by_multiple, radii / moved, percent, colour, linewidth=1.8)
    canvas.dots(by_multiple, [0.5, 1, 1.5, 2], [50, 80, 95, 100], INK, "D", markersize=7, zorder=4)


def layout(canvas: Canvas, result: traps.Origins) -> None:
    """Figure 6, with the area that De Meeûs et al. would take to hold the whole catch."""
    claimed = traps.de_meeus_radius_km(result.parameters)
    reach = max(_reach_km(result.parameters), 12.0 if claimed > 7 else 7.0 if claimed > 4 else 0)
    keys = Key("Model", BLUE), Key("De Meeûs: the whole catch", RED, "o")
    plan, curve = canvas.frame(
        _origins_panel(reach, Key("De Meeûs", RED)),
        Panel(
            "Pooled catch", "Area around the centre (km²)", _SHARE, (0, round(np.pi * reach**2 + 5, -1)), (0, 104), keys
        ),
    )
    _origins(canvas, plan, result, reach)
    for colour, width in (("white", 5), (RED, 2)):
        canvas.line(plan, claimed * np.cos(_TURN), claimed * np.sin(_TURN), colour, linewidth=width)
    radii, percent = _staircase(result, 1.1 * reach)
    canvas.curve(curve, np.pi * radii**2, percent)
    canvas.dots(curve, [np.pi * claimed**2], [100], RED, markersize=9, zorder=4)


def competition(canvas: Canvas, depletion: traps.Depletion, by_spacing: pd.DataFrame, spacing_km: float) -> None:
    reach, keys = 7.0, (Key("Centre trap", BLUE), Key("Each outer trap", GREEN, "--"))
    lowest = 100 - ceiling(100 - by_spacing["centre_percent"].min(), 20)
    plan, curve = canvas.frame(
        _map_panel("The hole that traps make", reach, Scale("Flies missing (%)", "PuBu", (0.1, 100), log=True)),
        Panel("Catch per trap", "Trap spacing (km)", "Catch, as % of a lone trap's", (0, 5), (lowest, 101), keys),
    )
    _paint(canvas, plan, 100 * depletion.removed, reach, 0.1)
    _mark_traps(canvas, plan, depletion.parameters)
    canvas.curve(curve, by_spacing["spacing_km"], by_spacing["centre_percent"])
    canvas.line(curve, by_spacing["spacing_km"], by_spacing["outer_percent"], GREEN, "--", linewidth=2)
    canvas.upright(curve, spacing_km)


def riverside(canvas: Canvas, river: traps.Origins, block: traps.Origins) -> None:
    reach, share = _reach_km(river.parameters), 100 * river.catch[0] / river.total_catch
    along, curve = canvas.frame(
        Panel(
            "Origins along the river",
            "Distance along the river (km)",
            "Share of the catch per cell (%)",
            (-reach, reach),
            (0, ceiling(share.max(), 50)),
            (Key("Trap", INK, "^"),),
        ),
        Panel(
            "River against open country",
            "Distance from the centre (km)",
            _SHARE,
            (0, reach),
            (0, 103),
            (Key("River", BLUE), Key("Open country", GREY, "--")),
        ),
    )
    km = (np.arange(len(share)) - len(share) // 2) * traps.CELL_KM
    canvas.band(along, km, 0, share, step="mid")
    canvas.curve(along, km, share, drawstyle="steps-mid")
    east = np.array(river.parameters.trap_cells)[:, 0] * traps.CELL_KM
    canvas.dots(along, east, np.full(len(east), 1.5), INK, "^", markersize=9)
    canvas.curve(curve, *_staircase(river, reach))
    canvas.line(curve, *_staircase(block, reach), GREY, "--")
