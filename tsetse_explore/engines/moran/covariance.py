"""Equations 3 to 5: the space-time covariance, with eq. 3's missing minus put back, and the exact likelihood."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.curve import TABLE_3
from tsetse_explore.engines.parameters import SEED, Number, ParameterSet, declare

MOST_EXACT = 10_000
"""Exact methods hold an n × n matrix: 800 MB at this many observations."""


class Covariance(ParameterSet):
    # fmt: off
    range_km: float = declare(Number(
        1.57, "Spatial range", "The distance over which correlation falls to 37%.", TABLE_3,
        valid=(1e-9, 1e4), slider=(0.1, 3), step=0.01, unit="km", symbol="φ"))
    range_months: float = declare(Number(
        0.98, "Temporal range", "The time over which correlation falls to 37%.", TABLE_3,
        valid=(1e-9, 1e4), slider=(0.1, 6), step=0.02, unit="months", symbol="ρ"))
    interaction: float = declare(Number(
        0.86, "Space-time interaction", "Above 0, being apart in both space and time costs extra correlation.", TABLE_3,
        valid=(0, 1), step=0.01, symbol="δ"))
    spatial_variance: float = declare(Number(
        0.27, "Spatial variance", "The part of the noise that neighbours share.", TABLE_3,
        valid=(0, 1e4), slider=(0.01, 0.6), step=0.01, symbol="σz²"))
    error_variance: float = declare(Number(
        0.06, "Error variance", "The part of the noise that is each visit's own.", TABLE_3,
        valid=(0, 1e4), slider=(0, 0.3), step=0.01, symbol="σe²"))
    # fmt: on

    def correlation(self, km: Any, months: Any) -> Any:
        """Ω at these distances in space and time."""
        return np.exp(log_correlation(km, months, self.range_km, self.range_months, self.interaction))

    def between(self, a: Floats, b: Floats) -> Floats:
        """The covariance of Z between two sets of (x, y, month) rows."""
        return self.spatial_variance * self.correlation(*lags(a, b))

    def cholesky(self, points: Floats) -> Floats:
        """The lower factor of the covariance of Z + ε."""
        if len(points) > MOST_EXACT:
            raise ValueError(f"The exact method takes up to {MOST_EXACT:,} observations; got {len(points):,}.")
        matrix = np.zeros((len(points), len(points)))
        for start in range(0, len(points), 32):  # only the lower half is read; by blocks, so temporaries stay small
            end = start + 32
            matrix[start:end, :end] = self.between(points[start:end], points[:end])
        matrix[np.diag_indices_from(matrix)] += self.error_variance
        return lower_factor(matrix)


def lower_factor(matrix: Floats) -> Floats:
    try:
        return np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise ValueError(
            "The covariance is singular, as with repeated coordinates and no error. Raise error_variance."
        ) from None


def log_correlation(km: Any, months: Any, range_km: float, range_months: float, interaction: float) -> Any:
    space, time = km / range_km, months / range_months
    return -space - time * (1 + interaction * space)


def lags(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Distances in space and in time between two sets of (x, y, month) rows."""
    east, north, months = (a[:, None, k] - b[:, k] for k in range(3))
    return np.sqrt(east**2 + north**2), np.abs(months)


def as_points(xy_km: ArrayLike, months: ArrayLike, values: ArrayLike | None = None) -> Floats:
    """Rows of (x, y, month), checked, along with any `values` observed there."""
    xy, times = np.asarray(xy_km, dtype=float), np.asarray(months, dtype=float)
    seen = times if values is None else np.asarray(values, dtype=float)
    if times.ndim != 1 or not times.size or xy.shape != (times.size, 2) or seen.shape != times.shape:
        raise ValueError("Give one row per observation: xy_km as n × 2, and n months and residuals.")
    if not all(np.isfinite(part).all() for part in (xy, times, seen)):
        raise ValueError("xy_km, months and residuals must be finite. Leave out missed visits.")
    return np.column_stack([xy, times])


def log_likelihood(residuals: ArrayLike, xy_km: ArrayLike, months: ArrayLike, **covariance: float) -> float:
    """Equation 5, exactly and with its constant. The keywords are those of `Covariance`."""
    from scipy.linalg import solve_triangular

    factor = Covariance(**covariance).cholesky(as_points(xy_km, months, residuals))
    white = solve_triangular(factor, np.asarray(residuals, dtype=float), lower=True)
    return float(-np.log(np.diag(factor)).sum() - (white @ white + len(white) * math.log(2 * math.pi)) / 2)


def random_field(covariance: Covariance, xy_km: ArrayLike, months: ArrayLike, *, seed: int = 1) -> Floats:
    """One exact draw of Z + ε, a value for each row."""
    factor = covariance.cholesky(as_points(xy_km, months))
    return factor @ np.random.default_rng(SEED.check("seed", seed)).standard_normal(len(factor))
