import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from tests.twins import hosts as plain
from tsetse_explore import analysis, data
from tsetse_explore.engines import hosts
from tsetse_explore.engines.hosts import agents, draws
from tsetse_explore.published.host_density import AUTHORS_PRCC, NETLOGO_MEANS

PAPER = hosts.Parameters()


@pytest.fixture(scope="module")
def nagupande(field_folder):
    return hosts.Record.from_table(data.load("nagupande").table)


@pytest.fixture(scope="module")
def netlogo(reference):
    return pd.read_csv(reference / "nagupande_netlogo_runs_2_to_10.csv", index_col="day")


@pytest.fixture(scope="module")
def simulated():
    truth = hosts.predict(PAPER.but(search_efficiency=0.15, background_mortality=0.02), hosts.CATCH_DAYS)
    return hosts.Record(hosts.CATCH_DAYS, np.random.default_rng(1).poisson(truth))


@pytest.mark.parametrize("seed", range(12))
def test_ode_matches_lsoda(seed):
    rng = np.random.default_rng(seed)
    p = PAPER.but(
        search_efficiency=rng.uniform(0.03, 1),
        background_mortality=rng.uniform(0.002, 0.06),
        host_density=rng.uniform(0.5, 20),
        pupal_stages=rng.choice([1, 3, 20]),
        density_dependence=rng.choice([0, 1e-5, 1e-2]),
        starting_pupae=rng.choice([0, 500]),
    )
    solved = hosts.solve(p)
    assert plain.error(solved[["pupae", "adults"]].to_numpy(), plain.lsoda(p)) < 1e-5
    assert solved["hosts"].to_numpy() == pytest.approx(
        [541 * p.host_density * plain.host_share(d) for d in solved.index]
    )


@pytest.mark.parametrize("stages", [1, 20])
def test_growth_rate_and_critical_density_agree_with_the_solver(stages):
    p = PAPER.but(hunting=False, pupal_stages=stages)
    adults = hosts.solve(p)["adults"]
    assert np.log(adults[2055] / adults[1555]) / 500 == pytest.approx(hosts.growth_rate(p), abs=1e-8)
    adults = hosts.solve(p.but(host_density=hosts.critical_host_density(p)))["adults"]
    assert adults[2055] == pytest.approx(adults[1555], rel=1e-5)
    assert hosts.critical_host_density(p.but(background_mortality=0.06)) == np.inf


def test_overflow_is_an_error_not_a_nan():
    with pytest.raises(ValueError, match="outgrows"):
        hosts.solve(
            PAPER.but(
                larviposition_rate=1,
                emergence_rate=1,
                hunting=False,
                starting_adults=1e6,
                host_density=99,
                background_mortality=0,
                pupal_mortality=0,
            )
        )


def test_removal_recovers_exact_kills_and_refuses_rising_ones():
    month = np.arange(1, 41)
    found = hosts.fit_removal(900 * (np.exp(-0.1 * (month - 1)) - np.exp(-0.1 * month)), host_growth=0.01)
    assert (found.k1, found.k2, found.initial_hosts) == pytest.approx((900, 0.1, 900 / 1.1))
    with pytest.raises(ValueError, match="do not fall"):
        hosts.fit_removal([1, 2, 3, 4])


def test_the_removal_interval_ends_where_the_likelihood_has_fallen_by_1_92():
    month = np.arange(30)
    found = hosts.fit_removal(np.round(90 * np.exp(-0.1 * month)))

    def likelihood(k2):
        shape = np.exp(-k2 * month)
        return stats.poisson.logpmf(found.shot, found.shot.sum() * shape / shape.sum()).sum()

    low, high = found.k2_interval()
    assert low < 0.1 < high
    assert [likelihood(found.k2) - likelihood(end) for end in (low, high)] == pytest.approx([1.9207] * 2, abs=1e-4)
    assert hosts.fit_removal([3, 2, 2]).k2_interval()[0] == 0


def test_likelihoods_are_scipys(simulated):
    counts, means = simulated.catches + 1, hosts.predict(PAPER, simulated.days) + 1
    assert hosts.negative_log_likelihood(PAPER, simulated) == pytest.approx(-stats.poisson.logpmf(counts, means).sum())
    expected = -stats.nbinom.logpmf(counts, 3, 3 / (3 + means)).sum()
    assert hosts.negative_log_likelihood(PAPER, simulated, dispersion=3) == pytest.approx(expected)


