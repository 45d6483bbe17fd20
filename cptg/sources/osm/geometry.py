"""The lines and areas of map objects, in longitude and latitude, as far as the extract has them."""

import numpy as np
import shapely

from cptg.sources.osm.map_tables import MISSING, OsmMap, spans

# An outline in more pieces than this is too broken to guess at.
_MOST_LOOSE_ENDS = 200


def way_lines(osm: OsmMap, rows: np.ndarray) -> np.ndarray:
    """A line for each unbroken stretch of these ways, in order."""
    return _stretches(osm, rows)[1]


def way_areas(osm: OsmMap, rows: np.ndarray) -> np.ndarray:
    """A polygon for each of these ways, or None for one that encloses nothing."""
    node, owner = osm.way_nodes(rows)
    first, last = osm.ways.first[rows[owner]], osm.ways.first[rows[owner] + 1] - 1
    is_closed = osm.ways.node[first] == osm.ways.node[last]
    found, rings = _gathered(osm, node[is_closed], owner[is_closed], 4, shapely.linearrings)
    areas = np.full(len(rows), None, object)
    areas[found] = shapely.polygons(rings)
    return areas


def relation_areas(osm: OsmMap, rows: np.ndarray) -> np.ndarray:
    """What each relation's ways enclose, or None. An outline that is cut is closed straight."""
    items, owner = spans(osm.relations.first, rows)
    ways = osm.relations.way[items]
    way, lines = _stretches(osm, ways[ways != MISSING])
    found, index = np.unique(owner[ways != MISSING][way], return_inverse=True)
    areas = np.full(len(rows), None, object)
    if len(found):
        outlines = shapely.line_merge(shapely.multilinestrings(lines, indices=index))
        for cut in np.flatnonzero(~shapely.is_closed(outlines) & ~shapely.is_empty(outlines)):
            pieces = shapely.get_parts(outlines[cut])
            outlines[cut] = shapely.multilinestrings([*pieces, *_bridges(pieces)])
        areas[found] = shapely.build_area(shapely.union_all(outlines[:, None], axis=1))
    areas[shapely.is_empty(areas)] = None
    return areas


def _stretches(osm: OsmMap, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whose each unbroken stretch of these ways is (an index of `rows`), and its line."""
    items, owner = spans(osm.ways.first, rows)
    node = osm.ways.node[items]
    stretch = owner + np.cumsum(node == MISSING)
    node, owner, stretch = (column[node != MISSING] for column in (node, owner, stretch))
    found, lines = _gathered(osm, node, stretch, 2, shapely.linestrings)
    return owner[np.searchsorted(stretch, found)], lines


def _bridges(pieces: np.ndarray) -> list[shapely.LineString]:
    """Lines that join loose ends in pairs, the nearest first."""
    pieces = pieces[~shapely.is_closed(pieces)]
    if not 0 < 2 * len(pieces) <= _MOST_LOOSE_ENDS:
        return []
    ends = shapely.get_coordinates(shapely.get_point(pieces[:, None], [0, -1]))
    one, other = np.triu_indices(len(ends), 1)
    loose, bridges = set(range(len(ends))), []
    for pair in np.argsort(np.hypot(*(ends[one] - ends[other]).T), kind="stable"):
        if {one[pair], other[pair]} <= loose:
            loose -= {one[pair], other[pair]}
            bridges.append(shapely.LineString(ends[[one[pair], other[pair]]]))
    return bridges


def _gathered(
    osm: OsmMap, node: np.ndarray, group: np.ndarray, least: int, make: np.ufunc
) -> tuple[np.ndarray, np.ndarray]:
    """The groups with at least `least` nodes, and a geometry made of each."""
    is_enough = np.bincount(group) >= least
    kept = is_enough[group]
    index = (np.cumsum(is_enough) - 1)[group[kept]]
    shapes = make(osm.lon_lat(node[kept]), indices=index) if kept.any() else np.empty(0, object)
    return np.flatnonzero(is_enough), shapes
