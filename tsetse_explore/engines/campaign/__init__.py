"""A control campaign that drives the other engines together. The joining is ours, and is for teaching only."""

from tsetse_explore.engines.campaign import islands, units
from tsetse_explore.engines.campaign.answers import Decline, Elimination, Proof, decline, elimination, proof
from tsetse_explore.engines.campaign.challenge import BUDGET, CHALLENGE, Verdict, judge
from tsetse_explore.engines.campaign.invasion import OpenBlock, Reinvasion, open_block, reinvasion
from tsetse_explore.engines.campaign.islands import Islands, Survey, survey, unknown_islands
from tsetse_explore.engines.campaign.scenario import Parameters
from tsetse_explore.engines.campaign.species import SPECIES
from tsetse_explore.engines.campaign.waiting import Rebound, rebound, risk_of_missing

__all__ = [
    "BUDGET",
    "CHALLENGE",
    "SPECIES",
    "Decline",
    "Elimination",
    "Islands",
    "OpenBlock",
    "Parameters",
    "Proof",
    "Rebound",
    "Reinvasion",
    "Survey",
    "Verdict",
    "decline",
    "elimination",
    "islands",
    "judge",
    "open_block",
    "proof",
    "rebound",
    "reinvasion",
    "risk_of_missing",
    "survey",
    "units",
    "unknown_islands",
]
