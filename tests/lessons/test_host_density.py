"""What lesson 2 concludes, on the field data and on their simulated stand-in."""

import numpy as np
import pytest

from tests.support import notebooks
from tsetse_explore import data
from tsetse_explore.engines import hosts
from tsetse_explore.figures import host_density
from tsetse_explore.figures.canvas import Canvas

PAPER = hosts.Parameters()
WIDE = {"errors": "negative_binomial"}


@pytest.fixture(scope="module", params=["field", "simulated"])
def record(request):
    if request.param == "field":
        request.getfixturevalue("field_folder")
    return hosts.Record.from_table(data.load("nagupande", simulated=request.param == "simulated").table)


@pytest.fixture(scope="module")
def lesson():
    return notebooks.lesson("02_host_density")


def saving(record, **options):
    """The misfit that fit A saves against fit B."""
    a, b = (hosts.fit(PAPER, record, starvation=on, **options) for on in (True, False))
    return b.negative_log_likelihood - a.negative_log_likelihood


def fitted(lesson, preset, **settings):
    explorer = lesson.explorers["fit"]
    explorer.request("preset", name=preset)
    explorer.request("set", values=settings)
    notebooks.finish(explorer)
    return explorer.state["sentence"]


def test_losing_a_fifth_of_the_hosts_is_enough_and_in_heat_there_were_never_enough(lesson):
    assert lesson.all_tasks["fewest_hosts"].answer() / 3.88 == pytest.approx(0.8, abs=0.01)
    assert lesson.all_tasks["hot_season"].answer() > 2591 / hosts.PLOT_KM2  # the highest estimate of the hosts


def test_the_first_20_months_support_starvation_and_all_69_do_not(record):
    assert saving(record, months=20, **WIDE) > 15
    assert hosts.fit(PAPER, record, months=20, **WIDE).interval("search_efficiency")[1] < 0.2
    assert saving(record, **WIDE) == pytest.approx(0, abs=0.01)
    assert hosts.fit(PAPER, record, **WIDE).parameters.search_efficiency > 0.999


def test_the_69_month_fit_misses_the_crash(record):
    table = hosts.fit(PAPER, record, **WIDE).table().set_index("day")
    left = table.loc[735] / table.loc[345]
    assert left["catch"] < 0.1 and left["fitted"] > 0.5


@pytest.mark.parametrize("seed", range(5))
def test_the_verdicts_follow_the_truth_in_a_closed_population(seed):
    """Twenty months find no starvation where there is none, and 69 keep it where no fly comes in."""
    rng = np.random.default_rng(seed)

    def scattered(p):
        return hosts.Record(hosts.CATCH_DAYS, rng.negative_binomial(13, 13 / (13 + hosts.predict(p, hosts.CATCH_DAYS))))

    assert saving(scattered(PAPER.but(search_efficiency=1, background_mortality=0.032)), months=20, **WIDE) < 1.92
    low, high = hosts.fit(PAPER, scattered(PAPER), **WIDE).interval("search_efficiency")
    assert 0.08 < low < high < 0.2


def test_most_of_the_extra_scatter_is_late_but_the_early_months_have_plenty(record):
    table = hosts.fit(PAPER, record).table()
    pearson = (table["catch"] - table["fitted"]) ** 2 / (table["fitted"] + 1)
    assert pearson[20:].sum() > 3 * pearson[:20].sum()
    assert hosts.fit(PAPER, record, months=20).scatter > 25


def test_fits_a_and_b_die_out_and_strong_crowding_is_dropped_as_implausible(record):
    for starvation in (True, False):
        assert hosts.fit(PAPER, record, starvation=starvation).table()["fitted"].iloc[-1] < 1
    crowded = hosts.fit(PAPER.but(density_dependence=0.001), record).parameters
    assert crowded.background_mortality < hosts.LEAST_PLAUSIBLE_MORTALITY


def test_no_movement_fits_as_badly_as_a_closed_plot_and_too_much_lets_too_many_in(record):
    def run(step, closed=False):
        return hosts.simulate(hosts.FIGURE_4.but(step_length_m=step), closed=closed)["adults"]

    still, closed, paper, far = run(0), run(250, closed=True), run(250), run(1000)
    squares = [hosts.residual_sum_of_squares(adults, record) for adults in (still, closed, paper, far)]
    assert squares[0] == pytest.approx(squares[1], rel=0.15)
    assert squares[0] > 5 * squares[2] and squares[3] > squares[2]
    assert far.loc[1500:].mean() > 2 * record.catches[record.days >= 1500].mean()


