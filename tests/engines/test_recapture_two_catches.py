"""The small island: counts against single flies, closed forms, and the Antelope Island engine's Jolly-Seber."""

import math

import numpy as np
import pytest
from scipy import stats

from tsetse_explore.engines import recapture
from tsetse_explore.engines.recapture import Plan, SmallIsland, Tally, mixing, surveys


def random_study(seed):
    rng = np.random.default_rng(seed)
    island = SmallIsland(
        flies=40_000,
        step_length_m=rng.uniform(50, 900),
        mortality=rng.uniform(0, 0.1),
        efficiency=rng.uniform(0.05, 0.5),
        square_percent=rng.uniform(5, 90),
    )
    return island, Plan(**{name: int(rng.integers(1, 9)) for name in Plan.specs()})


@pytest.mark.parametrize("seed", range(8))
def test_single_flies_give_the_counts_that_the_chances_predict(seed):
    island, plan = random_study(seed)
    chances = np.array(surveys.chances(island, plan))
    error = np.sqrt(island.flies * chances * (1 - chances))
    for tally in (recapture.follow(island, plan, seed).tally, recapture.survey(island, plan, seed)):
        assert (np.abs(np.array(tally) - island.flies * chances) < 4 * error).all()


def test_repeated_counts_scatter_as_repeated_flights_do():
    island, plan = SmallIsland(flies=400, efficiency=0.3, mortality=0.08), Plan(wait_days=3)
    flown = [recapture.follow(island, plan, seed).tally.estimate for seed in range(400)]
    assert stats.ks_2samp(flown, recapture.repeat(island, plan).estimates).pvalue > 0.01
    assert stats.ks_2samp(flown, recapture.repeat(island, plan.but(wait_days=4)).estimates).pvalue < 0.01


def test_marked_flies_start_in_the_square_and_end_evenly_spread():
    island = SmallIsland()
    shares = [island.share_in_square(days) for days in range(40)]
    assert shares[0] == pytest.approx(1, abs=0.002) and shares[-1] == pytest.approx(0.25)
    assert (np.diff(shares) < 0).all()
    assert island.but(square_percent=100).share_in_square(1) == pytest.approx(1)


def test_the_error_of_a_mixed_and_closed_island_is_sebers():
    island, plan = SmallIsland(flies=20_000, mortality=0), Plan(first_people=9, second_people=5, wait_days=100)
    many = recapture.repeat(island, plan)
    M, n, m = many.counts.mean(axis=1)
    assert many.middle == pytest.approx(20_000, rel=0.005)
    assert many.estimates.std() == pytest.approx(math.sqrt(M * n * (M - m) * (n - m) / m**3), rel=0.03)
    assert recapture.chance_error(island, plan) == pytest.approx(many.estimates.std() / 20_000, rel=0.03)
    assert many.percent_within(100 * recapture.chance_error(island, plan)) == pytest.approx(68.3, abs=2)


def test_jolly_seber_gives_the_same_estimate_when_it_finds_every_marked_fly_alive():
    flights = recapture.follow(SmallIsland(mortality=0), Plan())
    histories = flights.table().assign(a_last_catch_of_all=1)
    assert recapture.jolly_seber(histories, bias_corrected=False)["population"][2] == pytest.approx(
        flights.tally.estimate
    )


def test_flies_stay_on_the_island_and_a_longer_wait_begins_as_a_shorter_one_did():
    short, long = (recapture.follow(SmallIsland(flies=300), Plan(wait_days=days), 4) for days in (3, 12))
    assert np.abs(long.km).max() <= mixing.WIDTH_KM / 2
    assert np.array_equal(long.km[: len(short.km)], short.km)
    assert np.array_equal(long.bears_mark[: len(short.km)], short.bears_mark)
    assert not long.bears_mark[: mixing.DAYS_BEFORE].any()


def test_with_no_fly_caught_again_there_is_no_estimate():
    dying = SmallIsland(mortality=1)
    many = recapture.repeat(dying, Plan(), studies=20)
    assert many.middle == math.inf and many.percent_within(100) == 0 and many.table()["estimate"].isna().all()
    assert math.isnan(Tally(5, 5, 0).estimate) and math.isnan(recapture.chance_error(dying, Plan()))
    assert math.isnan(recapture.pooled_estimate([Tally(5, 5, 0)]))
    assert recapture.pooled_estimate([Tally(10, 10, 0), Tally(20, 30, 7)]) == 100


def test_bad_input_is_refused_by_name():
    with pytest.raises(ValueError, match="Use `survey`"):
        recapture.follow(SmallIsland(flies=10_000_000), Plan())
    with pytest.raises(ValueError, match="studies"):
        recapture.repeat(SmallIsland(), Plan(), studies=0)
    with pytest.raises(ValueError, match="wait_days"):
        Plan(wait_days=0)
