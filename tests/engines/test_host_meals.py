"""Single hungry flies, against the paper's starvation rate and their own exact average."""

import math

import numpy as np
import pytest

from tsetse_explore.engines import hosts, life_cycle
from tsetse_explore.engines.hosts import meals


@pytest.mark.parametrize("removed", range(0, 95, 10))
def test_they_starve_within_15_percent_of_the_papers_rate(removed):
    p = hosts.Hunt(removed_percent=removed, days=120)
    alive = hosts.share_alive(p)
    paper = life_cycle.starvation_rate(p.hosts_left / meals.WOOD_KM**2)
    assert math.log(alive[60] / alive[120]) / 60 == pytest.approx(paper, rel=0.15)


@pytest.mark.parametrize("removed", [0, 50, 90])
def test_many_flies_follow_the_exact_average(removed):
    p = hosts.Hunt(removed_percent=removed, flies=5000)
    assert hosts.feed(p, seed=removed).alive / p.flies == pytest.approx(hosts.share_alive(p), abs=0.025)


def test_with_no_hosts_the_last_fly_dies_nine_days_after_the_last_meal():
    alive = hosts.feed(hosts.Hunt(removed_percent=100, hunt_day=5, flies=500)).alive
    assert alive[4 + 8] > 0 == alive[4 + 9]


@pytest.mark.parametrize("seed", range(6))
def test_flies_stay_in_the_wood_feed_at_living_hosts_and_stay_dead(seed):
    p = hosts.Hunt(removed_percent=np.random.default_rng(seed).uniform(0, 90))
    run = hosts.feed(p, seed)
    assert 0 <= run.km.min() <= run.km.max() <= meals.WOOD_KM
    dead = run.state[:-1] == meals.STARVED
    assert (run.state[1:][dead] == meals.STARVED).all() and np.allclose(run.km[1:][dead], run.km[:-1][dead])
    late = run.km[p.hunt_day + meals.REST_DAYS :][run.state[p.hunt_day + meals.REST_DAYS :] == meals.FED]
    assert np.linalg.norm(late[:, None] - run.hosts_km[: p.hosts_left], axis=2).min(axis=1).max() < 0.4
    assert (run.table().drop(columns="hosts").sum(axis=1) == p.flies).all()


def test_too_much_work_is_refused():
    with pytest.raises(ValueError, match="too many flies"):
        hosts.feed(hosts.Hunt(flies=100_000, days=365))
