"""The wood and the islands, against closed forms and the paper's curve."""

import math

import numpy as np
import pytest
from scipy import stats

from tsetse_explore.engines import moran
from tsetse_explore.engines.moran import islands


@pytest.mark.parametrize("seed", range(5))
def test_monthly_killing_is_the_papers_curve_with_extra_kill(seed):
    rng = np.random.default_rng(seed)
    wood, kill, start = moran.Wood(growth_percent=rng.uniform(5, 60)), rng.uniform(0, 40), int(rng.integers(5, 3000))
    p = wood.curve.but(extra_kill=-math.log(1 - kill / 100) / 30, starting_log_catch=math.log10(start), months=36)
    assert moran.kill_monthly(wood, kill, start).after == pytest.approx(10 ** moran.iterate(p).log_catch)
    assert wood.kill_needed_percent == pytest.approx(-100 * math.expm1(-30 * p.kill_needed))
    assert moran.knock_down(wood, sprayed=False).after == pytest.approx(1000)


def test_few_flies_grow_by_the_stated_share_and_a_steady_kill_gives_a_lower_balance():
    assert moran.knock_down(moran.Wood(), 99).after[3:20] == pytest.approx(10 * 1.26 ** np.arange(17))
    assert moran.kill_monthly(moran.Wood(), 15).after[-1] == pytest.approx(1000 * 0.85 ** (1 / (math.sqrt(3) - 1)))
    assert moran.knock_down(moran.Wood(growth_percent=10), 99).months_to_return is None


def test_a_plan_is_judged_on_the_flies_before_each_spray():
    month, flies = moran.spray_plan([0, 6, 11, 16, 21]).peak(3)
    assert (month, flies) == (6, pytest.approx(100 * 1.26**6 + 10 * (1.26**6 - 1) / 0.26))


def test_an_island_goes_on_from_where_it_was_left():
    hidden = moran.Islands("B", 1234)
    whole, first = (moran.trap_island(hidden, "B", 80, months) for months in (8, 3))
    other = moran.trap_island(hidden, "A", 99, 2, [first])
    rest = moran.trap_island(hidden, "B", 0, 5, [first, other])
    assert [*first.catches, *rest.catches] == list(whole.catches)
    assert list(whole.earlier) == list(moran.past_catches(hidden)["B"])


def test_islands_follow_the_wood_if_regulated_and_otherwise_stay_down():
    def after_a_spray(hidden):
        true = moran.catches_without_luck(hidden, "A", [moran.trap_island(hidden, "A", 90, 6)])
        return math.log10(true[-1] / true[moran.PAST_MONTHS - 1])

    for regulated, left in (("A", 0.1 * 1.26**6), ("", 0.1)):
        logs = [after_a_spray(moran.Islands(regulated, seed)) for seed in range(60)]
        assert np.mean(logs) == pytest.approx(math.log10(left), abs=3 * stats.sem(logs))
    assert np.std(logs) == pytest.approx(islands.WANDER * math.sqrt(6), rel=0.3)


@pytest.mark.parametrize("luck", [0, 5, 30])
def test_falls_after_big_rises_match_the_bivariate_normal(luck):
    noise = math.log10(1 + luck / 100) ** 2
    r = -noise / (2 * noise + islands.WANDER**2)
    both = stats.multivariate_normal(cov=[[1, r], [r, 1]]).cdf([stats.norm.ppf(0.8), 0])
    result = moran.lucky_catches(luck)
    assert result.catches_fall_percent == pytest.approx(100 * (0.5 - both) / 0.2, abs=2.5)  # 3 standard errors
    assert result.flies_fall_percent == pytest.approx(50, abs=2.5)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: moran.knock_down(moran.Wood(), 100), "kill_percent"),
        (lambda: moran.kill_monthly(moran.Wood(), start=0), "start"),
        (lambda: moran.spray_plan([24]), "months"),
        (lambda: moran.trap_island(moran.Islands("", 1), "E", 0, 1), "island"),
        (lambda: moran.lucky_catches(-1), "luck_percent"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ValueError, match=f"^{name} .* must be"):
        call()
