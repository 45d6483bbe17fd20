"""A bound on a day's activities that covers every place in the city, not just the shortlist.

Offers of one activity are merged into groups. A group has the shortest stay of its members,
is open whenever one is, and is as near to another group as their two nearest members. Every real
tour is then a path through the groups too, so when the groups hold no path, the city holds no tour.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.graph import DenseArcs
from cptg.solvers import decide
from cptg.solvers.budget import Budget
from cptg.tour.graph.day_graph import DayGraph, day_graph, ends_of
from cptg.tour.graph.groups import Groups
from cptg.tour.graph.least_times import LeastTimes, constant_arcs
from cptg.tour.graph.offers import Offers
from cptg.tour.search.sifting import WORK, Sifting
from cptg.tour.trip import Day, Trip

ROUNDS = 24
EFFORT = 0.5  # of the solver in each round
MOST_FOLLOWED = 200  # places of one activity


class Verdict(NamedTuple):
    bound: int
    places: list[int]  # a tour that may fit, and after `settle` one that does


class Relaxation:
    def __init__(self, trip: Trip, day: Day, offers: Offers) -> None:
        self.trip, self.day, self.offers = trip, day, offers
        self._most_followed = -1

    @cached_property
    def groups(self) -> Groups:
        """At first one for each activity. A fixed place stands alone, so it can be required."""
        return Groups.of(self.offers, self.trip.city.points, self.day.fixed_places)

    @cached_property
    def _least(self) -> LeastTimes:
        return LeastTimes(self.trip, self.day)

    def bound_without_travel(self) -> int:
        """The most visits that fit if getting around took no time; -1 if the wishes do not."""
        size, visits = len(self.groups) + len(ends_of(self.day)), self.groups.vertices
        relaxed = self._graph(self.groups, constant_arcs(np.zeros((size, size), np.int32)))
        stays = sorted(visits.stay[visits.color == color].min() for color in set(visits.color))
        bound = int(np.sum(np.cumsum(stays) <= self.day.deadline - self.day.begin))
        # An empty day is always possible, although it is no path.
        fewest = 0 if self.day.has_duties else 1
        while bound >= fewest and decide(relaxed.graph, relaxed.goal, bound).is_proof:
            bound -= 1
        return bound

    def examine(self, visits: int, bound: int, effort: float) -> Verdict:
        """A quick try, with no wait for any vehicle, to prove that so many visits cannot be made.

        When the solver finds a path, either real places can follow it, or its groups are halved.
        """
        if not len(self.groups):
            return Verdict(bound, [])
        places: list[int] = []
        for _ in range(max(round(ROUNDS * effort), 1)):
            groups = self.groups
            relaxed = self._graph(groups, self._least.arcs(groups))
            found, is_proof = decide(relaxed.graph, relaxed.goal, visits, EFFORT * effort)
            if is_proof:
                return Verdict(visits - 1, [])
            path = [vertex for vertex in found or () if vertex < len(groups)]
            if (
                not path
                or (places := self._follow(groups, path))
                or not groups.looseness[path].any()
            ):
                break
            self.groups = groups.halved(path)
        self._most_followed = max(self._most_followed, len(places) or -1)
        while bound > visits and decide(relaxed.graph, relaxed.goal, bound, EFFORT).is_proof:
            bound -= 1
        return Verdict(bound, places)

    def settle(self, visits: int, bound: int, effort: float) -> Verdict:
        """The thorough try, which can take waits into account too."""
        if not len(self.groups):
            return Verdict(bound, [])
        sifting = self.sifting(visits, Budget(effort * WORK))
        while sifting.advance(
            lambda *path: visits <= self._most_followed or bool(self._follow(*path))
        ):
            pass
        return Verdict(visits - 1 if sifting.is_impossible else bound, sifting.tour)

    def sifting(self, visits: int, budget: Budget, tracked: Sequence[int] = ()) -> Sifting:
        return Sifting(self.day, self._least, self.groups, visits, budget, tracked)

    def _graph(self, groups: Groups, arcs: DenseArcs) -> DayGraph:
        return day_graph(self.day, groups.vertices, arcs, groups.activity)

    def _follow(self, groups: Groups, path: list[int]) -> list[int]:
        """Single places that have the path's activities in its order and end in time, if any."""
        least = self._least
        layers: list[tuple[np.ndarray, np.ndarray]] = []  # places, and the one before each
        ready = np.array([self.day.begin], np.int32)
        for group in path:
            options = self._options(groups, group)
            hops = (
                least.table.between(layers[-1][0], options.place)
                if layers
                else least.from_start[np.newaxis, options.place]
            )
            arrivals = ready[:, np.newaxis] + hops
            arrival = arrivals.min(axis=0)
            fits = arrival <= options.latest
            if not fits.any():
                return []
            ready = (np.maximum(arrival, options.earliest) + options.stay)[fits]
            layers.append((options.place[fits], arrivals.argmin(axis=0)[fits]))
        finish = ready + least.to_end[layers[-1][0]]
        if finish.min() > self.day.deadline:
            return []
        tour, at = [], finish.argmin()
        for places, before in reversed(layers):
            tour.append(int(places[at]))
            at = before[at]
        return tour[::-1]

    def _options(self, groups: Groups, group: int) -> Offers:
        """The offers of a group's activity that lie nearest to it."""
        own = groups.members(group)
        if groups.vertices.site[group] in self.day.fixed_places:
            return own
        options = self.offers.where(np.flatnonzero(self.offers.color == own.color[0]))
        if len(options.place) <= MOST_FOLLOWED:
            return options
        points = self.trip.city.points
        off = np.abs(points[options.place] - points[own.place].mean(axis=0)).sum(axis=1)
        return options.where(np.argsort(off, kind="stable")[:MOST_FOLLOWED])
