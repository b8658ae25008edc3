from collections import Counter

import pytest

from tests.support import faults
from tsetse_explore import published
from tsetse_explore.engines import moran
from tsetse_explore.engines.moran import covariance, curve
from tsetse_explore.published import moran_curve as checks


def test_every_row_is_sound_and_needs_no_data(empty_cache):
    rows = published.check("moran_curve")
    faults.assert_sound(rows)
    assert Counter((row.against, row.verdict) for row in rows) == {
        ("paper", published.PASS): 5,
        ("paper", published.KNOWN): 7,
        ("paper", published.NOT_REPRODUCIBLE): 15,
        ("theory", published.PASS): 10,
        ("theory", published.KNOWN): 2,
    }
    assert {row.figure for row in rows if row.verdict == published.KNOWN} == {
        "Equation 3: correlation one range apart",
        "Table 3: top of the spatial range's interval, against the prior's limit (km)",
        "Table 3: candidate nearest model 1's a",
        "Table 3: candidate nearest model 2's a",
        "Table 3: candidate nearest model 1's α",
        "Table 1: length of our other three simulated rounds (m)",
        "Table 3: gap in deviance between models that differ only in b",
        "Sparse simulated surveys: error variance",
        "DIC gained with no crowding: counts",
    }
    assert {row.ours for row in rows if row.verdict == published.NOT_REPRODUCIBLE} == {None}


FAULTS = {
    "degrees taken for radians": (curve.slope, "np.radians(", "(", "Share of a surplus removed in a month at 30°"),
    "crowding below the threshold too": (
        curve.density_dependent_loss,
        "np.maximum(excess, 0)",
        "excess",
        "Greatest monthly increase, at the candidate nearest b = 0.23",
    ),
    "natural logarithms": (moran.Survey.from_table, "np.log10(", "np.log(", "Simulated series: b − β₁"),
    "a covariate from the wrong month": (
        moran.Survey.steps,
        "covariates[:, kept]",
        "np.pad(covariates[:, kept[:-1]], ((0, 0), (1, 0)))",
        "Simulated series: effect of temperature",
    ),
    "a change in log₁₀ taken for a rate": (
        moran.Parameters.kill_needed,
        "* DAILY",
        "/ 30",
        "Simulated series: daily kill that cancels its growth",
    ),
    "a range that ends at 5%": (
        covariance.log_correlation,
        "km / range_km",
        "3 * km / range_km",
        "Equation 3: correlation one range apart",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_noticed(name):
    *fault, row = FAULTS[name]
    with faults.planted(*fault):
        assert row in faults.misses(checks.equations, checks.long_series)
