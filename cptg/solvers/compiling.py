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
from cptg.solvers.tours.tour_search import TourSearch


@cache
def warm_up() -> None:
    """Compile, or load from disk, just the kernels that a tour needs."""
    zeros = np.zeros((3, 3))
    arcs = DenseArcs(zeros, zeros, zeros, zeros, zeros)
    graph = TemporalGraph.from_matrices(always_open(np.arange(3), zeros[0]), arcs)
    problem = problem_of(graph, Goal())
    Ctpls(graph, Goal(), problem, [], record=False).run(Budget())
    tour = TourSearch(graph, Goal(), problem)
    run_beam(tour.space, 1, 3, 1, Budget())
    tour.improve((), 0, 0.01, Budget())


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
