"""Map objects that may be places: their tags, their shapes, and the merging of duplicates."""

import functools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import shapely

from cptg import limits, settings
from cptg.city.area import METERS_PER_DEGREE
from cptg.city.places.catalogue import Entry, folded
from cptg.city.places.tag_rules import Rule
from cptg.errors import Field, InputError
from cptg.sources.osm.geometry import relation_areas, way_areas
from cptg.sources.osm.map_tables import OsmMap, Tags

# Two cafés of one name may be a street apart; two entries for one sight are often further.
_SAME_BUSINESS_METERS = 25
_SAME_SIGHT_METERS = 120
_AREA_TYPES = {"multipolygon", "boundary", "building", "site"}


@dataclass(eq=False)
class Feature:
    id: str
    tags: dict[str, str]
    offers: dict[str, float]  # activities, each with the interest of being that kind of place
    nodes: np.ndarray  # rows of the map's nodes
    shape: shapely.Geometry  # in longitude and latitude
    square_meters: float
    fronts: float = 0  # of a street or quarter: the shops, cafés and sights along it
    has_museum: bool = False  # within it

    @functools.cached_property
    def key(self) -> str:
        """The name, for comparing."""
        return folded(self.tags.get("name", ""))


Pair = tuple[Feature, Feature]


def find_features(osm: OsmMap, entries: dict[str, Entry]) -> list[Feature]:
    """The objects whose tags offer an activity, with their famous buildings."""
    features: list[Feature] = []
    for kind, objects in (("node", osm.nodes), ("way", osm.ways), ("relation", osm.relations)):
        offers = _offers(objects.tags, entries)
        rows = np.array(sorted(offers), int)
        _check_count(osm.source, len(features) + len(rows))
        if kind == "relation":
            rows = rows[objects.tags.has("type", _AREA_TYPES)[rows]]
        for row, (nodes, shape) in zip(rows, _shapes(osm, kind, rows), strict=True):
            if len(nodes):
                scale = METERS_PER_DEGREE**2 * np.cos(np.radians(osm.nodes.lat[nodes[0]]))
                name, tags = f"{kind}/{objects.id[row]}", objects.tags.of(row)
                features.append(Feature(name, tags, offers[row], nodes, shape, shape.area * scale))
    return features


def _check_count(source: str, count: int) -> None:
    most = limits.PUBLIC_LIST_ROWS if settings.is_public() else limits.MAX_PLACES
    if count > most:
        raise InputError(
            f"{source} has over the limit of {most:,} possible places. "
            "Choose the city's area with ",
            Field("bbox"),
            ".",
        )


def _offers(tags: Tags, entries: dict[str, Entry]) -> dict[int, dict[str, float]]:
    holds = functools.cache(lambda condition: np.flatnonzero(condition.holds(tags)))

    def rows(rule: Rule) -> np.ndarray:
        return functools.reduce(lambda a, b: a[np.isin(a, b)], map(holds, rule))

    # A building often carries the fame of the museum or library that is mapped as a point in it.
    is_famous_building = tags.has("building") & (tags.has("wikidata") | tags.has("wikipedia"))
    offers: dict[int, dict[str, float]] = defaultdict(dict)
    offers.update((row, {}) for row in np.flatnonzero(is_famous_building).tolist())
    for activity, entry in entries.items():
        excluded = {row for rule in entry.unless for row in rows(rule).tolist()}
        for rule, interest in entry.tags.items():
            for row in set(rows(rule).tolist()) - excluded:
                offers[row][activity] = max(interest, offers[row].get(activity, 0))
    return offers


def _shapes(
    osm: OsmMap, kind: str, rows: np.ndarray
) -> Iterator[tuple[np.ndarray, shapely.Geometry]]:
    """Each object's nodes, with its area if it has one and else those points."""
    if kind == "node":
        yield from zip(rows[:, None], shapely.points(osm.lon_lat(rows)), strict=True)
        return
    if kind == "way":
        node, owner = osm.way_nodes(rows)
        outlines = np.split(node, np.searchsorted(owner, np.arange(len(rows))))[1:]
        areas = way_areas(osm, rows)
    else:
        outlines = [osm.way_nodes(osm.member_ways(row))[0] for row in rows[:, None]]
        areas = relation_areas(osm, rows)
    for nodes, area in zip(outlines, areas, strict=True):
        has_area = area is not None and area.area > 0
        yield nodes, area if has_area else shapely.multipoints(osm.lon_lat(nodes))


