"""What missing each vehicle would cost, and what to take instead."""

from dataclasses import replace

from cptg.clock import MINUTE, NEVER
from cptg.geo import Point
from cptg.routing import Router
from cptg.routing.legs import Fallback, Ride
from cptg.tour.graph.day_links import router_for
from cptg.tour.graph.visiting_hours import open_hours
from cptg.tour.itinerary import Step, Visit
from cptg.tour.search.day_search import Route
from cptg.tour.trip import Trip, place_row
from cptg.tour.wording import line_name

# A boarding is tight with less than this in hand, or less than the second if missing it is costly.
TIGHT_SECONDS, TIGHT_IF_COSTLY_SECONDS = MINUTE, 5 * MINUTE
LONG_WAIT_SECONDS = 20 * MINUTE
NO_WAY = "no other way goes there today"


def with_fallbacks(trip: Trip, route: Route, steps: list[Step]) -> list[Step]:
    """One day's steps, with each boarding marked by what missing it would cost."""
    day = route.graph.day
    router, marked = router_for(trip, day), list(steps)
    rows = dict(zip((s.place for s in steps if isinstance(s, Visit)), route.places, strict=True))
    ready = day.begin if day.start else None  # the earliest that one could be where one now is
    for index, step in enumerate(steps):
        if isinstance(step, Ride) and not step.boarding and ready is not None:
            fallback = _fallback(trip, router, step, steps[index:], rows)
            is_costly = bool(fallback.loss) or fallback.late_seconds > LONG_WAIT_SECONDS
            in_hand = router.clock.seconds(step.start) - ready
            is_tight = in_hand < (TIGHT_IF_COSTLY_SECONDS if is_costly else TIGHT_SECONDS)
            marked[index] = replace(step, if_missed=fallback, is_tight=step.is_tight or is_tight)
        is_walk = not isinstance(step, Visit | Ride)
        ready = (
            ready + step.seconds
            if is_walk and ready is not None
            else router.clock.seconds(step.end)
        )
    return marked


def _fallback(
    trip: Trip, router: Router, ride: Ride, rest: list[Step], rows: dict[str, int]
) -> Fallback:
    clock = router.clock
    visits = [step for step in rest if isinstance(step, Visit)]
    last_leg = rest[rest.index(visits[0]) - 1] if visits else rest[-1]
    assert not isinstance(last_leg, Visit)
    instead = router.journey(ride.origin, last_leg.target, clock.seconds(ride.start) + MINUTE)
    if not instead:
        return Fallback(loss=NO_WAY)
    boarded = next((leg for leg in instead if isinstance(leg, Ride)), None)
    arrival = clock.seconds(instead[-1].end)
    return Fallback(
        line=line_name(boarded) if boarded else "",
        departs=(boarded or instead[0]).start,
        late_seconds=max(arrival - clock.seconds(last_leg.end), 0),
        loss=_first_loss(trip, router, rest[rest.index(last_leg) + 1 :], arrival, rows),
    )


def _first_loss(
    trip: Trip, router: Router, rest: list[Step], now: int, rows: dict[str, int]
) -> str:
    """Follow the same stops from a later arrival, until one is shut or its booking is gone."""
    clock = router.clock
    here: Point | None = None
    legs: list[Step] = []
    for step in rest:
        if not isinstance(step, Visit):
            legs.append(step)
            continue
        if here is not None:
            if (later := _arrival(router, here, step.point, legs, now)) >= NEVER:
                return f"no way goes on to {step.name}"
            now = later
        if now <= clock.seconds(step.start):
            return ""
        if step.booked:
            return f"you would be late for the booking at {step.name}"
        hours = open_hours(trip.city, place_row(trip.city, rows[step.place]), step.activity, clock)
        begins = [max(now, a) for a, b in hours if max(now, a) + step.seconds <= b]
        if not begins or begins[0] > now + LONG_WAIT_SECONDS:
            return f"{step.name} would close before you are done"
        here, legs, now = step.point, [], begins[0] + step.seconds
    end = legs[-1] if legs and here else None
    if (
        here
        and end
        and not isinstance(end, Visit)
        and _arrival(router, here, end.target, legs, now) >= NEVER
    ):
        return f"no way goes on to {end.target_name}"
    return ""


def _arrival(router: Router, origin: Point, target: Point, legs: list[Step], ready: int) -> int:
    if not any(isinstance(leg, Ride) for leg in legs):
        return ready + sum(leg.seconds for leg in legs)
    return router.arrival(origin, target, ready)
