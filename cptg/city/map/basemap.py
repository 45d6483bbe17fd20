"""A city's own background map, so that the page needs no tile server.

It is gzipped JSON. "sea", "water", "green", "sand" and "buildings" are lists of polygons, each a
list of rings; "rail", "paths", "streets" and "roads" are lists of lines. Rings and lines are flat
[lon, lat, lon, lat, ...] with 5 decimals. "labels" is a list of [lon, lat, text].
"""

import gzip
import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from scipy.spatial import cKDTree

from cptg.city.map.lakes import land_points, on_the_wet_side
from cptg.city.map.sea import sea_areas
from cptg.city.map.streets import PATHS, ROADS, STREETS
from cptg.geo import Box, cartesian
from cptg.sources.osm.geometry import relation_areas, way_areas, way_lines
from cptg.sources.osm.map_tables import OsmMap, Tags

Selector = dict[str, set[str] | None]  # any of these keys, with one of the values if given

AREA_LAYERS: dict[str, Selector] = {
    "water": {"natural": {"water"}, "waterway": {"riverbank", "dock"}, "landuse": {"reservoir"}},
    "green": {
        "leisure": {"park", "garden", "golf_course", "pitch"},
        "landuse": {"grass", "forest", "meadow", "cemetery", "recreation_ground", "village_green"},
        "natural": {"wood", "grassland"},
    },
    "sand": {"natural": {"beach", "sand"}},
    "buildings": {"building": None},
}
LINE_LAYERS: dict[str, Selector] = {
    "rail": {"railway": {"rail", "tram", "light_rail", "narrow_gauge", "subway", "funicular"}},
    "paths": {"highway": PATHS, "man_made": {"pier"}},
    "streets": {"highway": STREETS},
    "roads": {"highway": ROADS | {"motorway", "motorway_link"}},
}
_LABELLED = {"town", "village", "suburb", "quarter", "neighbourhood"}
# A browser draws only so much. Beyond this, a layer keeps the ways nearest to the best places.
_MOST_WAYS = {"buildings": 40_000, "paths": 40_000, "green": 20_000, "streets": 100_000}
_BEST_PLACES = 500
_TOLERANCE_DEGREES = 1e-5


def early_layers(osm: OsmMap) -> dict[str, str]:
    """Those that need neither the city's box nor its places, and so can be drawn meanwhile."""
    layers = {}
    for name, selector in (AREA_LAYERS | LINE_LAYERS).items():
        ways = _selected(osm.ways.tags, selector)
        if name != "water" and len(ways) <= _MOST_WAYS.get(name, len(ways)):
            layers[name] = _layer(osm, name, ways)
    return layers


def draw_basemap(
    osm: OsmMap, box: Box, places: pd.DataFrame, early: dict[str, str] | None = None
) -> bytes:
    best = places.nlargest(_BEST_PLACES, "interest")
    focus = cKDTree(cartesian(best["lat"], best["lon"]))
    layers = {"sea": _polygons_json(sea_areas(osm, box))}
    for name, selector in (AREA_LAYERS | LINE_LAYERS).items():
        if early and name in early:
            layers[name] = early[name]
        else:
            ways = _nearest(osm, _selected(osm.ways.tags, selector), focus, _MOST_WAYS.get(name))
            layers[name] = _layer(osm, name, ways, box if name == "water" else None)
    members = "".join(f'"{name}":[{items}],' for name, items in layers.items())
    text = f'{{{members}"labels":{json.dumps(_labels(osm, box))}}}'
    return gzip.compress(text.encode(), compresslevel=4, mtime=0)


def schematic_basemap(arms: list[dict[str, Any]], towns: list[list[Any]]) -> bytes:
    """Water as lines with a width in kilometres, and labels, for a city with no map."""
    lines = [shapely.LineString(arm["line"]) for arm in arms]
    squeeze = np.cos(np.radians(lines[0].centroid.y)), 1
    water = shapely.union_all(
        [
            shapely.transform(line, lambda points: points * squeeze).buffer(arm["km"] / 222)
            for line, arm in zip(lines, arms, strict=True)
        ]
    )
    water = shapely.transform(water, lambda points: points / squeeze)
    text = f'{{"water":[{_polygons_json(np.array([water]))}],"labels":{json.dumps(towns)}}}'
    return gzip.compress(text.encode(), mtime=0)


def _layer(osm: OsmMap, name: str, ways: np.ndarray, lakes_within: Box | None = None) -> str:
    if name in LINE_LAYERS:
        return ",".join(_rings_json(_simplified(way_lines(osm, ways))).to_pylist())
    relations = _selected(osm.relations.tags, AREA_LAYERS[name])
    relations = relations[osm.relations.tags.has("type", {"multipolygon"})[relations]]
    areas = np.append(way_areas(osm, ways), relation_areas(osm, relations))
    if lakes_within:
        shores = [*ways[:, np.newaxis], *map(osm.member_ways, relations[:, np.newaxis])]
        land, lakes = land_points(osm), zip(shores, areas, strict=True)
        areas[:] = [on_the_wet_side(osm, *lake, lakes_within, land) for lake in lakes]
    return _polygons_json(areas)


def _selected(tags: Tags, selector: Selector) -> np.ndarray:
    is_selected = np.any([tags.has(key, values) for key, values in selector.items()], axis=0)
    is_hidden = (
        tags.has("tunnel", {"yes"})
        | tags.has("location", {"underground"})
        | tags.has("indoor", {"yes"})
        | tags.has("footway", {"sidewalk", "crossing"})  # they would double every street
    )
    return np.flatnonzero(is_selected & ~is_hidden)


def _nearest(osm: OsmMap, ways: np.ndarray, focus: cKDTree, most: int | None) -> np.ndarray:
    if most is None or len(ways) <= most:
        return ways
    node, owner = osm.way_nodes(ways)
    found, first = np.unique(owner, return_index=True)
    meters = focus.query(cartesian(osm.nodes.lat[node[first]], osm.nodes.lon[node[first]]))[0]
    return ways[np.sort(found[np.argsort(meters, kind="stable")[:most]])]


def _simplified(shapes: np.ndarray) -> np.ndarray:
    is_detailed = shapely.get_num_coordinates(shapes) > 8
    shapes[is_detailed] = shapely.simplify(
        shapes[is_detailed], _TOLERANCE_DEGREES, preserve_topology=False
    )
    return shapes


def _polygons_json(areas: np.ndarray) -> str:
    rings, polygon = shapely.get_rings(shapely.get_parts(_simplified(areas)), return_index=True)
    return ",".join(_json_lists(_rings_json(rings), polygon).to_pylist())


def _rings_json(lines: np.ndarray) -> pa.Array:
    points, line = shapely.get_coordinates(lines, return_index=True)
    return _json_lists(pa.array(points.round(5).ravel()).cast("string"), np.repeat(line, 2))


def _json_lists(items: pa.Array, group: np.ndarray) -> pa.Array:
    """A JSON list for each run of one group. Arrow does this ten times as fast as `json`."""
    first = np.append(np.flatnonzero(np.diff(group, prepend=-1)), len(group))
    joined = pc.binary_join(pa.ListArray.from_arrays(first, items), ",")
    return pc.binary_join_element_wise("[", joined, "]", "")


def _labels(osm: OsmMap, box: Box) -> list[tuple[float, float, str]]:
    _, tags, lat, lon = osm.nodes
    rows = np.flatnonzero(tags.has("place", _LABELLED) & tags.has("name") & box.contains(lat, lon))
    return [(round(lon[row], 5), round(lat[row], 5), tags.of(row)["name"]) for row in rows.tolist()]
