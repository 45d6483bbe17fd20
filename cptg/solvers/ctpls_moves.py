"""The scans behind CTPLS's greedy picks and its two local moves."""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.graph.arrays import Arcs
from cptg.solvers.route_timing import ANYWHERE, Problem, finish, hop, take_arc, wide

NOBODY = -2


class Used(NamedTuple):
    """Flags by label. The spare last entries rule out NO_COLOR, and let NO_SITE pass."""

    color: np.ndarray
    site: np.ndarray
    replaced: int  # the vertex that LS2 takes out: its color is free again, but it is not


class Gap(NamedTuple):
    """Room in a path: ready to leave `tail`, and due at `head`."""

    tail: int
    ready: int
    head: int
    due: int


class Picks(NamedTuple):
    """By vertex: how the greedy step could reach it. `tail` is NOBODY if it could not."""

    tail: np.ndarray
    arrival: np.ndarray
    is_open: np.ndarray  # scratch: whether it is free, and open in the next interval
    seen_by: np.ndarray  # scratch, by color: the last candidate that saw it


@step
def _is_free(problem: Problem, used: Used, vertex: int) -> bool:
    vertices = problem.vertices
    is_used = used.color[vertices.color[vertex]] or used.site[vertices.site[vertex]]
    return not is_used and vertex != used.replaced


@step
def _arrival_via(problem: Problem, vertex: int, arrival: int, head: int) -> int:
    return hop(problem.arcs, vertex, head, finish(problem.vertices, vertex, arrival))[1]


@step
def _opens_before(problem: Problem, vertex: int, arrival: int, end: int) -> bool:
    """Whether a visit can begin on arrival, or else before the interval ends."""
    over = finish(problem.vertices, vertex, arrival)
    begin = over - problem.vertices.stay[vertex]
    return over <= problem.deadline and begin < max(end, arrival + 1)


@step
def _leave_before(arcs: Arcs, arc: int, ready: int, end: int) -> int:
    """The arrival along an arc for one who must leave before `end`, or NEVER."""
    departure, arrival, _ = take_arc(arcs, arc, ready)
    return arrival if departure < end else min(ready + arcs.walk[arc], NEVER)


@lean
def mark_successors(problem: Problem, used: Used, gap: Gap, end: int, picks: Picks) -> None:
    """Mark the free vertices that the gap's tail can leave for before `end`."""
    arcs, is_first = problem.arcs, gap.tail == ANYWHERE
    low = 0 if is_first else arcs.out_first[gap.tail]
    for arc in range(low, len(picks.tail) if is_first else arcs.out_first[gap.tail + 1]):
        vertex = arc if is_first else wide(arcs.head[arc])
        if _is_free(problem, used, vertex):
            arrival = gap.ready if is_first else _leave_before(arcs, arc, gap.ready, end)
            if _opens_before(problem, vertex, arrival, end):
                picks.tail[vertex], picks.arrival[vertex] = gap.tail, arrival


@lean
def mark_edges(problem: Problem, used: Used, edges: tuple, directed: bool, picks: Picks) -> None:
    """Mark the heads of the given tails, heads and ticks: each may end a path's first edge."""
    tails, heads, ticks = edges
    color = problem.vertices.color
    for edge in range(len(ticks) - 1, -1, -1):
        tail, head = wide(tails[edge]), wide(heads[edge])
        if color[tail] != color[head] and not (used.color[color[tail]] or used.color[color[head]]):
            picks.tail[head], picks.arrival[head] = tail, ticks[edge] + 1
            if not directed:
                picks.tail[tail], picks.arrival[tail] = head, ticks[edge] + 1


@lean
def best_pick(problem: Problem, used: Used, gap: Gap, start: int, end: int, picks: Picks) -> int:
    """The marked vertex that sees the most unused colors in the interval [start, end).

    It must leave time to reach the gap's head. Ties go to the better score.
    """
    best, most, best_score = NOBODY, -1, np.inf
    in_sight = _mark_open(problem, used, start, end, picks)
    for vertex in range(len(picks.tail)):
        if picks.tail[vertex] == NOBODY:
            continue
        arrival = picks.arrival[vertex]
        score = problem.vertices.reward[vertex] - problem.travel_cost * arrival
        to_beat = most - (score > best_score)
        could_see = in_sight - picks.is_open[vertex]
        if could_see > to_beat and _arrival_via(problem, vertex, arrival, gap.head) <= gap.due:
            seen = _colors_seen(problem, vertex, start, end, picks)
            if seen > to_beat:
                best, most, best_score = vertex, seen, score
    return best


@step
def _mark_open(problem: Problem, used: Used, start: int, end: int, picks: Picks) -> int:
    """Fill in `is_open`, and count the colors of those vertices."""
    color, colors = problem.vertices.color, 0
    for vertex in range(len(color)):
        is_open = _is_free(problem, used, vertex) and _opens_before(problem, vertex, start, end)
        picks.is_open[vertex] = is_open
        if is_open and picks.seen_by[color[vertex]] == NOBODY:
            picks.seen_by[color[vertex]] = ANYWHERE
            colors += 1
    return colors


@step
def _colors_seen(problem: Problem, vertex: int, start: int, end: int, picks: Picks) -> int:
    arcs, color, seen = problem.arcs, problem.vertices.color, 0
    picks.seen_by[color[vertex]] = vertex
    if picks.tail[vertex] != ANYWHERE:
        picks.seen_by[color[picks.tail[vertex]]] = vertex
    for arc in range(arcs.out_first[vertex], arcs.out_first[vertex + 1]):
        head = arcs.head[arc]
        is_new = picks.is_open[head] and picks.seen_by[color[head]] != vertex
        if is_new and (arcs.walk[arc] < NEVER or _leave_before(arcs, arc, start, end) < NEVER):
            picks.seen_by[color[head]] = vertex
            seen += 1
    return seen


@lean
def fill_gap(
    problem: Problem, used: Used, gap: Gap, with_two: bool
) -> tuple[int, int, int, int, int]:
    """The first free vertex, or pair of them, that fits a gap.

    Returns both vertices (NOBODY for none), and the arrivals at them and at the gap's head.
    """
    arcs, vertices = problem.arcs, problem.vertices
    for arc in range(arcs.out_first[gap.tail], arcs.out_first[gap.tail + 1]):
        one = wide(arcs.head[arc])
        if not _is_free(problem, used, one):
            continue
        at_one = take_arc(arcs, arc, gap.ready)[1]
        ready = finish(vertices, one, at_one)
        if ready > gap.due:
            continue
        if not with_two:
            at_head = hop(arcs, one, gap.head, ready)[1]
            if at_head <= gap.due:
                return one, NOBODY, at_one, 0, at_head
            continue
        for onward in range(arcs.out_first[one], arcs.out_first[one + 1]):
            two = wide(arcs.head[onward])
            if ready + vertices.stay[two] > gap.due or not _is_free(problem, used, two):
                continue
            shares_site = vertices.site[one] == vertices.site[two] >= 0
            if vertices.color[one] != vertices.color[two] and not shares_site:
                at_two = take_arc(arcs, onward, ready)[1]
                if at_two + vertices.stay[two] <= gap.due:
                    at_head = _arrival_via(problem, two, at_two, gap.head)
                    if at_head <= gap.due:
                        return one, two, at_one, at_two, at_head
    return NOBODY, NOBODY, 0, 0, 0
