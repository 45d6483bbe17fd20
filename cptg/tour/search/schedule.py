"""From a route to the steps that a traveller follows: real journeys, and visits at real times.

The solver only knows the earliest way to everything. Here the spare time is spent on comfort:
fewer rides, and a later start in place of a wait.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from cptg.city.model import City
from cptg.city.places.place_names import legible, name_in
from cptg.clock import MINUTE, NEVER
from cptg.geo import Point
from cptg.hours.intervals import holiday_doubt
from cptg.routing import Router
from cptg.routing.legs import Ride, Walk, step_free_state
from cptg.tour.graph.day_links import router_for
from cptg.tour.graph.offers import lead_of
from cptg.tour.graph.visiting_hours import hours_text, is_outdoors, listed_hours
from cptg.tour.itinerary import Step, Visit
from cptg.tour.search.day_search import Route
from cptg.tour.search.fallbacks import with_fallbacks
from cptg.tour.search.stop_timing import RIDE_PENALTY_SECONDS, Timing
from cptg.tour.search.wayside import Wayside
from cptg.tour.standing import why_stop
from cptg.tour.trip import Spot, Trip, place_row, place_spot

Journey = Sequence[Walk | Ride]

ONE_STOP_RIDES = 4  # a bus for one stop is as much trouble as this many more
ROUND_START_SECONDS = 5 * MINUTE


def schedule(trip: Trip, route: Route, sights: Wayside) -> list[Step]:
    """The day's steps. Its walks take the sights that they pass out of `sights`."""
    steps = with_fallbacks(trip, route, _timed_steps(trip, route, sights))
    return [sights.naming(step) if isinstance(step, Walk) else step for step in steps]


def _timed_steps(trip: Trip, route: Route, sights: Wayside) -> list[Step]:
    if not route.path:
        return []
    router = router_for(trip, route.graph.day)
    timing = Timing(route.graph, route.path)
    steps, finish = _steps(trip, route, router, timing, sights, route.graph.day.begin)
    start = timing.latest_arrivals(finish)[0]
    if any(isinstance(step, Ride) for step in steps):
        start -= trip.request.travel.margin_seconds
    start -= start % ROUND_START_SECONDS
    if start > timing.begin_at(0, route.graph.day.begin):
        later_steps, later_finish = _steps(trip, route, router, timing, sights, start)
        if later_finish - finish < start - timing.begin_at(0, route.graph.day.begin):
            return later_steps
    return steps


def _steps(
    trip: Trip, route: Route, router: Router, timing: Timing, sights: Wayside, start: int
) -> tuple[list[Step], int]:
    """The steps when setting out at `start`, and when they end."""
    day = route.graph.day
    spots = [_spot(trip, route, vertex) for vertex in route.path]
    deadlines = timing.latest_arrivals(day.deadline)
    steps: list[Step] = []
    passed: set[int] = set()
    now = start
    for stop, vertex in enumerate(route.path):
        if stop:
            journeys = journeys_with_spare(
                router, spots[stop - 1].point, spots[stop].point, now, day.spare
            )
            journey, arrival = _easiest(journeys, router, timing, stop, now, deadlines[stop])
            if len(journey) == 1 and isinstance(journey[0], Walk):
                walk = sights.scenic(journey[0], router, deadlines[stop] - arrival, passed)
                journey, arrival = [walk], now + walk.seconds
            steps += _named(
                journey, spots[stop - 1], spots[stop], day.number, trip.request.language
            )
            now = arrival
        begin = timing.begin_at(stop, now)
        now = begin + timing.stays[stop]
        if route.graph.vertices.site[vertex] >= 0:
            lead = lead_of(day, route.graph.vertices.site[vertex])
            steps.append(_visit(trip, route, vertex, begin + lead, now))
    return steps, now


