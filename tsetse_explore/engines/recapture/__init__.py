"""The Antelope Island mark-recapture experiment, fly by fly (Ferreira 2015)."""

from tsetse_explore.engines.recapture import calendar
from tsetse_explore.engines.recapture.census import Census, replicate
from tsetse_explore.engines.recapture.estimates import NOT_ESTIMABLE, RecaptureTable, jolly_seber
from tsetse_explore.engines.recapture.island import Island, Life, simulate
from tsetse_explore.engines.recapture.marks import MISREAD, Records, Study
from tsetse_explore.engines.recapture.parameters import (
    FIGURE_4_1,
    JOLLY_SEBER_WORLD,
    Parameters,
    capture_probability,
    life_table,
    seasonal_temperatures,
)
from tsetse_explore.engines.recapture.patterns import MarkPattern

__all__ = [
    "FIGURE_4_1",
    "JOLLY_SEBER_WORLD",
    "MISREAD",
    "NOT_ESTIMABLE",
    "Census",
    "Island",
    "Life",
    "MarkPattern",
    "Parameters",
    "RecaptureTable",
    "Records",
    "Study",
    "calendar",
    "capture_probability",
    "jolly_seber",
    "life_table",
    "replicate",
    "seasonal_temperatures",
    "simulate",
]
