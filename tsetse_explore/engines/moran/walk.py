"""True numbers that walk at random and are seen with noise: fitted by the Kalman filter, and then simulated.

A walk's *share* is its variance in a usual step, over that plus the observation variance. Its *memory* is how much of
a departure from the stop's level is left after that step: 1 if nothing pulls it back.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tsetse_explore._jit import kernel, kernel_simd
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.panel import Panel

SHARES = np.array([0, *1 / (1 + np.geomspace(1e4, 0.1, 22)), 1])
_PULLED = list(itertools.product((0.1, 0.25, 0.5, 0.75, 1.0), (0.15, 0.25, 0.35, 0.5, 0.65, 0.8, 0.9)))
_CLEARLY_BETTER = 1.92
"""In log likelihood: half of χ²'s 95% point for one degree of freedom. The test is one-sided, so its level is 2.5%."""


@kernel
def _kalman(
    columns: Floats, seen: NDArray[np.bool_], elapsed: Floats, share: float, memory: float, backwards: bool
) -> tuple[Floats, float]:
    """Each column's surprises, scaled to be independent and alike, and the log determinant of their covariance.

    Arrays are by [round, stop, column]. `backwards` turns such surprises into series instead.
    """
    found, log_det = np.zeros_like(columns), 0.0
    settled = share / (1 - memory**2) if memory < 1 else 1.0  # a free walk's start is lost in the stop's level
    for stop in range(columns.shape[1]):
        expected, doubt = np.zeros(columns.shape[2]), settled
        for turn in range(len(columns)):
            kept = memory if memory == 1 or elapsed[turn, stop] == 1 else memory ** elapsed[turn, stop]
            doubt = kept**2 * doubt + (settled * (1 - kept**2) if memory < 1 else share * elapsed[turn, stop])
            for k in range(len(expected)):
                expected[k] *= kept
            if not seen[turn, stop]:
                continue
            variance = doubt + 1 - share
            gain, spread = doubt / variance, math.sqrt(variance)
            scale = 1 / spread
            for k in range(len(expected)):
                value = columns[turn, stop, k]
                surprise = value * spread if backwards else value - expected[k]
                found[turn, stop, k] = expected[k] + surprise if backwards else surprise * scale
                expected[k] += gain * surprise
            doubt *= 1 - gain
            log_det += math.log(variance)
    return found, log_det


@kernel_simd
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _take_out(unit: Floats, values: Floats) -> None:
    """Leave in `values` only what is at right angles to `unit`."""
    along = _dot(unit, values)
    for i in range(len(values)):
        values[i] -= along * unit[i]


@kernel
def _to_unit(values: Floats) -> float:
    """Scale `values` to a length of 1, unless all are 0. Returns the log of their sum of squares, or else 0."""
    squares = _dot(values, values)
    if squares == 0:
        return 0.0
    scale = 1 / math.sqrt(squares)
    for i in range(len(values)):
        values[i] *= scale
    return math.log(squares)


@kernel
def _regress(white: Floats) -> tuple[Floats, float]:
    """Gram-Schmidt on a panel's whitened columns, and the log determinant of the regressors' cross products.

    By [column, stop, round] come each stop's level, then the residuals, then the drivers, made orthonormal.
    """
    rounds, stops, count = white.shape
    parts, log_det = np.empty((count, stops, rounds)), 0.0
    for stop in range(stops):
        for k in range(count):
            for turn in range(rounds):
                parts[k, stop, turn] = white[turn, stop, k]
        log_det += _to_unit(parts[0, stop])
        for k in range(1, count):
            _take_out(parts[0, stop], parts[k, stop])
    flat = parts.reshape(count, stops * rounds)
    for k in range(2, count):
        log_det += _to_unit(flat[k])
        _take_out(flat[k], flat[1])
        for later in range(k + 1, count):
            _take_out(flat[k], flat[later])
    return parts, log_det


