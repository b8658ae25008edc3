"""The small maps of lesson 5, against the lattice engine, the plain twin and closed forms."""

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from tests.twins import patches as twin
from tsetse_explore.engines import patches
from tsetse_explore.engines.patches import regions, sources

VALLEY = patches.VALLEY


def agrees(happened, chance):
    return abs(np.mean(happened) - chance) <= 4 * np.sqrt(chance * (1 - chance) / np.size(happened))


def numbered(names):
    return [patches.LINK_NAMES.index(name) for name in names.split()]


def test_the_exact_chain_and_the_runs_agree_with_the_lattice_engine():
    p = patches.Parameters(side=3, edge_removal=0, steps=20)
    weights = patches.Region(tuple(map(tuple, patches.lattice(p).xy_km))).weights
    exact = regions.empty_by_step(weights, p.patch_extinction, 20)
    counts = patches.outcomes(p, runs=8000)
    ours = regions.history(weights, p.patch_extinction, np.random.default_rng(1).random((20, 8000, 9))).sum(axis=2)
    assert 0.1 < exact[20] < 0.9
    for step in (3, 10, 20):
        assert agrees(counts[:, step] == 0, exact[step]) and agrees(ours[step] == 0, exact[step])


def test_a_cut_valley_agrees_with_the_plain_twin():
    p, rng = patches.Parameters(steps=20), np.random.default_rng(2)
    result = patches.cut(numbered("BC CG"), loss=p.patch_extinction)
    side = np.isin(range(12), [2, 3])
    apart = np.linalg.norm(VALLEY.xy_km[:, None] - VALLEY.xy_km, axis=2)
    empty = [twin.occupancy(p, side[:, None] == side, apart, rng)[-1] == 0 for _ in range(1000)]
    assert agrees(empty, result.by_step[-1])


def test_with_every_link_cut_the_chance_has_a_closed_form():
    assert patches.cut(range(17), loss=0.3).by_step == pytest.approx((1 - 0.7 ** np.arange(21)) ** 12)


def test_groups_are_scipys_and_a_cut_matters_only_if_it_splits_one():
    rng = np.random.default_rng(3)
    for _ in range(25):
        cuts = rng.permutation(17)[: rng.integers(3, 12)].tolist()
        kept = np.delete(VALLEY.links, cuts, axis=0)
        count, labels = csgraph.connected_components(coo_array((np.ones(len(kept)), kept.T), (12, 12)), directed=False)
        before, after = patches.cut(cuts[:-1]), patches.cut(cuts)
        assert set(after.groups) == {tuple(np.flatnonzero(labels == label)) for label in range(count)}
        assert (after.by_step[-1] != before.by_step[-1]) == (len(after.groups) > len(before.groups))


@pytest.mark.parametrize("seed", range(4))
def test_every_refill_comes_from_a_patch_with_flies_and_mostly_a_near_one(seed):
    result, xy = patches.watch(patches.Scrub(), seed=seed), patches.FARMLAND.xy_km
    step, patch = np.nonzero(result.came_from >= 0)
    origin, table = result.came_from[step, patch], result.table()
    assert result.occupied[step, origin].all() and not result.occupied[step, patch].any()
    assert (table["refilled"] - table["emptied"])[1:].tolist() == np.diff(table["patches_with_flies"]).tolist()
    assert np.median(np.hypot(*(xy[origin] - xy[patch]).T)) < 2.5


def test_without_crossing_no_patch_is_refilled():
    p = patches.Scrub(loss=0.05, crossing=False)
    assert (patches.watch(p).came_from == -1).all()
    assert patches.patches_left(p, runs=2000).mean() == pytest.approx(24 * 0.95**20, abs=4 * 2.35 / 2000**0.5)


def test_flies_last_unless_the_source_is_sprayed():
    rng, misled = np.random.default_rng(4), 0
    for seed in range(300):
        hidden, sprayed = patches.unknown_source(rng), rng.permutation(12)[: rng.integers(1, 7)].tolist()
        trial = patches.spray(hidden, sprayed, seed)
        assert not trial.caught[:, sprayed].any()
        misled += hidden.patch not in patches.suspects([trial])
    assert misled <= 3


def test_suspects_and_look_alikes_follow_the_trials():
    lasted, died = np.ones((sources.STEPS, 12), bool), np.zeros((sources.STEPS, 12), bool)
    found = [patches.Spraying((0, 1, 2, 3), died), patches.Spraying((0, 7), lasted)]
    assert patches.suspects(found) == patches.look_alikes(found, 2) == [1, 2, 3]
    assert (patches.next_spraying(found), patches.look_alikes(found, 7)) == ([1], [7])


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: patches.cut([17]), "links"),
        (lambda: patches.cut([], loss=2), "loss"),
        (lambda: patches.spray(patches.Source(12, 1), [], 1), "patch"),
        (lambda: patches.spray(patches.Source(0, 1), [3, 3], 1), "sprayed"),
        (lambda: patches.patches_left(patches.Scrub(), runs=0), "runs"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ValueError, match=f"^{name} .* must be"):
        call()
