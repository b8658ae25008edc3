"""Sorts a survey's visits into stops and rounds."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsetse_explore.engines.arrays import Floats

Places = NDArray[np.intp]


class Schedule(NamedTuple):
    """Each array has an item for each visit."""

    stop: Places
    """Numbered from 0, in order of site and position."""
    turn: Places
    """The round, counted from 0 at each site."""
    month: Floats
    """The round's mean time."""
    following: Places
    """The visit to the same stop in the next round, or −1."""


def _groups(*keys: NDArray[Any]) -> Places:
    """A number for each distinct combination of the keys, in their order."""
    order = np.lexsort(keys[::-1])
    opens = np.any([key[order[1:]] != key[order[:-1]] for key in keys], axis=0)
    group = np.zeros(len(order), np.intp)
    group[order[1:]] = opens.cumsum()
    return group


def _rounds(month: Floats, away: Floats) -> tuple[Places, Floats]:
    """The round of each of one site's visits, and its mean time. `away` is the time until the stop is next visited.

    Visits closer together than 40% of the shortest usual return to a stop belong to one round.
    """
    returns = np.sort(away[away > 0])
    usual = returns[int(0.05 * (len(returns) - 1))] if len(returns) else np.inf
    opens = np.append(True, np.diff(month) > 0.4 * usual)
    turn, start = opens.cumsum() - 1, month[opens]
    return turn, (start + np.bincount(turn, month - start[turn]) / np.bincount(turn))[turn]


def schedule_of(site: Places, x_km: Floats, y_km: Floats, month: Floats) -> Schedule:
    """The visits must be in time order, and the sites numbered from 0."""
    stop, following = _groups(site, x_km, y_km), np.full(len(site), -1, np.intp)
    by_stop = stop.argsort(kind="stable")
    again = np.diff(stop[by_stop]) == 0
    following[by_stop[:-1][again]] = by_stop[1:][again]
    away = np.where(following >= 0, month[following] - month, 0)
    if not away.any():
        raise ValueError("The survey has a single round. Net change needs the same stops visited at least twice.")

    turn, times = np.empty_like(stop), np.empty_like(month)
    for here in np.split(site.argsort(kind="stable"), np.bincount(site).cumsum()[:-1]):
        turn[here], times[here] = _rounds(month[here], away[here])
    firsts = np.unique(_groups(x_km, y_km, times), return_index=True)[1]
    if len(firsts) < len(stop):
        twice = np.delete(np.arange(len(stop)), firsts)
        raise ValueError(
            f"Repeated coordinates: {len(twice)} visits share a position and a round with another, the first at "
            f"x = {x_km[twice[0]]:g} km, y = {y_km[twice[0]]:g} km. Average them, keep one species, or give each stop"
            " its own position."
        )
    return Schedule(stop, turn, times, np.where(turn[following] == turn + 1, following, -1))
