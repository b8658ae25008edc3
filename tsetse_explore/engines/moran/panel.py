"""A survey laid out by [round, stop], with all that may move its catches and is no crowding."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.survey import Survey

_CYCLES_A_YEAR = np.arange(1, 7)
"""Enough to give each calendar month its own level."""


@dataclass(frozen=True)
class Panel:
    logs: Floats
    """NaN where no catch was recorded."""
    elapsed: Floats
    """The time since the round before, in usual steps."""
    columns: Floats
    """By [round, stop, column]: ones, the log catches, then the *drivers*: a trend, the seasons and the covariates."""
    starts: NDArray[np.bool_]
    """The visits at which one of `Survey.steps` starts. It has no row for the last round."""

    @classmethod
    def of(cls, survey: Survey) -> "Panel":
        stop, turn, times, _ = survey.schedule()
        grid = np.full((turn.max() + 1, stop.max() + 1, 2 + len(survey.covariates)), np.nan)
        grid[turn, stop] = np.vstack([survey.values("log_catch"), times, survey.values(*survey.covariates)]).T
        logs, month, covariates = grid[..., 0], grid[..., 1] - np.nanmin(grid[..., 1]), grid[..., 2:]
        starts = np.isfinite(np.diff(logs, axis=0)) & np.isfinite(covariates[:-1]).all(axis=2)

        latest = np.fmax.accumulate(month)
        elapsed = np.nan_to_num(np.diff(latest, axis=0, prepend=np.nan))
        elapsed /= np.median(elapsed[elapsed > 0])
        weather = np.nan_to_num((covariates - np.nanmean(covariates, axis=(0, 1))) / np.nanstd(covariates, axis=(0, 1)))
        # A covariate may change the catch at once, or the growth in the step that follows, which builds up.
        growth = np.cumsum(np.roll(weather, 1, axis=0) * np.minimum(elapsed, 1)[..., None], axis=0)
        angles = 2 * np.pi * np.nan_to_num(month)[..., None] / 12 * _CYCLES_A_YEAR
        drivers = np.dstack([np.cumsum(elapsed, axis=0), np.sin(angles), np.cos(angles), weather, growth])
        drivers = _independent(drivers, np.isfinite(logs)[..., None])
        columns = np.ascontiguousarray(np.dstack([np.ones_like(logs), np.nan_to_num(logs), drivers]))
        return cls(logs, elapsed, columns, starts)

    @cached_property
    def seen(self) -> NDArray[np.bool_]:
        return np.isfinite(self.logs)

    @cached_property
    def freedom(self) -> int:
        """The catches, less one for each stop's level and for each driver; at least 1."""
        return max(int(self.seen.sum() - self.seen.any(axis=0).sum()) - (self.columns.shape[2] - 2), 1)


def _independent(drivers: Floats, seen: NDArray[np.bool_]) -> Floats:
    """As many mixtures of the drivers as the visits can tell apart, from each other and from the stops' levels."""
    centred = (drivers - (drivers * seen).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)) * seen
    vectors, sizes, _ = np.linalg.svd(centred.reshape(seen.size, -1), full_matrices=False)
    return vectors[:, sizes > 1e-9 * sizes[0]].reshape(*drivers.shape[:2], -1)
