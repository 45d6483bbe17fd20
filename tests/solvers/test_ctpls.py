from itertools import pairwise
from statistics import mean

import pytest

from cptg.graph import TemporalGraph, validate_path
from cptg.research.generators import synthetic_instance
from cptg.research.published import TABLE_1
from cptg.solvers import search, solve
from tests.solvers.small_graphs import random_tour


def run(edges, colors):
    """Vertices are letters, and `colors` gives the color of each."""
    graph = TemporalGraph.from_edges(edges, colors, directed=True)
    return solve(graph, method="ctpls", record=True)


def local_moves(solution):
    return [(m.kind, m.added, m.removed) for m in solution.moves if m.kind.startswith("ls")]


def test_the_greedy_step_prefers_the_vertex_that_sees_more_colors_next():
    edges = [("a", "b", 1), ("a", "c", 1), ("b", "d", 2), ("b", "e", 2), ("c", "d", 2)]
    edges += [("c", "f", 2), ("a", "a", 3), ("a", "a", 4)]
    solution = run(edges, dict(zip("abcdef", [0, 1, 1, 2, 2, 3], strict=True)))
    assert solution.path[:2] == ["a", "c"]
    assert [m.interval for m in solution.moves if m.kind == "interval"] == [
        (time, time) for time in (1, 2, 3, 4)
    ]


def test_ls1_puts_a_vertex_between_the_ends_of_an_edge():
    solution = run([("a", "b", 1), ("a", "x", 2), ("x", "b", 3)], {"a": 0, "b": 1, "x": 2})
    assert local_moves(solution) == [("ls1", ("x",), ())]
    assert (solution.path, solution.times) == (["a", "x", "b"], [2, 3])


def test_ls2_swaps_a_vertex_for_two_and_may_reuse_its_color():
    edges = [("a", "x", 1), ("x", "b", 2), ("a", "y", 2), ("y", "z", 3), ("z", "b", 4)]
    solution = run(edges, {"a": 0, "x": 1, "b": 2, "y": 1, "z": 3})
    assert local_moves(solution) == [("ls2", ("y", "z"), ("x",))]


def test_recorded_moves_add_up_to_the_path_and_leave_other_edges_alone():
    for seed in range(20):
        instance = synthetic_instance("ER 0.4", 10, seed, vertices=24, timestamps=30)
        solution = solve(instance.graph(), method="ctpls", record=True)
        assert list(solution.moves[-1].vertices) == solution.path
        for before, move in pairwise(solution.moves):
            assert not set(move.added) & set(before.vertices)
            assert set(move.vertices) == {*before.vertices, *move.added} - set(move.removed)
            old, new = (
                dict(zip(pairwise(m.vertices), m.times, strict=True)) for m in (before, move)
            )
            assert all(new[edge] == old[edge] for edge in old.keys() & new.keys())


def test_every_recorded_step_on_a_tour_meets_the_goal():
    for seed in range(100):
        tour = random_tour(seed)
        graph = tour.graph()
        for move in search(graph, tour.goal, method="ctpls", record=True).moves:
            assert not move.vertices or validate_path(graph, tour.goal, move.vertices) == move.times


@pytest.mark.parametrize("cell", [("BA", 10), ("BA", 20), ("BA", 30), ("ER 0.1", 20)])
def test_means_are_near_the_papers(cell):
    graphs = (synthetic_instance(*cell, seed).graph() for seed in range(10))
    ours = mean(solve(graph, method="ctpls").colors for graph in graphs)
    assert ours == pytest.approx(TABLE_1[cell].mean, rel=0.15)
