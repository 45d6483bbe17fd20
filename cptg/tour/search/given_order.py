"""Timing stops in a given order. Edits by hand, links and running late all rest on this."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.tour.graph.day_graph import DayGraph, linked_graph
from cptg.tour.graph.day_links import network_with
from cptg.tour.graph.offers import day_offers, place_rewards
from cptg.tour.graph.visiting_hours import is_a_glimpse
from cptg.tour.order import Stops
from cptg.tour.search.day_search import Route
from cptg.tour.search.stop_timing import earliest_arrival, earliest_begin
from cptg.tour.search.whole_trip import Tour
from cptg.tour.trip import Day, Trip, activities_at, place_row

MOST_WAYS = 48  # of choosing the activities so far


class Fault(NamedTuple):
    """The first stop that fails."""

    day: Day  # with every activity that its stops offer
    place: int | None  # None: the day's end
    before: int | None  # the stop before it
    arrival: int  # at the earliest; NEVER if there is no way


class _Way(NamedTuple):
    changed: int  # stops with another activity than was given
    unchosen: int  # stops with one that the request does not have
    had: frozenset[str]
    ready: int
    path: tuple[int, ...]

    @property
    def demerit(self) -> tuple[int, ...]:
        return self.changed, self.unchosen, -len(self.had), self.ready


def follow(trip: Trip, days: Sequence[Stops]) -> Tour | Fault:
    """`days` has the stops of each of the trip's days."""
    routes = []
    for day, stops in zip(trip.days, days, strict=True):
        route = follow_day(trip, day, stops)
        if isinstance(route, Fault):
            return route
        routes.append(route)
    return Tour(tuple(routes))


def follow_day(trip: Trip, day: Day, stops: Stops) -> Route | Fault:
    return Follower(trip, day, stops).follow(stops)


class Follower:
    """Times some of a day's stops, in any order."""

    def __init__(self, trip: Trip, day: Day, stops: Stops) -> None:
        city, places = trip.city, [place for place, _ in stops]
        offered = (name for place in places for name in activities_at(city, place))
        looks = {p for p, name in stops if name and is_a_glimpse(place_row(city, p), name)}
        self._chosen, self._required = day.activities, set(trip.required)
        self._network = network_with(trip, day, places)
        day = replace(
            day,
            activities=tuple(dict.fromkeys((*day.activities, *offered))),
            pinned=frozenset(places) - looks,
            banned=frozenset(),
        )
        offers = day_offers(replace(trip, pinned=(), avoided=frozenset()), day)
        offers = offers.where(np.isin(offers.place, places))
        self._graph = linked_graph(day, offers, self._network, place_rewards(city))

    def follow(self, stops: Stops) -> Route | Fault:
        """Of a place's several activities: the one given, else the choice with most variety."""
        graph = self._graph
        day, start, end = graph.day, graph.goal.start, graph.goal.end
        ways = [_Way(0, 0, frozenset(day.had), day.begin, () if start is None else (start,))]
        before = None
        for place, given in stops:
            vertices = np.flatnonzero(graph.vertices.site == place).tolist()
            longer = []
            for way, vertex in product(ways, vertices):
                name = day.activities[graph.activity[vertex]]
                begin = earliest_begin(graph.vertices, vertex, _arrival(graph, way, vertex))
                if begin < NEVER:
                    changed = way.changed + (given not in ("", name))
                    unchosen = way.unchosen + (name not in self._chosen)
                    ready, path = begin + int(graph.vertices.stay[vertex]), (*way.path, vertex)
                    longer.append(_Way(changed, unchosen, way.had | {name}, ready, path))
            if not longer:
                arrivals = (_arrival(graph, way, vertex) for way in ways for vertex in vertices)
                return Fault(day, place, before, min(arrivals, default=NEVER))
            ways, before = _best_ways(longer), place
        if end is not None and ways[0].path:
            ways = [w._replace(ready=_arrival(graph, w, end), path=(*w.path, end)) for w in ways]
            if (arrival := min(way.ready for way in ways)) > day.deadline:
                return Fault(day, None, before, arrival)
            ways = [way for way in ways if way.ready <= day.deadline]
        best = min(ways, key=lambda way: (len(self._required - way.had), way.demerit))
        return Route(graph, best.path, 0.0, self._network)


def _best_ways(ways: list[_Way]) -> list[_Way]:
    """The earliest of each kind. The earliest of all stays, so what can be followed is found."""
    earliest: dict[tuple, _Way] = {}
    for way in sorted(ways, key=lambda way: way.ready):
        earliest.setdefault(way[:3], way)
    first, *others = earliest.values()
    return [first, *sorted(others, key=lambda way: way.demerit)[:MOST_WAYS]]


def _arrival(graph: DayGraph, way: _Way, head: int) -> int:
    if not way.path:
        return way.ready
    return earliest_arrival(graph.arcs, (way.path[-1], head), way.ready)
