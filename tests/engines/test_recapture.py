import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.twins import island as plain
from tsetse_explore import analysis
from tsetse_explore.engines import life_cycle, recapture
from tsetse_explore.engines.recapture import calendar, lives

VIABLE = recapture.FIGURE_4_1["d"]


@pytest.fixture(scope="module")
def island():
    return recapture.simulate(VIABLE.but(reused_marks=False, founders=600))


def test_calendar_is_table_a1():
    table = calendar.table().set_index("week")
    for week, mark, start, end in (
        (1, "v3R1", "1980-09-24", "1980-09-30"),
        (10, "v3O2", "1980-11-27", "1980-12-02"),
        (13, "v4R1", "1981-01-07", "1981-01-13"),
        (36, "v5G2", "1981-06-17", "1981-06-23"),
    ):
        assert list(table.loc[week]) == [mark, pd.Timestamp(start), pd.Timestamp(end)]
    assert [-1 if (week := plain.marking_week(day)) is None else week for day in range(673)] == list(
        calendar.WEEK_OF_DAY
    )


def test_agrees_in_distribution_with_an_event_queue():
    p, heat = VIABLE.but(founders=400, female_mortality=0.82), recapture.seasonal_temperatures()
    twin = pd.DataFrame(plain.Island(p, heat, seed).run().summary() for seed in range(10))
    ours = pd.DataFrame(plain.summarise_fast(recapture.simulate(p, temperatures=heat, seed=s)) for s in range(300))
    assert ((twin.mean() - ours.mean()).abs() < 3.5 * ours.std() / np.sqrt(10)).all()
    assert (twin.std() / ours.std()).between(0.4, 2).all()


def test_captures_keep_the_rules(island):
    clock, fly = island.capture_time % 1, island.capture_fly
    assert (((clock > 0.249) & (clock < 0.355)) | ((clock > 0.645) & (clock < 0.751))).all()
    assert (island.capture_time > island.born[fly] + 0.625).all()
    assert (island.capture_time < island.died[fly] + 1e-3).all()
    assert (island.capture_week >= 0).all()
    assert np.bincount(fly).max() == 10
    assert sum(island.histories(sex).sum() for sex in ("female", "male")) == len(fly)  # so, one mark a week


def test_counts_ages_and_lives_tell_one_story(island):
    for day in (30, 400, 672):
        assert len(island.ages(day, "male")) == island.population["male_adults"][day]
    life = island.life(island.marked_flies("female")[5])
    assert life.table()["day"].is_monotonic_increasing
    assert all(life.emerged < day < life.died and day % 1 == 0.625 for day in life.larvae)


def test_records_and_histories_give_the_same_study(island):
    a, b = island.records("female").study(), recapture.Study.from_histories(island.histories("female"))
    np.testing.assert_array_equal(a.table.recaptures, b.table.recaptures)
    np.testing.assert_array_equal(a.marks_seen, b.marks_seen)
    assert a.mark_shares().groupby("week")["share"].sum().to_numpy() == pytest.approx(1)


def test_an_old_mark_is_read_as_its_latest_use():
    records = recapture.Records(np.array([15]), np.array([1 << 1 | 1 << 8]), 36)
    assert records.with_reused_marks().marks[0] == 1 << 13 | 1 << 8


def test_consistency_check(island):
    records = island.records("female")
    assert not records.consistency()[["unmatched", "duplicated"]].any(axis=None)
    few, many = (records.misread(share).consistency()["unmatched"].sum() for share in (0.02, 0.2))
    assert 0 < few < many
    # One fly is marked in week 1. Two claim that mark, and a third a pair that nobody was released with.
    by_hand = recapture.Records(np.array([0, 2, 2, 3]), np.array([0, 0b1, 0b1, 0b11]), 4).consistency().sum()
    assert by_hand.to_dict() == {"histories": 3, "unmatched": 1, "duplicated": 1}


@pytest.mark.parametrize(
    ("switch", "sex", "low", "high"),
    [
        (None, "male", 0.97, 1.03),
        (None, "female", 0.96, 1.03),
        ("age_dependent_capture", "male", 0.6, 0.85),
        ("reused_marks", "female", 0.8, 0.96),
    ],
)
def test_jolly_seber_is_true_until_an_assumption_breaks(switch, sex, low, high):
    estimates = recapture.simulate(recapture.JOLLY_SEBER_WORLD.but(**{switch: True} if switch else {})).estimates(sex)
    assert low < (estimates["population"] / estimates["true_population"]).median() < high


