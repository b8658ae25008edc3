"""Do the flies come back? Expected numbers and exact chances, so that a trickle is seen and no seed matters."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsetse_explore.engines import hosts, traps
from tsetse_explore.engines.arrays import Floats
from tsetse_explore.engines.campaign import folding, spread, units
from tsetse_explore.engines.campaign.scenario import Parameters
from tsetse_explore.engines.campaign.units import MONTH_DAYS, YEAR_DAYS
from tsetse_explore.engines.parameters import SEED, Number

FOLLOW_UP_YEARS = 5
FOLLOW_UP_DAYS = FOLLOW_UP_YEARS * YEAR_DAYS
COUNTRY_CELLS = 20
"""Beyond the barrier. Twice as many change the flies in the block by under 1%."""
_MOST_LEAVING = 0.79
_FRAME_DAYS = Number(0, "Days between maps", valid=(0, 1e4), whole=True)


@dataclass(frozen=True)
class Reinvasion:
    parameters: Parameters
    run: hosts.SpatialRun
    """Expected females, not whole flies. Zone 0 is the block, 1 the barrier and 2 the country outside."""
    percent: Floats
    """Expected adults in the block as a percentage of their level before control, by day."""
    from_neighbour: float
    """The chance that a separate patch recolonises the empty block within a year, if there is no barrier."""
    chance_free: float = math.nan
    """That the block holds no female, resident or invader, five years after the campaign."""

    @property
    def cell_km(self) -> float:
        """The side of a cell of `run`'s maps."""
        return _cell_km(self.parameters)

    @property
    def percent_by_year(self) -> Floats:
        """When the campaign ends, and on each of its next five anniversaries."""
        return self.percent[self.parameters.months * MONTH_DAYS :: YEAR_DAYS]

    @property
    def percent_at_end(self) -> float:
        return float(self.percent_by_year[0])

    @property
    def percent_a_year_on(self) -> float:
        return float(self.percent_by_year[1])

    @property
    def percent_five_years_on(self) -> float:
        return float(self.percent_by_year[FOLLOW_UP_YEARS])

    @property
    def most_percent_back(self) -> float:
        """The most that the block holds at any time after the campaign."""
        return float(self.percent[self.parameters.months * MONTH_DAYS :].max())

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"day": range(len(self.percent)), "percent_in_block": self.percent})


def _cell_km(p: Parameters) -> float:
    """The trap model's cells, grown for faster flies so that a day is one move."""
    return max(traps.CELL_KM, math.sqrt(4 * units.diffusion_km2(p) / _MOST_LEAVING))


class _Country:
    """One eighth of the map, laid out as `spread` wants it."""

    def __init__(self, p: Parameters) -> None:
        self.cell_km = _cell_km(p)
        half_block, half_belt = p.block_km / 2 / self.cell_km, (p.block_km / 2 + p.barrier_km) / self.cell_km
        fold = folding.fold(math.ceil(half_belt - 1e-9) + COUNTRY_CELLS)
        self.block, belt = (np.clip(half - fold.places, 0, 1).prod(axis=0) for half in (half_block, half_belt))
        self.barrier = belt - self.block
        self.shares = np.stack([self.block, self.barrier, 1 - belt])
        self.km2 = fold.images * self.cell_km**2
        """The area that each cell stands for, with its mirror images."""
        self.rim, self._unfolding = fold.rim, fold.unfolding

    def totals(self, maps: Floats) -> Floats:
        """Maps of numbers per km² as totals by [map, zone]."""
        return np.einsum("mc,zc->mz", maps, (self.shares * self.km2).astype(maps.dtype)).astype(float)

    def whole(self, eighths: Floats) -> Floats:
        """By [map, north, east]."""
        return eighths.take(self._unfolding, axis=1)


def _walk(p: Parameters, country: _Country, days: float) -> spread.Walk:
    moves = math.ceil(days - 1e-9)
    each, kill = days / max(moves, 1), units.kill_rate(1, p.target_efficiency)
    after = kill * p.barrier_targets_per_km2 * country.barrier
    deaths = units.natural_rate(p) + np.stack([0 * after, after + kill * p.targets_per_km2 * country.block, after])
    leaving = 4 * units.diffusion_km2(p) * each / country.cell_km**2
    return spread.Walk(moves, each, leaving, np.exp(-deaths * each).astype(np.float32), country.rim)


def _by_day(totals: Floats, times: Floats, turn: int, days: int) -> Floats:
    """Totals by [time, zone] as totals by [day, zone]. Between the times they change by a steady share.

    The cycle that holds day `turn` would round off the corner there, so the trend before it is carried to that day.
    """
    logs, at = np.log(np.maximum(totals, 1e-300)), int(np.abs(times - turn).argmin())
    if at >= 2:
        logs[at] = logs[at - 1] + (logs[at - 1] - logs[at - 2]) * (turn - times[at - 1]) / (
            times[at - 1] - times[at - 2]
        )
        times = np.concatenate([times[:at], [turn], times[at + 1 :]])
    return np.exp(np.column_stack([np.interp(np.arange(days + 1), times, zone) for zone in logs.T]))


def _life(p: Parameters, country: _Country) -> spread.Life:
    history = units.as_life_history(p)
    return spread.Life(
        young=_walk(p, country, history.days_to_ovulation),
        breeding=_walk(p, country, history.interlarval_days),
        targets_down=float(p.months * MONTH_DAYS),
        lag=(history.pupal_days + history.days_to_ovulation) / history.interlarval_days,
        daughter=history.chances[2],
    )


