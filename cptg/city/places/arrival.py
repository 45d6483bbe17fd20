"""Where a visitor arrives at a place that is mapped as an area."""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from cptg.city.model import Streets
from cptg.city.places.map_features import Feature
from cptg.geo import Point, cartesian
from cptg.sources.osm.map_tables import OsmMap

# A meter nearer to the middle is worth this many meters further from a walkway.
_PULL_OF_THE_MIDDLE = 0.3
_WALKWAY_NODES_TRIED = 12


class Arrivals:
    def __init__(self, osm: OsmMap, streets: Streets | None) -> None:
        self._osm = osm
        tags = osm.nodes.tags
        is_public = ~tags.has("access", {"no", "private"})
        self._is_main_door = tags.has("entrance", {"main"}) & is_public
        self._is_door = tags.has("entrance", {"yes", "entrance", "secondary"}) & is_public
        self._walkways = np.c_[streets.lon, streets.lat] if streets else np.empty((0, 2))
        self._tree = cKDTree(_in_space(self._walkways), balanced_tree=False, compact_nodes=False)

    def at(self, feature: Feature) -> Point:
        """The main entrance; else the door, inner path or edge that is central and on a walkway."""
        choices = self._choices(feature)
        best = 0
        if len(choices) > 1:
            points = _in_space(choices)
            middle = _in_space(shapely.get_coordinates(feature.shape.centroid))
            meters = _PULL_OF_THE_MIDDLE * np.linalg.norm(points - middle, axis=1)
            if self._tree.n:
                meters += self._tree.query(points)[0]
            best = int(meters.argmin())
        lon, lat = choices[best].tolist()
        return Point(lat, lon)

    def _choices(self, feature: Feature) -> np.ndarray:
        nodes = feature.nodes
        if len(nodes) == 1:
            return self._osm.lon_lat(nodes)
        is_building = "building" in feature.tags
        for is_door in (
            (self._is_main_door, self._is_door) if is_building else (self._is_main_door,)
        ):
            if is_door[nodes].any():
                return self._osm.lon_lat(nodes[is_door[nodes]])
        outline = self._osm.lon_lat(nodes)
        if is_building or not self._tree.n:
            return outline
        middle = _in_space(shapely.get_coordinates(feature.shape.centroid))[0]
        near = self._tree.query(middle, min(_WALKWAY_NODES_TRIED, self._tree.n))[1]
        paths = self._walkways[near]
        return np.concatenate([outline, paths[shapely.contains_xy(feature.shape, paths)]])


def _in_space(lon_lat: np.ndarray) -> np.ndarray:
    return cartesian(lon_lat[:, 1], lon_lat[:, 0])
