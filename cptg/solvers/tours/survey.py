"""What can be known of a tour before searching it: who may be visited, and how fast at best."""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean
from cptg.graph import NO_COLOR, NO_SITE, Goal, TemporalGraph
from cptg.graph.arrays import Arcs
from cptg.solvers.route_timing import ANYWHERE, Problem, finish, latest_arrival


class Survey(NamedTuple):
    """The last row and column of the matrices stand for ANYWHERE."""

    usable: np.ndarray  # the vertices that may lie between start and end, sorted by color
    opens: np.ndarray  # by vertex: its first and last possible begin
    closes: np.ndarray
    least: np.ndarray  # [tail, head]: no hop is faster
    walk: np.ndarray  # [tail, head]
    color_is_required: np.ndarray
    site_is_required: np.ndarray


def survey_of(graph: TemporalGraph, goal: Goal, problem: Problem) -> Survey:
    color, site = graph.vertices.color, graph.vertices.site
    opens, closes = np.empty((2, len(color)), np.int64)
    _fill_hours(problem, opens, closes)
    ends = [vertex for vertex in (problem.start, problem.end) if vertex != ANYWHERE]
    is_usable = (color != NO_COLOR) & (opens <= closes)
    for vertex in ends:
        is_usable &= (color != color[vertex]) & ((site != site[vertex]) | (site == NO_SITE))
    colors, sites = set(goal.required_colors), set(goal.required_sites) - set(site[ends].tolist())
    for required in () if goal.repeats else sites:
        # A required site that has one color to offer is the only way to have that color.
        if len(offered := set(color[is_usable & (site == required)].tolist())) == 1:
            is_usable &= (site == required) | (color != min(offered))
            colors |= offered
    usable = np.flatnonzero(is_usable)
    least, walk = _matrices(graph)
    return Survey(
        usable[np.argsort(color[usable], kind="stable")],
        opens,
        closes,
        least,
        walk,
        _flags(colors - set(color[ends].tolist()), color),
        _flags(sites, site),
    )


def _flags(chosen: set[int], labels: np.ndarray) -> np.ndarray:
    """By label, whether it is chosen. A spare last entry answers for NO_COLOR and NO_SITE."""
    flags = np.zeros(max([labels.max(initial=0), *chosen]) + 2, bool)
    flags[list(chosen)] = True
    return flags


def _matrices(graph: TemporalGraph) -> np.ndarray:
    size = len(graph.names)
    matrices = np.full((2, size + 1, size + 1), NEVER, np.int32)
    matrices[:, ANYWHERE, :] = matrices[:, :, ANYWHERE] = 0
    _fill_matrices(graph.arcs, graph.fastest, graph.vertices.site, *matrices)
    return matrices


@lean
def _fill_hours(problem: Problem, opens: np.ndarray, closes: np.ndarray) -> None:
    vertices = problem.vertices
    for vertex in range(len(opens)):
        opens[vertex] = finish(vertices, vertex, problem.begin) - vertices.stay[vertex]
        closes[vertex] = latest_arrival(vertices, vertex, problem.deadline)


@lean
def _fill_matrices(
    arcs: Arcs, fastest: np.ndarray, site: np.ndarray, least: np.ndarray, walk: np.ndarray
) -> None:
    for tail in range(len(site)):
        for arc in range(arcs.out_first[tail], arcs.out_first[tail + 1]):
            head = arcs.head[arc]
            if site[tail] == NO_SITE or site[tail] != site[head]:
                by_link = fastest[arc] if arcs.first[arc] < arcs.last[arc] else NEVER
                least[tail, head], walk[tail, head] = min(arcs.walk[arc], by_link), arcs.walk[arc]
