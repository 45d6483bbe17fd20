"""Who runs what, and where: agencies, stops, routes, trips and shapes."""

import contextlib
from collections.abc import Iterator
from datetime import date
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from cptg.errors import InputError
from cptg.geo import Box
from cptg.sources.gtfs.archive import DamagedFeed
from cptg.sources.gtfs.table_reader import Reader
from cptg.sources.gtfs.values import (
    BLANK,
    access,
    converted,
    decimals,
    is_position,
    numbering,
    ordinal,
    readable,
    whole,
)

BASIC_MODES = {0: "tram", 1: "metro", 2: "train", 3: "bus", 4: "ferry", 5: "tram"}
BASIC_MODES |= {6: "cable", 7: "cable", 11: "bus", 12: "metro"}
# Extended route types, by their hundreds.
EXTENDED_MODES = {1: "train", 2: "bus", 3: "train", 4: "metro", 5: "metro", 6: "metro", 7: "bus"}
EXTENDED_MODES |= {8: "bus", 9: "tram", 10: "ferry", 12: "ferry", 13: "cable", 14: "cable"}
# School buses, buses on demand, and taxis.
NOT_FOR_VISITORS = [712, 715, 1500, *range(1502, 1508)]
# Shapes are kept this far beyond the area, for lines that leave it and return.
SHAPE_MARGIN_DEGREES = 0.05


def read_timezone(reader: Reader) -> str:
    """The first agency's zone: GTFS has all of a feed's agencies share one."""
    zones = reader.table("agency", "agency_timezone")["agency_timezone"]
    zone = next((zone for zone in zones if zone), "")
    try:
        return ZoneInfo(zone).key
    except (KeyError, ValueError, OSError) as error:
        for known in available_timezones():
            if known.lower() == zone.lower().replace(" ", "_"):
                return known
        fault = f"an unknown time zone, '{zone[:60]}'" if zone else "no time zone"
        raise InputError(
            f"{reader.name} has {fault}. In agency.txt, set agency_timezone to a name "
            "like Europe/Rome."
        ) from error


def read_publishers(reader: Reader, routes: pd.DataFrame) -> list[str]:
    """Whom to credit: the agencies that run `routes`, then the feed's publisher."""
    agencies = reader.table("agency", "agency_timezone", "agency_id agency_name")
    is_used = agencies["agency_id"].isin(routes["agency"])
    names = (agencies[is_used] if is_used.any() else agencies)["agency_name"].tolist()
    if len(names) > 3:
        names = [*names[:2], f"{len(names) - 2} other operators"]
    for table, column in (
        ("feed_info", "feed_publisher_name"),
        ("attributions", "organization_name"),
    ):
        with contextlib.suppress(InputError):  # the timetable does not depend on these
            names += reader.table(table, column)[column].head(3).tolist()
    return [name for name in readable(pd.Series(names, dtype="str")).unique() if name]


def read_end_date(reader: Reader) -> int:
    """The last day, as an ordinal, for which the publisher vouches."""
    with contextlib.suppress(InputError):
        days = converted(reader.table("feed_info", "feed_end_date")["feed_end_date"], ordinal)
        if (days > 0).any():
            return int(days.max())
    return date.max.toordinal()


def read_stops(reader: Reader, box: Box | None) -> pd.DataFrame:
    """Stops with a position. One that lacks a name or a wheelchair field has its station's."""
    optional = "stop_name parent_station location_type wheelchair_boarding"
    rows = reader.table("stops", "stop_id stop_lat stop_lon", optional)
    rows = reader.without("stops", rows, rows["stop_id"] == "", "it has no stop_id")
    rows = reader.without_repeats("stops", rows, "stop_id")
    parent = converted(rows["parent_station"], numbering(rows["stop_id"]))
    parent = np.where(parent == BLANK, np.arange(len(rows)), parent)
    step_free = converted(rows["wheelchair_boarding"], access)
    name = rows["stop_name"].where(rows["stop_name"] != "", rows["stop_name"].array[parent])
    lat, lon = decimals(rows["stop_lat"]), decimals(rows["stop_lon"])
    stops = pd.DataFrame(
        {
            "id": rows["stop_id"],
            "name": readable(name.where(name != "", rows["stop_id"])),
            "lat": lat,
            "lon": lon,
            "step_free": np.where(step_free == 0, step_free[parent], step_free),
            "station": rows["parent_station"],
            "in_area": box.contains(lat, lon) if box else True,
        }
    )
    is_placed = is_position(lat, lon)
    is_platform = converted(rows["location_type"], whole) <= 0
    reader.reject("stops", rows.index[is_platform & ~is_placed], "it has no valid position")
    return stops[is_placed]


