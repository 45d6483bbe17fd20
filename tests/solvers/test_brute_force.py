"""Results and bounds against brute force."""

import random
from itertools import pairwise

import pytest

from cptg.graph import TemporalGraph
from cptg.solvers import decide, search, solve
from cptg.solvers.beam import run_beam
from cptg.solvers.budget import Budget
from cptg.solvers.edges.edge_space import EdgeSpace
from cptg.solvers.route_timing import ANYWHERE
from tests.solvers.small_graphs import edge_paths, random_edges, random_tour

SEEDS = range(200)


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


def test_the_best_reward_of_a_small_round_is_found():
    free = {"objective": "reward", "travel_cost": 0, "wait_cost": 0, "link_cost": 0}
    for seed in range(60):
        tour = random_tour(seed, **free)
        most = max((sum(tour.reward[v] for v in path) for path in tour.paths()), default=0)
        assert search(tour.graph(), tour.goal).score == most, seed


@pytest.mark.parametrize("backwards", [False, True])
def test_a_beam_that_overflows_proves_nothing_and_any_other_is_exact(backwards):
    proofs = []
    for seed in SEEDS:
        edges, colors = random_edges(seed)
        directed, end = seed % 2 == 0, seed % 3 - 1
        paths = [
            path for path in edge_paths(edges, colors, directed) if end in (ANYWHERE, path[-1])
        ]
        graph = TemporalGraph.from_edges(edges, colors, directed=directed)
        space = EdgeSpace(graph, ANYWHERE, end, backwards, Budget())
        space.count_walks(len(graph.palette), Budget())
        outcome = run_beam(space, 1, 99, 1 + seed % 12, Budget())
        assert outcome.colors <= max(map(len, paths)) <= space.longest_walk, seed
        assert outcome.colors == max(map(len, paths)) or not outcome.is_exhaustive, seed
        proofs.append(outcome.is_exhaustive)
    assert 0 < sum(proofs) < len(proofs)
