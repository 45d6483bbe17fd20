"""The sea, which a map gives only as coastlines that have the land on their left."""

import numpy as np
import shapely

from cptg.geo import Box
from cptg.sources.osm.geometry import way_lines
from cptg.sources.osm.map_tables import OsmMap

_NUDGE_DEGREES = 1e-8
_MOSTLY = 0.6


def sea_areas(osm: OsmMap, box: Box) -> np.ndarray:
    """The polygons of open water within a box, and beyond each side that is mostly water."""
    areas = _areas_within(osm, box)
    points = shapely.get_coordinates(areas)
    reach = max(box.east - box.west, box.north - box.south)
    corners = shapely.get_coordinates(shapely.box(*box))  # from the south-east, anticlockwise
    sides = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    for side, axis, outward in zip(sides, (0, 1, 0, 1), (1, 1, -1, -1), strict=True):
        if shapely.length(shapely.intersection(areas, side)).sum() > _MOSTLY * side.length:
            points[points[:, axis] == side.coords[0][axis], axis] += outward * reach
    return shapely.set_coordinates(areas, points.clip((-180, -85), (180, 85)))


def _areas_within(osm: OsmMap, box: Box) -> np.ndarray:
    frame = shapely.box(*box)
    lines = way_lines(osm, np.flatnonzero(osm.ways.tags.has("natural", {"coastline"})))
    if not len(lines):
        return lines
    coasts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines), directed=True))
    edges = shapely.union_all([frame.exterior, *coasts, *_closures(coasts, frame)])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]

    # Every piece of coast votes, by its length, for the sea on its right and land on its left.
    points, coast = shapely.get_coordinates(shapely.segmentize(coasts, 0.002), return_index=True)
    is_piece = coast[:-1] == coast[1:]
    start, step = points[:-1][is_piece], np.diff(points, axis=0)[is_piece]
    length = np.hypot(*step.T)
    right = _NUDGE_DEGREES * step[:, ::-1] * [1, -1] / np.maximum(length, 1e-12)[:, None]
    sides = np.concatenate([start + step / 2 + right, start + step / 2 - right])
    face, side = shapely.STRtree(shapely.points(sides)).query(faces, "contains")
    votes = np.bincount(face, np.concatenate([length, -length])[side], len(faces))
    # Where a coast is so broken that both its sides are one face, the votes cancel: no flood.
    turnout = np.bincount(face, np.tile(length, 2)[side], len(faces))
    return faces[votes > turnout / 2]


def _closures(coasts: np.ndarray, frame: shapely.Polygon) -> list[shapely.LineString]:
    """Lines that carry each coast that the extract cuts off on to the next, or out of the frame."""
    coasts = coasts[~shapely.is_closed(coasts)]
    starts, ends = (
        [point for point in shapely.get_point(coasts, index) if frame.contains(point)]
        for index in (0, -1)
    )
    outside = frame.buffer(1e-4, join_style="mitre").exterior
    closures = []
    for end in ends:
        gaps = shapely.distance(end, starts)
        if starts and gaps.min() < end.distance(outside):
            closures.append(shapely.shortest_line(end, starts.pop(gaps.argmin())))
        else:
            closures.append(shapely.shortest_line(end, outside))
    return [*closures, *shapely.shortest_line(starts, outside)]
