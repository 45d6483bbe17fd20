"""The least time that any journey can take, between all of a city's places."""

from typing import NamedTuple

import numpy as np

from cptg.cache import remembered, stored_arrays
from cptg.routing import least_seconds
from cptg.tour.budget import untimed
from cptg.tour.offers import place_points
from cptg.tour.trip import Day, Trip

MOST_PLACES = 5000  # the table grows with the square


class LeastTimes(NamedTuple):
    """Seconds by place. A day with no start or no end has zeros there."""

    between: np.ndarray
    from_start: np.ndarray
    to_end: np.ndarray


def least_times(trip: Trip, day: Day) -> LeastTimes | None:
    """None for a city with too many places."""
    city, travel = trip.city, trip.request.travel
    if len(city.places) > MOST_PLACES:
        return None
    points = place_points(city)
    key = city.fingerprint, "least seconds", travel

    def measure() -> dict[str, np.ndarray]:
        return {"between": least_seconds(city, travel, points, points)}

    with untimed():
        between = remembered(key, lambda: stored_arrays(repr(key), measure))["between"]
        from_start = to_end = np.zeros(len(points), np.int32)
        if day.start:
            from_start = least_seconds(city, travel, np.array([day.start.point]), points)[0]
        if day.end:
            to_end = least_seconds(city, travel, points, np.array([day.end.point]))[:, 0]
    return LeastTimes(between, from_start.astype(np.int32), to_end.astype(np.int32))
