"""A city's public transport: stops, lines and trips, from whatever source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple, Self
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from cptg.clock import DAY
from cptg.errors import InputError
from cptg.sources.gtfs.table_reader import stop_times_limit

TimetableKind = Literal["official", "estimated", "own"]
MODES = ("bus", "tram", "metro", "train", "ferry", "cable", "other")
FORBIDDEN = -1
NO_SHAPE = -1
EVERY_WEEKDAY = 0b1111111
LATEST_SECONDS = 31 * DAY

COLUMNS = {
    "stops": {
        "id": "str",
        "name": "str",
        "lat": "float64",
        "lon": "float64",
        "step_free": "int8",
        "original": "int32",  # its own row, unless it is a copy for trips with rules of their own
    },
    "lines": {"name": "str", "mode": "str", "color": "str"},
    "trips": {
        "id": "str",
        "line": "int32",
        "service": "int32",
        "headsign": "str",
        "shape": "int32",
        "step_free": "int8",
        # Its own row twice, unless it is two trips that a rider can sit through.
        "first_part": "int32",
        "second_part": "int32",
    },
    # From a trip's `nth` call on: its sign, and GTFS's codes for stopping only on request.
    "remarks": {
        "trip": "int32",
        "nth": "int32",
        "headsign": "str",
        "pickup": "int8",
        "drop_off": "int8",
    },
    "transfers": {
        "from_stop": "int32",
        "to_stop": "int32",
        "seconds": "int32",
        "is_guaranteed": "bool",
    },
    "frequencies": {
        "trip": "int32",
        "start": "int32",
        "end": "int32",
        "headway": "int32",
        "is_exact": "bool",
    },
    "services": {
        "weekdays": "int8",
        "first_day": "int32",
        "last_day": "int32",
        "valid_until": "int32",  # the last day for which its publisher vouches
        "timezone": "str",
        "feed": "str",  # the file it came from; empty for a service that holds on any date
    },
    "exceptions": {"service": "int32", "day": "int32", "runs": "bool"},
    "shapes": {"shape": "int32", "lat": "float64", "lon": "float64"},
}
CALL_COLUMNS = {
    "stop": "int32",
    "arrive": "int32",
    "depart": "int32",
    "pickup": "bool",
    "drop_off": "bool",
}
# (table, column, the table whose rows it numbers)
REFERENCES = (
    ("calls", "stop", "stops"),
    ("stops", "original", "stops"),
    ("trips", "first_part", "trips"),
    ("trips", "second_part", "trips"),
    ("remarks", "trip", "trips"),
    ("trips", "line", "lines"),
    ("trips", "service", "services"),
    ("transfers", "from_stop", "stops"),
    ("transfers", "to_stop", "stops"),
    ("frequencies", "trip", "trips"),
    ("exceptions", "service", "services"),
)
Tables = Mapping[str, pd.DataFrame]


class Calls(NamedTuple):
    """Every trip's stops in order. Trip i has calls `first[i]` up to `first[i + 1]`."""

    first: np.ndarray  # int64
    stop: np.ndarray  # int32, a row of `stops`
    arrive: np.ndarray  # int32 seconds; never blank, never falling along a trip
    depart: np.ndarray
    pickup: np.ndarray  # bool
    drop_off: np.ndarray


class Runs(NamedTuple):
    """Vehicles on one day's clock: run i makes the calls of `trip[i]`, `shift[i]` seconds later."""

    trip: np.ndarray  # int32
    shift: np.ndarray  # int32


