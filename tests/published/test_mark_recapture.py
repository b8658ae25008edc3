import collections

import pytest

from tests.support import faults
from tsetse_explore import published
from tsetse_explore.engines import life_cycle, recapture
from tsetse_explore.engines.recapture import lives, marks, schedules
from tsetse_explore.published import mark_recapture as checks
from tsetse_explore.published.rows import FIELD, KNOWN, NEEDS_DATA, NOT_REPRODUCIBLE, OTHERS, PAPER, PASS, THEORY


def test_every_row(reference, field_folder):
    rows = published.check("mark_recapture")
    faults.assert_sound(rows)
    assert collections.Counter((row.against, row.verdict) for row in rows) == {
        (PAPER, PASS): 15,
        (PAPER, KNOWN): 3,
        (PAPER, NOT_REPRODUCIBLE): 4,
        (FIELD, PASS): 5,
        (FIELD, KNOWN): 2,
        (OTHERS, PASS): 11,
        (OTHERS, KNOWN): 1,
        (THEORY, PASS): 10,
    }
    assert {row.figure for row in rows if row.verdict == KNOWN} == {
        "Section 2.2.1: female pupal period at 20 °C (days)",
        "Section 2.2.1: later larvae at 27 °C (days)",
        "Figure 3.3: females' share, largest step near 7 weeks",
        "Figure 4.1a: weekly catch, December ÷ October",
        "Figure 4.1d: males, mid-December ÷ 1 October",
        "JOLLY's trout: largest gap in the SE of births",
    }


@pytest.mark.parametrize("folder_named", [True, False])
def test_absent_data_is_shown_and_never_a_pass(empty_cache, monkeypatch, folder_named):
    monkeypatch.setenv("TSETSE_EXPLORE_REFERENCE", str(empty_cache))
    if not folder_named:
        monkeypatch.delenv("TSETSE_EXPLORE_REFERENCE")
    absent = [*checks.reference_tables(), *checks.hot_season()]
    assert [(row.verdict, row.ours) for row in absent] == [(NEEDS_DATA, None)] * 15
    assert not faults.misses(checks.durations, checks.cohort, checks.island, checks.jolly_seber)


FAULTS = {
    "a chance of capture taken for a rate": (
        (recapture.capture_probability, "life_cycle.probability_to_rate(nine_days)", "nine_days"),
        (checks.island, "Grown males caught in a week, from 0.77 in nine days"),
    ),
    "every larva a daughter": (
        (lives.count_lives, "rng.binomial(larvae, 0.5)", "larvae"),
        (checks.cohort, "Section 3.2.3: share of offspring that are female"),
    ),
    "emergence a day early": (
        (schedules._due, "np.ceil(", "np.floor("),
        (checks.cohort, "Figure 3.6: females emerge on day"),
    ),
    "the first larva as quick as later ones": (
        (schedules.schedules, "first=first", "first=False"),
        (checks.cohort, "Figure 3.6: first larva on day"),
    ),
    "the dial scales only the first S": (
        (life_cycle.survival_coefficients, "youth * scale, ageing * scale", "youth, ageing"),
        (checks.island, "Figure 4.1d: females, day 672 ÷ day 100"),
    ),
    "males survive as females do": (
        (schedules._adult_mortality, "survival_coefficients(sex, scale)", 'survival_coefficients("female", scale)'),
        (checks.island, "Figure 3.2: males' share at 10 weeks"),
    ),
    "the thesis's misprint in the number marked": (
        (recapture.jolly_seber, "m + (R + one) * z", "(R + one) * z"),
        (checks.jolly_seber, "Jolly-Seber on a simulated study: population"),
    ),
    "weeks since marking counted backwards": (
        (marks.Study.share_columns, "np.tile(LAGS,", "np.tile(LAGS[::-1],"),
        (checks.island, "Figure 3.2: males' share at 10 weeks"),
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_makes_a_row_miss(name):
    fault, (group, row) = FAULTS[name]
    with faults.planted(*fault):
        assert row in faults.misses(group)


def test_a_known_difference_does_not_hide_another_fault(reference):
    with faults.planted(recapture.jolly_seber, "births**2 * ahead", "births * ahead"):
        assert faults.misses(checks.reference_tables) == ["JOLLY's trout: largest gap in the SE of births"]
