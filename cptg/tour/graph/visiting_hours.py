"""When one place can be visited for one activity."""

import math
from typing import Any

from cptg.city.model import City
from cptg.clock import Clock
from cptg.geo import Point
from cptg.hours.intervals import Intervals, merged, open_intervals, overlap
from cptg.tour.request import ActivityTime

DAYLIGHT = "sunrise-sunset"
STROLLING_HOURS = "08:00-23:00"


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
    return place.opening_hours or city.activities[activity].assumed_hours


def open_hours(city: City, place: Any, activity: str, clock: Clock) -> Intervals:
    point = Point(place.lat, place.lon) if listed_hours(place, activity) else _area(place)
    return open_intervals(hours_text(city, place, activity), point, clock)


def visiting_hours(
    city: City, place: Any, activity: str, clock: Clock, wished: ActivityTime | None
) -> Intervals:
    """When a place is open and the time of day suits the activity."""
    usual = "24/7" if is_outdoors(place, activity) else city.activities[activity].suitable_hours
    suitable = _daily(wished, clock) if wished else open_intervals(usual, _area(place), clock)
    return overlap(open_hours(city, place, activity, clock), suitable)


def _area(place: Any) -> Point:
    """Within ten kilometres the sun sets in the same minute, so neighbours share one answer."""
    return Point(round(place.lat, 1), round(place.lon, 1))


def _daily(wished: ActivityTime, clock: Clock) -> Intervals:
    is_overnight = wished.latest <= wished.earliest
    return merged(
        (clock.at(wished.earliest, later), clock.at(wished.latest, later + is_overnight))
        for later in (-1, 0, 1)
    )
