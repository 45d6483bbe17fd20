"""The network that a pedestrian may use, from a map."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import cKDTree

from cptg.city.model import ACCESS_NO, ACCESS_UNKNOWN, ACCESS_YES, Streets
from cptg.geo import cartesian, meters_between
from cptg.sources.osm.geometry import relation_areas, way_areas
from cptg.sources.osm.map_tables import MISSING, OsmMap, Tags, spans

ROADS = {
    f"{kind}{link}"
    for kind in ("trunk", "primary", "secondary", "tertiary")
    for link in ("", "_link")
}
STREETS = {"residential", "unclassified", "living_street", "pedestrian", "road"}
PATHS = {"footway", "path", "steps", "cycleway", "track", "bridleway", "service"}
_WALKABLE = ROADS | STREETS | PATHS | {"corridor", "elevator", "platform", "crossing"}
_ALLOWED = {"yes", "designated", "permissive", "destination", "official", "customers"}
_FORBIDDEN = {"no", "private", "military", "permit"}
_GATES = {"gate", "door", "wicket_gate", "sliding_gate", "kissing_gate", "full-height_turnstile"}
_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall"}
_NO_WHEELCHAIRS = {"stile", "turnstile", "full-height_turnstile", "step", "kissing_gate"}

# A fragment is a short piece of network beside a longer one that it does not join.
_FRAGMENT_METERS = 1000
_BESIDE_METERS = 100
_CROSSINGS_PER_ENTRY = 8


def walkable_streets(osm: OsmMap) -> Streets | None:
    is_walkable = _is_walkable(osm.ways.tags)
    squares = np.flatnonzero(
        _is_walkable(osm.relations.tags) & osm.relations.tags.has("type", {"multipolygon"})
    )
    is_walkable[osm.member_ways(squares)] = True
    is_drive = _is_private_drive(osm.ways.tags)
    is_walkable[_drives_that_carry_paths(osm, is_walkable, np.flatnonzero(is_drive))] = True
    rows = np.flatnonzero(is_walkable)
    tail, head, way = _segments(osm, np.flatnonzero(is_walkable | is_drive))
    is_open = is_walkable[way] | _is_only_way_in(osm, tail, head, is_walkable[way])
    tail, head, way = tail[is_open], head[is_open], way[is_open]
    step_free = _way_access(osm.ways.tags)[way]

    crossings = _square_crossings(osm, rows, squares)
    tail, head = np.append(tail, crossings[:, 0]), np.append(head, crossings[:, 1])
    step_free = np.append(step_free, np.full(len(crossings), ACCESS_UNKNOWN, np.int8))

    is_locked, is_obstacle = _barriers(osm.nodes.tags)
    step_free[is_obstacle[tail] | is_obstacle[head]] = ACCESS_NO
    streets = Streets(osm.nodes.lat, osm.nodes.lon, tail, head, step_free)
    is_kept = ~is_locked[tail] & ~is_locked[head]
    if osm.box:
        is_inside = osm.box.contains(streets.lat, streets.lon)
        is_kept &= is_inside[tail] | is_inside[head]
    if not is_kept.any():
        return None
    streets = _only(streets, is_kept)
    return _only(streets, ~_is_in_fragment(streets))


def wheelchair_access(value: str) -> int:
    """The three states of a `wheelchair` tag. "limited" promises nothing, so it is unknown."""
    return {"yes": ACCESS_YES, "designated": ACCESS_YES, "no": ACCESS_NO}.get(value, ACCESS_UNKNOWN)


def _is_forbidden(tags: Tags) -> np.ndarray:
    is_closed = tags.has("access", _FORBIDDEN) | tags.has("motorroad", {"yes"})
    has_pavement = _has_pavement(tags)
    is_closed |= (
        tags.has("highway", {"trunk", "trunk_link"}) & tags.has("tunnel", {"yes"}) & ~has_pavement
    )
    return tags.has("foot", _FORBIDDEN | {"use_sidepath"}) | is_closed & ~tags.has("foot", _ALLOWED)


def _has_pavement(tags: Tags) -> np.ndarray:
    sides = (tags.has(f"sidewalk:{side}", {"yes"}) for side in ("both", "left", "right"))
    return np.any([tags.has("sidewalk", {"yes", "both", "left", "right"}), *sides], axis=0)


def _is_walkable(tags: Tags) -> np.ndarray:
    is_way = (
        tags.has("highway", _WALKABLE)
        | tags.has("highway") & tags.has("foot", _ALLOWED) & ~tags.has("highway", {"proposed"})
        | tags.has("railway", {"platform"})
        | tags.has("public_transport", {"platform"})
        | tags.has("man_made", {"pier"})
    )
    return is_way & ~_is_forbidden(tags)


def _is_private_drive(tags: Tags) -> np.ndarray:
    is_drive = tags.has("highway", {"service", "residential"}) & tags.has("access", {"private"})
    return is_drive & ~tags.has("foot", _FORBIDDEN)


def _drives_that_carry_paths(osm: OsmMap, is_public: np.ndarray, drives: np.ndarray) -> np.ndarray:
    """Where a public path would otherwise end on a private drive, only cars are kept out."""
    count = len(osm.nodes.id)
    is_path = is_public & osm.ways.tags.has("highway", {"footway", "path", "steps"})
    uses = np.bincount(osm.way_nodes(np.flatnonzero(is_public))[0], minlength=count)
    paths = np.flatnonzero(is_path & (np.diff(osm.ways.first) > 0))
    path_ends = osm.ways.node[np.append(osm.ways.first[paths], osm.ways.first[paths + 1] - 1)]
    node, owner = osm.way_nodes(drives)
    return drives[owner[np.isin(node, path_ends) & (uses[node] == 1)]]


def _is_only_way_in(
    osm: OsmMap, tail: np.ndarray, head: np.ndarray, is_public: np.ndarray
) -> np.ndarray:
    """Which segments a least spanning forest needs if it takes public ones first.

    A guest may walk up a private drive, but it must never be a short cut: so none closes a loop.
    """
    lat, lon, count = osm.nodes.lat, osm.nodes.lon, len(osm.nodes.id)
    meters = meters_between(lat[tail], lon[tail], lat[head], lon[head])
    graph = coo_array((np.where(is_public, 1e-3, 1 + meters), (tail, head)), shape=(count, count))
    forest = minimum_spanning_tree(graph).tocoo()
    is_private = forest.data >= 1
    needed = forest.row[is_private].astype(np.int64) * count + forest.col[is_private]
    return np.isin(tail.astype(np.int64) * count + head, needed)


def _way_access(tags: Tags) -> np.ndarray:
    access = np.full(len(tags.first) - 1, ACCESS_UNKNOWN, np.int8)
    access[tags.has("highway", {"steps"}) & ~tags.has("ramp:wheelchair", {"yes"})] = ACCESS_NO
    for value in ("yes", "designated", "no"):
        access[tags.has("wheelchair", {value})] = wheelchair_access(value)
    return access


def _barriers(tags: Tags) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that nobody may pass, and those that a wheelchair cannot."""
    is_barrier = tags.has("barrier") | tags.has("highway", {"elevator", "crossing"})
    is_obstacle = tags.has("barrier", _NO_WHEELCHAIRS) | tags.has("kerb", {"raised"})
    is_obstacle &= ~tags.has("wheelchair", {"yes"})
    # A bar or a bollard that is closed to all is still walked around.
    is_gate = tags.has("barrier", _GATES)
    is_locked = is_gate & (_is_forbidden(tags) | tags.has("locked", {"yes"}))
    has_opening = tags.has("foot", _ALLOWED) | tags.has("access", _ALLOWED) | tags.has("entrance")
    is_locked |= tags.has("barrier", _WALLS) & ~has_opening
    return is_locked, is_obstacle | is_barrier & tags.has("wheelchair", {"no"})


