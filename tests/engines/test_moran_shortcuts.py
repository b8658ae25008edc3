"""The quick ways to a survey's steps and to a transect's noise, against the plain ones."""

import numpy as np
import pandas as pd
import pytest

from tests.twins import moran as twin
from tsetse_explore.engines import moran


@pytest.mark.parametrize("seed", range(8))
def test_rounds_and_steps_are_the_twins_in_a_ragged_shuffled_survey(seed):
    rng = np.random.default_rng(seed)
    rows = [
        (site, 10 * place + stop // 2, stop % 2, gap * (turn + rng.uniform(0, 0.1)), rng.poisson(4), rng.normal())
        for place, (site, gap) in enumerate(zip(["b", None, "a"], rng.choice([0.25, 1, 4], 3), strict=True))
        for stop in range(rng.integers(1, 6))
        for turn in range(1 if place == seed else 14)
    ]
    table = pd.DataFrame(rows, columns=["site", "x_km", "y_km", "month", "catch", "rain"])
    table[["catch", "rain"]] = table[["catch", "rain"]].mask(rng.random((len(table), 2)) < 0.05)
    survey = moran.Survey.from_table(table.sample(frac=0.9, random_state=seed))
    assert survey.visits["month"].is_monotonic_increasing and set(survey.visits["site"]) <= {"a", "b", "unnamed"}
    pd.testing.assert_frame_equal(survey.rounds(), twin.rounds(survey), rtol=1e-12)
    pd.testing.assert_frame_equal(survey.steps().rows, twin.steps(survey), rtol=1e-12)


@pytest.mark.parametrize(("stops", "months"), [(2, 2), (5, 4), (4, 3), (3, 5)])
def test_a_transects_noise_has_exactly_the_fields_covariance(stops, months):
    """A draw is linear in its seed's normal numbers, so enough draws give the whole map from one to the other."""
    c, count = moran.Covariance(range_km=2, range_months=3), stops * months
    seeds = range(3 * count)
    normals = [np.random.default_rng(seed).standard_normal(count) for seed in seeds]
    draws = [moran.random_transect(c, length_km=3, stops=stops, months=months, seed=seed).ravel() for seed in seeds]
    factor = np.linalg.lstsq(normals, draws, rcond=None)[0]
    points = np.array([(km, 0, month) for month in range(months) for km in np.linspace(0, 3, stops)])
    expected = c.between(points, points) + c.error_variance * np.eye(count)
    np.testing.assert_allclose(factor.T @ factor, expected, atol=1e-12)


def test_a_transect_at_the_sliders_smoothest_is_drawn_and_a_bad_one_is_refused():
    smooth = moran.random_transect(moran.Covariance(range_km=3, range_months=6, interaction=1, error_variance=0))
    assert smooth.shape == (12, 41) and np.diff(smooth).std() < smooth.std()
    with pytest.raises(ValueError, match="up to 10,000"):
        moran.random_transect(moran.Covariance(), stops=1000)
    with pytest.raises(ValueError, match="error_variance"):
        moran.random_transect(moran.Covariance(spatial_variance=0, error_variance=0))
