"""From a route to the steps that a traveller follows: real journeys, and visits at real times.

The solver only knows the earliest way to everything. Here the spare time is spent on comfort:
fewer rides, and a later start in place of a wait.
"""

from collections.abc import Sequence
from dataclasses import replace

from cptg.city.places.place_names import legible, name_in
from cptg.clock import MINUTE, NEVER
from cptg.geo import Point
from cptg.routing import Router
from cptg.routing.legs import Ride, Walk, step_free_state
from cptg.tour.graph.day_links import router_for
from cptg.tour.graph.visiting_hours import hours_text, is_outdoors, listed_hours
from cptg.tour.itinerary import Step, Visit
from cptg.tour.search.day_search import Route
from cptg.tour.search.stop_timing import RIDE_PENALTY_SECONDS, Timing
from cptg.tour.search.wayside import Wayside
from cptg.tour.standing import why_stop
from cptg.tour.trip import Spot, Trip, place_row, place_spot

Journey = Sequence[Walk | Ride]

TIGHT_BOARDING_SECONDS = MINUTE
ONE_STOP_RIDES = 4  # a bus for one stop is as much trouble as this many more
ROUND_START_SECONDS = 5 * MINUTE


def schedule(trip: Trip, route: Route, sights: Wayside) -> list[Step]:
    """The day's steps. Its walks take the sights that they pass out of `sights`."""
    steps = _timed_steps(trip, route, sights)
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
            journeys = router.journeys(spots[stop - 1].point, spots[stop].point, now)
            journey, arrival = _easiest(journeys, router, timing, stop, now, deadlines[stop])
            if len(journey) == 1 and isinstance(journey[0], Walk):
                walk = sights.scenic(journey[0], router, deadlines[stop] - arrival, passed)
                journey, arrival = [walk], now + walk.seconds
            journey = _with_tight_boarding(journey, router, now)
            steps += _named(
                journey, spots[stop - 1], spots[stop], day.number, trip.request.language
            )
            now = arrival
        begin = timing.begin_at(stop, now)
        now = begin + timing.stays[stop]
        if route.graph.vertices.site[vertex] >= 0:
            steps.append(_visit(trip, route, vertex, begin, now))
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


def _with_tight_boarding(journey: Journey, router: Router, ready: int) -> Journey:
    """Mark a first ride that is missed if the visit before it runs over at all."""
    for index, leg in enumerate(journey):
        if isinstance(leg, Ride):
            is_tight = router.clock.seconds(leg.start) - ready < TIGHT_BOARDING_SECONDS
            return [*journey[:index], replace(leg, is_tight=is_tight), *journey[index + 1 :]]
        ready += leg.seconds
    return journey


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
        website=place.website,
        wikipedia=place.wikipedia,
        step_free=step_free_state([place.step_free]),
        day=day.number,
    )
