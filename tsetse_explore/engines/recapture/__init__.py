"""The Antelope Island mark-recapture experiment, fly by fly (Ferreira 2015)."""

from tsetse_explore.engines.recapture import calendar
from tsetse_explore.engines.recapture.census import Census, replicate
from tsetse_explore.engines.recapture.estimates import NOT_ESTIMABLE, RecaptureTable, jolly_seber
from tsetse_explore.engines.recapture.island import Island, Life, simulate
from tsetse_explore.engines.recapture.marks import MISREAD, Records, Study
from tsetse_explore.engines.recapture.mixing import STAGE, Flights, Plan, SmallIsland, Tally, follow
from tsetse_explore.engines.recapture.parameters import (
    FIGURE_4_1,
    JOLLY_SEBER_WORLD,
    Parameters,
    capture_probability,
    life_table,
    seasonal_temperatures,
)
from tsetse_explore.engines.recapture.patterns import MarkPattern
from tsetse_explore.engines.recapture.surveys import (
    MIDDLE_ISLAND,
    Surveys,
    chance_error,
    pooled_estimate,
    repeat,
    survey,
    unknown_island,
)

__all__ = [
    "FIGURE_4_1",
    "JOLLY_SEBER_WORLD",
    "MIDDLE_ISLAND",
    "MISREAD",
    "NOT_ESTIMABLE",
    "STAGE",
    "Census",
    "Flights",
    "Island",
    "Life",
    "MarkPattern",
    "Parameters",
    "Plan",
    "RecaptureTable",
    "Records",
    "SmallIsland",
    "Study",
    "Surveys",
    "Tally",
    "calendar",
    "capture_probability",
    "chance_error",
    "follow",
    "jolly_seber",
    "life_table",
    "pooled_estimate",
    "repeat",
    "replicate",
    "seasonal_temperatures",
    "simulate",
    "survey",
    "unknown_island",
]