def test_capsid(reference):
    seber = pd.read_csv(reference / "capsid_expected_seber.csv", index_col=0)
    table = recapture.RecaptureTable(pd.read_csv(reference / "capsid_methodB.csv", index_col=0), seber["n"], seber["R"])
    ours = recapture.jolly_seber(table, bias_corrected=False)
    # The published values carry rounding from step to step, so their last digit can be out.
    for mine, his, within in (
        ("marked", "M", 0.02),
        ("population", "N", 0.25),
        ("survival", "phi", 0.001),
        ("births", "B", 0.5),
    ):
        np.testing.assert_allclose(ours[mine], seber[his], atol=within)


def jollys_error_of_births(ours):
    """Ours, but with 1/r − 1/R taken from the sample before in one term."""
    unseen = 1 / ours["caught_again"] - 1 / ours["released"]
    unmarked, missed = ours["population"] - ours["marked"], ours["marked"] - ours["recaptured"]
    weight = (
        missed / (missed + ours["released"]) * (ours["survival"] * ours["released"] * unmarked / ours["marked"]) ** 2
    )
    return np.sqrt(ours["births_se"] ** 2 + weight * (unseen.shift() - unseen))


def test_cutthroat(reference):
    jolly = pd.read_csv(reference / "cutthroat_expected_JOLLY.csv")
    ours = recapture.jolly_seber(pd.read_csv(reference / "CutthroatAL.csv", index_col=0).to_numpy())
    for mine, its, within in (("marked", "M", 0.0051), ("population", "N", 0.0051), ("survival", "phi", 0.000051)):
        np.testing.assert_allclose(ours[[mine, f"{mine}_se"]], jolly[[its, f"{its}_se"]], atol=within)
    np.testing.assert_allclose(ours["births"], jolly["B"], atol=0.0051)
    shifted = jollys_error_of_births(ours)
    np.testing.assert_allclose(shifted, jolly["B_se"], atol=0.0051)
    assert shifted.count() == 6


def test_the_standard_error_of_births_is_their_scatter_between_studies():
    """The first sample is small, as for the trout. JOLLY's shifted term then gives too large an error."""
    rng, samples = np.random.default_rng(1), np.arange(5)
    joined = np.repeat(samples, [4000] + [1600] * 4)[:, None]
    found = []
    for _ in range(200):
        alive = (joined <= samples) & (samples < joined + rng.geometric(0.4, joined.shape))
        caught = alive & (rng.random(alive.shape) < [0.05, 0.5, 0.5, 0.5, 0.5])
        ours = recapture.jolly_seber(caught)
        found.append([ours["births"][2], ours["births_se"][2], jollys_error_of_births(ours)[2]])
    births, errors, jollys = np.transpose(found)
    scatter = pytest.approx(births.std(), rel=3 / np.sqrt(2 * len(found)))
    assert errors.mean() == scatter
    assert jollys.mean() != scatter


def test_jolly_seber_is_exact_on_expected_counts():
    """From 1,000 animals, 80% survival and 30% capture."""
    gaps = np.arange(8) - np.arange(8)[:, None]
    table = recapture.RecaptureTable(np.triu(300 * 0.8**gaps * 0.7 ** (gaps - 1) * 0.3, 1), *np.full((2, 8), 300))
    ours = recapture.jolly_seber(table, bias_corrected=False).loc[4, ["population", "survival", "births"]]
    assert list(ours) == pytest.approx([1000, 0.8, 200], abs=1e-9)


@pytest.mark.parametrize(("scale", "daughters"), [(1, 0.749), (0.77, 1.489)])
def test_daughters_per_female_pupa(scale, daughters):
    table = recapture.life_table(recapture.Parameters(female_mortality=scale))
    assert table.daughters_per_female == pytest.approx(daughters, abs=0.0005)


@pytest.mark.parametrize("scale", [0.5, 1.2])
@pytest.mark.parametrize("by_age", [True, False])
def test_the_mortality_sliders_show_adult_deaths_per_fly_day(scale, by_age):
    p = recapture.Parameters(female_mortality=scale, male_mortality=scale, age_dependent_survival=by_age, fertility=0.1)
    run = recapture.simulate(p.but(founders=20_000))
    for code, sex in enumerate(("female", "male")):
        spans = (np.minimum(run.died, calendar.DAYS) - run.born - 0.625)[(run.sexes == code) & (run.born < 30)]
        shown = p.specs()[f"{sex}_mortality"].conversion.to_slider(scale)
        assert 1 / spans.mean() == pytest.approx(shown, rel=4 / np.sqrt(len(spans)))


