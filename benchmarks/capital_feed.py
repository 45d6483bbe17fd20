"""A made-up GTFS feed for the made-up map: a mesh of bus lines, and metros through the centre."""

import zipfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.capital_map import position
from cptg.clock import HOUR

STOPS_PER_BUS_LINE = 41
BUS, METRO = 3, 1
HOP_SECONDS = {BUS: 75, METRO: 110}
# Weekdays as GTFS lists them, and each service's share of the trips.
SERVICES = {"week": ("1111100", 0.6), "weekend": ("0000011", 0.4)}
WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
FIRST_TRIP, LAST_TRIP = 5 * HOUR, 24 * HOUR

Line = tuple[int, np.ndarray]  # the route type, and the stops in order


def write_feed(path: Path, blocks: int, stops: int, stop_times: int) -> None:
    side = int(np.ceil(stops**0.5))
    y, x = np.round(np.divmod(np.arange(side * side), side) * np.array(blocks / (side - 1)))
    lat, lon = position(x, y, blocks)
    lines = _lines(side)
    trips, calls = _trips(lines, stop_times)
    tables = {
        "agency": {
            "agency_name": ["Capital Transit"],
            "agency_url": ["https://example.org"],
            "agency_timezone": ["Europe/Berlin"],
        },
        "stops": {
            "stop_id": range(side * side),
            "stop_name": [f"Stop {stop}" for stop in range(side * side)],
            "stop_lat": lat.round(6),
            "stop_lon": lon.round(6),
        },
        "routes": {
            "route_id": range(len(lines)),
            "route_short_name": range(1, len(lines) + 1),
            "route_type": [kind for kind, _ in lines],
        },
        "calendar": [
            {"service_id": name, "start_date": 20260101, "end_date": 20261231}
            | dict(zip(WEEKDAYS, map(int, days), strict=True))
            for name, (days, _) in SERVICES.items()
        ],
    }
    arrow = {name: pa.table(pd.DataFrame(table)) for name, table in tables.items()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as feed:
        for name, table in (arrow | {"trips": trips, "stop_times": calls}).items():
            with feed.open(f"{name}.txt", "w", force_zip64=True) as file:
                csv.write_csv(table, file, csv.WriteOptions(quoting_style="none"))


def _lines(side: int) -> list[Line]:
    grid = np.arange(side * side).reshape(side, side)
    pieces = max(1, round(side / STOPS_PER_BUS_LINE))
    edges = np.linspace(0, side - 1, pieces + 1).astype(int)
    lines = [
        (BUS, street[start : end + 1])
        for street in (*grid, *grid.T[::2])
        for start, end in pairwise(edges)
    ]
    along = np.arange(-0.48 * side, 0.48 * side, 3)
    for number, angle in enumerate(np.linspace(0, np.pi, side // 10, endpoint=False)):
        middle = side / 2 + number % 3 - 1.5
        x, y = (middle + along * part for part in (np.cos(angle), np.sin(angle)))
        lines.append(
            (METRO, grid[y.astype(int).clip(0, side - 1), x.astype(int).clip(0, side - 1)])
        )
    return lines


def _trips(lines: list[Line], stop_times: int) -> tuple[pa.Table, pa.Table]:
    rng = np.random.default_rng(0)
    runs = stop_times / (2 * sum(len(stops) for _, stops in lines))
    seconds = range(LAST_TRIP + 4 * HOUR)
    clock = pa.array([f"{s // HOUR:02}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds])
    trips: list[dict] = []
    calls = []
    for route, (kind, stops) in enumerate(lines):
        for order in (stops, stops[::-1]):
            offsets = np.cumsum(HOP_SECONDS[kind] * rng.uniform(0.7, 1.3, len(order)))
            for service, (_, share) in SERVICES.items():
                count = int(np.ceil(runs * share))
                starts = np.linspace(FIRST_TRIP, LAST_TRIP, count) + rng.integers(600)
                ids = np.arange(len(trips), len(trips) + count)
                trips += [{"route_id": route, "service_id": service, "trip_id": id} for id in ids]
                times = clock.take((starts[:, None] + offsets).astype(int).ravel())
                columns = {
                    "trip_id": np.repeat(ids, len(order)),
                    "arrival_time": times,
                    "departure_time": times,
                    "stop_id": np.tile(order, count),
                    "stop_sequence": np.tile(np.arange(len(order)), count),
                }
                calls.append(pa.table(columns))
    return pa.Table.from_pylist(trips), pa.concat_tables(calls)