def test_fit_recovers_the_truth_and_its_interval_ends_are_1_92_above(simulated):
    fit = hosts.fit(PAPER, simulated)
    low, high = fit.interval("search_efficiency")
    assert low < 0.15 < high
    for end in (low, high):
        least = optimize.minimize_scalar(
            lambda mu, end=end: hosts.negative_log_likelihood(
                PAPER.but(search_efficiency=end, background_mortality=mu), simulated
            ),
            bounds=(0.01, 0.03),
            options={"xatol": 1e-8},
        ).fun
        assert least - fit.negative_log_likelihood == pytest.approx(1.92, abs=0.02)


def test_negative_binomial_finds_overdispersion_and_widens_the_interval():
    means = hosts.predict(PAPER, hosts.CATCH_DAYS[:25])
    record = hosts.Record(hosts.CATCH_DAYS[:25], np.random.default_rng(2).negative_binomial(8, 8 / (8 + means)))
    poisson, wide = (hosts.fit(PAPER, record, errors=errors) for errors in hosts.ERRORS.options)
    assert 4 < wide.dispersion < 20
    assert wide.aic < poisson.aic
    assert np.ptp(wide.interval("background_mortality")) > 2 * np.ptp(poisson.interval("background_mortality"))


@pytest.mark.parametrize(
    ("changes", "search", "background"),
    [
        ({}, 0.1254, 0.0183),
        ({"days_to_starve": 4}, 0.2374, 0.0213),
        ({"days_to_starve": 8}, 0.0758, 0.0150),
        ({"density_dependence": 1e-4}, 0.1833, 0.0109),
        ({"density_dependence": 1e-3}, 0.1972, 0.00208),
        ({"density_dependence": 1e-5, "pupal_stages": 20}, 0.1399, 0.0123),
    ],
)
def test_smooth_optima(nagupande, changes, search, background):
    found = hosts.fit(PAPER.but(**changes), nagupande).parameters
    assert (found.search_efficiency, found.background_mortality) == pytest.approx((search, background), abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_ignores_the_months_left_out(simulated, seed):
    rng = np.random.default_rng(seed)
    months, errors = int(rng.integers(14, 60)), list(hosts.ERRORS.options)[seed % 2]
    spoilt = hosts.Record(simulated.days, np.append(simulated.catches[:months], rng.integers(0, 999, 69 - months)))
    fit = hosts.fit(PAPER, spoilt, errors=errors, months=months)
    assert fit.estimates() == hosts.fit(PAPER, simulated, errors=errors, months=months).estimates()
    assert len(fit.table()) == months
    assert fit.estimates() != hosts.fit(PAPER, spoilt, errors=errors, months=months + 1).estimates()


def test_months_are_counted_by_the_calendar_and_too_few_are_refused():
    gappy = hosts.Record(hosts.CATCH_DAYS[[0, 1, 5, 6, 7, 30]], np.ones(6))
    assert (len(gappy.first(7).days), len(gappy.first(1200).days)) == (4, 6)
    with pytest.raises(ValueError, match="first 6 months hold 3. Fit more"):
        hosts.fit(PAPER, gappy, months=6)
    with pytest.raises(ValueError, match="months .* whole number from 4"):
        hosts.fit(PAPER, gappy, months=20.5)


def test_the_20_month_negative_binomial_fit_is_scipys(nagupande):
    counts = np.round(nagupande.catches[:20]) + 1

    def misfit(point):
        search, background, k = np.exp(point)
        means = hosts.predict(PAPER.but(search_efficiency=search, background_mortality=background), hosts.CATCH_DAYS)
        return -stats.nbinom.logpmf(counts, k, k / (k + means[:20] + 1)).sum()

    best = optimize.minimize(misfit, np.log([0.124, 0.018, 5]), method="Nelder-Mead")
    fit = hosts.fit(PAPER, nagupande, errors="negative_binomial", months=20)
    assert fit.negative_log_likelihood == pytest.approx(best.fun, abs=1e-3)
    assert fit.parameters.search_efficiency == pytest.approx(0.100, abs=5e-4)


def test_the_authors_405_fits(nagupande, reference):
    theirs = pd.read_csv(reference / "nagupande_sensitivity_fits.csv")
    for row in theirs.to_dict("records"):
        printed, p = row.pop("negative_log_likelihood"), PAPER.but(**row)
        assert hosts.negative_log_likelihood(p, nagupande, rounded=True) == pytest.approx(printed, rel=0.007)
        assert hosts.fit(p, nagupande).negative_log_likelihood <= hosts.negative_log_likelihood(p, nagupande) + 0.01
    prcc = analysis.prcc(theirs.query("background_mortality >= 0.005"), list(AUTHORS_PRCC), "search_efficiency")
    assert prcc.round(2).to_dict() == AUTHORS_PRCC
    by_crowding = theirs.groupby("density_dependence")["negative_log_likelihood"].median()
    assert by_crowding[1e-4] < by_crowding[0] - 100  # though the paper says that crowding did not improve the fit


def test_agents_agree_with_a_plain_twin():
    p, days = hosts.FIGURE_4.but(host_density=3, step_length_m=600, density_dependence=1e-4), 420
    twin = np.array([plain.PlainWorld(seed).populate(p).adults_in_plot(days) for seed in range(4)])
    ours = np.array([hosts.simulate(p, seed=seed)["adults"].to_numpy()[1 : days + 1] for seed in range(60)])
    for part in (slice(0, 40), slice(40, 280), slice(340, None)):
        means = ours[:, part].mean(axis=1)
        assert twin[:, part].mean() == pytest.approx(means.mean(), abs=3.5 * means.std() / 2)


def standard_errors_apart(ours, theirs, first, last):
    """Between the mean of our runs and that of the authors' nine, over some days."""
    means = ours.loc[first:last].mean()
    return (means.mean() - theirs.loc[first:last].mean()) / (means.std() * np.sqrt(1 / 9 + 1 / len(means)))


def figure_4_runs(count, **options):
    return pd.concat([hosts.simulate(hosts.FIGURE_4, seed=seed, **options)["adults"] for seed in range(count)], axis=1)


def test_the_closed_plot_matches_the_netlogo_runs_only_under_the_authors_rules(netlogo):
    ours = figure_4_runs(200, closed=True, authors_rules=True)
    for first in range(1, 900, 60):
        assert abs(standard_errors_apart(ours, netlogo["closed_mean"], first, first + 59)) < 3, first
    by_the_paper = figure_4_runs(800, closed=True)
    assert standard_errors_apart(by_the_paper, netlogo["closed_mean"], 286, 600) > 3
    assert standard_errors_apart(by_the_paper, netlogo["closed_mean"], 601, 1000) > 3


def test_the_open_plot_matches_the_netlogo_runs_in_the_crash_but_not_before_or_after(netlogo):
    """Both gaps are unexplained, and `reproduce` lists them as known differences."""
    ours, theirs = figure_4_runs(20, authors_rules=True), netlogo["open_mean"]
    assert abs(standard_errors_apart(ours, theirs, 286, 600)) < 3
    assert abs(standard_errors_apart(ours, theirs, 601, 1000)) < 3
    assert standard_errors_apart(ours, theirs, 1, 285) < -3
    assert standard_errors_apart(ours, theirs, 1001, 2055) > 3


def test_reproduce_holds_the_means_of_the_netlogo_runs(netlogo):
    for (closed, first, last), mean in NETLOGO_MEANS.items():
        assert round(netlogo["closed_mean" if closed else "open_mean"].loc[first:last].mean(), 2) == mean


DEATHLESS = PAPER.but(background_mortality=0, pupal_mortality=0, search_efficiency=1)


def well_fed(p, start, days, **options):
    field = hosts.Landscape(np.zeros((4, 4), np.int8), np.ones(1), start)
    return hosts.run_agents(p, field, np.full((days + 1, 1), 1000.0), **options)


@pytest.mark.parametrize(("authors_rules", "gap"), [(False, 11), (True, 12)])
def test_larvae_come_on_time_and_emerge_45_days_later(authors_rules, gap):
    run = well_fed(DEATHLESS, (10, 7, 0), 60, authors_rules=authors_rules)
    assert list(np.flatnonzero(np.diff(run.pupae[:45, 0])) + 1) == list(range(gap, 45, gap))
    assert list(run.adults[[0, gap + 44, gap + 45], 0]) == [17, 17, 27]


@pytest.mark.parametrize("pupae", [250, 1000, 5000])
def test_the_authors_crowding_kills_a_whole_number_rounded_down(pupae):
    p = DEATHLESS.but(density_dependence=1e-5, larviposition_rate=0)
    run = well_fed(p, (0, 0, pupae), 20, authors_rules=True)
    exposed = run.pupae[:-1, 0] - np.diff(run.adults[:, 0])
    assert list(exposed - run.pupae[1:, 0]) == list(np.floor(exposed * (1 - np.exp(-1e-5 * exposed))))
    by_the_paper = [well_fed(p, (0, 0, pupae), 20, seed=seed) for seed in range(5)]
    assert all(run.pupae[-1, 0] + run.adults[-1, 0] < pupae for run in by_the_paper)


def test_crowding_in_a_tiny_zone_kills_no_more_pupae_than_there_are():
    corner = hosts.Landscape(np.zeros((2, 2), np.int8), np.array([0.01]), (0, 0, 500))
    run = hosts.run_agents(DEATHLESS.but(density_dependence=0.1), corner, np.full((3, 1), 9.0), authors_rules=True)
    assert list(run.pupae[:, 0]) == [500, 0, 0]


def test_the_daily_draws_are_splitmix64s():
    state, expected = 2**53 - 1, []
    for _ in range(50):
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        expected.append(bits ^ bits >> 31)
    assert [draws.splitmix64(np.uint64(2**53 - 1), index) for index in range(50)] == expected


def test_headings_are_steps_of_length_one_spread_evenly_round_the_compass():
    east, north = np.array([draws.compass(heading) for heading in range(draws.DIRECTIONS)]).T
    assert np.hypot(east, north) == pytest.approx(1, abs=1e-5)
    places = (np.sort(np.arctan2(north, east)) + np.pi) / (2 * np.pi) * draws.DIRECTIONS
    assert places == pytest.approx(np.arange(draws.DIRECTIONS) + 0.5, abs=0.25)


def test_adults_and_pupae_die_at_their_own_rates():
    p = DEATHLESS.but(larviposition_rate=0, pupal_mortality=0.03)
    emerged = well_fed(p, (0, 0, 100_000), 45).adults[-1, 0]
    survivors = well_fed(p.but(background_mortality=0.02), (50_000, 50_000, 0), 45).adults[-1, 0]
    for found, chance in ((emerged, np.exp(-0.03 * np.arange(45)).mean()), (survivors, np.exp(-0.02 * 45))):
        assert found == pytest.approx(100_000 * chance, abs=4 * np.sqrt(100_000 * chance * (1 - chance)))


def test_an_uncrowded_population_follows_its_expected_numbers():
    p = hosts.FIGURE_4.but(density_dependence=0, starting_adults=20_000, starting_pupae=20_000)
    runs = [hosts.simulate(p, closed=True, seed=seed)["adults"][[100, 285, 450]] for seed in range(4)]
    assert np.mean(runs, axis=0) == pytest.approx(plain.expected_adults(p, 450)[[100, 285, 450]], rel=0.02)


@pytest.mark.parametrize("step", [0, 250, 5000])
def test_the_census_of_every_zone_agrees_with_the_map(step):
    run = hosts.simulate_map(hosts.FIGURE_4.but(step_length_m=step, density_dependence=1e-4), seed=step)
    for zone in range(3):
        assert np.array_equal(run.frames[:, run.landscape.zones == zone].sum(axis=1), run.adults[::15, zone])


def test_a_seed_gives_the_run_that_saved_links_expect():
    run = hosts.simulate(hosts.FIGURE_4, seed=1)
    assert list(run["adults"][[0, 900, 2055]]) == [248, 19, 3]


def test_live_takes_the_world_and_rules_one_by_one():
    p, days = hosts.FIGURE_4.but(hunting=False), 2056
    run = hosts.simulate_map(p, closed=True, seed=5)
    starving = 1 - np.exp(-np.full((days, 1), plain.starvation(p, p.host_density)))
    world = run.landscape.zones, np.ones(1), np.full((days, 1), 1 - np.exp(-0.011)), starving
    rules = 0.5, 11.0, 0.0, 45, 0.006, 1e-5
    counts, frames, last = agents.live(*world, np.array([125, 125, 250]), *rules, 15, 9999, np.random.default_rng(5))
    assert last == 2055 and np.array_equal(counts[:, 1], run.adults) and np.array_equal(frames, run.frames)


def test_agents_are_seeded_mapped_and_capped():
    run = hosts.simulate_map(hosts.FIGURE_4, seed=3)
    assert run.table().equals(hosts.simulate(hosts.FIGURE_4, seed=3))
    assert not run.table().equals(hosts.simulate(hosts.FIGURE_4, seed=4))
    assert run.frame(300)[run.landscape.zones == 0].sum() == run.adults[300, 0]
    with pytest.raises(ValueError, match="passed 300,000 flies"):
        hosts.simulate(PAPER.but(larviposition_rate=1, background_mortality=0))
    assert not hosts.simulate(PAPER.but(starting_adults=0, starting_pupae=0))["adults"].any()
