"""Tiny cities for routing tests. Positions are meters east and north of one corner."""

import uuid
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from cptg.city.model import ACCESS_UNKNOWN, City, Streets
from cptg.city.transit.timetable import FORBIDDEN, Calls, daily_timetable
from cptg.clock import DAY, HOUR
from cptg.geo import EARTH_RADIUS_METERS, Box, Point
from cptg.routing import day_router
from cptg.routing.travel import Travel

DATE = date(2026, 5, 5)
DEGREES_PER_METER = np.degrees(1 / EARTH_RADIUS_METERS)
MODES = ("bus", "tram")


def at(east, north=0):
    return Point(float(north * DEGREES_PER_METER), float(east * DEGREES_PER_METER))


def clock(text):
    hours, minutes = text.split(":")
    return int(hours) * HOUR + int(minutes) * 60


def streets(*ways, access=()):
    """Ways are lists of positions, and meet where they share one. `access` is by way."""
    nodes = {}
    segments = [
        (*(nodes.setdefault(end, len(nodes)) for end in way[index : index + 2]), state)
        for way, state in zip(ways, access or [ACCESS_UNKNOWN] * len(ways), strict=True)
        for index in range(len(way) - 1)
    ]
    lat, lon = np.array([at(*node) for node in nodes]).T.copy()
    tail, head, state = np.array(segments, np.int32).T.copy()
    return Streets(lat, lon, tail, head, state.astype(np.int8))


def timetable(stops, trips, transfers=(), stop_access=0, trip_access=0, modes=0):
    """`stops` are points. A call is (stop, "HH:MM"), or a row of Calls."""
    rows = [
        call if len(call) > 2 else (call[0], clock(call[1]), clock(call[1]), True, True)
        for trip in trips
        for call in trip
    ]
    columns = np.array(rows).T
    calls = Calls(np.cumsum([0, *map(len, trips)]), *columns[:3], *columns[3:].astype(bool))
    names = [str(number) for number in range(len(stops))]
    daily = daily_timetable(
        "own",
        pd.DataFrame(stops).assign(id=names, name=names, step_free=stop_access),
        pd.DataFrame({"name": MODES, "mode": MODES}),
        pd.DataFrame({"id": map(str, range(len(trips))), "line": modes, "step_free": trip_access}),
        calls,
        "UTC",
    )
    rules = pd.DataFrame(transfers, columns=["from_stop", "to_stop", "seconds"], dtype="int32")
    return replace(daily, transfers=rules.assign(is_guaranteed=False))


def town(streets=None, timetable=None):
    return City(
        name="town",
        title="Town",
        fingerprint=uuid.uuid4().hex,
        timezone="UTC",
        box=Box(-1, -1, 1, 1),
        activities={},
        default_activities=(),
        places=pd.DataFrame(),
        spots=pd.DataFrame(),
        streets=streets,
        timetable=timetable,
        basemap=b"",
    )


def router(city, span=(0, DAY - 1), **travel):
    return day_router(city, DATE, Travel(**travel), span)


def random_streets(random, size=6, block=300):
    """A grid with gaps, bends and some steps."""
    ways = []
    for east, north in np.ndindex(size, size):
        for right, up in ((1, 0), (0, 1)):
            if random.random() < 0.8:
                start, end = np.array([[east, north], [east + right, north + up]]) * block
                bend = (start + end) / 2 + random.uniform(-60, 60, 2)
                ways.append([tuple(start), tuple(bend), tuple(end)])
    return streets(*ways, access=random.choice(3, len(ways), p=[0.5, 0.4, 0.1]).tolist())


def random_trips(random, stops):
    """Lines whose trips overtake, loop, share times, hop in no time and bar some doors."""
    trips = []
    for _ in range(random.integers(3, 9)):
        line = random.integers(stops, size=random.integers(2, 6))
        doors = random.random((len(line), 2)) < 0.9
        for _ in range(random.integers(1, 6)):
            steps = random.choice([0, 0, 0, 60, 120, 300], size=2 * len(line))
            times = 8 * HOUR + 60 * random.integers(30) + np.cumsum(steps).reshape(-1, 2)
            trips.append(np.column_stack((line, times, doors)).tolist())
    return trips


def random_case(seed):
    """A town, a way to travel, and some points, of which the first few are on stops."""
    random = np.random.default_rng(seed)
    stops = [at(*random.uniform(0, 2200, 2)) for _ in range(random.integers(4, 10))]
    trips = random_trips(random, len(stops))
    transfers = [
        (*random.integers(len(stops), size=2), random.choice([FORBIDDEN, 0, 240, 600]))
        for _ in range(random.integers(8))
    ]
    table = timetable(
        stops,
        trips,
        transfers,
        stop_access=random.choice(3, len(stops), p=[0.5, 0.4, 0.1]),
        trip_access=random.choice(3, len(trips), p=[0.5, 0.4, 0.1]),
        modes=random.choice(2, len(trips), p=[0.8, 0.2]),
    )
    travel = Travel(
        max_walk_minutes=random.choice([0, 8, 15]),
        transfer_margin_minutes=random.choice([0, 0, 2]),
        modes=("bus",) if random.random() < 0.2 else None,
        step_free=random.random() < 0.25,
    )
    points = stops[:4] + [at(*random.uniform(0, 2200, 2)) for _ in range(2)]
    return town(random_streets(random) if seed % 2 else None, table), travel, points
