"""The few streets and quarters that people come to walk through.

Mappers give every street an article, or none. So these are told by the life along them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from cptg.city.map.streets import ROADS, STREETS
from cptg.city.places.kinds import on_log_scale
from cptg.city.places.map_features import Feature
from cptg.city.places.surroundings import Surroundings
from cptg.geo import cartesian
from cptg.sources.osm.geometry import way_lines
from cptg.sources.osm.map_tables import OsmMap

ACTIVITY = "landmark"
MOST_STREETS = 3  # beside those marked as attractions
MOST_QUARTERS = 2
_FRONT_METERS = 30
_STROLL_METERS = 300  # each way from its liveliest point
_QUARTER_METERS = 150
_LEAST_FRONTS = 15
_MANY_FRONTS = 120
_LIVELIEST = 0.3  # the interest of being that kind of place
_PROMENADE_FACTOR = 2  # for a street without cars, and for a quarter that is old or on the water
_DEGREES_APART = 0.0001  # of the points that stand for a street
_LEAST_POINTS = 15
_QUARTERS = {"suburb", "quarter", "neighbourhood", "locality"}
_WORTH_A_STROLL = re.compile(
    r"(?i)\bold\b|alt(e )?stadt|gaml[ae]|\bvie(ux|ille|j[oa])\b|vecchi|hist[oóò]ri|stori[ck]"
    r"|antigu|\bstar[eáoéa]\b|vanha|medina|chinatown|harbou?r|wharf|\bdock|quay|\bquai\b|\bport\b"
    r"|brygge|ha[fv]en\b|havn\b|ribeira"
)


def stroll_features(osm: OsmMap, around: Surroundings, others: list[Feature]) -> list[Feature]:
    """The way around a square or a market has its name, and is no sight of its own."""
    taken = {feature.id for feature in others}
    taken |= {other.key for other in others if other.offers and other.square_meters}
    streets = _liveliest(_streets(osm, around), taken, MOST_STREETS)
    return streets + _liveliest(_quarters(osm, around), taken, MOST_QUARTERS)


def _liveliest(found: Iterator[Feature], taken: set[str], most: int) -> list[Feature]:
    features = [feature for feature in found if taken.isdisjoint((feature.id, feature.key))]
    features.sort(key=lambda feature: -feature.fronts)
    return [
        feature
        for rank, feature in enumerate(features)
        if _is_marked(feature.tags) or (rank < most and feature.fronts >= 2 * _LEAST_FRONTS)
    ]


def _is_marked(tags: dict[str, str]) -> bool:
    return tags.get("tourism") == "attraction"


def _offers(fronts: float) -> dict[str, float]:
    return {ACTIVITY: 0.05 + _LIVELIEST * on_log_scale(fronts, _LEAST_FRONTS, 2 * _MANY_FRONTS)}


def _streets(osm: OsmMap, around: Surroundings) -> Iterator[Feature]:
    tags = osm.ways.tags
    is_marked = tags.has("tourism", {"attraction"}) & tags.has("highway") & ~tags.has("bridge")
    is_street = tags.has("highway", ROADS | STREETS) | is_marked
    is_street &= ~tags.has("area", {"yes"}) & ~tags.has("tunnel")
    is_known = is_marked | tags.has("highway", {"pedestrian"}) | tags.has("wikidata")
    names, relations = tags.column("name"), _street_relations(osm)
    known = {*names[is_street & (is_known | tags.has("wikipedia"))], *relations} - {""}
    pieces = defaultdict(list)
    for row in np.flatnonzero(is_street).tolist():
        if names[row] in known:
            pieces[names[row]].append(row)
    for name, rows in pieces.items():
        if feature := _street(osm, around, np.array(rows), relations.get(name), is_marked):
            yield feature


def _street_relations(osm: OsmMap) -> dict[str, int]:
    tags = osm.relations.tags
    is_known = tags.has("wikidata") | tags.has("wikipedia") | tags.has("tourism")
    rows = np.flatnonzero(tags.has("type", {"street", "associatedStreet"}) & is_known)
    return dict(zip(tags.column("name")[rows], rows.tolist(), strict=True))


def _street(
    osm: OsmMap, around: Surroundings, rows: np.ndarray, relation: int | None, is_marked: np.ndarray
) -> Feature | None:
    """The liveliest stretch of the ways that share a name."""
    lines = way_lines(osm, rows)
    lon_lat = shapely.get_coordinates(shapely.segmentize(lines, _DEGREES_APART))
    if len(lon_lat) < _LEAST_POINTS:
        return None
    points = cartesian(lon_lat[:, 1], lon_lat[:, 0])
    beside = [
        tree.data[sorted(set().union(*tree.query_ball_point(points, _FRONT_METERS)))]
        for tree in (around.shopfronts, around.for_visitors)
    ]
    fronts = np.concatenate(beside)
    if len(fronts) < _LEAST_FRONTS and not is_marked[rows].any():
        return None
    nodes, owner = osm.way_nodes(rows)
    at = cartesian(osm.nodes.lat[nodes], osm.nodes.lon[nodes])
    nearness = (1 - cdist(at, fronts) / _STROLL_METERS).clip(min=0)
    middle = int(nearness.sum(axis=1).argmax())
    is_walked = np.linalg.norm(at - at[middle], axis=1) <= _STROLL_METERS
    tags: dict[str, str] = {}
    for row in (*rows[is_marked[rows]], *rows[np.unique(owner[is_walked])], rows[owner[middle]]):
        tags |= osm.ways.tags.of(row)
    name = f"way/{osm.ways.id[rows[owner[middle]]]}"
    if relation is not None:
        name = f"relation/{osm.relations.id[relation]}"
        tags = osm.relations.tags.of(relation) | tags
    is_car_free = tags.get("highway") not in ROADS | STREETS - {"pedestrian"}
    close = int(np.count_nonzero(nearness[middle]))
    # A long street is known for more than its best stretch.
    count = close * (_PROMENADE_FACTOR if is_car_free else 1) + (len(fronts) - close) / 2
    shape = shapely.multipoints(osm.lon_lat(nodes[is_walked]))
    tags = {key: value for key, value in tags.items() if key not in ("bridge", "opening_hours")}
    return Feature(name, tags, _offers(count), nodes[[middle]], shape, 0, fronts=count)


def _quarters(osm: OsmMap, around: Surroundings) -> Iterator[Feature]:
    """Those whose names or tags promise more than an address."""
    for row in np.flatnonzero(osm.nodes.tags.has("place", _QUARTERS)).tolist():
        tags = osm.nodes.tags.of(row)
        names = f"{tags.get('name', '')} {tags.get('name:en', '')}"
        is_known = "wikipedia" in tags or "wikidata" in tags
        is_special = "historic" in tags or "heritage" in tags or _WORTH_A_STROLL.search(names)
        if is_known and is_special:
            point = cartesian(osm.nodes.lat[row], osm.nodes.lon[row])
            count = _PROMENADE_FACTOR * sum(
                tree.query_ball_point(point, _QUARTER_METERS, return_length=True)
                for tree in (around.shopfronts, around.for_visitors)
            )
            name, nodes = f"node/{osm.nodes.id[row]}", np.array([row])
            shape = shapely.points(osm.lon_lat(nodes))[0]
            yield Feature(name, tags, _offers(count), nodes, shape, 0, fronts=count)
