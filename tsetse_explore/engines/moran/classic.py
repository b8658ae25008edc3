"""The Moran curve by least squares, and what noise alone would make of the same data."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.moran.curve import ANGLES, FERTILITIES, slope
from tsetse_explore.engines.moran.panel import Panel
from tsetse_explore.engines.moran.survey import LOG_OFFSET, Steps, Survey
from tsetse_explore.engines.moran.walk import Unregulated
from tsetse_explore.engines.parameters import SEED, Number

_THRESHOLD = Number(0, "Threshold", valid=(-400, 400), unit="log₁₀ catch")
_RUNS = Number(200, "Runs", valid=(1, 100_000), whole=True)
MEAN_CATCH = Number(2, "Typical catch", "The mean count per visit.", valid=(0.1, 1e4), slider=(0.5, 1000), log=True)
DRIFT = Number(
    0.05,
    "Real monthly wander",
    "The standard deviation of the true population's monthly change.",
    valid=(0, 1),
    slider=(0, 0.2),
    step=0.01,
    unit="log₁₀",
)
SCATTER = Number(
    0,
    "Scatter in catchability",
    "Flies are easier to catch on some days. 0.15 makes a catch about 40% higher or 30% lower.",
    valid=(0, 1),
    slider=(0, 0.4),
    step=0.01,
    unit="log₁₀",
)
_VISITS_AT_ONCE = 1_000_000


def quadratic_forms(gram: Floats) -> Floats:
    """Every candidate's residual sum of squares, [..., threshold, angle], from `Steps.responses`' cross products."""
    slopes = slope(ANGLES)
    across, own = gram[..., 0, 1:, None], np.diagonal(gram, axis1=-2, axis2=-1)[..., 1:, None]
    return gram[..., :1, :1] + 2 * slopes * across + slopes**2 * own


def without_design(steps: Steps, columns: Floats) -> Floats:
    """What is left of each column after ordinary regression on the covariates."""
    design = steps.design.to_numpy()
    return columns - design @ np.linalg.lstsq(design, columns, rcond=None)[0]


@dataclass(frozen=True)
class CurveFit:
    steps: Steps
    threshold: float
    angle_deg: float

    @property
    def slope(self) -> float:
        return float(slope(self.angle_deg))

    @property
    def crowding(self) -> Floats:
        """dd at each step."""
        return self.slope * np.maximum(self.steps.rows["log_catch"].to_numpy() - self.threshold, 0)

    @property
    def gains(self) -> pd.Series:
        """The regression for b − di: b − β₁, then minus each β₂. The data can give no more than that difference."""
        target = self.steps.rows["change"].to_numpy() + self.crowding
        return pd.Series(
            np.linalg.lstsq(self.steps.design.to_numpy(), target, rcond=None)[0], self.steps.design.columns
        )

    @property
    def residuals(self) -> Floats:
        return without_design(self.steps, self.steps.rows["change"].to_numpy() + self.crowding)

    def split(self, fertility: float = 0.23) -> dict[str, NDArray[Any]]:
        """Equation 7's split of each step's losses, per month, given a fertility `b` from outside the data."""
        fertility = Number(0.23, "Fertility", valid=(0, 1), unit="log₁₀ per month").check("fertility", fertility)
        rows, months = self.steps.rows, self.steps.rows["months"].to_numpy()
        net, dependent = rows["change"].to_numpy() / months, self.crowding / months
        return {
            "calendar_month": np.floor(rows["month"].to_numpy() % 12).astype(int) + 1,
            "net_change": net,
            "dependent_loss": dependent,
            "independent_loss": fertility - net - dependent,
            "total_loss": fertility - net,
        }

    def losses(self, fertility: float = 0.23) -> pd.DataFrame:
        """The steps, each with its `split`."""
        return self.steps.rows.assign(**self.split(fertility))

    def fertility_profile(self) -> pd.DataFrame:
        """Refit the regression for di at each of the paper's fertilities. The intercept moves; the fit does not."""
        design, months = self.steps.design.to_numpy(), self.steps.rows["months"].to_numpy()
        losses = np.outer(months, FERTILITIES) - (self.steps.rows["change"].to_numpy() + self.crowding)[:, None]
        fitted = np.linalg.lstsq(design, losses, rcond=None)[0]
        squares = ((losses - design @ fitted) ** 2).sum(axis=0)
        return pd.DataFrame({"fertility": FERTILITIES, "intercept": fitted[0], "sum_of_squares": squares})

    def table(self) -> pd.DataFrame:
        return self.losses()


