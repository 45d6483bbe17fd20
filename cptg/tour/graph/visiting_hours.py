"""When one place can be visited for one activity."""

import math
from collections.abc import Collection
from typing import Any

from cptg.city.model import City
from cptg.clock import DAY, HOUR, Clock
from cptg.geo import Point
from cptg.hours.daylight import SUN_EVENT
from cptg.hours.intervals import Intervals, merged, open_intervals, overlap
from cptg.hours.typed import on_typed_days
from cptg.tour.request import ActivityTime

DAYLIGHT = "sunrise-sunset"
STROLLING_HOURS = "08:00-23:00"
DIM_DAY = 3 * HOUR


def is_outdoors(place: Any, activity: str) -> bool:
    """Whether the visit is a look from the pavement or a stroll, and so needs no open door."""
    return activity in place.outdoors.split(";")


def is_a_glimpse(place: Any, activity: str) -> bool:
    """Whether it is only a look at what could be entered."""
    return is_outdoors(place, activity) and not math.isnan(place.stay_minutes)


def listed_hours(place: Any, activity: str) -> str:
    """The place's own hours, if they bear on this visit."""
    return "" if is_outdoors(place, activity) else place.opening_hours


def hours_text(city: City, place: Any, activity: str) -> str:
    """The hours that bear on a visit, listed or assumed, in OpenStreetMap's syntax."""
    if is_outdoors(place, activity):
        return STROLLING_HOURS if place.is_stroll else DAYLIGHT
    return place.opening_hours or assumed_hours(city, place, activity)


def assumed_hours(city: City, place: Any, activity: str) -> str:
    """The activity's, on the days that a note such as "Monday closed" allows."""
    usual = city.activities[activity].assumed_hours
    return (place.hours_note and on_typed_days(place.hours_note, usual)) or usual


def open_hours(
    city: City, place: Any, activity: str, clock: Clock, or_unknown: bool = False
) -> Intervals:
    point = Point(place.lat, place.lon) if listed_hours(place, activity) else _area(place)
    return open_intervals(hours_text(city, place, activity), point, clock, city.region, or_unknown)


def visiting_hours(
    city: City, place: Any, activity: str, clock: Clock, wished: ActivityTime | None
) -> Intervals:
    """When a place is open and the time of day suits the activity."""
    usual = "24/7" if is_outdoors(place, activity) else city.activities[activity].suitable_hours
    suitable = (
        _daily(wished, clock) if wished else open_intervals(usual, _area(place), clock, city.region)
    )
    return overlap(open_hours(city, place, activity, clock), suitable)


def booked_activities(
    city: City, place: Any, at: int, clock: Clock, among: Collection[str]
) -> list[str]:
    """What a booking is for: the time decides between lunch and dinner. Nobody books a look."""

    def misfit(name: str) -> tuple[bool, int]:
        suitable = open_intervals(
            city.activities[name].suitable_hours, _area(place), clock, city.region
        )
        gaps = (max(opens - at, at - closes, 0) for opens, closes in suitable)
        return is_outdoors(place, name), min(gaps, default=DAY)

    offered = [name for name in place.activities.split(";") if name in among]
    least = min(map(misfit, offered), default=None)
    return [name for name in offered if misfit(name) == least]


def is_open_for_a_booking(
    city: City, place: Any, activity: str, at: int, stay: int, clock: Clock
) -> bool:
    """A booking outranks assumed hours and "by appointment", but not a listed closing."""
    listed = open_hours(city, place, activity, clock, or_unknown=True)
    is_open = any(opens <= at and at + stay <= closes for opens, closes in listed)
    return is_open or not listed_hours(place, activity)


def in_the_polar_night(city: City, place: Any, activity: str, clock: Clock) -> Intervals:
    """Hours for a visit that waits on daylight and was asked for, where there is next to none."""
    usual = DAYLIGHT if is_outdoors(place, activity) else city.activities[activity].suitable_hours
    if not SUN_EVENT.search(usual) or any(
        closes - opens >= DIM_DAY
        for opens, closes in open_intervals(DAYLIGHT, _area(place), clock, city.region)
    ):
        return ()
    waking = open_intervals(STROLLING_HOURS, _area(place), clock, city.region)
    return (
        waking
        if is_outdoors(place, activity)
        else overlap(waking, open_hours(city, place, activity, clock))
    )


def _area(place: Any) -> Point:
    """Within ten kilometres the sun sets in the same minute, so neighbours share one answer."""
    return Point(round(place.lat, 1), round(place.lon, 1))


def _daily(wished: ActivityTime, clock: Clock) -> Intervals:
    is_overnight = wished.latest <= wished.earliest
    return merged(
        (clock.at(wished.earliest, later), clock.at(wished.latest, later + is_overnight))
        for later in (-1, 0, 1)
    )
