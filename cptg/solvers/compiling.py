"""Kernels compile on their first call. These calls come first, so that no search is timed on it."""

from functools import cache

import numpy as np

from cptg.graph import DenseArcs, Goal, TemporalGraph
from cptg.graph.arrays import always_open
from cptg.solvers.beam import run_beam
from cptg.solvers.budget import Budget
from cptg.solvers.ctpls import Ctpls
from cptg.solvers.edges.edge_space import EdgeSpace
from cptg.solvers.edges.prices import PricedWalks
from cptg.solvers.route_timing import ANYWHERE, problem_of
from cptg.solvers.tours import sieve
from cptg.solvers.tours.tour_search import TourSearch


@cache
def warm_up() -> None:
    """Compile, or load from disk, just the kernels that a tour needs."""
    graph = _small_tour()
    Ctpls(graph, Goal(), problem_of(graph, Goal()), [], record=False).run(Budget())
    _warm_up_best(graph)


def compile_ahead() -> None:
    """For a second process: what `warm_up` comes to last, and then what a proof will need."""
    _warm_up_best(_small_tour())
    sieve.warm_up()


def _small_tour() -> TemporalGraph:
    zeros = np.zeros((3, 3))
    arcs = DenseArcs(zeros, zeros, zeros, zeros, zeros)
    return TemporalGraph.from_matrices(always_open(np.arange(3), zeros[0]), arcs)


def _warm_up_best(graph: TemporalGraph) -> None:
    tour = TourSearch(graph, Goal(), problem_of(graph, Goal()))
    tour.improve((), 0, 0.01, Budget())
    run_beam(tour.space, 1, 3, 1, Budget())


@cache
def warm_up_for_edges() -> None:
    """The same for the paper's graphs."""
    graph = TemporalGraph.from_edges([(0, 1, 0), (1, 2, 1)], {0: 0, 1: 1, 2: 2})
    Ctpls(graph, Goal(), problem_of(graph, Goal()), [0, 1], record=False).run(Budget())
    Ctpls(graph, Goal(), problem_of(graph, Goal()), [], record=False).run(Budget())
    space = EdgeSpace(graph, ANYWHERE, ANYWHERE, backwards=False, budget=Budget())
    run_beam(space, 1, 3, 1, Budget())
    space.count_walks(3, Budget())


@cache
def warm_up_for_prices() -> None:
    graph = TemporalGraph.from_edges([(0, 1, 0)], {0: 0, 1: 1})
    space = EdgeSpace(graph, ANYWHERE, ANYWHERE, backwards=False, budget=Budget())
    PricedWalks(space).earnings(np.zeros(2))