def _segments(osm: OsmMap, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tail, head and way of each segment of these ways."""
    items, owner = spans(osm.ways.first, rows)
    node = osm.ways.node[items]
    tail, head = node[:-1], node[1:]
    is_segment = (owner[:-1] == owner[1:]) & (tail != MISSING) & (head != MISSING) & (tail != head)
    return tail[is_segment], head[is_segment], rows[owner[:-1][is_segment]]


def _square_crossings(osm: OsmMap, ways: np.ndarray, relations: np.ndarray) -> np.ndarray:
    """Pairs of nodes for straight walks over open squares, between the ways that enter them."""
    is_entry = np.bincount(osm.way_nodes(ways)[0], minlength=len(osm.nodes.id)) > 1
    closed = ways[osm.ways.tags.has("area", {"yes"})[ways]]
    areas = [*way_areas(osm, closed), *relation_areas(osm, relations)]
    outlines = [*closed[:, None], *(osm.member_ways(row) for row in relations[:, None])]
    crossings = [np.empty((0, 2), np.int32)]
    for area, outline in zip(areas, outlines, strict=True):
        nodes = np.unique(osm.way_nodes(outline)[0])
        entries = nodes[is_entry[nodes]]
        if area is not None and len(entries) > 1:
            pairs = entries[_spread_pairs(len(entries))]
            lines = shapely.linestrings(osm.lon_lat(pairs.ravel()).reshape(-1, 2, 2))
            area = area if area.is_valid else shapely.make_valid(area, method="structure")
            shapely.prepare(area)
            crossings.append(pairs[shapely.contains(area, lines)])
    return np.concatenate(crossings)


def _spread_pairs(count: int) -> np.ndarray:
    """All pairs of a few items; of many, a sample that grows only with their number."""
    steps = np.unique(np.linspace(1, count // 2, _CROSSINGS_PER_ENTRY).round().astype(int))
    one = np.repeat(np.arange(count), len(steps))
    other = (one + np.tile(steps, count)) % count
    is_new = (2 * (one - other) != count) | (one < other)
    return np.column_stack([one, other])[is_new]


def _only(streets: Streets, is_kept: np.ndarray) -> Streets:
    """These segments, and no node without one."""
    tail, head = streets.tail[is_kept], streets.head[is_kept]
    is_used = np.zeros(len(streets.lat), bool)
    is_used[tail] = is_used[head] = True
    row = (np.cumsum(is_used) - 1).astype(np.int32)
    lat, lon = streets.lat[is_used], streets.lon[is_used]
    return Streets(lat, lon, row[tail], row[head], streets.step_free[is_kept])


def _is_in_fragment(streets: Streets) -> np.ndarray:
    """Segments of unjoined platforms and courtyards, which would strand whoever starts there.

    A small network far from the rest is an island, and stays.
    """
    lat, lon, tail, head, _ = streets
    graph = coo_array((np.ones(len(tail), bool), (tail, head)), shape=(len(lat), len(lat)))
    part = connected_components(graph, directed=False)[1]
    meters = np.bincount(part[tail], meters_between(lat[tail], lon[tail], lat[head], lon[head]))
    is_small = (meters < min(_FRAGMENT_METERS, meters.max() / 10))[part]
    points = cartesian(lat, lon)
    tree = cKDTree(points[~is_small], balanced_tree=False, compact_nodes=False)
    is_beside = tree.query(points[is_small])[0] < _BESIDE_METERS
    return np.isin(part[tail], part[is_small][is_beside])
