"""The block with no barrier, and the surveys of two islands."""

import numpy as np
import pytest

from tsetse_explore.engines import campaign
from tsetse_explore.engines.campaign import islands
from tsetse_explore.published.rows import sampling_error

PLAN = campaign.Parameters()


@pytest.mark.parametrize("changes", [{}, {"months": 1}, {"months": 30, "targets_per_km2": 12, "step_length_m": 700}])
def test_an_open_block_is_reinvasion_with_no_barrier(changes):
    p = PLAN.but(**changes)
    found, full = campaign.open_block(p), campaign.reinvasion(p.but(barrier_km=0))
    assert len(found.percent) == len(found.maps) > p.months + 12
    assert found.percent == pytest.approx(full.percent[::30][: len(found.percent)], rel=1e-3)
    assert found.maps[-1] / 100 == pytest.approx(
        full.run.frame(30 * (len(found.maps) - 1)) / (p.females_per_km2 * full.cell_km**2), rel=0.03
    )


@pytest.mark.parametrize(("traps", "females"), [(1, 1), (10, 1), (10, 3), (50, 1)])
def test_the_risk_with_steady_traps_is_the_rebounds(traps, females):
    p = PLAN.but(watching_traps=traps, females_left=females)
    risks = [campaign.risk_of_missing(p, [traps] * months) for months in range(13)]
    assert risks == pytest.approx(campaign.rebound(p).hidden[:361:30], rel=0.02, abs=2e-4)


@pytest.mark.parametrize("traps", [[10] * 6, [0, 0, 0, 0, 30], [30, 0, 0, 0, 0]])
def test_single_flies_are_missed_as_often_as_the_risk_says(traps, monkeypatch):
    monkeypatch.setattr(islands, "LONGEST_MONTHS", len(traps))
    rng, runs = np.random.default_rng(traps), 1000
    fates = [islands.remnant(1, traps, rng) for _ in range(runs)]
    risk = campaign.risk_of_missing(PLAN, traps)
    missed = np.mean([one.females[-1] > 0 and not one.caught.any() for one in fates])
    assert missed == pytest.approx(risk, abs=sampling_error(risk, runs))
    assert not any(one.caught[np.equal(traps, 0)].any() for one in fates)


def test_late_traps_tell_more_than_early_ones_only_if_the_remnant_can_grow():
    def late_over_early(p):
        return campaign.risk_of_missing(p, [0] * 8 + [30]) / campaign.risk_of_missing(p, [30] + [0] * 8)

    assert late_over_early(PLAN) < 0.5
    assert late_over_early(PLAN.but(adult_mortality=0.06, females_left=20)) > 1


@pytest.mark.parametrize("seed", range(5))
def test_surveys_in_pieces_find_what_one_long_survey_does(seed):
    hidden, found = campaign.Islands(3, 0, seed), []
    for months in (1, 4, 2, 3):
        found.append(campaign.survey(hidden, 20, 40, months, found))
    whole = campaign.survey(hidden, 20, 40, 10)
    assert np.array_equal(islands.joined(found), whole)
    assert not whole.caught[1].any() and islands.clear(hidden, found)[1]
    assert (islands.risks(found)[0] == 0) == whole.caught[0].any()


def test_traps_remove_the_flies_that_they_catch():
    none, many = (islands.remnant(20, [traps] * 8, np.random.default_rng(1)) for traps in (0, 50))
    assert none.females[0] == many.females[0] == 20
    assert np.all(many.females <= none.females) and many.females[-1] < none.females[-1] / 2


def test_a_survey_that_cannot_be_done_says_why():
    hidden = campaign.Islands(2, 2, 1)
    with pytest.raises(ValueError, match="18 months in all, not 20"):
        campaign.survey(hidden, 1, 1, 10, [campaign.survey(hidden, 1, 1, 10)])
    with pytest.raises(ValueError, match="south_traps"):
        campaign.survey(hidden, 1, -1, 1)
    with pytest.raises(ValueError, match="traps_by_month"):
        campaign.risk_of_missing(PLAN, [1.5])
