"""The lines and areas of map objects, in longitude and latitude, as far as the extract has them."""

import numpy as np
import shapely

from cptg.sources.osm_tables import MISSING, OsmMap, spans

# An outline in more pieces than this is too broken to guess at.
_MOST_LOOSE_ENDS = 200


def way_lines(osm: OsmMap, rows: np.ndarray) -> np.ndarray:
    """A line for each unbroken stretch of these ways, in order."""
    items, owner = spans(osm.ways.first, rows)
    node = osm.ways.node[items]
    stretch = owner + np.cumsum(node == MISSING)
    node, stretch = node[node != MISSING], stretch[node != MISSING]
    return _gathered(osm, node, stretch, 2, shapely.linestrings)[1]


def way_areas(osm: OsmMap, rows: np.ndarray) -> np.ndarray:
    """A polygon for each of these ways, or None for one that encloses nothing."""
    node, owner = osm.way_nodes(rows)
    first, last = osm.ways.first[rows[owner]], osm.ways.first[rows[owner] + 1] - 1
    is_closed = osm.ways.node[first] == osm.ways.node[last]
    found, rings = _gathered(osm, node[is_closed], owner[is_closed], 4, shapely.linearrings)
    areas = np.full(len(rows), None, object)
    areas[found] = shapely.polygons(rings)
    return areas


def relation_area(osm: OsmMap, row: int) -> shapely.Geometry | None:
    """What a relation's ways enclose. Where the extract cuts the outline, it is closed straight."""
    lines = way_lines(osm, osm.member_ways(np.array([row])))
    if not len(lines):
        return None
    pieces = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    outline = [*pieces, *_bridges(pieces[~shapely.is_closed(pieces)])]
    area = shapely.build_area(shapely.union_all(outline))
    return None if area.is_empty else area


def _bridges(pieces: np.ndarray) -> list[shapely.LineString]:
    """Lines that join loose ends in pairs, the nearest first."""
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
    is_enough = np.bincount(group)[group] >= least
    groups, index = np.unique(group[is_enough], return_inverse=True)
    if not len(groups):
        return groups, np.empty(0, object)
    return groups, make(osm.lon_lat(node[is_enough]), indices=index)