def test_the_fertility_slider_shows_larvae_per_day():
    p = VIABLE.but(fertility=0.5, founders=200)
    run = recapture.simulate(p)
    gaps = np.diff(run.life(np.flatnonzero((run.sexes == 0) & (run.died > run.born + 90))[0]).larvae)
    assert set(gaps) == {np.ceil(1 / p.specs()["fertility"].conversion.to_slider(0.5))}  # the next 15:00


def test_pupal_mortality_is_a_daily_chance():
    """At the thesis's 1% a rate and a chance are too alike to tell apart, so this uses 10%."""
    run = recapture.simulate(recapture.Parameters(founders=400_000, founders_same_age=True, pupal_mortality=0.1))
    expected = run.population["female_pupae"][0] * 0.9 ** (np.ceil(life_cycle.pupal_period(25)) + 0.625)
    assert ((run.sexes == 0) & (run.born < 30)).sum() == pytest.approx(expected, abs=4 * np.sqrt(expected))


def study_with(marks_by_age, seed=1):
    lags = np.arange(24) - np.arange(24)[:, None]
    seen = np.random.default_rng(seed).poisson(np.pad(marks_by_age, (1, 12))[lags.clip(0)])
    return recapture.Study(None, seen.astype(float))


def test_a_mark_pattern_sees_a_rise_and_a_fade_only_where_they_are():
    bump = recapture.MarkPattern.of(study_with([900, 700, 500, 400, 400, 400, 500, 400, 300, 250, 250]))
    assert (bump.rises, bump.fades) == (True, False)
    assert [bump.at_ten_weeks, bump.middle_fall, bump.rise_near_seven] == pytest.approx([0.05, -0.02, 0.02], abs=0.006)
    steep = recapture.MarkPattern.of(study_with(1000 * 0.5 ** np.arange(11)))
    assert (steep.rises, steep.fades) == (False, True)
    empty = recapture.MarkPattern.of(study_with(np.zeros(11)))
    assert (empty.rises, empty.fades) == (False, False)
    assert np.isnan(empty.middle_fall)


def test_chance_seldom_gives_a_level_curve_a_rise():
    assert sum(recapture.MarkPattern.of(study_with([20] * 11, seed)).rises for seed in range(40)) <= 8


def test_losses_on_capture_from_negative_counts():
    table = recapture.RecaptureTable.from_histories([[1, 1, 0], [1, 0, 1], [0, 1, 1]], [-3, 2, 1])
    assert (list(table.caught), list(table.released)) == ([5, 4, 3], [5, 1, 3])


@pytest.mark.parametrize("corrected", [True, False])
def test_sparse_histories_are_never_infinite(corrected):
    for seed in range(100):
        found = recapture.jolly_seber(np.random.default_rng(seed).random((seed % 9, 6)) < 0.3, bias_corrected=corrected)
        assert not np.isinf(found.drop(columns="note")).any(axis=None)
        assert found["population"].isna().equals(found["note"].str.startswith("not estimable"))
        assert found.loc[found["recaptured"] == 0, "population"].isna().all()


@pytest.mark.parametrize("bad", [[[0, 2, 1]], [1, 0, 1], [[1, 0]], [["a", 1, 0]], [[1, np.nan, 0]]])
def test_bad_histories(bad):
    with pytest.raises(ValueError, match="histories"):
        recapture.jolly_seber(bad)


def test_extinction_and_explosion():
    dead = recapture.simulate(VIABLE.but(pupal_mortality=0.4))
    assert dead.extinct_on < 400
    assert dead.estimates("male")["population"].isna().all()
    boom = recapture.simulate(VIABLE.but(female_mortality=0.3, fertility=2, most_flies=100_000))
    assert "cap of 100,000" in boom.stopped
    assert len(boom.sexes) <= 100_000


def test_temperatures_are_used_and_checked():
    warm, warmed = (
        recapture.simulate(VIABLE, temperatures=np.full(673, 27.0)),
        recapture.simulate(VIABLE.but(warming_c=2)),
    )
    assert warm.population.equals(warmed.population)
    with pytest.raises(ValueError, match="673 days"):
        recapture.simulate(VIABLE, temperatures=[25, 26])
    short = pd.DataFrame({"date": pd.to_datetime(["2020-01-01", "2020-01-03"]), "temperature": [20, 24]})
    assert list(calendar.daily_temperatures(short)[:5]) == [20, 22, 24, 20, 22]


