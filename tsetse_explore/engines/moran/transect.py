"""The random field at evenly spaced stops along a line, month by month.

Such a grid looks the same from either end, in space and in time. So the field is the sum of four independent parts,
each even or odd in each mirror. Each part needs a quarter of the points, and a sixty-fourth of the factorising.
"""

import itertools

import numpy as np

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.covariance import MOST_EXACT, Covariance, lower_factor
from tsetse_explore.engines.parameters import SEED, Number

_LENGTH = Number(8, "Length", valid=(1e-6, 1e4), unit="km")
_STOPS = Number(41, "Stops", valid=(2, MOST_EXACT), whole=True)
_MONTHS = Number(12, "Months", valid=(2, MOST_EXACT), whole=True)


def _half(count: int, sign: int) -> int:
    """How many points of a row settle its even (1) or odd (−1) part. An odd part is 0 in the middle."""
    return (count + (sign > 0)) // 2


def _folded(by_lag: Floats, sign: int) -> Floats:
    """The covariance of the even or odd part, by [..., point, point], from that of the whole by [..., lag]."""
    count = by_lag.shape[-1]
    at = np.arange(_half(count, sign))
    return (by_lag[..., np.abs(at - at[:, None])] + sign * by_lag[..., count - 1 - at - at[:, None]]) / 2


def _unfolded(half: Floats, count: int, sign: int) -> Floats:
    """All `count` rows of an even or odd part."""
    whole = np.zeros((count, half.shape[1]))
    whole[::-1][: len(half)] = sign * half
    whole[: len(half)] = half
    return whole


def random_transect(
    covariance: Covariance, *, length_km: float = 8, stops: int = 41, months: int = 12, seed: int = 1
) -> Floats:
    """One exact draw of Z + ε by [month, stop], with a stop at each end. It has `random_field`'s distribution."""
    stops, months = _STOPS.check("stops", stops), _MONTHS.check("months", months)
    if stops * months > MOST_EXACT:
        raise ValueError(f"The exact method takes up to {MOST_EXACT:,} observations; got {stops * months:,}.")
    km, rng = (
        np.linspace(0, _LENGTH.check("length_km", length_km), stops),
        np.random.default_rng(SEED.check("seed", seed)),
    )
    by_lag = covariance.spatial_variance * covariance.correlation(km[:, None], np.arange(months))
    by_lag[0, 0] += covariance.error_variance
    field = np.zeros((months, stops))
    for in_time, in_space in itertools.product((1, -1), repeat=2):
        part = _folded(np.moveaxis(_folded(by_lag, in_time), 0, -1), in_space).transpose(0, 2, 1, 3)
        size = part.shape[0] * part.shape[1]
        quarter = (lower_factor(part.reshape(size, size)) @ rng.standard_normal(size)).reshape(part.shape[:2])
        field += _unfolded(_unfolded(quarter.T, stops, in_space).T, months, in_time)
    return field
