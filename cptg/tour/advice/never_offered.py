"""Why a place or an activity cannot be had on any day, whatever else is planned."""

import re
from dataclasses import replace
from datetime import time, timedelta

from cptg.city.model import ACCESS_NO
from cptg.clock import Clock
from cptg.hours.intervals import Intervals, merged, spell
from cptg.tour.graph.offers import day_offers, marked_closed, places_by_activity, stay_of
from cptg.tour.graph.visiting_hours import (
    booked_activities,
    is_open_for_a_booking,
    listed_hours,
    open_hours,
    visiting_hours,
)
from cptg.tour.trip import Day, Trip, activities_at, place_row
from cptg.tour.wording import duration, listing


def why_never_offered(trip: Trip, subject: int | str) -> str:
    """A phrase such as "closed on Mondays" for a place or an activity; "" if it is on offer."""
    pairs = _places_and_activities(trip, subject)
    for day in trip.days:
        offers = day_offers(trip, day)
        offered = zip(
            offers.place.tolist(), map(day.activities.__getitem__, offers.activity), strict=True
        )
        if not set(pairs).isdisjoint(offered):
            return ""
    pairs = [pair for pair in pairs if pair[0] not in trip.avoided]
    if not pairs:
        return "on your list of places to avoid"
    if all(marked_closed(trip.city)[place] for place, _ in pairs):
        return "marked as closed on the map"
    if trip.request.travel.step_free:
        pairs = [pair for pair in pairs if place_row(trip.city, pair[0]).step_free != ACCESS_NO]
        if not pairs:
            return "known not to be step-free"
    is_listed = all(listed_hours(place_row(trip.city, place), name) for place, name in pairs)
    source = "" if is_listed else ", by assumed hours"
    clocks = [day.clock for day in trip.days]
    open_on = [clock for clock in clocks if _opens_on(trip, pairs, clock)]
    if not open_on and (comment := _comment_on_unknown_hours(trip, pairs)):
        return f"its hours are not known: {comment}"
    if not open_on:
        return _closed(trip, pairs, clocks) + source
    clock, wished = open_on[0], {row.activity: row for row in trip.request.activity_times}
    usable = merged(
        interval
        for place, activity in pairs
        for interval in visiting_hours(
            trip.city, place_row(trip.city, place), activity, clock, wished.get(activity)
        )
    )
    if spell(usable, clock) == "closed":
        return "not open at the time of day that suits it" + source
    hours = spell(usable, clock).removeprefix("open ")
    return f"possible {hours}{source}, which leaves no whole stay in your day"


def why_not_bookable(trip: Trip, day: Day, place: int, at: int) -> str:
    """A phrase for a booking that fails on its own; "" if it does not."""
    if place in day_offers(trip, day).place:
        return ""
    city, row, clock = trip.city, place_row(trip.city, place), day.clock
    activity = booked_activities(city, row, at, clock, day.activities)[0]
    end = at + stay_of(trip, place, activity)
    if not is_open_for_a_booking(city, row, activity, at, end - at, clock):
        hours = spell(open_hours(city, row, activity, clock), clock)
        until = f"open {hours}, and the visit would last until {clock.moment(end):%H:%M}"
        return "closed that day" if hours == "closed" else until
    if at < day.begin:
        return f"it is before the day begins at {clock.moment(day.begin):%H:%M}"
    if end > day.deadline:
        spare = f" with {duration(day.spare)} in hand" if day.spare else ""
        closing = f"{clock.moment(day.closing):%H:%M}{spare}"
        return f"it would last until {clock.moment(end):%H:%M}, and the day ends at {closing}"
    return why_never_offered(replace(trip, days=(day,)), place)


def _places_and_activities(trip: Trip, subject: int | str) -> list[tuple[int, str]]:
    if isinstance(subject, str):
        return [(int(place), subject) for place in places_by_activity(trip.city)[subject]]
    chosen = trip.request.activities or ()
    return [(subject, name) for name in activities_at(trip.city, subject) if name in chosen]


def _opens_on(trip: Trip, pairs: list[tuple[int, str]], clock: Clock) -> bool:
    def hours(place: int, activity: str) -> Intervals:
        return open_hours(trip.city, place_row(trip.city, place), activity, clock)

    midnight = clock.at(time(), days_later=1)
    return any(opens < midnight for pair in pairs for opens, _ in hours(*pair))


def _comment_on_unknown_hours(trip: Trip, pairs: list[tuple[int, str]]) -> str:
    hours = {listed_hours(place_row(trip.city, place), activity) for place, activity in pairs}
    comment = re.search(r'unknown ("[^"]*")', hours.pop()) if len(hours) == 1 else None
    return comment[1] if comment else ""


def _closed(trip: Trip, pairs: list[tuple[int, str]], clocks: list[Clock]) -> str:
    """ "On Mondays" only when it is shut on the next Mondays too, yet open in between."""

    def opens_after(clock: Clock, days: int) -> bool:
        return _opens_on(trip, pairs, replace(clock, day=clock.day + timedelta(days)))

    is_weekly = any(opens_after(clocks[0], days) for days in range(1, 7)) and not any(
        opens_after(clock, days) for clock in clocks for days in (7, 14, 21)
    )
    if is_weekly:
        return "closed on " + listing([f"{clock.day:%A}s" for clock in clocks])
    return "closed on " + listing([f"{clock.day.day} {clock.day:%b}" for clock in clocks])
