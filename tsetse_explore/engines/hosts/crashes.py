"""One fall in the catch, with five possible causes and four tests that tell them apart. This is our addition.

The paper's two equations are run backwards. The fall is given, and one rate is made to change in just the way that
produces it. So the catches themselves hold no clue to the cause.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.hosts.parameters import Parameters
from tsetse_explore.engines.parameters import SEED, Choice, Number

CAUSES = {
    "starvation": "The flies starved",
    "poison": "A poison killed the adults",
    "births": "Females had fewer larvae",
    "pupae": "Pupae died in the soil",
    "traps": "The traps stopped working well",
}
SIGNS = {
    "starvation": {"thin": 1, "old": -1},
    "poison": {"old": -1},
    "births": {"old": 1, "pregnant": -1},
    "pupae": {"old": 1, "dead_pupae": 1},
    "traps": {},
}
"""The tests whose result each cause raises (1) or lowers (−1). It leaves the others as they were."""
TEST = Choice(
    "thin",
    "What to count",
    "A thin fly has little fat. An old fly has lived over 30 days. A pregnant female carries a larva.",
    options={"thin": "Thin flies", "old": "Old flies", "pregnant": "Pregnant females", "dead_pupae": "Dead pupae"},
)
CRASH_MONTHS = 24
SAMPLE_MONTH = Number(
    3, "Month of the sample", "A small catch gives a small sample.", valid=(1, CRASH_MONTHS), whole=True
)
FAIR_SAMPLE, LARGEST_SAMPLE = 50, 400
OLD_DAYS = 30
_ONSET_DAYS = 60
_FALLEN = 0.8  # a month counts as part of the fall once the catch is below this share of what it was
_CAUSE = Choice("starvation", "Cause", options=CAUSES)
_DAYS = np.arange(30.0 * CRASH_MONTHS + 1)
_MID_MONTH = slice(15, None, 30)


class Crash(NamedTuple):
    cause: str
    steady_months: int
    fall_rate: float
    """Per day, once the cause has its full effect."""
    catch: int
    """In a month before the fall. The next three are also as they were then."""
    starvation_rate: float
    pupal_mortality: float
    pregnant_share: float
    seed: int


class Sample(NamedTuple):
    test: str
    month: int
    examined: int
    counted: int

    @property
    def percent(self) -> float:
        return 100 * self.counted / self.examined

    @property
    def margin(self) -> tuple[float, float]:
        """Wilson's 95% interval, in per cent."""
        n, z = self.examined, 1.96
        half = z * math.sqrt(self.counted * (n - self.counted) / n + z**2 / 4)
        low, high = (100 * (self.counted + z**2 / 2 + side * half) / (n + z**2) for side in (-1, 1))
        return low, high


def unknown_crash(rng: np.random.Generator) -> Crash:
    """Each cause is as likely, and everything else is drawn without regard to it."""
    return Crash(
        cause=list(CAUSES)[rng.integers(len(CAUSES))],
        steady_months=int(rng.integers(5, 13)),
        fall_rate=round(rng.uniform(0.012, 0.014), 4),
        catch=100 * int(rng.integers(10, 16)),
        starvation_rate=round(rng.uniform(0.002, 0.016), 4),
        pupal_mortality=round(rng.uniform(0.004, 0.01), 4),
        pregnant_share=round(rng.uniform(0.5, 0.9), 2),
        seed=int(rng.integers(10**8, 10**9)),
    )


def _fall(crash: Crash) -> tuple[Floats, Floats, Floats]:
    """For each day: the catch as a share of what it was, its rate of growth, and the change in that rate."""
    since = np.maximum(_DAYS - 30 * crash.steady_months, 0)
    angle, pace = np.pi * np.minimum(since / _ONSET_DAYS, 1), np.pi / _ONSET_DAYS
    days_at_full_rate = (angle - np.sin(angle)) / (2 * pace) + np.maximum(since - _ONSET_DAYS, 0)
    growth, change = -crash.fall_rate * (1 - np.cos(angle)) / 2, -crash.fall_rate * pace * np.sin(angle) / 2
    return np.exp(-crash.fall_rate * days_at_full_rate), growth, change


