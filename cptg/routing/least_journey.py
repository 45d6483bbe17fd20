"""How long a journey takes at the very least, on any date and at any time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg.cache import remembered
from cptg.city.model import City
from cptg.city.transit.timetable import Calls, Timetable
from cptg.clock import NEVER
from cptg.compiled import in_parallel, lean
from cptg.routing.hops import Hops, offsets, owners, ranks
from cptg.routing.riding.day_service import halts_of, trip_sequences, usable_trips
from cptg.routing.riding.stop_walks import stops_for
from cptg.routing.travel import Travel
from cptg.routing.walking.walker import walk_seconds

TOO_LONG = 65_535
ORIGINS_PER_TASK = 256


class Times(NamedTuple):
    seconds: np.ndarray  # uint16, by stop or target and then by origin
    is_new: np.ndarray  # by row: whether it fell since it was last passed on


def least_seconds(
    city: City, travel: Travel, origins: np.ndarray, targets: np.ndarray, spare: int = 0
) -> np.ndarray:
    """A lower bound on every journey's duration, by origin and target, at most TOO_LONG.

    It is the walk, or a journey with real walks and changes, the fastest rides ever scheduled,
    and no waiting but for `spare` at its first stop.
    """
    walks = walk_seconds(city, travel, origins, targets).clip(max=TOO_LONG).astype(np.uint16)
    access, egress = (walks_to_stops(city, travel, points) for points in (origins, targets))
    return np.minimum(walks, least_by_vehicle(city, travel, access, egress, spare))


def walks_to_stops(city: City, travel: Travel, points: np.ndarray) -> Hops:
    if city.timetable is None or travel.modes == ():
        return Hops.none(len(points))
    return stops_for(city, city.timetable, travel).near(points)


def least_by_vehicle(
    city: City, travel: Travel, access: Hops, egress: Hops, spare: int
) -> np.ndarray:
    """The same for journeys with a ride. Both tables lead from their points to stops."""
    timetable = city.timetable
    if timetable is None or not (len(access.to) and len(egress.to)):
        return np.full((access.sources, egress.sources), TOO_LONG, np.uint16)
    stops = stops_for(city, timetable, travel)
    rides, rides_into = remembered(
        ("fastest rides", city.fingerprint, travel.modes, travel.step_free),
        lambda: _fastest_rides(timetable, travel, trip_sequences(city, timetable)),
    )
    access = access._replace(seconds=access.seconds + np.int32(spare))
    if access.sources <= egress.sources:
        return _by_vehicle(rides, stops.changes, access, egress)
    return _by_vehicle(rides_into, stops.changes_into, egress, access).T


def _by_vehicle(rides: Hops, changes: Hops, access: Hops, egress: Hops) -> np.ndarray:
    """Bellman-Ford from many origins at once, a ride and a change in each round."""
    stops, to_targets = changes.sources, egress.turned(changes.sources)

    def from_origins(first: int) -> np.ndarray:
        walks = access.part(first, first + ORIGINS_PER_TASK)
        boarding, arriving, finished = (
            Times(np.full((rows, walks.sources), TOO_LONG, np.uint16), np.zeros(rows, bool))
            for rows in (stops, stops, egress.sources)
        )
        boarding.seconds[walks.to, walks.source()] = walks.seconds.clip(max=TOO_LONG)
        boarding.is_new[walks.to] = True
        while boarding.is_new.any():
            _pass_on(rides, boarding, arriving)
            _pass_on(changes, arriving, boarding)
        arriving.is_new[:] = True
        _pass_on(to_targets, arriving, finished)
        return finished.seconds.T

    return np.concatenate(in_parallel(from_origins, range(0, access.sources, ORIGINS_PER_TASK)))


@lean
def _pass_on(hops: Hops, before: Times, after: Times) -> None:
    for source in range(len(before.is_new)):
        if not before.is_new[source]:
            continue
        before.is_new[source] = False
        for hop in range(hops.first[source], hops.first[source + 1]):
            to, seconds = hops.to[hop], np.uint16(min(hops.seconds[hop], TOO_LONG))
            room, fell = np.uint16(TOO_LONG - seconds), np.uint16(0)
            for origin in range(before.seconds.shape[1]):
                old = after.seconds[to, origin]
                new = min(old, np.uint16(min(before.seconds[source, origin], room) + seconds))
                after.seconds[to, origin] = new
                fell = np.uint16(fell | (old ^ new))
            after.is_new[to] |= fell != 0


def _fastest_rides(
    timetable: Timetable, travel: Travel, sequences: np.ndarray
) -> tuple[Hops, Hops]:
    """The fastest ride between each two stops, by where it begins and by where it ends."""
    trips, stops = np.flatnonzero(usable_trips(timetable, travel)), len(timetable.stops)
    _, models, group = np.unique(sequences[trips], return_index=True, return_inverse=True)
    halts = halts_of(timetable, travel, trips[models])
    pair_first = offsets(halts.first[halts.group + 1] - np.arange(len(halts.stop)) - 1)
    seconds = np.full(pair_first[-1], NEVER, np.int32)
    _time_rides(timetable.calls, trips, pair_first[halts.first[group]], seconds)
    board = owners(pair_first)
    alight = board + 1 + ranks(pair_first)
    kept = halts.can_board[board] & halts.can_alight[alight]
    pairs = halts.stop[board[kept]].astype(np.int64) * stops + halts.stop[alight[kept]]
    fastest = pd.Series(seconds[kept]).groupby(pairs, sort=False).min()
    source, to = np.divmod(fastest.index.to_numpy(), stops)
    rides = Hops.of(source, to, fastest.to_numpy(), stops)
    return rides, rides.turned(stops)


@lean
def _time_rides(
    calls: Calls, trips: np.ndarray, first_pair: np.ndarray, seconds: np.ndarray
) -> None:
    """Lower `seconds` to what each trip takes between each two of its calls."""
    for index in range(len(trips)):
        pair, end = first_pair[index], calls.first[trips[index] + 1]
        for board in range(calls.first[trips[index]], end):
            fastest, arrives = seconds[pair:], calls.arrive[board + 1 : end]
            depart = calls.depart[board]
            for step in range(len(arrives)):
                fastest[step] = min(fastest[step], np.int32(arrives[step] - depart))
            pair += len(arrives)
