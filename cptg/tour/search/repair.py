"""Making an itinerary hold again, with as few of its stops moved as can be."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cptg.tour.graph.day_links import network_with
from cptg.tour.order import Stops
from cptg.tour.search.all_days import bound_without_travel
from cptg.tour.search.day_search import DaySearch, Route
from cptg.tour.search.effort import Budget
from cptg.tour.search.given_order import Follower
from cptg.tour.search.whole_trip import Tour, refined_from
from cptg.tour.search.wish_placement import apart
from cptg.tour.trip import Day, Trip, activities_at

EFFORT = 1.5


class Fresh(NamedTuple):
    """What a search without the order found."""

    stops: Sequence[Stops]
    bound: int


def repair(
    trip: Trip,
    held: Sequence[Stops],
    open_days: Collection[int],
    search: Callable[[], Fresh | None] | None = None,
) -> list[Stops] | None:
    """Only `open_days` may get unasked-for stops. `search` is run if the count is in doubt."""
    held, bound = _with_activities(trip, held), bound_without_travel(trip)
    tour = _annealed(trip, held, [held], bound, open_days)
    is_for_count = trip.request.aim != "highlights" and len(open_days) >= len(trip.days)
    if search and (tour is None or not tour.places or (is_for_count and tour.counted < bound)):
        if (fresh := search()) is None:
            return None
        if tour is None or not _counted(trip, fresh.stops) <= tour.counted <= fresh.bound:
            every_day = [day.number for day in trip.days]
            tour = _annealed(trip, held, [fresh.stops, held], fresh.bound, every_day)
        if tour is None:
            return list(fresh.stops)
    if tour is None:
        return None
    return [
        _in_the_old_order(trip, day, old, route.stops)
        for day, old, route in zip(trip.days, held, tour.routes, strict=True)
    ]


def best_order(trip: Trip, held: Sequence[Stops]) -> list[Stops] | None:
    """Each day's own stops with the least travel and waiting that is found; None if none holds."""
    days = []
    for day, stops in zip(trip.days, _with_activities(trip, held), strict=True):
        alone = replace(trip, days=(day,), pinned=(), required=())
        tour = _annealed(alone, [stops], [[stops]], len(stops), ()) if stops else Tour(())
        if tour is None or tour.places != {place for place, _ in stops}:
            return None
        days.append([stop for route in tour.routes for stop in route.stops])
    return days


def _annealed(
    trip: Trip,
    held: Sequence[Stops],
    tours: Sequence[Sequence[Stops]],
    bound: int,
    open_days: Collection[int],
) -> Tour | None:
    """From the first of `tours`, with the places of them all to choose from."""
    places = [place for tour in tours for stops in tour for place, _ in stops]
    days = [
        replace(day, held=frozenset(p for p, _ in stops), is_closed=day.number not in open_days)
        for day, stops in zip(apart(list(trip.days)), held, strict=True)
    ]
    trip = replace(trip, days=tuple(days), kept=trip.kept.union(*(day.held for day in days)))
    points = trip.city.points
    centres = [
        points[[place for place, _ in own or other] or places or [0]].mean(axis=0)
        for own, other in zip(held, tours[0], strict=True)
    ]
    return refined_from(
        trip,
        [DaySearch(trip, day) for day in days],
        [network_with(trip, day, places) for day in days],
        np.array(centres),
        tours[0],
        bound,
        Budget(None, EFFORT),
    )


def _counted(trip: Trip, days: Sequence[Stops]) -> int:
    return sum(
        len({name for _, name in stops} - set(day.had))
        for day, stops in zip(trip.days, days, strict=True)
    )


def _in_the_old_order(trip: Trip, day: Day, old: Stops, new: Stops) -> Stops:
    """The stops that stay are not shuffled to save a few minutes. A new one keeps its neighbour."""

    stop_at = {stop[0]: stop for stop in new}
    stops = [stop_at[place] for place, _ in old if place in stop_at]
    if stops == [stop for stop in new if stop in stops]:
        return new
    follower = Follower(trip, day, new)

    def holds(stops: Stops) -> bool:
        route = follower.follow(stops)
        return isinstance(route, Route) and route.stops == stops

    for index, stop in enumerate(new):
        if stop not in stops:
            beside = stops.index(new[index - 1]) + 1 if index else 0
            turns = sorted(range(len(stops) + 1), key=lambda turn: abs(turn - beside))
            fitting = next(filter(holds, ([*stops[:t], stop, *stops[t:]] for t in turns)), None)
            if fitting is None:
                return new
            stops = fitting
    return stops if holds(stops) else new


def after_a_delay(trip: Trip, held: Sequence[Stops]) -> list[Stops] | None:
    """Nothing new, unless a meal would otherwise be lost."""

    def meals(days: Sequence[Stops]) -> set[str]:
        return {name for _, name in days[0] if trip.city.activities[name].is_meal}

    held = _with_activities(trip, held)
    fitting = repair(trip, held, ())
    if fitting is None or meals(fitting) < meals(held):
        return repair(trip, held, [trip.days[0].number])
    return fitting


def _with_activities(trip: Trip, days: Sequence[Stops]) -> list[Stops]:
    """A stop that names no activity gets its place's first, preferring one that was chosen."""

    def likeliest(place: int) -> str:
        return min(
            activities_at(trip.city, place), key=lambda name: name not in trip.days[0].activities
        )

    return [[(place, name or likeliest(place)) for place, name in stops] for stops in days]