@pytest.mark.parametrize(("flies", "hazard"), [(1, 0.7), (5, 2.0), (40, 0.03), (300, 0.039), (300, 0.05), (9000, 0.9)])
def test_a_cohorts_deaths_are_binomial_and_independent_of_its_neighbours(flies, hazard):
    alive, dead = np.full(40_000, flies), np.empty(40_000, np.int64)
    assert lives._kill(alive, np.full(len(alive), hazard), dead, np.random.default_rng(1)) == dead.sum()
    assert (alive + dead == flies).all()
    exact = stats.binom.cdf(np.arange(flies + 1), flies, 1 - np.exp(-hazard))
    ours = np.bincount(dead, minlength=flies + 1).cumsum() / len(dead)
    assert np.abs(ours - exact).max() < 1.95 / np.sqrt(len(dead))  # Kolmogorov's 0.1% point
    assert abs(np.corrcoef(dead[1:], dead[:-1])[0, 1]) < 4 / np.sqrt(len(dead))


@pytest.mark.parametrize("changes", [{}, {"fertility": 1.4, "most_flies": 20_000}, {"pupal_mortality": 0.4}])
def test_replicates_are_a_sweep_of_whole_runs(changes):
    p = VIABLE.but(founders=300, seasonal_swing_c=4, **changes)
    runs, first = recapture.replicate(p, 3, seed=5)
    swept = analysis.sweep(lambda p, seed: recapture.simulate(p, seed=seed).population, p, replicates=3, seed=5, jobs=1)
    pd.testing.assert_frame_equal(runs, swept)
    whole = recapture.simulate(p, seed=int(runs["seed"][0]))
    assert (first.stopped, first.extinct_on) == (whole.stopped, whole.extinct_on)
    for day, sex in itertools.product((0, 30, len(whole.population) - 1), ("female", "male")):
        np.testing.assert_array_equal(np.sort(first.ages(day, sex)), np.sort(whole.ages(day, sex)))


def test_the_larvae_of_each_life_add_up_to_the_pupae_counted():
    run = recapture.simulate(VIABLE.but(founders=100, pupal_mortality=0, female_mortality=0.95))
    larvae = sum(len(run.life(fly).larvae) for fly in np.flatnonzero(run.sexes == 0))
    last_day = sum(672.625 in run.life(fly).larvae for fly in np.flatnonzero(run.died > 672))
    waiting = run.population.filter(like="pupae").iloc[-1].sum()
    assert larvae > 200
    assert 100 + larvae - last_day == (run.born < 672).sum() + waiting
    assert (np.diff(run.born) >= 0).all()


def test_marking_one_sex_changes_nothing_else(island):
    males = recapture.simulate(island.parameters, marking="male")
    np.testing.assert_array_equal(males.died, island.died)
    np.testing.assert_array_equal(males.histories("male"), island.histories("male"))
    assert not len(males.marked_flies("female"))
    with pytest.raises(ValueError, match="sex"):
        recapture.simulate(VIABLE, marking="both")


def test_editing_a_result_does_not_reach_the_next_run():
    p = VIABLE.but(founders=50)
    run = recapture.simulate(p)
    population, next_larva = run.population.copy(), run.next_larva.copy()
    run.population.iloc[:] = run.next_larva[:] = 0
    again = recapture.simulate(p)
    assert again.population.equals(population)
    np.testing.assert_array_equal(again.next_larva, next_larva)


def test_marks_are_read_and_tallied_as_by_hand_in_the_longest_study():
    rng = np.random.default_rng(1)
    weeks = rng.integers(62, size=300)
    borne = [np.flatnonzero(rng.random(week) < 0.1).tolist() for week in weeks]
    records = recapture.Records(weeks, np.array([sum(1 << mark for mark in marks) for marks in borne]), 62)
    seen, last, latest = np.zeros((62, 62)), np.zeros((62, 62)), []
    for week, marks in zip(weeks.tolist(), borne, strict=True):
        seen[marks, week] += 1
        last[marks[-1:], week] += 1
        latest.append(sum({1 << week - (week - mark - 1) % 12 - 1 for mark in marks}))
    np.testing.assert_array_equal(records.study().marks_seen, seen)
    np.testing.assert_array_equal(records.study().table.recaptures, last)
    assert records.with_reused_marks().marks.tolist() == latest
