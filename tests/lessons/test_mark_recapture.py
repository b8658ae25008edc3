"""What lesson 3 concludes, and the numbers and claims in its prose."""

from types import SimpleNamespace

import numpy as np
import pytest

from tests.support import notebooks
from tsetse_explore.engines import life_cycle, recapture
from tsetse_explore.engines.recapture import surveys


@pytest.fixture(scope="module")
def page():
    return SimpleNamespace(**notebooks.execute("03_mark_recapture"))


def answer(page, key):
    return page.lesson.all_tasks[key].answer()


def test_a_cool_month_gives_a_few_more_daughters_but_still_a_shrinking_population(page):
    cool, warm = (recapture.life_table(page.base_line.but(temperature_c=heat)) for heat in (20, 25))
    assert warm.daughters_per_female < cool.daughters_per_female < 1
    assert 1.75 < answer(page, "cold_pupa") / life_cycle.pupal_period(25) < 2
    for p, trend in ((page.base_line.but(temperature_c=20), "shrinks"), (page.viable, "grows")):
        assert f"the population {trend}" in page.describe_clock(page.life_table(p), p)


def test_the_model_matches_the_males_and_not_the_females_on_any_seed(page):
    assert answer(page, "which_sex_fits") == "Males only"
    for seed in range(2, 10):
        patterns = page.read_marks(page.viable, seed)["patterns"]
        assert patterns["male"].fades
        assert patterns["female"].rise_near_seven < 0


def test_long_lived_males_would_not_match_either(page):
    assert page.sexes_matched(page.viable.but(male_mortality=0.3)) == "Neither"


def test_capture_of_the_young_levels_the_females_line_and_longer_lives_do_not(page):
    assert answer(page, "mend_females") == "Capture of young females at 0.9"

    def patterns(**changes):
        return [page.read_marks(page.viable.but(**changes), seed)["patterns"]["female"] for seed in range(4)]

    usual, longer, young = patterns(), patterns(female_mortality=0.7), patterns(capture_young_female=0.9)
    drop, with_longer, with_young = (np.mean([one.middle_fall for one in runs]) for runs in (usual, longer, young))
    assert with_longer == pytest.approx(drop, rel=0.15)
    assert with_young < 0.6 * drop
    assert not any(one.rises for one in young)


def test_the_anova_points_to_capture_for_the_females_and_to_mortality_for_the_males(page):
    for output, cause in (("female middle drop", "capture_young_female"), ("male mark age", "male_mortality")):
        assert page.factorial(page.viable, output, 1)["share"].idxmax() == cause


@pytest.fixture
def search(page, monkeypatch):
    """The lesson's search, without the largest populations, which are slow, and with fewer levels for males."""
    monkeypatch.setitem(page.LEVELS, "female_mortality", [0.75, 0.78, 0.81, 0.87])
    monkeypatch.setitem(page.LEVELS, "male_mortality", [0.56, 0.6, 0.64])

    def run(over, capture, seed=1):
        found = page.recover(page.viable.but(capture_young_female=capture), over, seed)["found"]
        gaps = (found.comparison["simulated"] - found.comparison["observed"]).abs()
        return found, gaps.groupby(lambda output: output.split()[0]).max()

    return run


def test_mortality_alone_fits_the_males_only_and_capture_mends_the_females(search):
    alone = sum(search("mortalities", 0.8, seed)[1] for seed in (1, 2, 3)) / 3  # the males' miss is mostly chance
    found, together = search("females", 0.8)
    assert alone["female"] > 3 * max(alone["male"], together["female"])
    assert found.best["capture_young_female"] == 0.8


def test_mortality_alone_is_enough_when_capture_is_as_published(search):
    found, gaps = search("mortalities", 0.32)
    assert found.best == pytest.approx({"female_mortality": 0.77, "male_mortality": 0.59}, abs=0.03)  # one level
    assert gaps["female"] < 0.01
    assert found.surface.query("female_mortality == 0.87")["wls"].isna().all()  # too few flies


def test_error_bars_give_no_warning_of_bias(page):
    def covered(p):
        table = page.estimate(p, "male", True, 1)["estimates"].dropna(subset="population")
        return ((table["population"] - table["true_population"]).abs() < 2 * table["population_se"]).mean()

    assert covered(page.ideal) > 0.8
    assert covered(page.ideal.but(age_dependent_capture=True)) < 0.1
    assert answer(page, "capture_bias") > 0
    assert answer(page, "reuse_bias") == "Females"


