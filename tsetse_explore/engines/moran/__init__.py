"""The Moran curve and its Bayesian geostatistical fit (Sedda et al. 2014). Logarithms are to base 10."""

from tsetse_explore.engines.moran.classic import (
    DRIFT,
    MEAN_CATCH,
    SCATTER,
    CurveFit,
    beyond_noise,
    fit_curve,
    noise_experiment,
    noise_null,
)
from tsetse_explore.engines.moran.covariance import Covariance, log_likelihood, random_field
from tsetse_explore.engines.moran.curve import (
    ANGLES,
    FERTILITIES,
    THRESHOLDS,
    Parameters,
    Trajectory,
    density_dependent_loss,
    iterate,
    slope,
)
from tsetse_explore.engines.moran.fitting import Fit, fit
from tsetse_explore.engines.moran.fooled import SOME_DRIFT, dic_experiment
from tsetse_explore.engines.moran.kriging import krige
from tsetse_explore.engines.moran.maps import SEASONS, Maps, net_change_maps
from tsetse_explore.engines.moran.survey import LOG_OFFSET, MOST_VISITS, Steps, Survey
from tsetse_explore.engines.moran.transect import random_transect
from tsetse_explore.engines.moran.zambia import simulate_survey

__all__ = [
    "ANGLES",
    "DRIFT",
    "FERTILITIES",
    "LOG_OFFSET",
    "MEAN_CATCH",
    "MOST_VISITS",
    "SCATTER",
    "SEASONS",
    "SOME_DRIFT",
    "THRESHOLDS",
    "Covariance",
    "CurveFit",
    "Fit",
    "Maps",
    "Parameters",
    "Steps",
    "Survey",
    "Trajectory",
    "beyond_noise",
    "density_dependent_loss",
    "dic_experiment",
    "fit",
    "fit_curve",
    "iterate",
    "krige",
    "log_likelihood",
    "net_change_maps",
    "noise_experiment",
    "noise_null",
    "random_field",
    "random_transect",
    "simulate_survey",
    "slope",
]