def duplicate_groups(features: list[Feature], businesses: set[str]) -> list[list[Feature]]:
    """The features in groups that are one place each, the best described one first."""
    groups = {feature: [feature] for feature in features}
    pairs = chain(_namesakes(features, businesses), _parts_of_wholes(features, businesses))
    for one, other in pairs:
        if groups[one] is not groups[other]:
            smaller, joined = sorted((groups[one], groups[other]), key=len)
            joined += smaller
            groups.update(dict.fromkeys(smaller, joined))
    distinct = {id(group): group for group in groups.values()}
    return [sorted(group, key=_precedence) for group in distinct.values()]


def in_meters(features: list[Feature]) -> np.ndarray:
    """The features' shapes on a plane that is true to scale near the first of them."""
    shapes = np.array([feature.shape for feature in features], object)
    lat = shapely.get_coordinates(shapes[:1])[:1, 1].sum()
    scale = METERS_PER_DEGREE * np.array([np.cos(np.radians(lat)), 1])
    return shapely.transform(shapes, lambda lon_lat: lon_lat * scale)


def merged(group: list[Feature]) -> Feature:
    """One feature with all that is known of a place."""
    if len(group) == 1:
        return group[0]
    tags: dict[str, str] = {}
    offers: dict[str, float] = {}
    for feature in reversed(group):
        tags |= feature.tags
        for activity, interest in feature.offers.items():
            offers[activity] = max(interest, offers.get(activity, 0))
    largest = max(group, key=lambda feature: feature.square_meters)
    return replace(largest, id=group[0].id, tags=tags, offers=offers)


def _namesakes(features: list[Feature], businesses: set[str]) -> Iterator[Pair]:
    by_identity = defaultdict(list)
    for feature in features:
        for identity in (feature.key, feature.tags.get("wikidata"), feature.tags.get("wikipedia")):
            if identity:
                by_identity[identity].append(feature)
    for alike in by_identity.values():
        if len(alike) < 2:
            continue
        shapes = in_meters(alike)
        tree = shapely.STRtree(shapes)
        for index, shape in enumerate(shapes):
            near = np.sort(tree.query(shape, "dwithin", _SAME_SIGHT_METERS))
            for other in near[near > index][:8]:  # a crowd still joins up, through neighbours
                meters = shape.distance(shapes[other])
                if _is_one_place(alike[index], alike[other], meters, businesses):
                    yield alike[index], alike[other]


def _parts_of_wholes(features: list[Feature], businesses: set[str]) -> Iterator[Pair]:
    """A point inside an area of its kind, with a name that is part of the area's or holds it."""
    sights = [f for f in features if f.key and f.offers and businesses.isdisjoint(f.offers)]
    points, areas = [f for f in sights if len(f.nodes) == 1], [f for f in sights if f.square_meters]
    tree = shapely.STRtree([point.shape for point in points])
    for area in areas:
        for point in (points[index] for index in tree.query(area.shape, "contains")):
            is_alike = point.key in area.key or area.key in point.key
            if is_alike and point.offers.keys() & area.offers.keys() - {"landmark"}:
                yield point, area


def _is_one_place(one: Feature, other: Feature, meters: float, businesses: set[str]) -> bool:
    """Whether two near features with one name or article are the same place.

    A café named after its square is not the square, and a statue is not the park it names.
    """
    is_business = [not businesses.isdisjoint(feature.offers) for feature in (one, other)]
    if any(is_business):
        return all(is_business) and meters < _SAME_BUSINESS_METERS
    shares_article = any(
        key in one.tags and one.tags[key] == other.tags.get(key)
        for key in ("wikidata", "wikipedia")
    )
    return shares_article or meters == 0 or not one.offers.keys().isdisjoint(other.offers)


def _precedence(feature: Feature) -> tuple[object, ...]:
    best_kind = max(feature.offers.values(), default=-1)
    return "name" not in feature.tags, -best_kind, -len(feature.tags), feature.id