def test_the_sentences_and_tasks_on_the_real_catches(field_folder, lesson):
    everything = fitted(lesson, "Negative binomial, all 69 months (ours)")
    assert "σ 1.0000" in everything and "this is fit B again" in everything
    early = "Negative binomial, first 20 months (ours)"
    a, b = fitted(lesson, early), fitted(lesson, early, starvation=False)
    assert "σ 0.0998" in a and "Misfit 120, for 20 catches" in a and "fit B" not in a
    assert "Misfit 140, for 20 catches" in b
    assert lesson.all_tasks["claimed_months"].is_right("20") and lesson.all_tasks["all_months"].is_right("1")
    assert "cannot tell fit A from fit B" in fitted(lesson, early, months=10)  # hunting has hardly begun
    crowded = fitted(lesson, "Strong crowding (δ = 0.001)")
    assert "σ 0.1972" in crowded and "Mortality 0.0021" in crowded


def test_more_flies_starve_in_the_same_share_but_fewer_hosts_change_it(lesson):
    assert lesson.all_tasks["more_flies"].answer() == "About the same share"
    assert 1 - hosts.share_alive(hosts.Hunt())[-1] == pytest.approx(2 / 3, abs=0.03)
    assert hosts.feed(hosts.Hunt(flies=150, removed_percent=90)).alive[-1] < 0.1 * 150


def test_the_student_must_search_for_the_fewest_hosts(lesson):
    explorer = lesson.explorers["starvation"]
    explorer.request("reset")
    assert "3.08" not in explorer.state["sentence"]
    for density, word in ((3.1, "increase"), (3.0, "decline")):
        explorer.request("set", values={"host_density": density})
        assert word in explorer.state["sentence"]


def test_the_death_rate_stays_inside_its_axes_at_the_lowest_settings(lesson):
    explorer = lesson.explorers["starvation"]
    explorer.request("set", values={"host_density": 0.5, "search_efficiency": 0.02, "days_to_starve": 3})
    canvas = Canvas()
    host_density.starvation(canvas, explorer.run.scope["p"], explorer.run.scope["curve"])
    assert 1 < explorer.run.scope["curve"]["death_rate"].max() <= canvas.traces.panels[1].ylim[1]


def test_an_empty_map_says_why():
    run, canvas = hosts.simulate_map(hosts.FIGURE_4, closed=True), Canvas()
    for day, said in ((300, []), (2055, ["Every fly has died.\nChoose an earlier day."])):
        host_density.agents(canvas, run, data.load("nagupande", simulated=True), day)
        assert [text.get_text() for text in canvas.figure.axes[0].texts] == said


def matches(record, search, mortality):
    p = PAPER.but(search_efficiency=search, background_mortality=mortality)
    return all(70 <= percent <= 130 for percent in hosts.percent_by_period(hosts.compare_months(p, record)).values())


def test_the_goal_has_many_answers_and_needs_both_sliders_and_poor_searching(record, lesson):
    searches, mortalities = np.arange(0.05, 0.251, 0.006), np.arange(0.005, 0.0401, 0.001)
    met = np.array([(s, m) for s in searches for m in mortalities if matches(record, s, m)])
    assert 10 < len(met) < 0.05 * len(searches) * len(mortalities)
    assert np.corrcoef(met.T)[0, 1] > 0.9
    assert matches(record, *lesson.all_tasks["match_catches"].solution.values())
    assert not any(matches(record, search, m) for search in (0.2, 1) for m in np.arange(0.005, 0.06, 0.0005))


def test_catches_made_with_easy_hosts_are_matched_by_easy_hosts_and_not_by_hard_ones():
    easy = PAPER.but(search_efficiency=1, background_mortality=0.033)
    record = hosts.Record(hosts.CATCH_DAYS, hosts.predict(easy, hosts.CATCH_DAYS))
    assert set(hosts.percent_by_period(hosts.compare_months(easy, record)).values()) == {100}
    assert not any(matches(record, 0.116, m) for m in np.arange(0.005, 0.04, 0.0005))


def solved(design, students=100):
    """The share of students whose tests point to the true cause alone."""
    right = 0
    for student in range(students):
        crash, found = hosts.unknown_crash(np.random.default_rng(student)), []
        while step := design(hosts.crash_catches(crash), found):
            found.append(hosts.examine(crash, **step, seed=10 * student + len(found)))
        right += hosts.causes_left(found) == [crash.cause] and not hosts.rivals_untested(crash, found)
    return right / students


def in_pairs(tests, later):
    steps = [(test, late) for test in tests for late in (False, True)]

    def design(given, found):
        if len(found) < len(steps):
            test, late = steps[len(found)]
            return {"test": test, "month": later(given) if late else 2}

    return design


def test_the_mystery_rewards_the_right_tests_at_the_right_time():
    def half_way(given):
        return int(np.argmax(given < given[0] / 3)) + 1

    assert solved(hosts.next_sample) > 0.9
    assert solved(in_pairs(["old", "thin", "dead_pupae"], lambda given: 24), 50) < 0.5
    assert solved(in_pairs(["thin", "pregnant", "dead_pupae"], half_way), 50) < 0.7