def _before_control(p: Parameters, country: _Country) -> tuple[float, Floats]:
    """The breeding females per km², and the crowding that holds them steady."""
    history = units.as_life_history(p)
    breeders = p.females_per_km2 * units.larvae_per_adult(p) * history.interlarval_days
    return breeders, np.full((2, len(country.block)), max(history.daughters_per_female - 1, 0) / breeders)


def _solve(p: Parameters, country: _Country, cycles: int) -> tuple[Floats, Floats, float]:
    """Larvae and adult females per km², by [cycle, cell], and the chance that the block ends with no female."""
    life, (breeders, crowding) = _life(p, country), _before_control(p, country)
    laid, adults = spread.expect(life, breeders, crowding, cycles, cycles)
    heirs = float(spread.leave_heirs(life, laid[:-1], crowding[0, 0], country.block) @ country.km2)

    # A hundredth of a female must not grow to fill the block. She is one female in a hundredth of all campaigns, so
    # on average the block has room for a hundredth as many. Well short of that room, it makes no difference.
    occupied = -math.expm1(-heirs)
    full = country.totals(adults[-1:])[0, 0] / (p.females_per_km2 * p.block_km2)
    if 0 < occupied < 0.999 and full > 0.003 * occupied:
        crowding[1] /= 1 - country.block + max(occupied, 1e-12) * country.block
        laid, adults = spread.expect(life, breeders, crowding, int(country.totals(adults)[:, 0].argmin()), cycles)
    return laid, adults, math.exp(-heirs)


def from_neighbour(p: Parameters) -> float:
    """The yearly chance that a line is founded from a patch which faces one side of the block across barren country.

    Females diffuse across the gap and die on the way; each that arrives founds a lasting line with chance 1 − κ.
    """
    diffusion = units.diffusion_km2(p)
    reach_km = math.sqrt(diffusion / units.natural_rate(p))
    arriving = p.females_per_km2 * p.block_km * diffusion / reach_km / math.sinh(min(p.neighbour_km / reach_km, 700))
    return -math.expm1(-arriving * YEAR_DAYS * (1 - units.as_life_history(p).line_extinction))


def reinvasion(p: Parameters, *, seed: int = 1, frame_days: int = MONTH_DAYS) -> Reinvasion:
    """The campaign and the five years after it. Nothing is random, so `seed` changes nothing."""
    SEED.check("seed", seed)
    frame_days = _FRAME_DAYS.check("frame_days", frame_days)
    country, pregnancy = _Country(p), units.as_life_history(p).interlarval_days
    end = p.months * MONTH_DAYS
    days = end + FOLLOW_UP_DAYS
    starts = pregnancy * np.arange(round(days / pregnancy) + 1)
    laid, adults, chance_free = _solve(p, country, len(starts))

    areas, middles = country.shares @ country.km2, np.append(0, starts + pregnancy / 2)
    adults_by_day = _by_day(np.vstack([p.females_per_km2 * areas, country.totals(adults)]), middles, end, days)
    pupae = _by_day(country.totals(laid), starts, end, days) * units.pupal_stay_days(p) / pregnancy / 2
    frames = adults[(np.arange(0, days + 1, frame_days) // pregnancy).astype(int) if frame_days else []]
    frames[:1] = p.females_per_km2
    frames *= country.cell_km**2
    zones = country.whole(country.shares).argmax(axis=0).astype(np.int8)
    landscape = hosts.Landscape(zones, areas / areas[0], (round(adults_by_day[0].sum()), 0, round(pupae[0].sum())))
    host_density = np.full(adults_by_day.shape, p.host_density)
    expected: tuple[Any, Any, Any] = pupae, adults_by_day, country.whole(frames)
    run = hosts.SpatialRun(landscape, host_density, *expected, frame_days)
    return Reinvasion(p, run, 100 * adults_by_day[:, 0] / adults_by_day[0, 0], from_neighbour(p), chance_free)


@dataclass(frozen=True)
class OpenBlock:
    """A campaign with no barrier, by month. Numbers are expected adults, as a percentage of those before control."""

    parameters: Parameters
    percent: Floats
    """In the block."""
    maps: Floats
    """By [month, north, east], with the block in the middle."""
    cell_km: float

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"month": range(len(self.percent)), "percent_in_block": self.percent})


def open_block(p: Parameters) -> OpenBlock:
    """`reinvasion` with no barrier, for three years or until a year after the campaign, and without its chances.

    It takes invaders to be sure to arrive, as they are unless the flies hardly move or can hardly live.
    """
    p = p.but(barrier_km=0)
    country, pregnancy = _Country(p), units.as_life_history(p).interlarval_days
    days = MONTH_DAYS * max(36, p.months + 12)
    middles = pregnancy * (np.arange(round(days / pregnancy) + 2) + 0.5)
    _, adults = spread.expect(_life(p, country), *_before_control(p, country), len(middles), len(middles))
    percent = np.vstack([np.full_like(adults[0], 100), 100 / p.females_per_km2 * adults])
    times, end = np.append(0, middles), p.months * MONTH_DAYS
    in_block = _by_day(country.totals(percent)[:, :1] / p.block_km2, times, end, days)[::MONTH_DAYS, 0]
    nearest = np.abs(times - np.arange(0, days + 1, MONTH_DAYS)[:, None]).argmin(axis=1)
    return OpenBlock(p, in_block, country.whole(percent[nearest]), country.cell_km)
