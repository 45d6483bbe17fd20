"""A bound on a day's activities that covers every place in the city, not just the shortlist.

Offers of one activity are merged into groups. A group has the shortest stay of its members,
is open whenever one is, and is as near to another group as their two nearest members, with no
wait for any vehicle. Every real tour is then a path through the groups too, so when the solver
proves that the groups hold no path, the city holds no tour. When it finds one, either real
places can follow it, which may give a better tour, or the groups on it are split and we ask again.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.graph import NO_SITE, DenseArcs, Vertices
from cptg.hours.intervals import merged
from cptg.solvers import decide
from cptg.tour.graph.day_graph import DayGraph, day_graph, ends_of
from cptg.tour.graph.least_times import LeastTimes, least_times
from cptg.tour.graph.offers import Offers, place_points
from cptg.tour.trip import Day, Trip

ROUNDS = 32
EFFORT = 3.3  # of the solver in each round


class Verdict(NamedTuple):
    bound: int
    places: list[int]  # a tour that fits if travel takes no longer than its best case


class Group(NamedTuple):
    rows: np.ndarray  # of the offers
    places: np.ndarray
    color: int
    stay: int
    windows: tuple[tuple[int, int], ...]

    @property
    def site(self) -> int:
        return int(self.places[0]) if len(self.places) == 1 else NO_SITE


class Relaxation:
    def __init__(self, trip: Trip, day: Day, offers: Offers) -> None:
        self.trip, self.day, self.offers = trip, day, offers

    @cached_property
    def groups(self) -> list[Group]:
        """At first one for each activity. A fixed place stands alone, so it can be required."""
        offers, colors = self.offers, self.offers.color.max(initial=0) + 1
        is_fixed = np.isin(offers.place, list(self.day.fixed_places))
        labels = offers.color + colors * np.where(is_fixed, offers.place + 1, 0)
        return [self._group(np.flatnonzero(labels == label)) for label in np.unique(labels)]

    @cached_property
    def _least(self) -> LeastTimes | None:
        return least_times(self.trip, self.day)

    def bound_without_travel(self) -> int:
        """The most visits that fit if getting around took no time; -1 if the wishes do not."""
        size = len(self.groups) + len(ends_of(self.day))
        relaxed = self._graph(np.zeros((size, size), np.int32))
        longest_first = sorted(self.groups, key=lambda group: -group.stay)
        stays = sorted({group.color: group.stay for group in longest_first}.values())
        bound = int(np.sum(np.cumsum(stays) <= self.day.deadline - self.day.begin))
        # An empty day is always possible, although it is no path.
        fewest = 0 if self.day.has_duties else 1
        while bound >= fewest and decide(relaxed.graph, relaxed.goal, bound).is_proof:
            bound -= 1
        return bound

    def examine(self, visits: int, bound: int, effort: float) -> Verdict:
        """Try to prove that so many visits cannot be made, or to find places where they can."""
        if self._least is None or not self.groups:
            return Verdict(bound, [])
        places: list[int] = []
        for _ in range(max(round(ROUNDS * effort), 1)):
            relaxed = self._graph(self._hops(self._least))
            found, is_proof = decide(relaxed.graph, relaxed.goal, visits, EFFORT * effort)
            if is_proof:
                return Verdict(visits - 1, [])
            path = [vertex for vertex in found or () if vertex < len(self.groups)]
            if not path or (places := self._follow(path, self._least)) or not self._split(path):
                break
        while bound > visits and decide(relaxed.graph, relaxed.goal, bound, effort).is_proof:
            bound -= 1
        return Verdict(bound, places)

    def _group(self, rows: np.ndarray) -> Group:
        members = self.offers.where(rows)
        windows = merged(set(zip(members.earliest.tolist(), members.latest.tolist(), strict=True)))
        return Group(rows, np.unique(members.place), members.color[0], members.stay.min(), windows)

    def _graph(self, hops: np.ndarray) -> DayGraph:
        groups = self.groups
        windows = np.array([pair for group in groups for pair in group.windows], np.int32)
        vertices = Vertices(
            color=np.array([group.color for group in groups], np.int32),
            site=np.array([group.site for group in groups], np.int32),
            stay=np.array([group.stay for group in groups], np.int32),
            reward=np.zeros(len(groups)),
            window_first=np.cumsum([0, *(len(group.windows) for group in groups)]),
            earliest=windows.ravel()[::2],
            latest=windows.ravel()[1::2],
        )
        no_links, no_times = np.zeros_like(hops), np.empty(0, np.int32)
        arcs = DenseArcs(hops, no_links, no_links, no_times, no_times)
        activity = self.offers.activity[[group.rows[0] for group in groups]]
        return day_graph(self.day, vertices, arcs, activity)

    def _hops(self, least: LeastTimes) -> np.ndarray:
        members = [group.places for group in self.groups]
        order, first = np.concatenate(members), np.cumsum([0, *map(len, members)])[:-1]
        from_groups = np.array([least.between[places].min(axis=0) for places in members])
        count = len(members)
        hops = np.zeros((count + len(ends_of(self.day)),) * 2, np.int32)
        hops[:count, :count] = np.minimum.reduceat(from_groups[:, order], first, axis=1)
        if self.day.start:
            hops[count, :count] = np.minimum.reduceat(least.from_start[order], first)
        if self.day.end:
            hops[:count, -1] = np.minimum.reduceat(least.to_end[order], first)
        if self.day.start and self.day.end:
            hops[count, -1] = least.start_to_end
        return hops

    def _follow(self, path: list[int], least: LeastTimes) -> list[int]:
        """Single places that have the path's activities in its order and end in time, if any."""
        layers: list[tuple[np.ndarray, np.ndarray]] = []  # places, and the one before each
        ready = np.array([self.day.begin], np.int32)
        for group in (self.groups[vertex] for vertex in path):
            is_fixed = group.site in self.day.fixed_places
            options = self.offers.where(
                group.rows if is_fixed else self.offers.color == group.color
            )
            hops = least.between[layers[-1][0]] if layers else least.from_start[np.newaxis]
            arrivals = ready[:, np.newaxis] + hops[:, options.place]
            if layers:  # lunch and dinner at one restaurant, say
                arrivals[layers[-1][0][:, np.newaxis] == options.place] = self.day.deadline + 1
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

    def _split(self, path: list[int]) -> bool:
        """Halve each group on the path across its longer side. False if none can be halved."""
        count = len(self.groups)
        for vertex in path:
            rows = self.groups[vertex].rows
            points = place_points(self.trip.city)[self.offers.place[rows]]
            along = points[:, np.ptp(points, axis=0).argmax()]
            is_low = along < along.mean()
            if is_low.any() and not is_low.all():
                self.groups[vertex] = self._group(rows[is_low])
                self.groups.append(self._group(rows[~is_low]))
        return len(self.groups) > count