def fit_curve(survey: Survey) -> CurveFit:
    """The threshold and angle that fit best by least squares, taking steps as independent.

    The 30 thresholds tried span the catches, up to their 90th percentile, rather than the paper's 0 to 1.5.
    """
    steps = survey.steps()
    logs = steps.rows["log_catch"].to_numpy()
    thresholds = np.linspace(logs.min(), np.quantile(logs, 0.9), 30)
    left = without_design(steps, np.column_stack([steps.rows["change"], np.maximum(logs[:, None] - thresholds, 0)]))
    row, column = np.unravel_index(quadratic_forms(left.T @ left).round(12).argmin(), (30, 30))
    return CurveFit(steps, float(thresholds[row]), float(ANGLES[column]))


def _apparent_slope(logs: Floats, change: Floats, threshold: float) -> Floats:
    """For each column. NaN where the excess over the threshold never varies."""
    excess = np.maximum(logs - threshold, 0)
    spread = np.where(np.ptp(excess, axis=0) > 0, excess.var(axis=0), np.nan)
    return -((excess - excess.mean(axis=0)) * change).mean(axis=0) / spread


def noise_null(survey: Survey, threshold: float, *, runs: int = 200, seed: int = 1) -> tuple[float, Floats]:
    """The plain regression slope above `threshold`, and the same slope in `runs` surveys with no density dependence.

    In those, each stop's true log numbers walk at random and are seen with noise. Both variances are estimated from
    the survey, along with any trend, seasons and effects of its covariates. `beyond_noise` gives the verdict.
    """
    threshold, runs = _THRESHOLD.check("threshold", threshold), _RUNS.check("runs", runs)
    rng, rows = np.random.default_rng(SEED.check("seed", seed)), survey.steps().rows
    panel = Panel.of(survey)
    model, batch = Unregulated.fit(panel), max(_VISITS_AT_ONCE // panel.logs.size, 1)

    def slopes_by_chance(count: int) -> Floats:
        logs = model.simulate(count, rng)
        return _apparent_slope(logs[:-1][panel.starts], np.diff(logs, axis=0)[panel.starts], threshold)

    null = np.concatenate([slopes_by_chance(min(batch, runs - done)) for done in range(0, runs, batch)])
    observed = _apparent_slope(rows["log_catch"].to_numpy(), rows["change"].to_numpy(), threshold)
    return float(observed), null[np.isfinite(null)]


def beyond_noise(apparent: float, null: Floats) -> bool:
    """Whether `noise_null`'s slope is above 0 and above 97.5% of its null. False does not show that none exists."""
    return bool(len(null) and apparent > max(float(np.percentile(null, 97.5)), 0) + 1e-9)


def wandering_stops(mean_catch: float, drift: float, scatter: float, offset: float, seed: int) -> dict[str, Floats]:
    """Simulated log numbers with no density dependence, "true" and "counted", for 40 stops by 12 months."""
    mean_catch, drift = MEAN_CATCH.check("mean_catch", mean_catch), DRIFT.check("drift", drift)
    rng, offset = np.random.default_rng(SEED.check("seed", seed)), LOG_OFFSET.check("offset", offset)
    true = mean_catch * 10 ** np.cumsum(rng.normal(0, drift, (40, 12)), axis=1)
    catchable = true * 10 ** rng.spawn(1)[0].normal(0, SCATTER.check("scatter", scatter), true.shape)
    return {"true": np.log10(true + offset), "counted": np.log10(rng.poisson(np.minimum(catchable, 1e15)) + offset)}


def noise_experiment(
    *, mean_catch: float = 2, drift: float = 0.05, scatter: float = 0, offset: float = 1, seed: int = 1
) -> pd.DataFrame:
    """Forty simulated stops whose numbers walk at random for a year: the true log numbers and the counted ones.

    `attrs` holds the threshold used (the typical catch) and the apparent slope above it of each version.
    """
    versions = wandering_stops(mean_catch, drift, scatter, offset, seed)
    columns, threshold = {}, math.log10(mean_catch + offset)
    for name, logs in versions.items():
        columns[f"{name}_now"], columns[f"{name}_next"] = logs[:, :-1].ravel(), logs[:, 1:].ravel()
    table = pd.DataFrame(columns)
    table.attrs = {"threshold": threshold} | {
        name: float(_apparent_slope(logs[:, :-1].ravel(), np.diff(logs).ravel(), threshold))
        for name, logs in versions.items()
    }
    return table
