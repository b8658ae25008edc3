"""What several of lesson 3's figures share."""

from tsetse_explore.figures.style import (
    BLUE,
    RED,
    Key,
    Panel,
)

SEX_COLOURS = {"female": RED, "male": BLUE}
SEX_KEYS = Key("Females", RED), Key("Males", BLUE)
DAY, WEEK = "Day since the founders arrived", "Marking week"


def shares_panel(title: str, *keys: Key, top: float = 0.6) -> Panel:
    return Panel(title, "Weeks since the mark was given", "Share of all marks seen", (0.5, 11.5), (-0.02, top), keys)
