"""The line that a ride draws on the map."""

import numpy as np

from cptg.city.timetable import Timetable
from cptg.geo import Point, cartesian

# A shape that passes further than this from either end of a ride is not that ride's.
MAX_OFFSET_METERS = 300
MAX_COMPARISONS = 2_000_000


def ride_shape(timetable: Timetable, trip: int, from_call: int, to_call: int) -> tuple[Point, ...]:
    """From stop to stop along the trip's shape, or straight through its stops if it has none."""
    first, last = timetable.calls.first[trip : trip + 2]
    stops = timetable.stops[["lat", "lon"]].to_numpy()[timetable.calls.stop[first:last]]
    shape = timetable.trips["shape"].to_numpy()[trip]
    rows = np.searchsorted(timetable.shapes["shape"].to_numpy(), np.array([0, 1], np.int32) + shape)
    line = timetable.shapes.iloc[slice(*rows)][["lat", "lon"]].to_numpy()
    board, alight = from_call - first, to_call - first
    points = stops[board : alight + 1]
    if len(line) >= 2 and len(line) * len(stops) <= MAX_COMPARISONS:
        segment, foot, offset_meters = _place_along(line, stops)
        if offset_meters[[board, alight]].max() <= MAX_OFFSET_METERS:
            between = line[segment[board] + 1 : segment[alight] + 1]
            points = np.vstack([stops[board], foot[board], between, foot[alight], stops[alight]])
    return tuple(Point(lat, lon) for lat, lon in points.tolist())


def _place_along(line: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each stop's segment of the line, its nearest point there, and the distance to that.

    The stops keep their order and the total distance is least, so on a line that passes a
    street twice each stop lands on the right pass.
    """
    corners = cartesian(*line.T)
    along = np.diff(corners, axis=0)
    to_stop = cartesian(*stops.T)[:, None] - corners[:-1]
    fraction = np.clip((to_stop * along).sum(-1) / np.maximum((along**2).sum(-1), 1e-9), 0, 1)
    meters = np.linalg.norm(to_stop - fraction[..., None] * along, axis=-1)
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
