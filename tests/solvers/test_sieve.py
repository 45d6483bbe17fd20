"""The sieve against brute force."""

import random
from dataclasses import replace
from itertools import product

import numpy as np

from cptg.clock import NEVER
from cptg.solvers.budget import Budget
from cptg.solvers.tours.sieve import Coarser, Sieve
from tests.solvers.small_graphs import random_tour

SITES = [0, 1, 2]


def plain_tour(seed):
    """With few enough colors for one word, and ends that have neither a color nor a site."""
    tour = random_tour(seed, size=9)
    tour.color = [color % 61 if color >= 0 else color for color in tour.color]
    for end in {tour.goal.start, tour.goal.end} - {None}:
        tour.color[end] = tour.site[end] = -1
    required = tuple(color % 61 for color in tour.goal.required_colors)
    tour.goal = replace(tour.goal, required_colors=required)
    return tour


def untracked(tour):
    return [site for site in SITES if site not in tour.goal.required_sites]


def assert_exact(sieve, tour, at_least):
    visits = {
        tuple(vertex for vertex in path if tour.color[vertex] >= 0)
        for path in tour.paths()
        if tour.count(path) >= at_least
    }
    assert sieve.has_path == bool(visits)
    assert set(np.flatnonzero(sieve.survivors)) == {vertex for path in visits for vertex in path}
    assert not visits or tuple(sieve.path()) in visits


def test_the_survivors_are_the_vertices_of_all_long_enough_paths():
    for seed, at_least in product(range(150), (1, 2, 4)):
        tour = plain_tour(seed)
        sieve = Sieve(tour.graph(), tour.goal, at_least, untracked(tour)).run(Budget(1e7))
        assert_exact(sieve, tour, at_least)


def test_the_sieve_of_a_faster_graph_prunes_no_path():
    for seed, at_least in product(range(150), (2, 3)):
        tour, rng = plain_tour(seed), random.Random(seed)
        walk = {
            pair: min(tour.walk.get(pair, NEVER), *(b - a for a, b in links), NEVER)
            for pair, links in tour.links.items()
        }
        stay = [rng.randint(0, stay) for stay in tour.stay]
        faster = replace(tour, walk=walk, links={}, stay=stay)
        rough = Sieve(faster.graph(), tour.goal, at_least).run(Budget(1e7))
        sieve = Sieve(tour.graph(), tour.goal, at_least, untracked(tour))
        assert_exact(sieve.run(Budget(1e7), Coarser(rough, np.arange(9))), tour, at_least)


def test_a_sieve_that_runs_out_of_work_says_nothing():
    tour = next(tour for tour in map(plain_tour, range(50)) if any(tour.paths()))
    assert Sieve(tour.graph(), tour.goal, 1).run(Budget(10)) is None
