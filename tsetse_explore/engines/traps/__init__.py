"""The area a trap samples (Vale, Hargrove & Torr 2023)."""

from tsetse_explore.engines.traps.grid import CELL_KM
from tsetse_explore.engines.traps.model import (
    FLIES_PER_CELL,
    LAYOUTS,
    Depletion,
    Origins,
    Parameters,
    Release,
    de_meeus_radius_km,
    deplete,
    diffusion_distance_km,
    mean_distance_km,
    release,
    rule_of_thumb_km,
    run,
)
from tsetse_explore.engines.traps.placing import CHOSEN_SITES, SITES, STRONG_TRAPS, Placement, place
from tsetse_explore.engines.traps.searches import (
    RELEASED,
    SEARCH_DAY,
    UNKNOWN_STEPS_M,
    Search,
    search,
    step_error,
    step_from,
    unknown_step,
)
from tsetse_explore.engines.traps.walks import Walks, Wood, walk

__all__ = [
    "CELL_KM",
    "CHOSEN_SITES",
    "FLIES_PER_CELL",
    "LAYOUTS",
    "RELEASED",
    "SEARCH_DAY",
    "SITES",
    "STRONG_TRAPS",
    "UNKNOWN_STEPS_M",
    "Depletion",
    "Origins",
    "Parameters",
    "Placement",
    "Release",
    "Search",
    "Walks",
    "Wood",
    "de_meeus_radius_km",
    "deplete",
    "diffusion_distance_km",
    "mean_distance_km",
    "place",
    "release",
    "rule_of_thumb_km",
    "run",
    "search",
    "step_error",
    "step_from",
    "unknown_step",
    "walk",
]