def crash_history(crash: Crash) -> pd.DataFrame:
    """By day: adults and pupae for each adult at the start, and the rates that give them."""
    cause, p = _CAUSE.check("cause", crash.cause), Parameters(pupal_mortality=crash.pupal_mortality)
    adults, growth, change = _fall(crash)
    leaving, laying = p.emergence_rate + p.pupal_mortality, p.larviposition_rate / 2
    steady_deaths = p.emergence_rate * laying / leaving
    rates: dict[str, float | Floats] = {
        "adult_mortality": steady_deaths,
        "starvation_rate": crash.starvation_rate,
        "larviposition_rate": p.larviposition_rate,
        "pupal_mortality": p.pupal_mortality,
    }
    if cause == "traps":
        adults, pupae = np.ones(len(_DAYS)), np.full(len(_DAYS), laying / leaving)
    elif cause in ("starvation", "poison"):
        laid = laying * adults * np.exp(leaving * _DAYS)
        pupae = (laying / leaving + np.append(0, np.cumsum(laid[1:] + laid[:-1]) / 2)) * np.exp(-leaving * _DAYS)
        rates["adult_mortality"] = deaths = p.emergence_rate * pupae / adults - growth
        if cause == "starvation":
            rates["starvation_rate"] = crash.starvation_rate + deaths - steady_deaths
    else:
        pupae = (growth + steady_deaths) * adults / p.emergence_rate
        pupal_growth = growth + change / (growth + steady_deaths)
        if cause == "births":
            rates["larviposition_rate"] = 2 * (pupal_growth + leaving) * pupae / adults
        else:
            rates["pupal_mortality"] = laying * adults / pupae - pupal_growth - p.emergence_rate
    return pd.DataFrame({"adults": adults, "pupae": pupae, **rates}).rename_axis("day")


def true_shares(crash: Crash) -> pd.DataFrame:
    """What each test would find in an endless sample, by month."""
    p, history = Parameters(), crash_history(crash)
    now = {name: column.to_numpy() for name, column in history.items()}
    then = np.maximum(np.arange(len(_DAYS)) - OLD_DAYS, 0)
    deaths = np.append(np.full(OLD_DAYS, now["adult_mortality"][0]), now["adult_mortality"])
    risk = np.convolve((deaths[1:] + deaths[:-1]) / 2, np.ones(OLD_DAYS), "valid")  # over the last OLD_DAYS
    shares = {
        # A thin fly has missed its meals for half of the days that would kill it.
        "thin": np.sqrt(-np.expm1(-now["starvation_rate"] * p.days_to_starve)),
        "old": now["adults"][then] * np.exp(-risk) / now["adults"],
        "pregnant": crash.pregnant_share * now["larviposition_rate"] / p.larviposition_rate,
        "dead_pupae": now["pupal_mortality"] / (now["pupal_mortality"] + p.emergence_rate),
    }
    months = pd.RangeIndex(1, CRASH_MONTHS + 1, name="month")
    return pd.DataFrame({test: share[_MID_MONTH] for test, share in shares.items()}, months)


def crash_catches(hidden: Crash) -> NDArray[np.int64]:
    """The catch of each month, from month 1. Catching varies by about 10% from month to month."""
    rng = np.random.default_rng(hidden.seed)
    return rng.poisson(hidden.catch * _fall(hidden)[0][_MID_MONTH] * rng.lognormal(0, 0.1, CRASH_MONTHS))


def examine(hidden: Crash, test: str, month: int, seed: int) -> Sample:
    """One test on one month's sample, which is as large as that month's catch, from 5 to `LARGEST_SAMPLE`."""
    test, month = TEST.check("test", test), SAMPLE_MONTH.check("month", month)
    examined = int(np.clip(crash_catches(hidden)[month - 1], 5, LARGEST_SAMPLE))
    rng = np.random.default_rng(SEED.check("seed", seed))
    return Sample(test, month, examined, int(rng.binomial(examined, true_shares(hidden)[test][month])))


def _fitting(signs: dict[str, int]) -> list[str]:
    return [cause for cause in CAUSES if all(SIGNS[cause].get(test, 0) == sign for test, sign in signs.items())]


def causes_left(found: Sequence[Sample]) -> list[str]:
    """The causes that fit, as judged by eye: a result has changed if its first and last margins do not overlap."""
    signs = {}
    for test in TEST.options:
        samples = sorted((one for one in found if one.test == test), key=lambda one: one.month)
        if len(samples) > 1:
            (low, high), (later_low, later_high) = samples[0].margin, samples[-1].margin
            signs[test] = (later_low > high) - (later_high < low)
    return _fitting(signs)


def rivals_untested(hidden: Crash, found: Sequence[Sample]) -> list[str]:
    """The false causes that no test, done on fair samples both before and during the fall, could rule out."""
    fair, share = [one for one in found if one.examined >= FAIR_SAMPLE], _fall(hidden)[0][_MID_MONTH]
    before = {one.test for one in fair if one.month <= hidden.steady_months + 1}
    compared = before & {one.test for one in fair if share[one.month - 1] < _FALLEN}
    fitting = _fitting({test: SIGNS[hidden.cause].get(test, 0) for test in compared})
    return [cause for cause in fitting if cause != hidden.cause]


def next_sample(given: NDArray[np.int64], found: Sequence[Sample]) -> dict[str, str | int] | None:
    """A sound design. Age divides the causes into three groups, and one more test divides the group that is left.

    Each is done in month 2, and in the first month whose catch is under a third of the early ones.
    """
    if len(found) % 2:
        return {"test": found[-1].test, "month": int(np.argmax(given < given[:4].mean() / 3)) + 1}
    left = causes_left(found)
    if len(left) < 2 or len(found) >= 4:
        return None
    return {"test": "old" if not found else "thin" if "starvation" in left else "dead_pupae", "month": 2}
