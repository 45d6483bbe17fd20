"""Hotels, stations, districts, streets and addresses: somewhere to start or end, found by name."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from cptg.city.map.streets import ROADS, STREETS
from cptg.city.model import SPOT_COLUMNS
from cptg.geo import cartesian
from cptg.sources.osm.map_tables import OsmMap, Tags

# Of an object that is several of these, the last counts.
_KINDS = (
    ("street", "highway", ROADS | STREETS | {"footway"}),
    ("district", "place", {"suburb", "quarter", "neighbourhood", "village", "town"}),
    ("hotel", "tourism", {"hotel", "hostel", "guest_house", "motel", "apartment", "camp_site"}),
    ("station", "railway", {"station", "halt"}),
    ("station", "building", {"train_station"}),
    ("station", "amenity", {"bus_station", "ferry_terminal"}),
    ("station", "aeroway", {"terminal"}),
)
# Objects of one name and kind are one spot if each is this near to another.
_SAME_SPOT_METERS = {"street": 1000, "district": 1000, "hotel": 100, "station": 300}


def map_spots(osm: OsmMap) -> pd.DataFrame:
    spots = pd.concat([_node_spots(osm), _way_spots(osm), _relation_spots(osm)], ignore_index=True)
    spots["lat"], spots["lon"] = osm.nodes.lat[spots["node"]], osm.nodes.lon[spots["node"]]
    if osm.box:
        spots = spots[osm.box.contains(spots["lat"], spots["lon"])]
    is_address = spots["kind"] == "address"
    # A building, its door and its shops share one address, to within a few hundred metres.
    cells = spots[is_address].round({"lat": 2, "lon": 2}).duplicated(["name", "lat", "lon"])
    spots = pd.concat([_one_of_each(spots[~is_address]), spots[is_address][~cells]])
    return spots[list(SPOT_COLUMNS)].astype(SPOT_COLUMNS).reset_index(drop=True)


def _named(kind: str, ids: np.ndarray, tags: Tags) -> pd.DataFrame:
    """The spots among one kind of object, indexed by their rows."""
    kinds = np.full(len(ids), "", object)
    for spot_kind, key, values in _KINDS:
        kinds[tags.has(key, values)] = spot_kind
    rows = np.flatnonzero((kinds != "") & tags.has("name"))
    names = [f"{kind}/{number}" for number in ids[rows].tolist()]
    named = pd.DataFrame(
        {"id": names, "name": tags.column("name")[rows], "kind": kinds[rows]}, rows
    )
    return pd.concat([named, _addresses(kind, ids, tags)])


def _addresses(kind: str, ids: np.ndarray, tags: Tags) -> pd.DataFrame:
    rows = np.flatnonzero(tags.has("addr:housenumber") & tags.has("addr:street"))
    names = tags.column("addr:street")[rows] + " " + tags.column("addr:housenumber")[rows]
    addresses = [f"address/{kind}/{number}" for number in ids[rows].tolist()]
    return pd.DataFrame({"id": addresses, "name": names, "kind": "address"}, rows)


def _node_spots(osm: OsmMap) -> pd.DataFrame:
    spots = _named("node", osm.nodes.id, osm.nodes.tags)
    return spots.assign(node=spots.index)


def _way_spots(osm: OsmMap) -> pd.DataFrame:
    spots = _named("way", osm.ways.id, osm.ways.tags)
    node, owner = osm.way_nodes(spots.index.to_numpy())
    found, first, counts = np.unique(owner, return_index=True, return_counts=True)
    return spots.iloc[found].assign(node=node[first + counts // 2])


def _relation_spots(osm: OsmMap) -> pd.DataFrame:
    spots = _named("relation", osm.relations.id, osm.relations.tags)
    outlines = [osm.way_nodes(osm.member_ways(np.array([row])))[0] for row in spots.index]
    is_found = np.array([len(nodes) > 0 for nodes in outlines], bool)
    first_nodes = np.array([nodes[0] for nodes in outlines if len(nodes)], int)
    return spots[is_found].assign(node=first_nodes)


def _one_of_each(spots: pd.DataFrame) -> pd.DataFrame:
    """A street is mapped in many pieces: keep the most central piece of each."""
    reach = spots["kind"].map(_SAME_SPOT_METERS).to_numpy(float)
    points = cartesian(spots["lat"], spots["lon"]) / reach[:, None]
    # A fourth axis keeps different names apart, and a grid keeps crowds from pairing all with all.
    namesakes = 2 * spots.groupby(["name", "kind"]).ngroup().to_numpy()
    grid = np.column_stack([(4 * points).round() / 4, namesakes])
    cells, cell = np.unique(grid, axis=0, return_inverse=True)
    pairs = cKDTree(cells).query_pairs(1, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs), bool), pairs.T), shape=(len(cells), len(cells)))
    group = connected_components(graph, directed=False)[1][cell]
    middles = pd.DataFrame(points).groupby(group).transform("mean").to_numpy()
    order = np.argsort(np.linalg.norm(points - middles, axis=1), kind="stable")
    return spots.iloc[np.sort(order[np.unique(group[order], return_index=True)[1]])]
