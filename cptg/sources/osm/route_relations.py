"""Public transport lines as the map's route relations describe them."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from cptg.geo import meters_between
from cptg.sources.osm.geometry import way_lines
from cptg.sources.osm.map_tables import MISSING, OsmMap

_MODES = {
    "bus": "bus",
    "trolleybus": "bus",
    "share_taxi": "bus",
    "tram": "tram",
    "light_rail": "tram",
    "subway": "metro",
    "monorail": "metro",
    "train": "train",
    "ferry": "ferry",
    "funicular": "cable",
    "aerialway": "cable",
}
# A stop position and a platform this near, one after the other, are one stop.
_SAME_STOP_METERS = 40
_SAME_NAME_METERS = 200


class OsmStop(NamedTuple):
    id: str
    name: str
    lat: float
    lon: float


class OsmRoute(NamedTuple):
    """One direction of a line. What the extract cuts off is left out."""

    id: str
    mode: str
    ref: str
    name: str
    towards: str
    color: str  # "#rrggbb" or ""
    tags: dict[str, str]
    stops: list[OsmStop]  # in order
    ways: list[np.ndarray]  # rows of (lat, lon), in member order


def transit_routes(osm: OsmMap) -> list[OsmRoute]:
    """The routes with at least two stops in the extract."""
    routes = []
    for row in np.flatnonzero(osm.relations.tags.has("route", _MODES)).tolist():
        stops = _stops(osm, row)
        if len(stops) >= 2:
            tags = osm.relations.tags.of(row)
            color = tags.get("colour", "").lower()
            route = OsmRoute(
                id=f"relation/{osm.relations.id[row]}",
                mode=_MODES[tags["route"]],
                ref=tags.get("ref", ""),
                name=tags.get("name", ""),
                towards=tags.get("to", ""),
                color=color if re.fullmatch("#[0-9a-f]{6}", color) else "",
                tags=tags,
                stops=stops,
                ways=_track(osm, row),
            )
            routes.append(route)
    return routes


def _members(osm: OsmMap, row: int) -> list[tuple[int, int, str]]:
    relations = osm.relations
    items = slice(relations.first[row], relations.first[row + 1])
    columns = relations.node[items], relations.way[items], relations.role.at(items)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _stops(osm: OsmMap, row: int) -> list[OsmStop]:
    stops: list[OsmStop] = []
    for node, way, role in _members(osm, row):
        stop = _stop(osm, node, way, role)
        if stop and stops and _is_same_stop(stop, stops[-1]):
            stops[-1] = stops[-1]._replace(name=stops[-1].name or stop.name)
        elif stop:
            stops.append(stop)
    return stops


def _stop(osm: OsmMap, node: int, way: int, role: str) -> OsmStop | None:
    if node != MISSING:
        name = osm.nodes.tags.of(node).get("name", "")
        lat, lon = float(osm.nodes.lat[node]), float(osm.nodes.lon[node])
        return OsmStop(f"node/{osm.nodes.id[node]}", name, lat, lon)
    if way != MISSING and "platform" in role:
        outline = osm.lon_lat(osm.way_nodes(np.array([way]))[0])
        if len(outline):
            lon, lat = outline.mean(axis=0).tolist()
            return OsmStop(
                f"way/{osm.ways.id[way]}", osm.ways.tags.of(way).get("name", ""), lat, lon
            )
    return None


def _is_same_stop(one: OsmStop, other: OsmStop) -> bool:
    names_agree = one.name == other.name or not (one.name and other.name)
    meters = meters_between(one.lat, one.lon, other.lat, other.lon)
    return bool(meters < (_SAME_NAME_METERS if names_agree else _SAME_STOP_METERS))


def _track(osm: OsmMap, row: int) -> list[np.ndarray]:
    ways = [way for _, way, role in _members(osm, row) if way != MISSING and "platform" not in role]
    lines = way_lines(osm, np.array(ways, int))
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.split(points[:, ::-1], np.flatnonzero(np.diff(line)) + 1) if len(lines) else []
