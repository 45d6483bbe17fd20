from dataclasses import replace

import networkx as nx
import pytest

from cptg.errors import InputError
from cptg.graph import Goal, InvalidPath, TemporalGraph, validate_path
from tests.solvers.small_graphs import Tour, random_tour

COLORS = {"a": "red", "b": "blue", "c": "green", "alone": "red"}
EDGES = [("a", "b", 1), ("a", "b", 2.5), ("c", "b", 2.5)]


@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_survives_the_trip_through_networkx(directed):
    graph = TemporalGraph.from_edges(EDGES, COLORS, directed=directed, rewards={"b": 2})
    back = TemporalGraph.from_networkx(graph.to_networkx())
    ends = tuple if directed else frozenset
    assert {(ends((u, v)), t) for u, v, t in back.edges()} == {
        (ends((u, v)), t) for u, v, t in EDGES
    }
    assert (back.colors, back.directed) == (COLORS, directed)
    assert back.vertices.reward.tolist() == [0, 2, 0, 0]


def test_a_tour_survives_the_trip_through_networkx():
    graph = random_tour(1).graph()
    back = TemporalGraph.from_networkx(graph.to_networkx())
    for ours, theirs in zip(graph.vertices + graph.arcs, back.vertices + back.arcs, strict=True):
        assert ours.tolist() == theirs.tolist()


@pytest.mark.parametrize(
    ("edge", "message"),
    [
        (("a", "z", 1), "'z' has no color"),
        (("a", "b"), "no temporal edge"),
        (("a", "b", "noon"), "not a number"),
        (("a", "b", float("nan")), "not a number"),
    ],
)
def test_a_faulty_edge_is_named(edge, message):
    with pytest.raises(InputError, match=message):
        TemporalGraph.from_edges([edge], COLORS)


def test_a_networkx_graph_needs_colors_and_times():
    graph = nx.path_graph(2)
    with pytest.raises(InputError, match="'color'"):
        TemporalGraph.from_networkx(graph)
    nx.set_node_attributes(graph, 0, "color")
    with pytest.raises(InputError, match="'time'"):
        TemporalGraph.from_networkx(graph)


def test_edges_of_one_timestamp_make_no_path():
    graph = TemporalGraph.from_edges(EDGES, COLORS)
    assert len(validate_path(graph, Goal(), [0, 1, 2])) == 3
    with pytest.raises(InvalidPath):
        validate_path(graph, Goal(), [2, 1, 0])


TOUR = Tour(
    color=[0, 1, 0, 2, -1],
    site=[-1, 0, -1, 0, -1],
    stay=[10] * 5,
    reward=[0] * 5,
    windows=[[(0, 99)], [(0, 12), (30, 40)], *[[(0, 99)]] * 3],
    walk={(0, 1): 5, (1, 2): 1, (1, 3): 1, (1, 4): 1},
    links={},
    goal=Goal(),
)


def test_a_visit_waits_for_the_next_window():
    assert validate_path(TOUR.graph(), Goal(), [0, 1]) == (0, 30)
    by_link = replace(TOUR, links={(0, 1): [(9, 10), (11, 12)]})
    assert validate_path(by_link.graph(), Goal(), [0, 1]) == (0, 12)


@pytest.mark.parametrize(
    ("path", "goal", "fault"),
    [
        ([], Goal(), "empty"),
        ([1, 0], Goal(), "in time"),
        ([0, 1], Goal(begin=26), "in time"),
        ([0, 1], Goal(deadline=39), "in time"),
        ([0, 1, 2], Goal(), "color is used twice"),
        ([1, 3], Goal(), "site is used twice"),
        ([1, 4], Goal(), "without color"),
        ([0, 1], Goal(end=4), "wrong start or end"),
        ([0, 1], Goal(required_colors=(2,)), "required color"),
        ([0], Goal(required_sites=(0,)), "required site"),
    ],
)
def test_the_validator_refuses_each_kind_of_fault(path, goal, fault):
    with pytest.raises(InvalidPath, match=fault):
        validate_path(TOUR.graph(), goal, path)