@dataclass(frozen=True, eq=False)
class Timetable:
    """Tables refer to each other by row number, which keeps several feeds' ids apart."""

    kind: TimetableKind
    stops: pd.DataFrame  # id (the feed's own), name, lat, lon, step_free
    lines: pd.DataFrame  # name, mode (one of MODES), color ("#rrggbb" or "")
    trips: pd.DataFrame  # id (the feed's own), line, service, headsign, shape (or -1), step_free
    calls: Calls
    transfers: pd.DataFrame  # from_stop, to_stop, seconds (the least, or FORBIDDEN)
    frequencies: pd.DataFrame  # trip, start, end, headway: when it leaves its first call
    services: pd.DataFrame  # weekdays (bit 0 is Monday), first_day, last_day (ordinals), timezone
    exceptions: pd.DataFrame  # service, day (an ordinal), runs
    shapes: pd.DataFrame  # shape, lat, lon; in order
    remarks: pd.DataFrame  # in order of trip and call

    @property
    def real_stops(self) -> pd.DataFrame:
        return self.stops[self.stops["original"] == self.stops.index]

    @property
    def real_trips(self) -> pd.DataFrame:
        return self.trips[self.trips["first_part"] == self.trips["second_part"]]

    def to_tables(self) -> dict[str, pd.DataFrame]:
        tables = {name: getattr(self, name) for name in COLUMNS}
        calls = {column: getattr(self.calls, column) for column in CALL_COLUMNS}
        return tables | {
            "trips": self.trips.assign(calls=np.diff(self.calls.first)),
            "calls": pd.DataFrame(calls, copy=False),
        }

    @classmethod
    def from_tables(cls, kind: TimetableKind, tables: Tables) -> Self:
        """The inverse of `to_tables`. Kernels index without checking, so this checks."""
        try:
            tables = _with_plain_details(tables)
            typed = {name: _typed(tables[name], columns) for name, columns in COLUMNS.items()}
            calls = _typed(tables["calls"], CALL_COLUMNS)
            first = np.append(0, np.cumsum(tables["trips"]["calls"].to_numpy(np.int64)))
            _check_references(typed | {"calls": calls})
            arrays = (calls[column].to_numpy(copy=True) for column in CALL_COLUMNS)
            timetable = cls(kind, calls=Calls(first, *arrays), **typed)
            _check_calls(timetable.calls)
            _check_values(timetable)
        except (KeyError, ValueError, TypeError, OSError) as error:
            raise InputError(
                f"The timetable is damaged ({error}). Build the city again."
            ) from error
        return timetable


def daily_timetable(
    kind: TimetableKind,
    stops: pd.DataFrame,
    lines: pd.DataFrame,
    trips: pd.DataFrame,
    calls: Calls,
    timezone: str,
) -> Timetable:
    """A timetable whose every trip runs every day. Columns that say nothing may be left out."""
    tables = {name: pd.DataFrame(columns=list(columns)) for name, columns in COLUMNS.items()}
    tables |= {
        "stops": _with_defaults(stops, step_free=0),
        "lines": _with_defaults(lines, color=""),
        "trips": _with_defaults(trips, headsign="", step_free=0).assign(
            service=0, shape=NO_SHAPE, calls=np.diff(calls.first)
        ),
        "calls": pd.DataFrame({column: getattr(calls, column) for column in CALL_COLUMNS}),
        "services": weekly_services([EVERY_WEEKDAY], timezone),
    }
    return Timetable.from_tables(kind, tables)


def weekly_services(weekdays: Sequence[int], timezone: str) -> pd.DataFrame:
    """Services that hold on any date, one for each set of weekdays."""
    return pd.DataFrame({"weekdays": weekdays}).assign(
        first_day=1, last_day=date.max.toordinal(), timezone=timezone, feed=""
    )


def merge_timetables(timetables: Sequence[Timetable]) -> Timetable:
    """Several timetables as one. It counts as estimated if any part is."""
    if len(timetables) == 1:
        return timetables[0]
    parts = [timetable.to_tables() for timetable in timetables]
    rows_before = dict.fromkeys(parts[0], 0)
    shapes_before = 0
    for tables in parts:
        for name, column, target in REFERENCES:
            tables[name] = tables[name].assign(
                **{column: tables[name][column] + rows_before[target]}
            )
        for name in ("trips", "shapes"):
            shape = tables[name]["shape"]
            moved = shape.where(shape == NO_SHAPE, shape + shapes_before)
            tables[name] = tables[name].assign(shape=moved)
        shapes_before = tables["shapes"]["shape"].to_numpy().max(initial=shapes_before - 1) + 1
        rows_before = {name: rows + len(tables[name]) for name, rows in rows_before.items()}
    kind = min((part.kind for part in timetables), key=("estimated", "official", "own").index)
    merged = {name: pd.concat([tables[name] for tables in parts]) for name in parts[0]}
    return Timetable.from_tables(kind, merged)


