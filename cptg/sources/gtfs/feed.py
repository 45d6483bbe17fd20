"""One feed, read whole: only what can be ridden in the area, numbered from 0."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg.errors import InputError
from cptg.geo import Box
from cptg.progress import Progress, part_of, quiet
from cptg.sources.gtfs import calendars, stops_and_trips
from cptg.sources.gtfs.archive import open_tables
from cptg.sources.gtfs.blocks import seated_pairs
from cptg.sources.gtfs.stop_times import read_calls, remarks_of
from cptg.sources.gtfs.table_reader import Reader
from cptg.sources.gtfs.transfers import read_rules, transfer_tables
from cptg.sources.gtfs.values import converted, is_among, numbering
from cptg.sources.rejects import Reject


class NothingToRide(InputError):
    """A sound feed with no timed trip in the area."""


class Feed(NamedTuple):
    name: str
    timezone: str
    credit: str
    tables: dict[str, pd.DataFrame]  # those of a Timetable, with some columns more
    rejects: list[Reject]


def read_feed(path: Path, name: str, box: Box | None = None, progress: Progress = quiet) -> Feed:
    with open_tables(path) as members:
        reader = Reader(name, members)
        _check_tables(reader)
        reader.timezone = stops_and_trips.read_timezone(reader)
        tables, has_estimates = _read_rides(reader, box, part_of(progress, 0, 0.9))
        progress(0.9, f"Reading the shapes of {reader.name}")
        trips = tables["trips"]
        shape_ids = trips["shape_id"][trips["shape_id"] != ""].drop_duplicates()
        tables["shapes"] = shapes = stops_and_trips.read_shapes(reader, shape_ids, box)
        shape = converted(trips["shape_id"], numbering(shape_ids))
        trips["shape"] = np.where(np.isin(shape, shapes["shape"].unique()), shape, -1)
        tables["exceptions"] = calendars.read_exceptions(reader, tables["services"])
        rules = read_rules(reader, tables["lines"], trips)
        tables["seated"] = seated_pairs(rules, tables)
        tables |= transfer_tables(reader, rules, tables)
        publishers = stops_and_trips.read_publishers(reader, tables["lines"])
    credit = f"Timetable: {', '.join(publishers) or reader.name}"
    if has_estimates:
        credit += " (times at stops that it leaves untimed are estimated)"
    return Feed(reader.name, reader.timezone, credit, tables, reader.rejects())


def _check_tables(reader: Reader) -> None:
    missing = [
        name for name in ("agency", "stops", "routes", "trips") if name not in reader.members
    ]
    if not reader.members.keys() & {"calendar", "calendar_dates"}:
        missing.append("calendar")
    if missing:
        raise InputError(f"{reader.name} has no {missing[0]}.txt. Give a complete GTFS feed.")


def _read_rides(
    reader: Reader, box: Box | None, progress: Progress
) -> tuple[dict[str, pd.DataFrame], bool]:
    """The tables of the trips that can be ridden, and whether any of their times is estimated."""
    progress(0, f"Reading {reader.name}")
    stops = stops_and_trips.read_stops(reader, box)
    if len(stops) and not stops["in_area"].any():
        raise NothingToRide(
            f"{reader.name} has no stop in the city's area: its stops are around "
            f"{stops['lat'].median():.2f}, {stops['lon'].median():.2f}. Give this city's feed."
        )
    routes, services = stops_and_trips.read_routes(reader), calendars.read_services(reader)
    listed = stops_and_trips.read_trips(reader, routes, services)
    frequencies, listed["is_pattern"] = calendars.read_frequencies(reader, listed)
    calls, kept, has_estimates, signs = read_calls(reader, stops, listed, progress)
    trips = listed.iloc[kept["trip"]].assign(
        calls=kept["calls"].to_numpy(), lead=kept["lead"].to_numpy()
    )
    _report_unridden(reader, listed, trips, stops)

    is_timed = ~trips["is_pattern"] | (
        is_among(trips["id"], frequencies["id"]) & (trips["lead"] >= 0)
    )
    if not is_timed.all():
        calls = calls[is_timed.to_numpy().repeat(trips["calls"])]
        reason = "it runs by frequency, but lacks a valid frequency or a time at its first stop"
        trips = reader.without("trips", trips, ~is_timed.to_numpy(), reason)
    if trips.empty:
        raise _nothing_to_ride(reader, stops)
    tables = {
        "stops": _keep_used(stops, calls, "stop"),
        "lines": _keep_used(routes, trips, "line"),
        "services": _keep_used(services, trips, "service"),
        "frequencies": calendars.from_first_call(reader, frequencies, trips),
    }
    last_stop = calls["stop"].to_numpy()[trips["calls"].cumsum() - 1]
    terminus = tables["stops"]["name"].array[last_stop]
    trips["headsign"] = trips["headsign"].where(trips["headsign"] != "", terminus)
    tables["remarks"] = remarks_of(calls, trips["calls"].to_numpy(), signs)
    tables["services"] = tables["services"].assign(
        valid_until=stops_and_trips.read_end_date(reader)
    )
    return tables | {"trips": trips, "calls": calls}, has_estimates


def _report_unridden(
    reader: Reader, listed: pd.DataFrame, kept: pd.DataFrame, stops: pd.DataFrame
) -> None:
    rows = listed.index[listed["is_usable"] & ~listed.index.isin(kept.index)]
    if stops["in_area"].all():
        reader.reject("trips", rows, "it has fewer than two timed stops")
        return
    reader.reject_many("stops", (~stops["in_area"]).sum(), "outside the city's area")
    reader.reject_many("trips", len(rows), "fewer than two timed stops in the city's area")


def _nothing_to_ride(reader: Reader, stops: pd.DataFrame) -> NothingToRide:
    where = "" if stops["in_area"].all() else " in the city's area"
    first = "".join(
        f" First left out: {reject.item} ({reject.reason})." for reject in reader.rejects()[:1]
    )
    return NothingToRide(
        f"{reader.name} has no timed trips{where}. Give a feed with fixed stops and times; "
        f"service on demand cannot be planned.{first}"
    )


def _keep_used(table: pd.DataFrame, users: pd.DataFrame, column: str) -> pd.DataFrame:
    """The rows that `users[column]` refers to, which is renumbered to match."""
    is_used = np.zeros(len(table), bool)
    is_used[users[column].to_numpy()] = True
    users[column] = (np.cumsum(is_used, dtype=np.int32) - 1)[users[column].to_numpy()]
    return table[is_used]
