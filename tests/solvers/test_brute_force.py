"""Results and bounds against brute force."""

import random
from itertools import pairwise

import pytest

from cptg.graph import TemporalGraph
from cptg.solvers import decide, search, solve
from tests.solvers.small_graphs import edge_paths, random_edges, random_tour

SEEDS = range(400)


def test_best_finds_and_proves_the_most_colors_of_a_tour():
    for seed in SEEDS:
        tour = random_tour(seed)
        paths = set(tour.paths())
        found = search(tour.graph(), tour.goal, seed=seed)
        assert found.upper_bound == max(map(tour.count, paths), default=-1), seed
        assert found.vertices in (paths or {()}), seed
        assert found.ctpls_colors <= found.colors == max(found.upper_bound, 0), seed


def test_ctpls_meets_the_goal_of_a_tour_and_its_bound_is_true():
    for seed in SEEDS:
        tour = random_tour(seed)
        paths = set(tour.paths())
        found = search(tour.graph(), tour.goal, method="ctpls")
        assert found.vertices in (paths or {()}), seed
        assert found.upper_bound >= max(map(tour.count, paths), default=-1), seed


def test_decide_answers_every_count_of_a_tour():
    for seed in SEEDS:
        tour = random_tour(seed)
        paths, graph = set(tour.paths()), tour.graph()
        for at_least in range(7):
            enough = {path for path in paths if tour.count(path) >= at_least}
            decision = decide(graph, tour.goal, at_least)
            assert decision.vertices in (enough or {None}), seed
            assert decision.is_proof == (not enough), seed


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", ["best", "ctpls"])
def test_paths_and_bounds_in_the_papers_graphs_are_true(directed, method):
    for seed in SEEDS:
        edges, colors = random_edges(seed)
        start, end = random.Random(seed).choices([None, None, None, 0, 1], k=2)
        paths = {
            path
            for path in edge_paths(edges, colors, directed)
            if start in (None, path[0]) and end in (None, path[-1])
        }
        most = max(map(len, paths), default=0)
        graph = TemporalGraph.from_edges(edges, colors, directed=directed)
        solution = solve(graph, method=method, start=start, end=end)
        assert tuple(solution.path) in (paths or {()}), seed
        assert solution.colors <= most <= solution.upper_bound, seed
        assert solution.optimal or method == "ctpls", seed
        assert solution.times == sorted(set(solution.times)), seed
        for (u, v), time in zip(pairwise(solution.path), solution.times, strict=True):
            assert (u, v, time) in edges or (not directed and (v, u, time) in edges), seed
