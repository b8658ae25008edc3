"""Lesson 3's figures."""

from tsetse_explore.figures.mark_recapture.catches import catching, plans, unknown_island
from tsetse_explore.figures.mark_recapture.lives import clock, population, timeline
from tsetse_explore.figures.mark_recapture.records import consistency, jolly_seber, marks, own_histories
from tsetse_explore.figures.mark_recapture.tuning import SEARCHED, calibration, factorial, local_sensitivity

__all__ = [
    "SEARCHED",
    "calibration",
    "catching",
    "clock",
    "consistency",
    "factorial",
    "jolly_seber",
    "local_sensitivity",
    "marks",
    "own_histories",
    "plans",
    "population",
    "timeline",
    "unknown_island",
]