def read_routes(reader: Reader) -> pd.DataFrame:
    optional = "agency_id route_short_name route_long_name route_type route_color"
    rows = reader.without_repeats(
        "routes", reader.table("routes", "route_id", optional), "route_id"
    )
    short_name, color = rows["route_short_name"], rows["route_color"].str.lstrip("#").str.lower()
    modes = [
        BASIC_MODES.get(code) or EXTENDED_MODES.get(code // 100, "other")
        for code in converted(rows["route_type"], whole).tolist()
    ]
    return pd.DataFrame(
        {
            "id": rows["route_id"],
            "name": readable(short_name.where(short_name != "", rows["route_long_name"])),
            "mode": modes,
            "color": ("#" + color).where(color.str.fullmatch("[0-9a-f]{6}"), ""),
            "agency": rows["agency_id"],
            "is_public": ~np.isin(converted(rows["route_type"], whole), NOT_FOR_VISITORS),
        }
    )


def read_trips(reader: Reader, routes: pd.DataFrame, services: pd.DataFrame) -> pd.DataFrame:
    """Trips that are not usable stay, so that their stop times are not reported one by one."""
    optional = "trip_headsign shape_id wheelchair_accessible block_id"
    rows = reader.table("trips", "trip_id route_id service_id", optional)
    rows = reader.without("trips", rows, rows["trip_id"] == "", "it has no trip_id")
    rows = reader.without_repeats("trips", rows, "trip_id")
    line = converted(rows["route_id"], numbering(routes["id"]))
    service = converted(rows["service_id"], numbering(services["id"]))
    reader.reject("trips", rows.index[line == BLANK], "its route is not in routes.txt")
    is_undated = (line != BLANK) & (service == BLANK)
    reader.reject("trips", rows.index[is_undated], "no calendar gives its service a date")
    is_public = np.append(routes["is_public"], True)[line]
    reader.reject("trips", rows.index[~is_public], "its route is for schools, or runs on demand")
    return pd.DataFrame(
        {
            "id": rows["trip_id"],
            "block": rows["block_id"],
            "line": line,
            "service": service,
            "headsign": readable(rows["trip_headsign"]),
            "shape_id": rows["shape_id"],
            "step_free": converted(rows["wheelchair_accessible"], access),
            "is_usable": (line != BLANK) & (service != BLANK) & is_public,
        }
    )


def read_shapes(reader: Reader, ids: pd.Series, box: Box | None) -> pd.DataFrame:
    """The points of the shapes `ids` in order, each shape numbered by its position there."""
    try:
        points = pd.concat(_shape_points(reader, ids, box))
    except DamagedFeed:
        raise
    except InputError as error:  # rides can be drawn from stop to stop
        reader.note("shapes.txt", str(error))
        return pd.DataFrame(columns=["shape", "lat", "lon"])
    return points.iloc[np.lexsort((points["sequence"], points["shape"]))]


def _shape_points(reader: Reader, ids: pd.Series, box: Box | None) -> Iterator[pd.DataFrame]:
    shape_number = numbering(ids)
    for block in reader.blocks("shapes", "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence"):
        shape = converted(block["shape_id"], shape_number)
        block = block[shape != BLANK]
        lat, lon, sequence = (decimals(block[name]) for name in block.columns[1:])
        points = pd.DataFrame(
            {"shape": shape[shape != BLANK], "lat": lat, "lon": lon, "sequence": sequence},
            index=block.index,
        )
        is_bad = ~is_position(lat, lon) | np.isnan(sequence)
        points = reader.without("shapes", points, is_bad, "it has no valid position or sequence")
        if box:
            near = Box(*np.add(box, SHAPE_MARGIN_DEGREES * np.array([-1, -1, 1, 1])))
            points = points[near.contains(points["lat"].to_numpy(), points["lon"].to_numpy())]
        yield points
