"""The least time that any journey can take, between all of a city's places."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from cptg.cache import kept_array, remembered
from cptg.city.model import City
from cptg.clock import NEVER
from cptg.routing import least_seconds
from cptg.routing.link_search import Links
from cptg.routing.travel import Travel
from cptg.tour.graph.day_links import day_key, router_for
from cptg.tour.graph.offers import place_points
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day, Spot, Trip

MOST_PLACES = 5000  # the table grows with the square


class LeastTimes(NamedTuple):
    """Seconds by place. A day with no start or no end has zeros there."""

    between: np.ndarray
    from_start: np.ndarray
    to_end: np.ndarray
    start_to_end: int


def least_times(trip: Trip, day: Day) -> LeastTimes | None:
    """None for a city with too many places."""
    city = trip.city
    if len(city.places) > MOST_PLACES:
        return None
    points = place_points(city)
    with untimed():
        between = _between(city, trip.request.travel)
        nowhere = np.zeros(len(points), np.int32)
        from_start = _from_start(trip, day, day.start) if day.start else nowhere
        to_end = _to_end(trip, day, day.end) if day.end else nowhere
        direct = 0
        if day.start and day.end and day.start != day.end:
            ends = np.array([[day.start.point], [day.end.point]])
            links = _links(trip, day, ends[0], ends[1], ("between", (day.start, day.end)))
            direct = int(_from_the_begin(links, day)[0])
    return LeastTimes(between, from_start, to_end, direct)


def _between(city: City, travel: Travel) -> np.ndarray:
    key, points = (city.fingerprint, "least seconds", travel), place_points(city)
    if city.added_to is None:
        return kept_array(key, lambda: least_seconds(city, travel, points, points))

    def widened() -> np.ndarray:
        old, added = np.split(points, [len(city.stored.places)])
        inward = least_seconds(city.stored, travel, old, added)
        outward = least_seconds(city.stored, travel, added, points)
        return np.block([[_between(city.stored, travel), inward], [outward]])

    return remembered(key, widened)


def _from_start(trip: Trip, day: Day, start: Spot) -> np.ndarray:
    """The day's first journey cannot leave before the day begins, so its waiting counts too."""
    links = _links(trip, day, np.array([start.point]), place_points(trip.city), ("from", start))
    return _from_the_begin(links, day)


def _from_the_begin(links: Links | np.ndarray, day: Day) -> np.ndarray:
    if isinstance(links, np.ndarray):
        return links
    in_time = np.where(links.departs - day.spare >= day.begin, links.arrives - day.begin, NEVER)
    return _least_by_arc(links, in_time)


def _to_end(trip: Trip, day: Day, end: Spot) -> np.ndarray:
    """How long before the deadline one must leave each place."""
    links = _links(trip, day, place_points(trip.city), np.array([end.point]), ("to", end))
    if isinstance(links, np.ndarray):
        return links
    in_time = np.where(
        links.arrives <= day.deadline, day.deadline - links.departs + day.spare, NEVER
    )
    return _least_by_arc(links, in_time)


def _links(
    trip: Trip, day: Day, origins: np.ndarray, targets: np.ndarray, key: Hashable
) -> Links | np.ndarray:
    """The real links where they are complete; otherwise only the least times are safe."""
    router = router_for(trip, day)
    if router.links_are_complete:
        return remembered(
            (day_key(trip, day), trip.city.fingerprint, key), lambda: router.links(origins, targets)
        )
    return (
        least_seconds(trip.city.stored, trip.request.travel, origins, targets)
        .ravel()
        .astype(np.int32)
    )


def _least_by_arc(links: Links, seconds: np.ndarray) -> np.ndarray:
    bounds = np.column_stack([links.first.ravel(), links.last.ravel()])
    by_link = [seconds[first:last].min(initial=NEVER) for first, last in bounds.tolist()]
    return np.minimum(links.walk.ravel(), np.array(by_link, np.int32))
