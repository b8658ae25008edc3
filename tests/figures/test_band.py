import io

import numpy as np
import pytest
from PIL import Image

from tsetse_explore.figures import Canvas
from tsetse_explore.figures.style import BLUE, Panel


@pytest.mark.parametrize("step", [None, "post", "mid"])
@pytest.mark.parametrize("gap", [[], [0], [4, 5]])
def test_a_band_covers_what_matplotlibs_does(step, gap):
    high, pictures = np.random.default_rng(1).uniform(2, 12, 10), []
    high[gap] = np.nan
    for ours in (True, False):
        (axes,) = (canvas := Canvas()).frame(Panel("A", "x", "y", (0, 9), (0, 10)))
        if ours:
            canvas.band(axes, np.arange(10), 1, high, step=step)
        else:
            axes.fill_between(np.arange(10), 1, high, step=step, color=BLUE, alpha=0.22, linewidth=0)
        pictures.append(np.asarray(Image.open(io.BytesIO(canvas.png())), float))
    assert (np.abs(pictures[0] - pictures[1]).max(axis=2) > 20).mean() < 0.005
