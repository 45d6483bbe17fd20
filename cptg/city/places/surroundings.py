"""What lies around a place: shops and cafés, other sights, and neighbours named after it."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from cptg.city.places.catalogue import folded
from cptg.city.places.map_features import Feature, in_meters
from cptg.geo import cartesian
from cptg.sources.osm.map_tables import OsmMap, Tags

_EATERIES = {"restaurant", "cafe", "bar", "pub", "ice_cream"}
_VISITORS_METERS = 250
_NAMESAKE_METERS = 400
_CENTRE_METERS = 450
_GREAT_SIGHTS = 40
_STEM_LETTERS = 6
_LEAST_LETTERS = 4
_MOST_BEARERS = 300  # of a word that could still be one place's own
_WHOLES = {"museum", "art", "castle", "church", "market", "animals", "ruins"}
_MOST_WHOLE_SQUARE_METERS = 100_000  # beyond it, a citadel holds sights in their own right


class Surroundings:
    def __init__(self, osm: OsmMap) -> None:
        self._osm = osm
        self.shopfronts = self._tree(lambda tags: tags.has("shop") | tags.has("amenity", _EATERIES))
        self.for_visitors = self._tree(_is_for_visitors)

    def visitors_places(self, features: list[Feature]) -> np.ndarray:
        """How many sights, hotels and gift shops are near each."""
        middles = _middles(features)
        return self.for_visitors.query_ball_point(middles, _VISITORS_METERS, return_length=True)

    def contents(self, features: list[Feature]) -> np.ndarray:
        """How many statues, viewpoints and the like lie within each."""
        nodes = np.flatnonzero(_is_for_visitors(self._osm.nodes.tags))
        tree = shapely.STRtree(shapely.points(self._osm.lon_lat(nodes)))
        areas = [feature.shape if feature.square_meters else None for feature in features]
        return np.bincount(tree.query(areas, "contains")[0], minlength=len(features))

    def namesakes(self, features: list[Feature]) -> np.ndarray:
        """How many stops, streets and cafés nearby bear a word of each name that few others do."""
        names, points = self._named()
        bearers = defaultdict(list)
        for row, name in enumerate(names):
            for stem in _stems(name):
                bearers[stem].append(row)
        counts = np.zeros(len(features))
        for index, (feature, middle) in enumerate(zip(features, _middles(features), strict=True)):
            for rows in map(bearers.__getitem__, _stems(feature.key)):
                if 1 < len(rows) <= _MOST_BEARERS:
                    is_near = np.linalg.norm(points[rows] - middle, axis=1) < _NAMESAKE_METERS
                    near, far = (set(names[rows][side]) for side in (is_near, ~is_near))
                    counts[index] = max(counts[index], len(near - {feature.key}) - len(far - near))
        return counts

    def _named(self) -> tuple[np.ndarray, np.ndarray]:
        tables = self._osm.nodes.tags, self._osm.ways.tags
        rows, nodes = self._located([tags.has("name") for tags in tables])
        names = np.concatenate([t.column("name")[r] for t, r in zip(tables, rows, strict=True)])
        keys = {name: folded(name) for name in set(names)}
        return np.array([keys[name] for name in names], object), self._in_space(nodes)

    def _tree(self, test: Callable[[Tags], np.ndarray]) -> cKDTree:
        nodes = self._located([test(self._osm.nodes.tags), test(self._osm.ways.tags)])[1]
        return cKDTree(self._in_space(nodes))

    def _located(self, chosen: list[np.ndarray]) -> tuple[list[np.ndarray], np.ndarray]:
        """The rows of the chosen nodes and ways, and a node for each."""
        nodes, ways = map(np.flatnonzero, chosen)
        node, owner = self._osm.way_nodes(ways)
        found, first = np.unique(owner, return_index=True)
        return [nodes, ways[found]], np.concatenate([nodes, node[first]])

    def _in_space(self, nodes: np.ndarray) -> np.ndarray:
        return cartesian(self._osm.nodes.lat[nodes], self._osm.nodes.lon[nodes])


def nearness_to_the_best(features: list[Feature], renown: np.ndarray) -> np.ndarray:
    """From 0 to 1: how much each lies among the other great sights, where visitors go first."""
    middles, best = _middles(features), np.argsort(-renown, kind="stable")[:_GREAT_SIGHTS]
    meters = cdist(middles, middles[best])
    pull = ((meters > 0) * np.exp(-meters / _CENTRE_METERS)) @ renown[best].clip(0, 1) ** 2
    return pull / max(pull.max(), 1)


def parts_and_wholes(features: list[Feature]) -> list[tuple[int, int]]:
    """Each sight that lies within a museum, palace, church or market, with that one."""
    shapes = in_meters(features)
    wholes = [
        index
        for index, feature in enumerate(features)
        if 0 < feature.square_meters < _MOST_WHOLE_SQUARE_METERS and _WHOLES & feature.offers.keys()
    ]
    parts = [polygon for whole in wholes for polygon in shapely.get_parts(shapes[whole])]
    owners = np.repeat(np.array(wholes, int), shapely.get_num_geometries(shapes[wholes]))
    with_courtyards = shapely.polygons(shapely.get_exterior_ring(np.array(parts, object)))
    tree = shapely.STRtree(shapely.centroid(shapes))
    found, inner = tree.query(with_courtyards, "contains") if parts else np.empty((2, 0), int)
    pairs = zip(inner.tolist(), owners[found].tolist(), strict=True)
    return [(part, whole) for part, whole in pairs if part != whole]


def _is_for_visitors(tags: Tags) -> np.ndarray:
    return tags.has("tourism") | tags.has("historic") | tags.has("shop", {"gift"})


def _middles(features: list[Feature]) -> np.ndarray:
    centres = shapely.centroid(np.array([feature.shape for feature in features], object))
    return cartesian(shapely.get_y(centres), shapely.get_x(centres))


def _stems(name: str) -> set[str]:
    words = name.replace("-", " ").split()
    return {word[:_STEM_LETTERS] for word in words if len(word) >= _LEAST_LETTERS}