class Walk:
    """A panel's fit at one share and memory. The stops' levels, the drivers' effects and the variance are estimated."""

    def __init__(self, panel: Panel, share: float, memory: float = 1) -> None:
        self.panel, self.share = panel, float(share)
        white, log_det = _kalman(panel.columns, panel.seen, panel.elapsed, self.share, float(memory), False)
        parts, of_regressors = _regress(white)
        self._levels, self._drivers = parts[0].T, parts[2:].T
        self.residuals = parts[1].T.ravel()
        self.variance = max(float(self.residuals @ self.residuals) / panel.freedom, 1e-20)
        """The walk's variance in a usual step plus the observation variance."""
        self.log_likelihood = -(log_det + of_regressors + panel.freedom * math.log(self.variance)) / 2
        """Restricted (REML), up to a constant."""

    def _without_levels(self, white: Floats) -> Floats:
        left = white - self._levels[..., None] * np.einsum("ts,tsk->sk", self._levels, white)
        return left.reshape(self._levels.size, -1)

    def _without_drivers(self, white: Floats) -> Floats:
        drivers = self._drivers.reshape(len(white), -1)
        return white - drivers @ (drivers.T @ white)

    def patterns(self) -> Floats:
        """By [pattern, stop]: how the stops' residuals rise and fall together, each pattern at its own size."""
        _, sizes, patterns = np.linalg.svd(self.residuals.reshape(self._levels.shape), full_matrices=False)
        return sizes[:, None] * patterns

    def simulate(self, noise: Floats) -> Floats:
        """Free walks by [round, stop, run], from `noise` of that shape. Each has the panel's own estimates."""
        panel = self.panel
        fresh = self._without_drivers(self._without_levels(noise * panel.seen[..., None]))
        fresh *= np.linalg.norm(self.residuals) / np.maximum(np.linalg.norm(fresh, axis=0), 1e-12)
        swap = (fresh - self.residuals[:, None]).reshape(noise.shape)
        return panel.logs[..., None] + _kalman(swap, panel.seen, panel.elapsed, self.share, 1.0, True)[0]


@dataclass(frozen=True)
class Unregulated:
    """What a panel would look like with no crowding."""

    panel: Panel
    shares: Floats
    chances: Floats
    """Of each of `shares`, by its likelihood: a short series leaves much doubt."""
    patterns: Floats

    @classmethod
    def fit(cls, panel: Panel) -> "Unregulated":
        """The shares are a free walk's, unless a walk that is pulled back fits clearly better.

        A free walk mimics a regulated series by calling its real changes noise, and so would hide the regulation.
        """
        free = np.array([Walk(panel, share).log_likelihood for share in SHARES])
        pulled = np.array([Walk(panel, *pair).log_likelihood for pair in _PULLED])
        patterns = Walk(panel, SHARES[free.argmax()]).patterns()
        # Stops that rise and fall together are worth fewer independent ones.
        power = (patterns**2).sum(axis=1) + 1e-30
        worth = power.sum() ** 2 / (power**2).sum() / panel.seen.any(axis=0).sum()
        if worth * (pulled.max() - free.max()) > _CLEARLY_BETTER:
            shares, fits = np.array(_PULLED)[:, 0], pulled
        else:
            shares, fits = SHARES, free
        odds = np.exp(worth * (fits - fits.max()))
        return cls(panel, shares, odds / odds.sum(), patterns)

    def simulate(self, runs: int, rng: np.random.Generator) -> Floats:
        """Log catches by [round, stop, run]. Each stop has its real catches, in the order that a noisy walk gives.

        So zeros, rounding and skew are as in the real data, and stops share good and bad months as the real ones do.
        """
        logs, walks = self.panel.logs, []
        for share, count in Counter(rng.choice(self.shares, runs, p=self.chances)).items():
            noise = self.patterns.T @ rng.standard_normal((len(logs), len(self.patterns), count))
            walks.append(Walk(self.panel, share).simulate(noise))
        series = np.dstack(walks)  # a missed visit is NaN, which sorts last
        np.put_along_axis(series, series.argsort(axis=0), np.sort(logs, axis=0)[..., None], axis=0)
        return series