def test_a_large_error_from_few_recaptures_is_explained(page):
    for fertility, warned in ((0.5, True), (1, False)):
        found = page.estimate(page.ideal.but(fertility=fertility), "male", True, 1)
        assert ("Few were caught again" in page.describe_bias(**found)) == warned


def test_the_check_finds_about_half_of_females_mistakes_and_few_of_males(page):
    island, found = recapture.simulate(page.viable.but(reused_marks=False)), {}
    for sex in page.SEXES:
        true = island.records(sex)
        read = true.misread(0.1)
        found[sex] = read.consistency()["unmatched"].sum() / (read.marks != true.marks).sum()
    assert found["female"] == pytest.approx(0.5, abs=0.1)
    assert found["male"] < 0.4


def test_reused_marks_fail_the_check_with_no_misreading(page):
    assert page.check_records(page.viable, "female", 0, 1)["unmatched"].sum() > 100
    assert page.check_records(page.viable.but(reused_marks=False), "female", 0, 1)["unmatched"].sum() == 0


def typical(island, **plan):
    return recapture.repeat(island, recapture.Plan(**plan)).middle / island.flies


def test_a_catch_made_too_soon_gives_too_few_unless_it_covers_the_island(page):
    assert answer(page, "too_soon") == "Much too low"
    assert page.leaning(answer(page, "by_hand"), page.few_flies.flies) == "About right"
    assert recapture.repeat(page.few_flies, recapture.Plan(wait_days=1)).estimates.max() < page.few_flies.flies
    assert typical(page.few_flies, wait_days=10) == pytest.approx(1, abs=0.03)
    assert typical(page.many_flies.but(square_percent=100), wait_days=1) == pytest.approx(1, abs=0.03)


def test_a_long_wait_gives_too_many_only_because_flies_die_and_are_replaced(page):
    assert answer(page, "too_late") == "Much too high"
    assert typical(page.many_flies, wait_days=30) == pytest.approx(0.98**-30, rel=0.03)
    assert typical(page.many_flies.but(mortality=0), wait_days=30) == pytest.approx(1, abs=0.03)


def test_five_days_is_the_best_wait_and_slower_flies_need_longer(page):
    def best_wait(island):
        return min(range(1, 16), key=lambda days: abs(typical(island, wait_days=days) - 1))

    assert best_wait(page.many_flies) == 5
    assert best_wait(page.many_flies.but(step_length_m=200)) > 10


def test_the_goal_needs_the_right_wait_and_a_fair_split_and_has_many_answers(page):
    goal = page.lesson.all_tasks["good_plan"]

    def met(first, wait, second):
        return goal.is_right(goal.as_answer({"first_people": first, "wait_days": wait, "second_people": second}))

    assert all(met(*plan) for plan in [(8, 5, 8), (5, 5, 11), (10, 5, 6), (7, 5, 7), (8, 6, 8)])
    assert not any(met(*plan) for plan in [(8, 3, 8), (8, 7, 8), (14, 5, 2), (4, 5, 4), (20, 5, 20)])
    recaught = [
        surveys.chances(page.many_flies, page.hasty.but(first_people=n, second_people=16 - n))[2] for n in range(1, 16)
    ]
    assert 1 + np.argmax(recaught) == 8


def test_the_mystery_rewards_a_sound_plan_and_not_the_size_of_the_catch(page):
    within = page.lesson.all_tasks["your_island"].within_share
    islands = [recapture.unknown_island(np.random.default_rng(seed)) for seed in range(300)]

    def passing(plan, estimate=lambda tally: tally.estimate):
        found = [estimate(recapture.survey(island, plan, seed)) / island.flies for seed, island in enumerate(islands)]
        return np.mean(np.abs(np.array(found) - 1) <= within)

    assert within == 0.15  # as the task says
    assert passing(page.sound) > 0.9
    assert passing(page.sound.but(first_people=4, second_people=4)) < 0.75
    assert max(passing(page.sound.but(wait_days=days)) for days in (1, 14)) < 0.15
    usual_share = surveys.chances(recapture.MIDDLE_ISLAND, page.hasty)[0]
    assert passing(page.hasty, lambda tally: tally.marked / usual_share) < 0.4
