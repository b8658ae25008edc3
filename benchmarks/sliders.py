"""What a move of each live control costs, in processor time and in bytes."""

import gc
import io
import json
import multiprocessing
import os
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any
from unittest import mock

import numpy as np
from matplotlib.figure import Figure

from benchmarks.measure import duration, verdict
from tests.support import notebooks
from tsetse_explore.engines.parameters import no_progress
from tsetse_explore.figures import Canvas, layout
from tsetse_explore.figures.canvas import AXES_LAYERS, Layers
from tsetse_explore.ui.code import accepted
from tsetse_explore.ui.drawing import packed
from tsetse_explore.ui.experiment import Experiment

LAPTOP, PHONE = (layout.WIDE, 1), (layout.NARROW, 3)
POSITIONS, SWEEPS = 9, 3


def plain_figure() -> None:
    """Two panels, each with one labelled line, at the size of ours."""
    figure, x = Figure(figsize=(9, 3.85), dpi=100), np.linspace(0, 10, 200)
    for axes in figure.subplots(1, 2):
        axes.plot(x, np.sin(x))
        axes.set(title="A curve", xlabel="Day", ylabel="Flies")
    figure.savefig(io.BytesIO(), format="png")


def _seconds(work: Callable[..., Any], *arguments: Any) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def positions(control: dict[str, Any], sweep: int = 0) -> list[Any]:
    """Values from one end of a control to the other. Each sweep has its own, where the control has enough."""
    if control["kind"] == "choice":
        return [value for value, _ in control["options"]]
    if control["kind"] == "switch":
        return [False, True]
    if control["kind"] == "cells":
        far = control["reach"] - sweep
        return [[(x, y) for x in {-far, 0, far} for y in range(-rows, rows + 1)] for rows in (0, 1, 2)] + [[(sweep, 0)]]
    if control["kind"] == "picks":
        order = np.random.default_rng(sweep).permutation(control["count"]).tolist()
        return [order[:many] for many in np.linspace(0, control["most"] or control["count"], 4).astype(int)]
    count = int((control["max"] - control["min"]) / control["step"] + 1e-9) + 1
    stops = control["stops"] or [min(control["min"] + i * control["step"], control["max"]) for i in range(count)]
    spare = sweep if len(stops) >= POSITIONS * SWEEPS else 0
    places = np.linspace(0, len(stops) - 1, min(POSITIONS, len(stops))).round().astype(int)
    return [stops[at + spare if 2 * at < len(stops) else at - spare] for at in places]


class Mover:
    """Does for an explorer what a kernel does for a move: the model if it is affected, figure, sentence and layers."""

    def __init__(self, explorer: Any, canvas: Canvas) -> None:
        self.explorer, self.canvas, settings = explorer, canvas, explorer.settings
        given = accepted(explorer.model, settings.arguments(settings.defaults))
        if isinstance(explorer, Experiment):  # its controls design the next experiment, and run nothing
            given, self.first = {}, explorer.seen(explorer.with_experiment(explorer.trial, settings.defaults))
        else:
            self.first = explorer.model(**given, **accepted(explorer.model, {"progress": no_progress}))
        self.views = {name for name in settings.specs if (name in settings.inputs and name not in given) or not given}
        """Settings that only change how the result is shown. They are live even where the model needs a button."""
        every = explorer.form["controls"] + explorer.form["more"]
        self.controls = [control for control in every if not explorer.slow or control["name"] in self.views]

    def move(self, changes: dict[str, Any]) -> Layers:
        explorer, settings = self.explorer, self.explorer.settings
        arguments = settings.arguments(settings.defaults | settings.checked(changes))
        result = self.first if changes.keys() <= self.views else explorer.model(**accepted(explorer.model, arguments))
        scope = arguments | (result if isinstance(result, dict) else {"result": result})
        self.overlay = packed(explorer.figure(self.canvas, **accepted(explorer.figure, scope)))
        explorer.say(**accepted(explorer.say, scope))
        return self.canvas.layers()

    def costs(self, control: dict[str, Any]) -> list[float]:
        """Seconds at each position: the median of the sweeps, each of which starts with no axes kept."""
        sweeps = []
        for sweep in range(SWEEPS):
            AXES_LAYERS.clear()
            sweeps.append([_seconds(self.move, {control["name"]: value}) for value in positions(control, sweep)])
        return [statistics.median(seconds) for seconds in zip(*sweeps, strict=True)]


def movers(canvas: Canvas) -> Iterator[tuple[str, Mover]]:
    for name in notebooks.LESSONS:
        for key, explorer in notebooks.lesson(name).explorers.items():
            views = set(explorer.settings.specs) & set(explorer.settings.inputs)
            if not explorer.slow or views - set(accepted(explorer.model, explorer.settings.inputs)):
                yield f"{name[:2]} {key}", Mover(explorer, canvas)


def _report(lines: Callable[[], Iterator[str]]) -> list[str]:
    return list(lines())


def every_slider() -> Iterator[str]:
    """In a process set up like a served kernel, where BLAS has one thread and so none that spin."""
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    with mock.patch.dict(os.environ, threads), ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield from pool.submit(_report, _every_slider).result()


def _every_slider() -> Iterator[str]:
    """The plain figure is drawn before each control, so that a slow spell of the machine slows both."""
    costs, plain = {}, []
    for label, mover in movers(Canvas(*LAPTOP)):
        gc.freeze()  # as a served kernel does once a lesson is loaded
        for control in mover.controls:
            plain.append(_seconds(plain_figure))
            costs[f"{label} {control['name']}"] = mover.costs(control)
    limit, moves = statistics.median(plain), np.concatenate(list(costs.values()))
    typical, tail = np.quantile(moves, (0.5, 0.95))
    yield (
        f"{len(costs)} controls at {len(moves):,} positions: median {duration(typical)}, 95th percentile"
        f" {duration(tail)}, worst {duration(moves.max())}; a plain figure {duration(limit)}"
    )
    dearest = sorted(costs, key=lambda name: -max(costs[name]))
    over = sum(max(seconds) > limit for seconds in costs.values())
    yield f"{over} cost more than the plain figure at their worst position (target 0, {verdict(not over)})"
    for name in dearest[: over + 5]:
        yield f"{name}: median {duration(statistics.median(costs[name]))}, worst {duration(max(costs[name]))}"


def _bytes(overlay: dict[str, Any]) -> int:
    buffers: list[bytes] = []
    return len(json.dumps(overlay, default=buffers.append)) + sum(map(len, buffers))


def layer_bytes() -> Iterator[str]:
    """An explorer's size is the median over the middle position of each of its controls."""
    canvas = Canvas()
    found = dict(movers(canvas))
    for screen, (width, density), target in (("laptop", LAPTOP, 25), ("phone", PHONE, 60)):
        canvas.width, canvas.density, sizes = width, density, {}
        for label, mover in found.items():
            rows = []
            for control in mover.controls:
                values = positions(control)
                layers = mover.move({control["name"]: values[len(values) // 2]})
                rows.append((len(layers.data) + _bytes(mover.overlay), len(layers.axes), len(canvas.png())))
            sizes[label] = np.median(rows, axis=0) / 1000
        (data, axes, whole), worst = np.median(list(sizes.values()), axis=0), max(sizes, key=lambda key: sizes[key][0])
        yield (
            f"{screen}, median explorer: {data:.1f} kB a move against {whole:.0f} kB whole (target {target} kB,"
            f" {verdict(data <= target)}), and {axes:.0f} kB for new axes; worst, {worst}: {sizes[worst][0]:.0f} kB"
            f" against {sizes[worst][2]:.0f} kB"
        )
