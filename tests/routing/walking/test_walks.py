from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import shapely

from cptg.city.model import ACCESS_NO, ACCESS_UNKNOWN, ACCESS_YES
from cptg.clock import NEVER
from cptg.geo import Point, meters_between
from cptg.routing import walk_seconds
from cptg.routing.travel import Travel
from cptg.routing.walking.street_search import DETOUR_FACTOR
from tests.routing.towns import DEGREES_PER_METER, at, random_streets, router, streets, town

HAIRPIN = [(0, 0), (400, 0), (400, 200), (0, 200)]


def walk(city, origin, target, **travel):
    return router(city, **travel).walk(at(*origin), at(*target), 0)


def length(shape):
    return sum(meters_between(*one, *other) for one, other in pairwise(shape))


def test_walk_follows_the_street_round_a_bend():
    found = walk(town(streets(HAIRPIN)), (100, -10), (100, 210))
    corners = [(100, -10), (100, 0), (400, 0), (400, 200), (100, 200), (100, 210)]
    assert found.meters == 820
    assert found.seconds == pytest.approx(820 / 1.25, abs=1)
    assert np.allclose(found.shape, [at(*corner) for corner in corners], atol=1e-7, rtol=0)


def test_points_on_one_long_segment_do_not_go_by_its_ends():
    assert walk(town(streets([(0, 0), (5000, 0)])), (2400, 5), (2600, 5)).meters == 210


def test_ring_with_no_junction_is_walked_the_short_way():
    assert walk(town(streets([*HAIRPIN, (0, 0)])), (100, 0), (100, 200)).meters == 400


def test_scrap_of_street_beside_a_point_does_not_strand_it():
    city = town(streets([(0, 0), (3000, 0)], [(90, 60), (110, 60)]))
    assert walk(city, (100, 61), (500, 0)).meters == 461


def test_street_that_passes_a_little_closer_does_not_trap_a_point():
    city = town(streets([(0, 0), (500, 0), (900, 0)], [(500, 0), (500, 30), (0, 30)]))
    assert walk(city, (100, 18), (0, 0)).meters == 118
    assert walk(city, (100, 29), (0, 0)).meters == 931


def test_water_between_two_sizeable_networks_is_not_crossed():
    city = town(streets([(0, 0), (3000, 0)], [(0, 300), (3000, 300)]))
    assert walk(city, (100, 0), (100, 300)) is None


@pytest.mark.parametrize("network", [None, streets(HAIRPIN)])
def test_off_the_map_a_walk_is_the_straight_line_with_a_detour(network):
    found = walk(town(network), (0, 0), (0, -1000))
    assert found.meters == 1000 * DETOUR_FACTOR
    assert found.shape == (at(0, 0), at(0, -1000))
    assert found.step_free is None


def test_limit_and_speed_decide_whether_a_walk_is_allowed():
    city, ends = town(streets(HAIRPIN)), ((0, 0), (0, 200))
    assert walk(city, *ends, max_walk_minutes=13) is None
    assert walk(city, *ends, max_walk_minutes=13, walk_speed_kmh=5).meters == 1000


def test_point_beside_a_street_is_no_distance_from_itself():
    city = town(streets(HAIRPIN))
    assert walk(city, (100, -40), (100, -40), max_walk_minutes=0).seconds == 0
    assert router(city, max_walk_minutes=0).journey(at(100, -40), at(100, -40), 0) == ()


@pytest.mark.parametrize(("state", "shown"), [(ACCESS_YES, True), (ACCESS_UNKNOWN, None)])
def test_step_free_walk_goes_round_steps_and_says_what_is_known(state, shown):
    city = town(streets(HAIRPIN, [(0, 0), (0, 200)], access=[state, ACCESS_NO]))
    plain, step_free = (walk(city, (50, 0), (50, 200), step_free=on) for on in (False, True))
    assert (plain.meters, plain.step_free) == (300, False)
    assert (step_free.meters, step_free.step_free) == (900, shown)


def test_hilltop_reached_only_by_steps_is_not_step_free():
    ways = [(0, 0), (3000, 0)], [(0, 0), (0, 100)], [(0, 100), (80, 100)]
    city = town(streets(*ways, access=[ACCESS_YES, ACCESS_NO, ACCESS_YES]))
    assert walk(city, (200, 0), (60, 100)).meters == 360
    assert walk(city, (200, 0), (60, 100), step_free=True) is None


def test_map_of_nothing_but_steps_has_no_step_free_walk():
    city = town(streets(HAIRPIN, access=[ACCESS_NO]))
    assert walk(city, (0, 0), (100, 0), step_free=True) is None


@pytest.mark.parametrize("seed", range(4))
def test_walks_between_nodes_are_the_shortest_paths(seed):
    network = random_streets(np.random.default_rng(seed))
    nodes, graph = np.column_stack(network[:2]), nx.Graph()
    for tail, head in zip(network.tail, network.head, strict=True):
        graph.add_edge(tail, head, weight=meters_between(*nodes[tail], *nodes[head]) / 1.25)
    main = sorted(max(nx.connected_components(graph), key=len))
    expected = nx.floyd_warshall_numpy(graph.subgraph(main), main)
    found = walk_seconds(town(network), Travel(max_walk_minutes=600), nodes[main], nodes[main])
    assert np.abs(found - expected).max() < 1.5


@pytest.mark.parametrize("seed", range(4))
def test_walks_are_the_same_both_ways_and_as_long_as_their_shapes_along_streets(seed):
    random = np.random.default_rng(seed)
    network = random_streets(random, block=150)
    city, nodes = town(network), np.column_stack(network[:2])
    lines = shapely.multilinestrings(np.stack((nodes[network.tail], nodes[network.head]), axis=1))
    on_streets = lines.buffer(0.1 * DEGREES_PER_METER)
    points = random.uniform(0, 900, (70, 2)) * DEGREES_PER_METER
    seconds = walk_seconds(city, Travel(max_walk_minutes=10), points, points)
    assert (seconds == seconds.T).all()
    for origin, target in random.integers(len(points), size=(100, 2)):
        ends = Point(*points[origin]), Point(*points[target])
        found = router(city, max_walk_minutes=10).walk(*ends, 0)
        assert (found.seconds if found else NEVER) == seconds[origin, target]
        if found:
            assert found.seconds * 1.25 >= meters_between(*ends[0], *ends[1])
        if found and len(found.shape) > 3:
            assert length(found.shape) == pytest.approx(found.meters, abs=1)
            assert on_streets.contains(shapely.LineString(found.shape[1:-1]))