def _with_plain_details(tables: Tables) -> Tables:
    """What only GTFS feeds tell, and bundle format 1 did not keep, as if there were none."""
    stops, trips = np.arange(len(tables["stops"])), np.arange(len(tables["trips"]))
    return {"remarks": pd.DataFrame(columns=list(COLUMNS["remarks"]))} | {
        **tables,
        "stops": _with_defaults(tables["stops"], original=stops),
        "trips": _with_defaults(tables["trips"], first_part=trips, second_part=trips),
        "transfers": _with_defaults(tables["transfers"], is_guaranteed=False),
        "frequencies": _with_defaults(tables["frequencies"], is_exact=False),
        "services": _with_defaults(tables["services"], valid_until=date.max.toordinal()),
    }


def _with_defaults(table: pd.DataFrame, **defaults: object) -> pd.DataFrame:
    return table.assign(**{name: value for name, value in defaults.items() if name not in table})


def _typed(table: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    arrays = {name: table[name].array.astype(dtype, copy=False) for name, dtype in columns.items()}
    return pd.DataFrame(arrays, copy=False)


def _require(holds: object, fault: str) -> None:
    if not np.all(np.asarray(holds)):
        raise ValueError(fault)


def _check_references(tables: Tables) -> None:
    for name, column, target in REFERENCES:
        _require(
            tables[name][column].between(0, len(tables[target]) - 1),
            f"{name} refer to missing {target}",
        )


def _check_calls(calls: Calls) -> None:
    count = len(calls.stop)
    _require(calls.first[-1] == count, "trips and calls disagree")
    _require((calls.first[1:] > calls.first[:-1]) & (calls.first[1:] <= count), "an empty trip")
    _require((calls.arrive >= 0) & (calls.depart <= LATEST_SECONDS), "a time is out of range")
    rises = calls.depart[:-1] <= calls.arrive[1:]
    rises[calls.first[1:-1] - 1] = True
    _require(rises.all() and (calls.arrive <= calls.depart).all(), "a trip goes back in time")


def _check_values(timetable: Timetable) -> None:
    for name in COLUMNS:
        _require(getattr(timetable, name).notna(), f"{name} have blanks")
    for points in (timetable.stops, timetable.shapes):
        _require((points["lat"].abs() <= 90) & (points["lon"].abs() <= 180), "a bad position")
    _require(timetable.shapes["shape"].is_monotonic_increasing, "shapes are out of order")
    _require(timetable.lines["mode"].isin(MODES), "an unknown mode")
    _require(timetable.lines["color"].str.fullmatch("(#[0-9a-fA-F]{6})?"), "a bad color")
    _require(timetable.transfers["seconds"].between(FORBIDDEN, DAY), "a bad transfer time")
    counts, trips = np.diff(timetable.calls.first), timetable.trips
    first, second = trips["first_part"].to_numpy(), trips["second_part"].to_numpy()
    _require(counts == counts[first] + counts[second] * (first != second), "a bad through trip")
    _require(timetable.remarks["trip"].is_monotonic_increasing, "remarks are out of order")
    start, end, headway = (timetable.frequencies[name] for name in ("start", "end", "headway"))
    in_range = (start >= 0) & (start < end) & (end <= LATEST_SECONDS)
    _require(in_range & (headway > 0), "a bad frequency")
    _require(((end - start) / headway).sum() <= stop_times_limit(), "too many runs")
    for zone in timetable.services["timezone"].unique():
        ZoneInfo(zone)
