"""The crash with five causes, against the paper's equations run forwards."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tsetse_explore.engines import hosts
from tsetse_explore.engines.hosts import crashes

PAPER = hosts.Parameters()
RATES = ["adult_mortality", "larviposition_rate", "pupal_mortality"]


def site(seed, cause):
    return hosts.unknown_crash(np.random.default_rng(seed))._replace(cause=cause)


@pytest.mark.parametrize("cause", hosts.CAUSES)
def test_the_rates_run_forwards_give_the_fall_and_the_share_of_old_flies(cause):
    crash = site(1, cause)
    history = hosts.crash_history(crash)
    rates, days = history[RATES].to_numpy().T, history.index.to_numpy()

    def slopes(day, state):
        deaths, larvae, pupal = (np.interp(day, days, rate) for rate in rates)
        pupae, adults, _ = state
        emerging = PAPER.emergence_rate * pupae
        return larvae * adults / 2 - emerging - pupal * pupae, emerging - deaths * adults, deaths

    start = history["pupae"][0], 1, 0
    pupae, adults, risk = solve_ivp(slopes, (0, days[-1]), start, t_eval=days, rtol=1e-6, atol=1e-10, max_step=5).y
    assert adults == pytest.approx(history["adults"].to_numpy(), rel=0.01)
    assert pupae == pytest.approx(history["pupae"].to_numpy(), rel=0.01)
    middles = np.arange(45, days[-1], 30)
    old = adults[middles - 30] * np.exp(risk[middles - 30] - risk[middles]) / adults[middles]
    assert old == pytest.approx(hosts.true_shares(crash)["old"][1:].to_numpy(), rel=0.01)


@pytest.mark.parametrize("cause", ["starvation", "poison", "births", "pupae"])
def test_the_papers_model_is_steady_at_the_first_rates_and_falls_as_fast_at_the_last(cause):
    crash = site(2, cause)
    history = hosts.crash_history(crash)
    for day, growth in ((0, 0), (720, -crash.fall_rate)):
        deaths, larvae, pupal = history.loc[day, RATES]
        p = PAPER.but(host_density=1000, background_mortality=deaths, larviposition_rate=larvae, pupal_mortality=pupal)
        assert hosts.growth_rate(p) == pytest.approx(growth, abs=3e-5)


@pytest.mark.parametrize("seed", range(12))
def test_every_cause_gives_the_same_catches_possible_rates_and_its_own_signs(seed):
    assert len({hosts.crash_catches(site(seed, cause)).tobytes() for cause in hosts.CAUSES}) == 1
    for cause in hosts.CAUSES:
        crash = site(seed, cause)
        history, shares = hosts.crash_history(crash), hosts.true_shares(crash)
        assert history.min().min() > 0 and (history["starvation_rate"] < history["adult_mortality"]).all()
        assert 0 < shares.min().min() <= shares.max().max() < 1
        change = shares.loc[crash.steady_months + 4] - shares.loc[1]
        assert {test: np.sign(by) for test, by in change.items() if abs(by) > 1e-4} == crashes.SIGNS[cause]


def test_a_margin_is_wilsons_interval():
    from scipy.stats import binomtest

    for counted, examined in ((0, 5), (7, 20), (130, 400)):
        theirs = binomtest(counted, examined).proportion_ci(method="wilson")
        assert hosts.Sample("old", 1, examined, counted).margin == pytest.approx(100 * np.array(theirs), abs=0.01)


def test_only_a_test_done_before_and_during_the_fall_rules_anything_out():
    crash = site(3, "poison")
    during = crash.steady_months + 4

    def rivals(*designs):
        return hosts.rivals_untested(crash, [hosts.examine(crash, *design, seed=1) for design in designs])

    assert len(rivals(("old", during), ("old", during + 1), ("thin", 1), ("thin", 2))) == 4
    assert rivals(("old", 1), ("old", during)) == ["starvation"]
    assert rivals(("old", 1), ("old", during), ("thin", during), ("thin", 2)) == []
    assert len(rivals(("old", 1), ("old", 24), ("thin", 1), ("thin", 24))) == 4, "the last samples are tiny"
    assert len(rivals(("old", during - 2), ("old", during), ("thin", during - 2), ("thin", during))) == 4


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="month .* from 1 to 24"):
        hosts.examine(site(1, "poison"), "old", 25, 1)
    with pytest.raises(ValueError, match="cause .* must be one of"):
        hosts.crash_history(site(1, "drought"))