def _easiest(
    journeys: Sequence[Journey],
    router: Router,
    timing: Timing,
    stop: int,
    ready: int,
    deadline: int,
) -> tuple[Journey, int]:
    """The least troublesome journey that keeps the rest of the day possible, and its arrival."""
    options = []
    for journey in journeys:
        arrival = router.clock.seconds(journey[-1].end) if journey else ready
        rides = sum(
            1 + ONE_STOP_RIDES * _is_for_one_stop(leg) for leg in journey if isinstance(leg, Ride)
        )
        begin = timing.begin_at(stop, arrival) if arrival <= deadline else NEVER
        options.append((begin + rides * RIDE_PENALTY_SECONDS, arrival, journey))
    trouble, arrival, journey = min(options, key=lambda option: option[:2], default=(NEVER, 0, ()))
    if trouble >= NEVER:
        raise AssertionError("a link promised an arrival that no journey keeps")
    return journey, arrival


def _is_for_one_stop(ride: Ride) -> bool:
    return ride.stops == 1 and ride.mode in ("bus", "tram")


def journeys_with_spare(
    router: Router, origin: Point, target: Point, ready: int, spare: int
) -> list[Journey]:
    """The walk, and the journeys that reach their first stop with `spare` seconds in hand."""
    journeys: list[Journey] = []
    for journey in router.journeys(origin, target, ready + spare):
        if journey and isinstance(journey[0], Walk):
            first = journey[0]
            start = router.clock.seconds(first.start) - spare
            if len(journey) > 1:  # the margin that the router leaves is a part of that time
                wait = router.clock.seconds(journey[1].start) - router.clock.seconds(first.end)
                start += min(wait, spare)
            end = router.clock.moment(start + first.seconds)
            journey = (replace(first, start=router.clock.moment(start), end=end), *journey[1:])
        journeys.append(journey)
    return journeys


def _named(
    journey: Journey, origin: Spot, target: Spot, day: int, language: str | None
) -> list[Step]:
    def sign(name: str) -> str:
        """A stop's name must match its sign, whatever letters the reader knows."""
        return name if legible(name, language) == name else f"{legible(name, language)} ({name})"

    legs = [
        replace(leg, day=day, origin_name=sign(leg.origin_name), target_name=sign(leg.target_name))
        for leg in journey
    ]
    if legs and isinstance(legs[0], Walk):
        legs[0] = replace(legs[0], origin_name=origin.name)
    if legs and isinstance(legs[-1], Walk):
        legs[-1] = replace(legs[-1], target_name=target.name)
    return [*legs]


def _spot(trip: Trip, route: Route, vertex: int) -> Spot:
    day, goal = route.graph.day, route.graph.goal
    spot = {goal.start: day.start, goal.end: day.end}.get(vertex)
    return spot or place_spot(trip.city, route.graph.vertices.site[vertex], trip.request.language)


def _visit(trip: Trip, route: Route, vertex: int, begin: int, end: int) -> Visit:
    city, day, row = trip.city, route.graph.day, int(route.graph.vertices.site[vertex])
    place, activity = place_row(city, row), day.activities[route.graph.activity[vertex]]
    earlier = route.activities[: route.places.index(row)]
    outdoors = "stroll" if place.is_stroll else "outside"
    return Visit(
        start=day.clock.moment(begin),
        end=day.clock.moment(end),
        place=place.id,
        name=name_in(city, row, trip.request.language),
        local_name=place.name,
        about=why_stop(trip, row, activity),
        activity=activity,
        extra=activity in (*day.had, *earlier),
        booked=row in dict(day.bookings),
        manner=outdoors if is_outdoors(place, activity) else "inside",
        point=Point(place.lat, place.lon),
        opening_hours=hours_text(city, place, activity),
        hours_listed=bool(listed_hours(place, activity)),
        hours_note=place.hours_note,
        hours_doubt=_hours_doubt(city, place, activity, day.clock.moment(begin).date()),
        website=place.website,
        wikipedia=place.wikipedia,
        step_free=step_free_state([place.step_free]),
        day=day.number,
    )


def _hours_doubt(city: City, place: Any, activity: str, day: date) -> str:
    """What has no door keeps no holiday."""
    hours = hours_text(city, place, activity)
    has_no_door = is_outdoors(place, activity) or (hours == "24/7" and not place.opening_hours)
    return "" if has_no_door else holiday_doubt(hours, day, city.region)
