"""Why a given order cannot be followed, and the changes after which it can."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cptg.clock import NEVER
from cptg.errors import InputError
from cptg.hours.intervals import merged, spell
from cptg.tour.advice.conflicts import subject_name
from cptg.tour.advice.cures import cures_that_keep_all, leaving_out
from cptg.tour.advice.never_offered import why_never_offered, why_not_bookable
from cptg.tour.graph.offers import day_offers, place_rewards, stay_of
from cptg.tour.graph.visiting_hours import open_hours, visiting_hours
from cptg.tour.itinerary import Cure
from cptg.tour.meals import is_break, meal_window
from cptg.tour.order import Stops, read_order, written_order
from cptg.tour.request import ActivityTime, Request
from cptg.tour.search.given_order import Fault, follow
from cptg.tour.search.repair import best_order
from cptg.tour.search.whole_trip import Tour
from cptg.tour.trip import Trip, activities_at, place_row, resolve
from cptg.tour.wording import duration, listing

MEAL_LEEWAY_HOURS = (1, 2, 3)


def unmet_wish(trip: Trip, tour: Tour) -> str:
    """A sentence on the first wish that these stops do not meet; "" if they meet all."""
    for day, route in zip(trip.days, tour.routes, strict=True):
        for place in sorted(day.fixed_places - set(route.places)):
            wish = "pinned" if place in day.pinned else "booked"
            name = subject_name(trip, place)
            return f"{name} is {wish} on day {day.number}, but is not among that day's stops."
    for place in (place for place in trip.pinned if place not in tour.places):
        return f"{subject_name(trip, place)} is pinned, but is not among the stops."
    for place in sorted(trip.avoided & tour.places):
        return f"{subject_name(trip, place)} is to be avoided, but is among the stops."
    for activity in (name for name in trip.required if name not in tour.activities):
        return f"{subject_name(trip, activity)} is a must-have, but no stop has it."
    return ""


def why_it_fails(trip: Trip, fault: Fault) -> str:
    day = fault.day
    when = f" on day {day.number}" if trip.request.days > 1 else ""
    if fault.place is None:
        assert day.end is not None
        return f"The way to {day.end.name}{when} fails: {_why_late(trip, fault, 0)}."
    name = subject_name(trip, fault.place)
    return f"{name} does not fit there{when}: {_why_not_there(trip, fault, fault.place)}."


def _why_not_there(trip: Trip, fault: Fault, place: int) -> str:
    day, clock = fault.day, fault.day.clock
    request = replace(trip.request, activities=day.activities)
    alone = replace(trip, days=(day,), request=request, avoided=frozenset())
    offers = day_offers(alone, day)
    booked = dict(day.bookings).get(place)
    if place not in offers.place:
        if booked is None:
            return why_never_offered(alone, place)
        return why_not_bookable(alone, day, place, booked)
    if fault.arrival >= NEVER:
        return _why_late(trip, fault, 0)
    arriving = f"you would arrive at {clock.moment(fault.arrival):%H:%M}"
    if booked is not None:
        return f"{arriving}, too late for the booking at {clock.moment(booked):%H:%M}"
    names = [day.activities[at] for at in dict.fromkeys(offers.activity[offers.place == place])]
    stay = min(stay_of(trip, place, name) for name in names)
    if fault.arrival + stay > day.deadline:
        return _why_late(trip, fault, stay)
    row, wished = place_row(trip.city, place), {r.activity: r for r in request.activity_times}
    opened = merged(span for name in names for span in open_hours(trip.city, row, name, clock))
    needing = f"{arriving} for {duration(stay)}"
    if not any(a <= fault.arrival <= b - stay for a, b in opened):
        assumed = "" if row.opening_hours else ", by assumed hours"
        return f"{needing}, and it is open {spell(opened, clock)}{assumed}"
    suitable = visiting_hours(trip.city, row, names[0], clock, wished.get(names[0]))
    return f"{needing}, and {subject_name(trip, names[0])} there is for {spell(suitable, clock)}"


def _why_late(trip: Trip, fault: Fault, stay: int) -> str:
    day, clock = fault.day, fault.day.clock
    if fault.arrival >= NEVER:
        origin = "the start" if fault.before is None else subject_name(trip, fault.before)
        return f"no walk or ride within your limits leads there from {origin} by then"
    staying = f" and stay until {clock.moment(fault.arrival + stay):%H:%M}" if stay else ""
    spare = f" with {duration(day.spare)} in hand" if day.spare else ""
    return (
        f"you would arrive at {clock.moment(fault.arrival):%H:%M}{staying}, "
        f"and the day ends at {clock.moment(day.closing):%H:%M}{spare}"
    )


def order_cures(trip: Trip, days: Sequence[Stops], fault: Fault) -> tuple[Cure, ...]:
    """Those that keep the order come first, and then those that keep the stops."""
    city, request = trip.city, trip.request

    def holds(cure: Cure) -> bool:
        try:
            changed = resolve(city, cure.request)
            tour = follow(changed, read_order(changed.city, cure.request.order))
        except InputError:
            return False
        return isinstance(tour, Tour) and not unmet_wish(changed, tour)

    cures = cures_that_keep_all(request, holds)
    cures += [cure for cure in _later_meals(trip, fault) if holds(cure)][:1]
    cures += _dropping(trip, days, fault, holds)
    if reordered := best_order(trip, days):
        order = written_order(city, reordered)
        cures += filter(holds, [Cure("Find an order that fits", replace(request, order=order))])
    return tuple(cures)


def _later_meals(trip: Trip, fault: Fault) -> Iterator[Cure]:
    request = trip.request
    for name in activities_at(trip.city, fault.place) if fault.place is not None else ():
        meal = trip.city.activities[name]
        others = [row for row in request.activity_times if row.activity != name]
        for hours in MEAL_LEEWAY_HOURS if meal.is_meal else ():
            earliest, latest = meal_window(meal, request)
            later = dt.time((latest.hour + hours) % 24, latest.minute)
            times = (*others, ActivityTime(name, earliest, later))
            label = f"Let {meal.label.lower()} last until {later:%H:%M}"
            yield Cure(label, replace(request, activity_times=times))


def _dropping(
    trip: Trip, days: Sequence[Stops], fault: Fault, holds: Callable[[Cure], bool]
) -> list[Cure]:
    """Without the least of the day's stops that is enough, or else without those that fail."""
    stops = days[fault.day.number - trip.days[0].number]
    fixed = {*trip.pinned, *(place for day in trip.days for place in day.fixed_places)}

    def without(places: Sequence[int]) -> Cure:
        request: Request = trip.request
        for place in places:
            request = leaving_out(trip.city, request, place)
        return Cure(f"Leave out {listing([subject_name(trip, p) for p in places])}", request)

    def value(place: int) -> tuple[bool, bool, float]:
        is_meal = any(map(is_break, activities_at(trip.city, place)[:1]))
        return place in fixed, is_meal, place_rewards(trip.city)[place]

    single = (without([place]) for place in sorted((place for place, _ in stops), key=value))
    if cure := next(filter(holds, single), None):
        return [cure]
    dropped: list[int] = []
    outcome: Fault | Tour = fault
    while isinstance(outcome, Fault):
        culprit = outcome.before if outcome.place in (None, *fixed) else outcome.place
        if (culprit := outcome.place if culprit is None else culprit) is None:
            return []
        dropped.append(culprit)
        outcome = follow(trip, [[s for s in stops if s[0] not in dropped] for stops in days])
    return list(filter(holds, [without(dropped)]))
