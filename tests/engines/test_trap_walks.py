"""Lesson 1's additions, against the paper's model and closed forms."""

import math

import numpy as np
import pytest

from tsetse_explore.engines import traps


@pytest.mark.parametrize("step", [395, 700])
def test_many_single_flies_give_the_papers_catch_and_origins(step):
    wood = traps.Wood(days=12, step_length_m=step, efficiency=0.1, flies=300_000, width_km=12)
    walks = traps.walk(wood)
    grid = traps.run(traps.Parameters(days=12, step_length_m=step, natural_mortality=0))
    per_cell = wood.flies * (traps.CELL_KM / wood.width_km) ** 2
    expected = grid.total_catch * per_cell / traps.FLIES_PER_CELL
    assert abs(walks.caught.sum() - expected) < 3 * math.sqrt(expected)
    radius = grid.radius_km(80) + 0.05
    assert 100 * np.mean(walks.start_km[walks.caught] < radius) == pytest.approx(grid.percent_within(radius), abs=6)


def test_mean_distance_is_d_root_t():
    km = traps.walk(traps.Wood(days=25, flies=20_000, width_km=1000)).km
    for day in (1, 9, 25):
        assert np.hypot(*(km[day] - km[0]).T).mean() == pytest.approx(0.4 * math.sqrt(day), rel=0.015)


@pytest.mark.parametrize("seed", range(5))
def test_flies_stay_in_the_wood_and_a_longer_run_begins_as_a_shorter_did(seed):
    wood = traps.Wood(days=30, step_length_m=100 + 200 * seed)
    long, short = traps.walk(wood, seed), traps.walk(wood.but(days=7), seed)
    assert np.abs(long.km).max() <= wood.width_km / 2 and np.array_equal(long.km[:8], short.km)
    assert np.array_equal(long.caught_on <= 7, short.caught) and not long.km[-1, long.caught].any()


def test_a_search_finds_what_the_papers_release_spreads():
    found = traps.search(395, flies=400_000, days=20, seed=1)
    assert found.mean_km == pytest.approx(traps.mean_distance_km(days=20), rel=0.01)
    assert len(found.km) == pytest.approx(400_000 * 0.25 * 0.97**20, rel=0.01)


def test_the_stated_error_is_the_scatter_of_the_estimates_and_waiting_makes_it_worse():
    def scatter(days):
        return np.std([traps.step_from([traps.search(600, 300, days, seed)]) for seed in range(400)]) / 600

    assert scatter(9) == pytest.approx(traps.step_error(300, 9), rel=0.1)
    assert scatter(36) > 1.3 * scatter(9)
    assert math.isnan(traps.step_from([traps.search(600, 1, 365, 1)]))


def sites(*cells):
    return [traps.SITES.index(cell) for cell in cells]


def test_the_walk_is_the_shortest_whatever_the_order_and_the_catch_is_the_papers():
    square = sites((0, 0), (2, 2), (0, 2), (2, 0))
    assert traps.place(square).walk_km == traps.place(square[::-1]).walk_km == 4
    backwards = traps.run(traps.STRONG_TRAPS.but(trap_cells=[traps.SITES[site] for site in square]))
    assert traps.place(square).total_catch == pytest.approx(backwards.total_catch)
    assert (traps.place([]).total_catch, traps.place([]).walk_km, traps.place([3]).walk_km) == (0, 0, 0)
    with pytest.raises(ValueError, match="up to 5 different"):
        traps.place(range(6))
