"""Arcs between groups of places that no journey of the day can beat."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.graph import DenseArcs, fastest_links
from cptg.routing import walk_seconds
from cptg.routing.hops import Hops
from cptg.routing.least_journey import TOO_LONG, walks_to_stops
from cptg.routing.least_tables import least_table, pooled
from cptg.tour.graph.day_graph import ends_of
from cptg.tour.graph.day_links import each_matrix, router_for
from cptg.tour.graph.groups import Groups
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day, Spot, Trip


class Timetabled(NamedTuple):
    """Real links between some groups, which hold as bounds for any parts of those."""

    arcs: DenseArcs
    places: np.ndarray  # all that the groups hold, sorted
    walks: np.ndarray  # among those, at most TOO_LONG

    def for_parts(self, parent: np.ndarray) -> "Timetabled":
        return self._replace(arcs=each_matrix(self.arcs, lambda matrix: matrix[parent][:, parent]))


class LeastTimes:
    """The day's first and last journeys have fixed times, so their waiting always counts."""

    def __init__(self, trip: Trip, day: Day) -> None:
        self._trip, self._day = trip, day
        with untimed():
            self.table = least_table(trip.city, trip.request.travel, day.spare)
            self._router = router_for(trip, day)
            points = trip.city.points
            self.from_start, self.to_end = np.zeros((2, len(points)), np.int32)
            if day.start:
                self.from_start = self._from_start(day.start, points, *self.table.stop_walks)
            if day.end:
                self.to_end = self._to_end(day.end, points, *self.table.stop_walks)

    @property
    def can_be_timetabled(self) -> bool:
        return self._router.links_are_complete

    def arcs(self, groups: Groups, timetabled: Timetabled | None = None) -> DenseArcs:
        """With the day's start and end last."""
        (places, first), day, count = groups.places, self._day, len(groups)
        arcs = constant_arcs(self.table.among(places, first).astype(np.int32))
        if timetabled:
            walk = pooled(timetabled.walks, np.searchsorted(timetabled.places, places), first)
            assert timetabled.arcs.fastest is not None
            fastest = np.maximum(timetabled.arcs.fastest, arcs.walk)
            arcs = timetabled.arcs._replace(walk=_seconds(walk), fastest=fastest)
        arcs = each_matrix(arcs, lambda matrix: np.pad(matrix, (0, len(ends_of(day)))))
        if day.start:
            arcs.walk[count, :count] = np.minimum.reduceat(self.from_start[places], first[:-1])
        if day.end:
            arcs.walk[:count, -1] = np.minimum.reduceat(self.to_end[places], first[:-1])
        if day.start and day.end:
            arcs.walk[count, -1] = self._start_to_end
        return arcs

    def timetabled(self, groups: Groups, leeway: np.ndarray) -> Timetabled:
        """The links that take less than `leeway`. This needs a sweep through the departures."""
        city, travel, day = self._trip.city, self._trip.request.travel, self._day
        members, first = groups.places
        places, members = np.unique(members, return_inverse=True)
        points = city.points[places]
        walks = walk_seconds(city.stored, travel, points, points).clip(max=TOO_LONG)
        walks = walks.astype(np.uint16)
        # A link is of no use only if it is slower than the walk between any two members.
        longest = _seconds(TOO_LONG - pooled(TOO_LONG - walks, members, first))
        stop_walks = walks_to_stops(city.stored, travel, points).pooled(members, first)
        links = self._router.links_among(
            stop_walks, np.minimum(longest, leeway - day.spare), day.begin, day.deadline
        )
        np.fill_diagonal(walks, TOO_LONG)
        arcs = DenseArcs(*links._replace(departs=links.departs - day.spare))
        return Timetabled(arcs._replace(fastest=fastest_links(arcs)), places, walks)

    @cached_property
    def _start_to_end(self) -> int:
        start, end = ends_of(self._day)
        point, trip = np.array([end.point]), self._trip
        stop_walks = walks_to_stops(trip.city.stored, trip.request.travel, point)
        return int(self._from_start(start, point, stop_walks, np.zeros(1, int))[0])

    def _from_start(
        self, start: Spot, points: np.ndarray, stop_walks: Hops, source: np.ndarray
    ) -> np.ndarray:
        day = self._day
        riding = self._router.seconds_from(
            start.point, day.begin + day.spare, day.deadline, stop_walks
        )
        return np.minimum(self._on_foot(start, points), riding[source] + day.spare)

    def _to_end(
        self, end: Spot, points: np.ndarray, stop_walks: Hops, source: np.ndarray
    ) -> np.ndarray:
        """How long before the deadline one must leave each place."""
        day = self._day
        riding = self._router.seconds_to(end.point, day.begin, day.deadline, stop_walks)
        return np.minimum(self._on_foot(end, points), riding[source] + day.spare)

    def _on_foot(self, spot: Spot, points: np.ndarray) -> np.ndarray:
        trip = self._trip
        return walk_seconds(trip.city.stored, trip.request.travel, np.array([spot.point]), points)[
            0
        ]


def constant_arcs(seconds: np.ndarray) -> DenseArcs:
    no_links, no_times = np.zeros_like(seconds), np.empty(0, np.int32)
    return DenseArcs(seconds, no_links, no_links, no_times, no_times, seconds)


def _seconds(short: np.ndarray) -> np.ndarray:
    return np.where(short == TOO_LONG, np.int32(NEVER), short)
