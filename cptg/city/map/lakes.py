"""Water whose shore the extract cuts. Closing such a shore straight can flood the town."""

import numpy as np
import shapely

from cptg.geo import Box
from cptg.sources.osm.geometry import way_lines
from cptg.sources.osm.map_tables import OsmMap

_SAMPLE = 2000


def land_points(osm: OsmMap) -> np.ndarray:
    """A sample of where streets and buildings are."""
    tags = osm.ways.tags
    ways = np.flatnonzero(tags.has("building") | (tags.has("highway") & ~tags.has("bridge")))
    nodes = osm.way_nodes(ways[:: len(ways) // _SAMPLE + 1])[0]
    return shapely.points(osm.lon_lat(nodes[:: len(nodes) // _SAMPLE + 1]))


def on_the_wet_side(
    osm: OsmMap, ways: np.ndarray, area: shapely.Geometry | None, box: Box, land: np.ndarray
) -> shapely.Geometry | None:
    """`area`, unless the shore is cut and its other side covers less of the town."""
    shapely.prepare(area)
    if area is None or not (covered := shapely.contains(area, land).sum()):
        return area
    shores = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(way_lines(osm, ways))))
    ends = shapely.get_point(shores[~shapely.is_closed(shores), np.newaxis], [0, -1]).ravel()
    if not len(ends):
        return area
    frame = shapely.box(*box)
    outside = frame.buffer(1e-4, join_style="mitre").exterior
    onward = shapely.shortest_line(ends[shapely.intersects(frame, ends)], outside)
    shore = shapely.union_all([*shores, *onward])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shore.union(frame.exterior))))
    insides = shapely.point_on_surface(faces)
    faces, insides = (part[shapely.contains(frame, insides)] for part in (faces, insides))
    town = insides[shapely.contains(faces[:, np.newaxis], land).sum(axis=1).argmax()]
    # From the town, water lies beyond an odd number of shores.
    crossings = shapely.intersection(shapely.shortest_line(town, insides), shore)
    is_water = (shapely.get_num_geometries(crossings) % 2 == 1) & ~shapely.is_empty(crossings)
    water = shapely.union_all(faces[is_water])
    return water if is_water.any() and shapely.contains(water, land).sum() < covered / 2 else area
