"""The two layers: how true they are, how small, and that a canvas shared by many pages mixes nothing up."""

import gc
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.artist import Artist

from tests.figures.samples import SAMPLES, assert_true_to_the_whole, composed, curves, drawn, maps, opened
from tsetse_explore.figures import Canvas, backdrop, palette, png
from tsetse_explore.figures.canvas import AXES_LAYERS
from tsetse_explore.figures.store import Store
from tsetse_explore.figures.style import Panel

SCREENS = [(900, 1), (380, 3), (900, 1.5)]


@pytest.mark.parametrize("screen", SCREENS, ids=str)
def test_the_layers_compose_to_the_whole_picture(sample, screen):
    canvas = drawn(sample, *screen)
    layers = assert_true_to_the_whole(canvas)
    assert np.asarray(opened(layers.axes))[..., 3].min() == 255
    assert not np.asarray(opened(layers.data))[:30, :, 3].any(), "the titles are in the axes layer only"


def test_maps_and_colour_bars_have_no_bands():
    """Two whole colour maps share one palette here. An area that should be flat is never far from its own colour."""
    canvas = drawn(maps)
    whole = np.asarray(opened(canvas.png()), dtype=int)
    flat = (whole[:, 2:] == whole[:, 1:-1]).all(axis=2) & (whole[:, :-2] == whole[:, 1:-1]).all(axis=2)
    assert np.abs(composed(canvas.layers()) - whole)[:, 1:-1][flat].max() <= 12


def test_few_colours_are_kept_exactly():
    rng = np.random.default_rng(1)
    picture = rng.integers(256, size=(256, 4), dtype=np.uint8)[rng.integers(256, size=(40, 70))]
    assert np.array_equal(opened(png.encode_small(picture)), picture)


def test_the_key_names_the_axes_and_nothing_else():
    canvas = drawn(curves)
    first = canvas.layers()
    canvas.level(canvas._axes[0], 0.3)
    assert canvas.layers().key == first.key and canvas.layers().data != first.data
    others = [drawn(curves, 380), drawn(curves, 900, 2), drawn(lambda c: curves(c, top=2))]
    others.append(drawn(lambda c: c.frame(*canvas.traces.panels, note="Field data")))
    assert len({first.key, *(other.layers().key for other in others)}) == 5


def test_another_process_gives_the_same_key_and_loads_no_compiler():
    code = (
        "import sys; from tests.figures.samples import *; print(drawn(maps).layers().key, 'numba' in sys.modules,"
        " 'matplotlib.pyplot' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert said.split() == [drawn(maps).layers().key, "False", "False"]


def test_a_shared_canvas_draws_what_a_new_one_would():
    turns = [(figure, screen) for screen in SCREENS[:2] for figure in SAMPLES.values()]
    expected = [drawn(figure, *screen).layers() for figure, screen in turns]
    AXES_LAYERS.clear()
    shared = Canvas()
    for turn in np.random.default_rng(2).permutation(3 * len(turns)) % len(turns):
        figure, (shared.width, shared.density) = turns[turn]
        figure(shared)
        assert shared.layers() == expected[turn]


def test_axes_that_come_back_are_not_painted_again(monkeypatch):
    canvas, painted, paint = Canvas(), [], backdrop.paint
    AXES_LAYERS.clear()
    monkeypatch.setattr(backdrop, "paint", lambda *given: painted.append(paint(*given)))
    for figure in 3 * [curves, maps]:
        figure(canvas)
        canvas.layers()
    assert len(painted) == 2


def test_memory_stays_level_while_the_axes_keep_changing(monkeypatch):
    for store in (AXES_LAYERS, backdrop.STAMPS):
        store.clear()
        monkeypatch.setattr(store, "most_bytes", 100_000)
    canvas, artists = Canvas(), []
    for top in range(1, 25):
        (axes,) = canvas.frame(Panel(f"Run {top}", "Day", "Flies", (0, 1), (0, top)))
        axes.bar([0.5], [1])
        axes.imshow([[1]])
        canvas.layers()
        if top % 12 == 0:
            gc.collect()
            artists.append(sum(issubclass(type(thing), Artist) for thing in gc.get_objects()))
    assert artists[1] <= artists[0]
    assert 50_000 < AXES_LAYERS.bytes <= 100_000 and 50_000 < backdrop.STAMPS.bytes <= 100_000


def test_a_store_forgets_what_was_used_longest_ago():
    store = Store(4, len)
    for key in "abac":
        store.get(key, lambda: "..")
    assert [store.get(key, str) for key in "abc"] == ["..", "", ".."]
    assert store.get("too large", lambda: "12345") == "12345" and store.bytes == 0


@pytest.mark.parametrize("count", [0, 1, 5000])
def test_the_quick_sort_is_numpys_stable_one(count):
    values = np.random.default_rng(4).choice(np.uint32([0, 1, 77, 2**31, 2**32 - 1]), count)
    in_order, order = palette.sorted_with_order(values)
    assert np.array_equal(order, values.argsort(kind="stable")) and np.array_equal(in_order, values[order])
