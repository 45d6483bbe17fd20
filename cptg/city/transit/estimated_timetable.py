"""A timetable estimated from the map's route relations, for a city with no feed."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg.city.transit.timetable import (
    CALL_COLUMNS,
    COLUMNS,
    EVERY_WEEKDAY,
    NO_SHAPE,
    Timetable,
    weekly_services,
)
from cptg.clock import DAY, HOUR, MINUTE
from cptg.geo import meters_between
from cptg.hours.intervals import running_spans
from cptg.hours.syntax import mapped_hours
from cptg.sources.osm import OsmRoute

Spans = tuple[tuple[int, int], ...]  # seconds of the day during which vehicles leave


class Typical(NamedTuple):
    headway_minutes: int
    kmh: float  # between stops
    stop_seconds: int  # lost at each stop
    detour: float  # the track's length over the straight line's
    hours: tuple[int, int]


TYPICAL = {
    "bus": Typical(20, 25, 25, 1.2, (6, 22)),
    "tram": Typical(10, 22, 25, 1.15, (6, 23)),
    "metro": Typical(6, 50, 35, 1.1, (6, 23)),
    "train": Typical(30, 70, 70, 1.1, (6, 23)),
    "ferry": Typical(40, 16, 180, 1.2, (8, 20)),
    "cable": Typical(15, 12, 45, 1.0, (8, 20)),
}
LONGEST_GUESSED_HEADWAY = HOUR
SPECIAL_SERVICES = {"long_distance", "high_speed", "international", "national", "car"}
SPECIAL_SERVICES |= {"car_shuttle", "tourism", "touristic", "tourist", "school", "event", "events"}
SPECIAL_NAME = re.compile(
    r"sightseeing|hop.on|city ?tour|\btouris[tm]|tur[ií]stic|flixbus|school bus|schulbus|scolaire",
    re.IGNORECASE,
)
NIGHT_NAME = re.compile(
    r"\b(night|nacht|natt?)[ -]?(bus|lin|tram|train)|\bno[ct]t[ui]|\bde nuit|\bnocn[ay]|\byölinja",
    re.IGNORECASE,
)
NIGHT_REF = re.compile(r"N ?\d+|\d+N")
# A Monday in each season, in weeks with no widespread holiday.
SAMPLE_WEEKS = [datetime(2027, 1, 18), datetime(2027, 4, 12), datetime(2027, 7, 19)]
SAMPLE_WEEKS += [datetime(2027, 10, 18)]


def estimated_timetable(routes: list[OsmRoute], timezone: str) -> Timetable | None:
    """Ordinary lines at the headways and hours they are tagged with, else at typical ones."""
    routes = list(_both_ways([route for route in routes if _is_ordinary(route)]))
    variants = Counter(map(_line_key, routes))
    stops: dict[str, int] = {}
    services: dict[int, int] = {}
    rows: dict[str, list[tuple]] = defaultdict(list)
    for line, route in enumerate(routes):
        rows["lines"].append((route.ref or route.name, route.mode, route.color))
        track = _track(route)
        rows["shapes"] += [(line, lat, lon) for lat, lon in track.tolist()]
        headway = _headway(route, variants[_line_key(route)])
        # Lines do not all leave on the hour, which would make every change a perfect one.
        phase = zlib.crc32(route.id.encode()) % (headway // MINUTE) * MINUTE
        for spans, weekdays in _week(route).items():
            trip = len(rows["trips"])
            service = services.setdefault(weekdays, len(services))
            towards = route.towards or route.stops[-1].name
            shape = line if len(track) else NO_SHAPE
            rows["trips"].append((route.id, line, service, towards, shape, _access(route)))
            rows["sizes"].append((len(route.stops),))
            rows["frequencies"] += [(trip, a + phase % (b - a), b, headway) for a, b in spans]
            for (stop, name, lat, lon), seconds in zip(route.stops, _times(route), strict=True):
                if stop not in stops:
                    stops[stop] = len(stops)
                    rows["stops"].append((stop, name or "Unnamed stop", lat, lon, 0))
                rows["calls"].append((stops[stop], seconds, seconds, True, True))
    if not services:
        return None
    tables = {  # A row leaves out the last columns, which only a feed can fill.
        name: pd.DataFrame([dict(zip(columns, row, strict=False)) for row in rows[name]])
        if rows[name]
        else pd.DataFrame(columns=list(columns))
        for name, columns in (COLUMNS | {"calls": CALL_COLUMNS}).items()
    }
    tables["trips"]["calls"] = np.ravel(rows["sizes"])
    tables["services"] = weekly_services(list(services), timezone)
    return Timetable.from_tables("estimated", tables)


def _is_ordinary(route: OsmRoute) -> bool:
    """Whether anyone can count on it. A night line counts only if it lists its hours."""
    tags = route.tags
    kinds = {
        kind for key in ("service", "bus", "passenger") for kind in tags.get(key, "").split(";")
    }
    names = f"{route.name} {tags.get('network', '')}"
    is_night = (
        "night" in kinds
        or tags.get("by_night") == "only"
        or NIGHT_REF.fullmatch(route.ref)
        or NIGHT_NAME.search(names)
    )
    return len(route.stops) >= 2 and not (
        kinds & SPECIAL_SERVICES
        or SPECIAL_NAME.search(names)
        or any(tags.get(key, "no") != "no" for key in ("tourism", "disused", "on_demand"))
        or tags.get("state") in ("proposed", "construction")
        or tags.get("access") in ("no", "private")
        or (is_night and _listed_hours(route) is None)
    )


def _line_key(route: OsmRoute) -> tuple[str, str]:
    return route.mode, route.ref or route.name or route.id


def _both_ways(routes: list[OsmRoute]) -> Iterator[OsmRoute]:
    """A ferry or funicular that is mapped once also comes back."""
    variants = Counter(map(_line_key, routes))
    for route in routes:
        yield route
        is_shuttle = route.mode in ("ferry", "cable") and route.stops[0] != route.stops[-1]
        if is_shuttle and variants[_line_key(route)] == 1:
            yield route._replace(
                id=f"{route.id}/back",
                towards=route.tags.get("from", ""),
                stops=route.stops[::-1],
                ways=route.ways[::-1],
            )


def _access(route: OsmRoute) -> int:
    return {"yes": 1, "no": 2}.get(route.tags.get("wheelchair", ""), 0)


def _tagged_seconds(text: str) -> int | None:
    """Minutes, H:MM or H:MM:SS; of a range, the longer. None unless from a minute to 6 hours."""
    last = re.split("[-–;]", text)[-1]
    match = re.fullmatch(r"\s*(?:(\d\d?):)?(\d{1,3})(?::(\d\d))?\s*(?:min\w*)?\s*", last)
    if not match:
        return None
    seconds = int(match[1] or 0) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0)
    return seconds if MINUTE <= seconds <= 6 * HOUR else None


def _headway(route: OsmRoute, variants: int) -> int:
    """A line mapped in more variants than its two directions shares its vehicles among them."""
    typical = TYPICAL[route.mode].headway_minutes * MINUTE * ((variants + 1) // 2)
    return _tagged_seconds(route.tags.get("interval", "")) or min(typical, LONGEST_GUESSED_HEADWAY)


def _times(route: OsmRoute) -> list[int]:
    """Seconds from the first stop to each."""
    typical = TYPICAL[route.mode]
    lat, lon = np.array([stop[2:] for stop in route.stops]).T
    meters = meters_between(lat[:-1], lon[:-1], lat[1:], lon[1:]) * typical.detour
    times = np.append(0, np.cumsum(meters * 3.6 / typical.kmh + typical.stop_seconds))
    duration = _tagged_seconds(route.tags.get("duration", ""))
    # A far longer duration is that of the whole line, of which the map holds only a part.
    if duration and 0.3 < duration / times[-1] < 2:
        times *= duration / times[-1]
    return np.rint(times.clip(max=DAY)).astype(int).tolist()


def _listed_hours(route: OsmRoute) -> str | None:
    return mapped_hours(route.tags.get("opening_hours", "")) or None


def _week(route: OsmRoute) -> dict[Spans, int]:
    """The weekdays (as bits) of each set of hours. Of seasonal hours, the shortest are taken."""
    hours = _listed_hours(route)
    if hours is None:
        first, last = TYPICAL[route.mode].hours
        return {((first * HOUR, last * HOUR),): EVERY_WEEKDAY}
    weeks = [
        [running_spans(hours, monday + timedelta(day)) for day in range(7)]
        for monday in SAMPLE_WEEKS
    ]
    week = min(weeks, key=lambda week: sum(end - start for day in week for start, end in day))
    weekdays: dict[Spans, int] = defaultdict(int)
    for weekday, spans in enumerate(week):
        if spans:
            weekdays[spans] |= 1 << weekday
    return weekdays


def _track(route: OsmRoute) -> np.ndarray:
    """The route's ways end to end, each turned to run the way the vehicle does."""
    ways = [way for way in route.ways if len(way) >= 2]
    if not ways:
        return np.empty((0, 2))
    here = np.array(route.stops[0][2:])
    pieces = []
    for way, following in zip(ways, [*ways[1:], np.array([route.stops[-1][2:]])], strict=True):
        onward = np.minimum(*(meters_between(*way.T, *end) for end in following[[0, -1]]))
        behind = meters_between(*way.T, *here)
        if len(way) > 3 and (way[0] == way[-1]).all():  # a roundabout: from entry to exit
            ring, entry = way[:-1], behind[:-1].argmin()
            way = np.roll(ring, -entry, axis=0)[: (onward[:-1].argmin() - entry) % len(ring) + 1]
        elif behind[-1] + onward[0] < behind[0] + onward[-1]:
            way = way[::-1]
        pieces.append(way)
        here = way[-1]
    return np.concatenate(pieces)
