"""The line that a ride draws on the map."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from cptg.city.area import METERS_PER_DEGREE
from cptg.city.transit.timetable import Timetable
from cptg.geo import Point

# A shape that passes further than this from either end of a ride is not that ride's.
MAX_OFFSET_METERS = 300
MAX_COMPARISONS = 2_000_000
COURSES_KEPT = 512


class _Course(NamedTuple):
    """A trip's stops, and where each lies on its shape."""

    stops: tuple[Point, ...]
    line: tuple[Point, ...] = ()
    segment: tuple[int, ...] = ()
    foot: tuple[Point, ...] = ()
    offset_meters: tuple[float, ...] = ()


_finders: WeakKeyDictionary[Timetable, Callable[[int], _Course]] = WeakKeyDictionary()


def ride_shape(timetable: Timetable, trip: int, from_call: int, to_call: int) -> tuple[Point, ...]:
    """From stop to stop along the trip's shape, or straight through its stops if it has none."""
    if timetable not in _finders:
        _finders[timetable] = _course_finder(timetable)
    stops, line, segment, foot, offset_meters = _finders[timetable](trip)
    board, alight = from_call - timetable.calls.first[trip], to_call - timetable.calls.first[trip]
    if not line or max(offset_meters[board], offset_meters[alight]) > MAX_OFFSET_METERS:
        return stops[board : alight + 1]
    between = line[segment[board] + 1 : segment[alight] + 1]
    return (stops[board], foot[board], *between, foot[alight], stops[alight])


def _course_finder(timetable: Timetable) -> Callable[[int], _Course]:
    """Gives a trip's course, worked out once for all trips with the same shape and stops."""
    calls, trip_shape = timetable.calls, timetable.trips["shape"].to_numpy()
    stop_points = timetable.stops[["lat", "lon"]].to_numpy()
    shape_of, lat, lon = (column.to_numpy() for _, column in timetable.shapes.items())

    @lru_cache(COURSES_KEPT)
    def course(shape: np.int32, stop_numbers: bytes) -> _Course:
        stops = stop_points[np.frombuffer(stop_numbers, np.int32)]
        rows = slice(shape_of.searchsorted(shape), shape_of.searchsorted(shape, "right"))
        line = np.column_stack([lat[rows], lon[rows]])
        if len(line) < 2 or len(line) * len(stops) > MAX_COMPARISONS:
            return _Course(_points(stops))
        segment, foot, meters = _place_along(line, stops)
        return _Course(_points(stops), _points(line), tuple(segment), _points(foot), tuple(meters))

    return lambda trip: course(
        trip_shape[trip], calls.stop[calls.first[trip] : calls.first[trip + 1]].tobytes()
    )


def _points(lat_lon: np.ndarray) -> tuple[Point, ...]:
    return tuple(map(Point._make, lat_lon.tolist()))


def _place_along(line: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each stop's segment of the line, its nearest point there, and the distance to that.

    The stops keep their order and the total distance is least, so on a line that passes a
    street twice each stop lands on the right pass.
    """
    # As complex numbers, in meters east and north: flat is good enough for a drawing.
    scale = METERS_PER_DEGREE * np.array([1j, np.cos(np.radians(stops[0, 0]))])
    corners = line @ scale
    along = np.diff(corners)
    to_stop = (stops @ scale)[:, None] - corners[:-1]
    fraction = (to_stop * (along.conj() / np.maximum(abs(along) ** 2, 1e-9))).real.clip(0, 1)
    meters = abs(to_stop - fraction * along)
    total = meters.copy()
    for stop in range(1, len(stops)):
        total[stop] += np.minimum.accumulate(total[stop - 1])
    segment = np.empty(len(stops), int)
    limit = len(along)
    for stop in reversed(range(len(stops))):
        segment[stop] = total[stop, :limit].argmin()
        limit = segment[stop] + 1
    chosen = np.arange(len(stops)), segment
    foot = line[segment] + fraction[chosen][:, None] * (line[segment + 1] - line[segment])
    return segment, foot, meters[chosen]
