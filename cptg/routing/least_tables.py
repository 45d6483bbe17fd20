"""Least times among all of a city's places, and among any groups of them."""

import numpy as np
from scipy.spatial import cKDTree

from cptg.cache import kept_array, remembered
from cptg.city.model import City
from cptg.compiled import lean
from cptg.geo import cartesian
from cptg.routing.hops import Hops, offsets, owners
from cptg.routing.least_journey import TOO_LONG, least_by_vehicle, least_seconds, walks_to_stops
from cptg.routing.travel import Travel

MOST_PLACES = 5000  # with a row each: the table grows with the square
HALVINGS = 10  # of a larger city, into cells
# Streets are measured in whole centimetres, so a walk may come out just under the straight line.
STRAIGHT_SHARE = 0.99


class PlaceTable:
    """A row for each place. A tour never stays at one, so that hop is TOO_LONG."""

    def __init__(self, city: City, travel: Travel, spare: int) -> None:
        self._city, self._travel = city, travel
        self._seconds = _between_places(city, travel, spare)

    def between(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        return self._seconds[tails][:, heads]

    def among(self, places: np.ndarray, first: np.ndarray) -> np.ndarray:
        """Group i is `places[first[i]:first[i + 1]]`."""
        return pooled(self._seconds, places, first)

    @property
    def stop_walks(self) -> tuple[Hops, np.ndarray]:
        """Walks to the stops that none from a place can beat, and each place's source in them."""
        points = self._city.points
        return walks_to_stops(self._city, self._travel, points), np.arange(len(points))


class CellTable:
    """The same for a city with too many places: a row for each cell, and straight walks."""

    def __init__(self, city: City, travel: Travel, spare: int) -> None:
        self._xyz = cartesian(*city.points.T)
        self._pace = STRAIGHT_SHARE * 3.6 / travel.walk_speed_kmh
        self._limit, self._spare = travel.max_walk_minutes * 60 + 1, spare
        self._cell = _cells(self._xyz)
        order = np.argsort(self._cell, kind="stable")
        discs = _discs(self._xyz[order], offsets(np.bincount(self._cell)))
        walks = Hops.none(len(discs))
        self._to_a_stop = np.full(len(self._xyz), TOO_LONG, float)
        if city.timetable is not None and travel.modes != ():
            stops = cKDTree(cartesian(*city.timetable.stops[["lat", "lon"]].to_numpy(float).T))
            self._to_a_stop = self._pace * stops.query(self._xyz)[0]
            walks = self._straight_to(stops, discs)
        self.stop_walks = walks, self._cell
        self._seconds = kept_array(
            (city.fingerprint, "least seconds by cell", travel, spare),
            lambda: np.minimum(
                self._on_foot(discs, discs), least_by_vehicle(city, travel, walks, walks, spare)
            ).astype(np.uint16),
        )

    def between(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        starts, ends = (np.pad(self._xyz[places], ((0, 0), (0, 1))) for places in (tails, heads))
        close = self._close_up(starts, ends, self._to_a_stop[tails], self._to_a_stop[heads])
        close[tails[:, np.newaxis] == heads] = TOO_LONG
        return np.maximum(self._seconds[self._cell[tails]][:, self._cell[heads]], close)

    def among(self, places: np.ndarray, first: np.ndarray) -> np.ndarray:
        is_held = np.zeros((len(first) - 1, len(self._seconds)), bool)
        is_held[owners(first), self._cell[places]] = True
        by_cell = pooled(self._seconds, np.nonzero(is_held)[1], offsets(is_held.sum(axis=1)))
        discs = _discs(self._xyz[places], first)
        to_a_stop = np.minimum.reduceat(self._to_a_stop[places], first[:-1])
        return np.maximum(by_cell, self._close_up(discs, discs, to_a_stop, to_a_stop))

    def _close_up(
        self, tails: np.ndarray, heads: np.ndarray, access: np.ndarray, egress: np.ndarray
    ) -> np.ndarray:
        """Within a cell too, one either walks or goes by way of stops."""
        by_stops = access[:, np.newaxis] + egress + self._spare
        return np.minimum(self._on_foot(tails, heads), by_stops).astype(np.uint16)

    def _on_foot(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        squares = sum((tails[:, [axis]] - heads[:, axis]) ** 2 for axis in range(3))
        seconds = self._pace * (np.sqrt(squares) - tails[:, 3:] - heads[:, 3]).clip(min=0)
        return np.where(seconds <= self._limit, seconds, TOO_LONG)

    def _straight_to(self, stops: cKDTree, discs: np.ndarray) -> Hops:
        centres, radii = discs[:, :3], discs[:, 3]
        near = stops.query_ball_point(centres, radii + self._limit / self._pace)
        cell, stop = owners(offsets(np.array([*map(len, near)]))), np.concatenate(near).astype(int)
        meters = np.linalg.norm(stops.data[stop] - centres[cell], axis=1) - radii[cell]
        return Hops.of(cell, stop, (self._pace * meters.clip(min=0)).astype(int), len(discs))


def least_table(city: City, travel: Travel, spare: int) -> PlaceTable | CellTable:
    if len(city.stored.places) <= MOST_PLACES:
        return PlaceTable(city, travel, spare)
    key = city.fingerprint, "cell table", travel, spare
    return remembered(key, lambda: CellTable(city, travel, spare))


def pooled(table: np.ndarray, members: np.ndarray, first: np.ndarray) -> np.ndarray:
    """For each two groups of a square table's rows, the least entry between their members."""
    out = np.empty((len(first) - 1,) * 2, np.uint16)
    _pool(table, members.astype(np.int64), first, np.empty(len(table), np.uint16), out)
    return out


@lean
def _pool(
    table: np.ndarray, members: np.ndarray, first: np.ndarray, row: np.ndarray, out: np.ndarray
) -> None:
    for tail in range(len(out)):
        for column in range(len(row)):
            row[column] = TOO_LONG
        for member in range(first[tail], first[tail + 1]):
            own = table[members[member]]
            for column in range(len(row)):
                row[column] = min(row[column], own[column])
        for head in range(len(out)):
            least = np.uint16(TOO_LONG)
            for member in range(first[head], first[head + 1]):
                least = min(least, row[np.uint64(members[member])])
            out[tail, head] = least


def _between_places(city: City, travel: Travel, spare: int) -> np.ndarray:
    def measured() -> np.ndarray:
        stored, points = city.stored, city.points
        if city is stored:
            table = least_seconds(city, travel, points, points, spare)
        else:
            old, added = np.split(points, [len(stored.places)])
            inward = least_seconds(stored, travel, old, added, spare)
            outward = least_seconds(stored, travel, added, points, spare)
            table = np.block([[_between_places(stored, travel, spare), inward], [outward]])
        np.fill_diagonal(table, TOO_LONG)
        return np.ascontiguousarray(table)

    keep = kept_array if city.added_to is None else remembered
    return keep((city.fingerprint, "least seconds", travel, spare), measured)


def _cells(xyz: np.ndarray) -> np.ndarray:
    """A number for each point, shared with its neighbours."""
    cell = np.zeros(len(xyz), np.int64)
    for _ in range(HALVINGS):
        counts = np.bincount(cell)
        offset = xyz - np.column_stack([np.bincount(cell, axis) / counts for axis in xyz.T])[cell]
        widest = np.argmax([np.bincount(cell, axis**2) for axis in offset.T], axis=0)
        is_high = offset[np.arange(len(xyz)), widest[cell]] > 0
        cell = np.unique(2 * cell + is_high, return_inverse=True)[1]
    return cell


def _discs(xyz: np.ndarray, first: np.ndarray) -> np.ndarray:
    """For each group of points, a centre and the radius that holds them all."""
    centres = (np.minimum.reduceat(xyz, first[:-1]) + np.maximum.reduceat(xyz, first[:-1])) / 2
    meters = np.linalg.norm(xyz - centres[owners(first)], axis=1)
    return np.column_stack([centres, np.maximum.reduceat(meters, first[:-1])])
