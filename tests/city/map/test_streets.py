import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from cptg.city.map.streets import walkable_streets
from cptg.city.model import ACCESS_NO, ACCESS_UNKNOWN, ACCESS_YES
from cptg.geo import meters_between
from cptg.sources.osm import read_map
from tests.city.maps import Map, point, rectangle

WAYS = [
    ({"highway": "residential", "oneway": "yes"}, ACCESS_UNKNOWN),
    ({"highway": "footway", "wheelchair": "yes"}, ACCESS_YES),
    ({"highway": "path", "wheelchair": "no"}, ACCESS_NO),
    ({"highway": "steps"}, ACCESS_NO),
    ({"highway": "steps", "ramp:wheelchair": "yes"}, ACCESS_UNKNOWN),
    ({"highway": "corridor"}, ACCESS_UNKNOWN),
    ({"highway": "elevator"}, ACCESS_UNKNOWN),
    ({"man_made": "pier"}, ACCESS_UNKNOWN),
    ({"railway": "platform"}, ACCESS_UNKNOWN),
    ({"highway": "service", "access": "no", "foot": "yes"}, ACCESS_UNKNOWN),
    ({"highway": "busway", "foot": "designated"}, ACCESS_UNKNOWN),
    ({"highway": "trunk", "tunnel": "yes", "sidewalk": "left"}, ACCESS_UNKNOWN),
    ({"highway": "trunk", "tunnel": "yes"}, None),
    ({"highway": "primary", "foot": "use_sidepath"}, None),
    ({"highway": "motorway"}, None),
    ({"highway": "trunk", "motorroad": "yes"}, None),
    ({"highway": "primary", "foot": "no"}, None),
    ({"highway": "footway", "access": "private"}, None),
    ({"highway": "construction"}, None),
    ({"highway": "proposed", "foot": "yes"}, None),
]


@pytest.fixture
def streets_of(tmp_path):
    return lambda town: walkable_streets(read_map(town.write(tmp_path / "a.osm")))


def node_at(streets, position):
    found = np.flatnonzero(meters_between(*point(*position), streets.lat, streets.lon) < 1)
    return found[0] if len(found) else None


def walk_meters(streets, start, end):
    lat, lon, tail, head, _ = streets
    meters = meters_between(lat[tail], lon[tail], lat[head], lon[head])
    graph = coo_array((meters, (tail, head)), shape=(len(lat), len(lat)))
    return dijkstra(graph, False, node_at(streets, start))[node_at(streets, end)]


def test_tags_decide_who_may_walk_and_whether_it_is_step_free(streets_of):
    town = Map()
    for index, (tags, _) in enumerate(WAYS):
        town.way([(0, 0), (100, 10 * index)], **tags)
    streets = streets_of(town)
    access = dict(zip(streets.head.tolist(), streets.step_free.tolist(), strict=True))
    found = [access.get(node_at(streets, (100, 10 * index))) for index in range(len(WAYS))]
    assert found == [expected for _, expected in WAYS]


@pytest.mark.parametrize("is_relation", [False, True])
def test_square_is_crossed_straight(streets_of, is_relation):
    town = Map()
    if is_relation:
        outline = town.way(rectangle(0, 0, 300, 400))
        town.relation([(outline, "outer")], type="multipolygon", highway="pedestrian")
    else:
        town.way(rectangle(0, 0, 300, 400), highway="pedestrian", area="yes")
    town.way([(-10, 0), (0, 0)], highway="footway")
    town.way([(300, 400), (310, 400)], highway="footway")
    assert walk_meters(streets_of(town), (0, 0), (300, 400)) == pytest.approx(500, abs=1)


def test_square_is_not_crossed_through_the_pond_in_it(streets_of):
    town = Map()
    outline, pond = town.way(rectangle(0, 0, 300, 400)), town.way(rectangle(100, 100, 100, 200))
    town.relation([(outline, "outer"), (pond, "inner")], type="multipolygon", highway="pedestrian")
    town.way([(-10, 0), (0, 0)], highway="footway")
    town.way([(300, 400), (310, 400)], highway="footway")
    assert walk_meters(streets_of(town), (0, 0), (300, 400)) > 530


@pytest.mark.parametrize("tags", [{"kerb": "raised"}, {"barrier": "kissing_gate"}])
def test_raised_kerb_or_kissing_gate_is_not_step_free(streets_of, tags):
    town = Map()
    town.way([(0, 0), (100, 0), (200, 0)], highway="footway")
    town.node(100, 0, **tags)
    assert set(streets_of(town).step_free.tolist()) == {ACCESS_NO}


@pytest.mark.parametrize(
    ("tags", "meters"),
    [
        ({"barrier": "gate"}, 200),
        ({"barrier": "gate", "access": "private"}, 1200),
        ({"barrier": "gate", "locked": "yes"}, 1200),
        ({"barrier": "wall"}, 1200),
        ({"barrier": "wall", "foot": "yes"}, 200),
    ],
)
def test_locked_gate_or_wall_forces_the_long_way_round(streets_of, tags, meters):
    town = Map()
    town.way([(0, 0), (100, 0), (200, 0), (200, 500), (0, 500), (0, 0)], highway="footway")
    town.node(100, 0, **tags)
    assert walk_meters(streets_of(town), (0, 0), (200, 0)) == pytest.approx(meters, abs=1)


def test_private_drive_leads_to_its_houses_but_is_no_short_cut(streets_of):
    town = Map()
    town.way([(0, 0), (0, 500), (200, 500), (200, 0)], highway="residential")
    town.way([(200, 0), (50, 0), (20, 0), (0, 0)], highway="service", access="private")
    streets = streets_of(town)
    assert walk_meters(streets, (0, 0), (50, 0)) == pytest.approx(50, abs=1)
    assert walk_meters(streets, (0, 0), (200, 0)) == pytest.approx(1200, abs=1)


def test_private_drive_that_continues_a_public_path_is_walked_through(streets_of):
    town = Map()
    town.way([(0, 0), (0, 500), (200, 500), (200, 0)], highway="residential")
    town.way([(200, 0), (50, 0)], highway="footway")
    town.way([(50, 0), (0, 0)], highway="service", access="private")
    assert walk_meters(streets_of(town), (0, 0), (200, 0)) == pytest.approx(200, abs=1)


def test_unjoined_scrap_is_dropped_and_an_island_is_kept(streets_of):
    town = Map()
    town.way([(0, 0), (3000, 0)], highway="residential")
    town.way([(0, 20), (30, 20)], railway="platform")
    town.way([(0, 900), (30, 900)], highway="path")
    streets = streets_of(town)
    assert node_at(streets, (0, 20)) is None
    assert node_at(streets, (0, 900)) is not None
