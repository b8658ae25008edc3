"""What lesson 4 concludes."""

import itertools
import re

import numpy as np
import pytest

from tests.support import notebooks, series
from tsetse_explore import data
from tsetse_explore.engines import life_cycle, moran
from tsetse_explore.engines.parameters import Number


@pytest.fixture(scope="module")
def page():
    return notebooks.lesson("04_moran_curve")


def sentence(explorer, **values):
    explorer.request("reset")
    explorer.request("set", values=values)
    if explorer.slow:
        notebooks.finish(explorer)
    assert not explorer.error
    return explorer.state["sentence"]


def test_neither_real_series_gives_evidence_of_crowding(field_folder, page):
    for place in ("rekomitjie", "lusulu"):
        for settings in ({}, {"seed": 2}, {"offset": 0.1}, {"offset": 2}):
            said = sentence(page.explorers["series"], place=place, **settings)
            assert "no evidence of crowding" in said and "cannot tell" in said
    assert page.all_tasks["verdict"].answer() == "These catches cannot tell"


def test_what_the_text_says_of_the_real_series(field_folder):
    rekomitjie, lusulu = (data.load(name).table for name in ("rekomitjie", "lusulu"))
    hardly, clearly = (moran.fit_curve(moran.Survey.from_table(table)) for table in (rekomitjie, lusulu))
    assert hardly.angle_deg < 5 and clearly.angle_deg > 15
    assert rekomitjie["catch"].tail(24).mean() < rekomitjie["catch"].head(24).mean() / 10
    assert set(rekomitjie.groupby(rekomitjie["month"] % 12 // 1 + 1)["temperature"].mean().nlargest(2).index) == {
        10,
        11,
    }
    losses = hardly.losses().groupby("calendar_month")["total_loss"].agg(["mean", "sem"]).nlargest(2, "mean")
    assert np.ptp(losses["mean"]) < losses["sem"].min()


@pytest.mark.parametrize("place", ["rekomitjie", "lusulu"])
def test_the_stand_ins_have_crowding_and_the_check_finds_it(place):
    survey = moran.Survey.from_table(data.load(place, simulated=True).table)
    assert moran.beyond_noise(*moran.noise_null(survey, moran.fit_curve(survey).threshold))


def test_your_own_series_gets_either_verdict(page):
    own = page.explorers["own_series"]
    for kind, words in (
        (series.UNREGULATED["25 years"], "no evidence"),
        (series.REGULATED["25 years, 15°"], "is evidence"),
    ):
        table = kind.survey(1).visits[["month", "catch"]]
        found = own.model(data.Dataset(table, "simulated", "Simulated", ""), 1, 1)
        assert words in own.say(found["fit"], found["apparent"], found["null"])


def test_the_papers_test_is_fooled_by_counting_and_ours_is_not(page):
    explorer = page.explorers["dic_test"]
    said = sentence(explorer)
    true, counted = map(int, re.findall(r"by (\d+) for", said))
    assert true < 10 and counted > 100
    assert "finds no evidence" in said


def test_large_catches_cure_counting_noise_but_not_catchability():
    small, large, scattered = (
        moran.noise_experiment(**settings).attrs["counted"]
        for settings in ({}, {"mean_catch": 750}, {"mean_catch": 750, "scatter": 0.15})
    )
    assert large < 0.1 and min(small, scattered) > moran.slope(30)


def test_one_year_of_the_simulated_survey_cannot_show_its_crowding():
    survey = moran.Survey.from_table(moran.simulate_survey(every=4))
    assert not moran.beyond_noise(*moran.noise_null(survey, 0.46))


def test_only_fertility_is_a_core_slider_and_it_means_larvae_a_day():
    specs = moran.Parameters.specs()
    assert [name for name, spec in specs.items() if isinstance(spec, Number) and spec.core] == ["fertility"]
    assert "adult" not in specs["mortality"].label.lower() and not specs["mortality"].conversion
    interval = 1 / specs["fertility"].conversion.to_slider(0.3)
    assert round(interval) == 9
    ages = life_cycle.days_to_ovulation(25) + interval * np.arange(1, 500)
    immortal = life_cycle.LifeTable.of(life_cycle.pupal_period(25), 1, ages, np.ones(len(ages)))
    assert np.log10(np.exp(30 * immortal.growth_rate)) == pytest.approx(0.3)


def test_a_kill_of_adults_alone_must_be_larger():
    growth = life_cycle.life_table(mortality_scale=0.5).growth_rate
    assert growth > 0 and life_cycle.life_table(mortality_scale=0.5, extra_mortality=growth).growth_rate > 0.2 * growth


@pytest.mark.parametrize(
    ("settings", "words", "holds"),
    [
        ({"angle_deg": 44}, "smoothly", lambda logs: (np.diff(logs) > -1e-12).all()),
        ({"angle_deg": 45}, "one step", lambda logs: len(set(logs[logs > 0.46].round(9))) <= 2),
        ({"angle_deg": 60}, "overshoot it (", lambda logs: np.diff(logs).min() < -1e-3 and np.ptp(logs[-2:]) < 1e-3),
        ({"angle_deg": 90}, "for ever", lambda logs: np.ptp(logs[-2:]) > 0.01),
        ({"mortality": 0.23}, "neither rise nor fall", lambda logs: np.ptp(logs) < 1e-9),
        ({"extra_kill": 0.008}, "extinction", lambda logs: (np.diff(logs) < 0).all()),
    ],
)
def test_the_cobwebs_sentence_says_what_the_flies_do(page, settings, words, holds):
    assert words in sentence(page.explorers["cobweb"], **settings)
    assert holds(moran.iterate(moran.Parameters(**settings)).log_catch)


def test_ten_times_fewer_survivors_add_the_same_wait_unless_growth_differs(page):
    def waits(growth):
        return [moran.knock_down(moran.Wood(growth_percent=growth), kill).months_to_return for kill in (90, 99)]

    assert waits(26) == [10, 20] and waits(50) == [6, 12]
    assert "After 10 months" in sentence(page.explorers["spray"], sprayed=True)


def test_a_steady_kill_does_little_until_it_beats_the_growth(page):
    for growth, kill, ends in ((26, 20, False), (26, 21, True), (10, 15, True), (50, 30, False)):
        flies = moran.kill_monthly(moran.Wood(growth_percent=growth), kill).after
        assert (flies[-1] / flies[-2] < 0.999) == ends
        assert ("die out" in sentence(page.explorers["monthly"], growth_percent=growth, monthly_kill=kill)) == ends
    assert moran.kill_monthly(moran.Wood(), 20).after[-1] > 700


def test_the_goal_needs_five_sprays_and_good_timing(page):
    goal = page.all_tasks["keep_down"]

    def met(months):
        return goal.is_right(goal.as_answer({"months": tuple(months)}))

    assert met([0, 1, 8, 14, 20]) and met([2, 3, 8, 13, 18])
    assert not any(map(met, ([], range(5), range(24), [0, 1, 2, 10, 17], range(0, 24, 5), range(2, 24, 5)[:4])))
    fours = np.array(list(itertools.combinations(range(24), 4)))
    flies, peak = np.full(len(fours), 1000.0), 0
    for month in range(24):
        flies = moran.Wood().next_month(flies * np.where((fours == month).any(axis=1), 0.1, 1)) + 10
        peak = np.maximum(peak, flies * (month >= 2))
    assert peak.min() == pytest.approx(moran.spray_plan(fours[peak.argmin()]).peak(3)[1]) and peak.min() > 250


@pytest.fixture(scope="module")
def archipelagos():
    return [moran.unknown_islands(np.random.default_rng(seed)) for seed in range(60)]


@pytest.mark.parametrize(
    ("kill", "months", "sound"), [(80, 8, True), (20, 8, False), (80, 2, False), (0, 8, False), (99, 3, False)]
)
def test_only_a_strong_spray_and_a_long_wait_find_the_regulated_island(archipelagos, kill, months, sound):
    right = []
    for hidden in archipelagos:
        found = [moran.trap_island(hidden, name, kill, months) for name in moran.ISLANDS]
        right.append(moran.came_back(found) == hidden.regulated)
    assert np.mean(right) > 0.95 if sound else np.mean(right) < 0.6
    assert moran.fairly_tested("A", found) == sound


def test_the_steadiest_island_is_usually_not_the_regulated_one(archipelagos):
    right = []
    for hidden in archipelagos:
        spread = {name: np.log(past).std() for name, past in moran.past_catches(hidden).items()}
        right.append(min(spread, key=spread.get) == hidden.regulated)
    assert np.mean(right) < 0.4


def test_a_right_answer_counts_only_with_the_experiments_to_show_it(page):
    task = page.all_tasks["islands"]
    trials = {task.answer(trial): trial for trial in map(task.done_well, map(str, range(25)))}
    assert trials.keys() == set(task.options)
    for answer, trial in trials.items():
        only_a = trial.model_copy(update={"experiments": trial.experiments[:1]})
        assert task.judge(answer, trial).right and task.judge(answer, only_a).right == (answer == "Island A")
