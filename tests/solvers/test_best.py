import random
from dataclasses import replace
from itertools import pairwise, product

import pytest

from cptg import limits
from cptg.errors import InputError
from cptg.graph import Goal, TemporalGraph
from cptg.research.generators import synthetic_instance
from cptg.solvers import decide, search, solve
from tests.solvers.small_graphs import Tour


def street(positions, color, **goal):
    """Always-open places along one street, each with a stay of 10."""
    size = len(positions)
    walk = {(u, v): abs(positions[u] - positions[v]) for u, v in product(range(size), repeat=2)}
    windows = [[(0, 9999)]] * size
    return Tour(color, [-1] * size, [10] * size, [0] * size, windows, walk, {}, Goal(**goal))


def test_a_tour_has_no_zigzag():
    positions = random.Random(0).sample(range(200), 15)
    tour = street(positions, list(range(15)), travel_cost=1)
    assert search(tour.graph(), tour.goal).score == min(positions) - max(positions)


def test_of_one_color_the_place_that_is_worth_its_detour_is_chosen():
    tour = replace(street([0, 1, 20, 90], [0, 1, 1, 1], travel_cost=1), reward=[0, 5, 50, 100])
    assert set(search(tour.graph(), tour.goal).vertices) == {0, 2}


def test_only_idle_time_that_no_later_start_removes_is_charged():
    tour = street([0, 5], [0, 1], wait_cost=1, link_cost=3)
    tour = replace(tour, windows=[[(0, 40)], [(100, 100)]], links={(0, 1): [(60, 62)]})
    assert search(tour.graph(), tour.goal).score == -(100 - 50 - 5)
    no_walk = replace(tour, walk={})
    assert search(no_walk.graph(), tour.goal).score == -(100 - 50 - 2) - 3


def test_a_round_trip_gives_up_colors_for_rewards_when_asked_to():
    tour = street([0, 1, 2, -20], [-1, 0, 1, 2], start=0, end=0, deadline=70)
    graph = replace(tour, reward=[0, 1, 1, 9]).graph()
    assert search(graph, tour.goal).colors == 2
    assert search(graph, replace(tour.goal, objective="reward")).vertices == (0, 3, 0)


def test_rewards_choose_among_the_most_colorful_paths_of_an_edge_list():
    edges = [("a", "b", 1), ("a", "c", 1), ("a", "d", 1)]
    colors = {"a": 0, "b": 1, "c": 1, "d": 1}
    graph = TemporalGraph.from_edges(edges, colors, directed=True, rewards={"c": 5})
    assert solve(graph).path == ["a", "c"]


def test_rewards_cost_an_edge_list_no_colors():
    instance = synthetic_instance("BA", 20, 0)
    rewards = {vertex: vertex % 7 for vertex in instance.colors}
    graph = TemporalGraph.from_edges(instance.edges, instance.colors, rewards=rewards)
    assert solve(graph).colors == 20


def test_a_hint_may_be_nonsense():
    tour = street([0, 5, 9], [0, 1, 1], start=0, deadline=25)
    assert search(tour.graph(), tour.goal, hints=[[2, 2, 0, 1], []]).vertices == (0, 1)


def test_a_known_bound_is_passed_on():
    tour = street([0, 1, 500, 501], [0, 1, 2, 3], deadline=100)
    assert search(tour.graph(), tour.goal, method="ctpls").upper_bound == 4
    assert search(tour.graph(), tour.goal, method="ctpls", known_bound=2).upper_bound == 2


def test_decide_claims_no_proof_when_its_work_runs_out():
    tour = street([*range(6), *range(500, 506)], list(range(12)), deadline=200)
    assert decide(tour.graph(), tour.goal, 7, effort=0.001) == (None, False)
    assert decide(tour.graph(), tour.goal, 7) == (None, True)


def test_the_same_request_gives_the_same_tour():
    rng = random.Random(1)
    tour = street(
        rng.sample(range(400), 60), [v % 15 for v in range(60)], deadline=200, travel_cost=1
    )
    first, second = (search(tour.graph(), tour.goal, seed=3) for _ in range(2))
    assert replace(first, seconds=0) == replace(second, seconds=0)


@pytest.mark.parametrize("cell", [("BA", 30), ("BA", 50), ("ER 0.1", 30), ("ER 0.1", 50)])
def test_a_planted_path_is_matched(cell):
    solution = solve(synthetic_instance(*cell, 0).graph())
    assert solution.ctpls_colors < solution.colors == solution.upper_bound == cell[1]


def test_a_path_may_have_hundreds_of_colors():
    rng = random.Random(0)
    edges = [(u, v, u) for u, v in pairwise(range(300))]
    edges += [(rng.randrange(300), rng.randrange(300), rng.randrange(300)) for _ in range(3000)]
    solution = solve(TemporalGraph.from_edges(edges, {v: v for v in range(300)}))
    assert (solution.colors, solution.optimal) == (300, True)


def test_a_beam_at_its_memory_cap_ends_without_a_false_proof(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BEAM_BYTES", 2000)
    solution = solve(synthetic_instance("BA", 30, 4).graph(), time_limit=600)
    assert solution.colors < solution.upper_bound == 30


def test_an_empty_graph_has_an_empty_path():
    solution = solve(TemporalGraph.from_edges([], {}))
    assert (solution.path, solution.optimal) == ([], True)


@pytest.mark.parametrize(
    "options", [{"method": "fast"}, {"time_limit": 0}, {"time_limit": float("nan")}, {"end": "z"}]
)
def test_bad_options_get_a_message(options):
    with pytest.raises(InputError):
        solve(TemporalGraph.from_edges([], {"a": 0}), **options)
