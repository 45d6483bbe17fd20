"""A bound on a day's activities that covers every place in the city, not just the shortlist.

Offers of one activity are merged into groups. A group has the shortest stay of its members,
is open whenever one is, and is as near to another group as their two nearest members, with no
wait for any vehicle. Every real tour is then a path through the groups too, so when the solver
proves that the groups hold no path, the city holds no tour. When it finds one, either real
places can follow it, which may give a better tour, or the groups on it are split and we ask again.
"""

from typing import NamedTuple

import numpy as np

from cptg.cache import remembered, stored_arrays
from cptg.graph import DenseArcs, Vertices
from cptg.routing import least_seconds
from cptg.solvers import decide
from cptg.tour.budget import untimed
from cptg.tour.day_graph import DayGraph, day_graph, ends_of
from cptg.tour.hours import merged
from cptg.tour.offers import Offers, place_points
from cptg.tour.trip import Day, Trip

MOST_PLACES_WITH_DISTANCES = 5000  # the table of least travel times grows with the square
ROUNDS = 12


class Verdict(NamedTuple):
    is_impossible: bool
    places: list[int]  # a tour that fits if travel takes no longer than its best case


class Relaxation:
    def __init__(self, trip: Trip, day: Day, offers: Offers) -> None:
        self.trip, self.day, self.offers = trip, day, offers
        is_fixed = np.isin(offers.place, list(day.fixed_places))
        labels = offers.color + len(day.activities) * np.where(is_fixed, offers.place + 1, 0)
        self.groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]

    def bound_without_travel(self) -> int:
        """The most visits that fit if getting around took no time; -1 if the wishes do not."""
        size = len(self.groups) + len(ends_of(self.day))
        relaxed = self._graph(np.zeros((size, size), np.int32))
        stays = relaxed.vertices.stay[: len(self.groups)]
        colors = relaxed.vertices.color[: len(self.groups)]
        shortest = sorted(stays[colors == color].min() for color in np.unique(colors))
        bound = int(np.sum(np.cumsum(shortest) <= self.day.deadline - self.day.begin))
        while bound >= 0 and decide(relaxed.graph, relaxed.goal, bound).is_proof:
            bound -= 1
        return bound

    def examine(self, visits: int, effort: float = 1) -> Verdict:
        if len(self.trip.city.places) > MOST_PLACES_WITH_DISTANCES:
            return Verdict(False, [])
        for _ in range(round(ROUNDS * effort)):
            relaxed = self._graph(self._hops())
            decision = decide(relaxed.graph, relaxed.goal, visits, effort)
            if decision.vertices is None:
                return Verdict(decision.is_proof, [])
            path = [vertex for vertex in decision.vertices if vertex < len(self.groups)]
            if places := self._follow(path):
                return Verdict(False, places)
            if not self._split(path):
                break
        return Verdict(False, [])

    def _graph(self, hops: np.ndarray) -> DayGraph:
        nothing = np.zeros(hops.shape, np.int32)
        arcs = DenseArcs(hops, nothing, nothing, np.empty(0, np.int32), np.empty(0, np.int32))
        return day_graph(self.day, self._vertices(), arcs)

    def _vertices(self) -> Vertices:
        offers = self.offers
        windows = [
            merged(
                set(zip(offers.earliest[rows].tolist(), offers.latest[rows].tolist(), strict=True))
            )
            for rows in self.groups
        ]
        earliest, latest = (
            np.array([pair for spans in windows for pair in spans], np.int32).reshape(-1, 2).T
        )
        places = [offers.place[rows] for rows in self.groups]
        return Vertices(
            color=np.array([offers.color[rows[0]] for rows in self.groups], np.int32),
            site=np.array([own[0] if own[0] == own[-1] else -1 for own in places], np.int32),
            stay=np.array([offers.stay[rows].min() for rows in self.groups], np.int32),
            reward=np.zeros(len(windows)),
            window_first=np.cumsum([0, *map(len, windows)]),
            earliest=earliest.copy(),
            latest=latest.copy(),
        )

    def _hops(self) -> np.ndarray:
        least, from_start, to_end = self._least()
        members = [self.offers.place[rows] for rows in self.groups]
        order, first = np.concatenate(members), np.cumsum([0, *map(len, members)])[:-1]
        from_groups = np.array([least[own].min(axis=0) for own in members])
        count = len(members)
        hops = np.zeros((count + len(ends_of(self.day)),) * 2, np.int32)
        hops[:count, :count] = np.minimum.reduceat(from_groups[:, order], first, axis=1)
        if self.day.start:
            hops[count, :count] = np.minimum.reduceat(from_start[order], first)
        if self.day.end:
            hops[:count, -1] = np.minimum.reduceat(to_end[order], first)
        return hops

    def _least(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        city, travel, start, end = (
            self.trip.city,
            self.trip.request.travel,
            self.day.start,
            self.day.end,
        )
        points = place_points(city)
        key = city.fingerprint, "least seconds", travel
        nowhere = np.zeros(len(points), np.uint16)
        with untimed():
            return (
                remembered(
                    key,
                    lambda: stored_arrays(
                        repr(key), lambda: {"least": least_seconds(city, travel, points, points)}
                    ),
                )["least"],
                remembered(
                    (key, "from", start),
                    lambda: least_seconds(city, travel, np.array([start.point]), points)[0],
                )
                if start
                else nowhere,
                remembered(
                    (key, "to", end),
                    lambda: least_seconds(city, travel, points, np.array([end.point]))[:, 0],
                )
                if end
                else nowhere,
            )

    def _follow(self, path: list[int]) -> list[int]:
        least, from_start, to_end = self._least()
        offers = self.offers
        layers, parents = [], []
        ready = np.empty(0)
        for group in path:
            rows = self.groups[group]
            if offers.place[rows[0]] not in self.day.fixed_places:
                rows = np.flatnonzero(offers.color == offers.color[rows[0]])
            if layers:
                arrivals = ready[:, None] + least[offers.place[layers[-1]]][:, offers.place[rows]]
                parent = arrivals.argmin(axis=0)
                arrive = arrivals[parent, np.arange(len(rows))]
            else:
                parent = np.zeros(len(rows), int)
                arrive = self.day.begin + from_start[offers.place[rows]].astype(np.int32)
            fits = arrive <= offers.latest[rows]
            if not fits.any():
                return []
            rows = rows[fits]
            ready = np.maximum(arrive[fits], offers.earliest[rows]) + offers.stay[rows]
            layers.append(rows)
            parents.append(parent[fits])
        finish = ready + to_end[offers.place[layers[-1]]]
        if finish.min() > self.day.deadline:
            return []
        places, at = [], int(finish.argmin())
        for rows, parent in zip(layers[::-1], parents[::-1], strict=True):
            places.append(int(offers.place[rows[at]]))
            at = parent[at]
        return places[::-1]

    def _split(self, path: list[int]) -> bool:
        points = place_points(self.trip.city)
        before = len(self.groups)
        for group in path:
            rows = self.groups[group]
            spots = points[self.offers.place[rows]]
            axis = np.ptp(spots, axis=0).argmax()
            is_low = spots[:, axis] < spots[:, axis].mean()
            if is_low.any() and not is_low.all():
                self.groups[group] = rows[is_low]
                self.groups.append(rows[~is_low])
        return len(self.groups) > before
