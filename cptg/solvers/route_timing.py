"""The questions that solvers ask of a graph: how early can we be done, how late may we come?

Waiting is always allowed and no link is dominated, so being earlier is never worse.
"""

from typing import Any, NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.graph import Goal, TemporalGraph, Vertices
from cptg.graph.arrays import Arcs

# Stands in for a free start or end: always open, and no distance from any vertex.
ANYWHERE = -1
NO_ARC = -1
VISIT, BREAK, WAYPOINT = range(3)
# Widens an int32 from an array, so that the steps it is passed to compile for one type only.
wide: Any = np.int64


class Problem(NamedTuple):
    """A graph and a goal, as kernels take them."""

    vertices: Vertices
    arcs: Arcs
    start: int
    end: int
    begin: int
    deadline: int
    travel_cost: float
    wait_cost: float
    link_cost: float
    role: np.ndarray  # by vertex, then for ANYWHERE: VISIT, BREAK or WAYPOINT
    best_begin: np.ndarray  # by vertex, of a break; else NEVER
    break_gap: int
    break_cost: float


class Route(NamedTuple):
    """A path from Problem.start to Problem.end, either of which may be ANYWHERE."""

    vertex: np.ndarray
    ready: np.ndarray  # when the visit is over, at the earliest; NEVER if it cannot be made
    due: np.ndarray  # the latest arrival that leaves time for this visit and the rest


def problem_of(graph: TemporalGraph, goal: Goal) -> Problem:
    role = np.full(len(graph.names) + 1, VISIT, np.int8)
    best_begin = np.full(len(role), NEVER, np.int32)
    for color, best in goal.breaks:
        vertices = np.flatnonzero(graph.vertices.color == color)
        role[vertices], best_begin[vertices] = BREAK, NEVER if best is None else best
    role[list(goal.repeats.waypoints if goal.repeats else ())] = WAYPOINT
    return Problem(
        graph.vertices,
        graph.arcs,
        ANYWHERE if goal.start is None else int(goal.start),
        ANYWHERE if goal.end is None else int(goal.end),
        int(goal.begin),
        min(int(goal.deadline), NEVER - 1),
        float(goal.travel_cost),
        float(goal.wait_cost),
        float(goal.link_cost),
        role,
        best_begin,
        int(goal.break_gap),
        float(goal.break_cost),
    )


def timed_route(problem: Problem, visits: list[int]) -> tuple[Route, float]:
    """The route from the start through `visits` to the end, and its score (-inf if too late)."""
    vertex = np.array([problem.start, *visits, problem.end], np.int64)
    route = Route(vertex, np.empty_like(vertex), np.empty_like(vertex))
    return route, schedule(problem, route, len(vertex))


@step
def first_at_least(values: np.ndarray, low: int, high: int, value: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@step
def find_arc(arcs: Arcs, tail: int, head: int) -> int:
    low, high = wide(arcs.out_first[tail]), wide(arcs.out_first[tail + 1])
    if high - low == len(arcs.out_first) - 1:
        return low + head
    arc = first_at_least(arcs.head, low, high, head)
    return arc if arc < high and arcs.head[arc] == head else NO_ARC


@step
def take_arc(arcs: Arcs, arc: int, ready: int) -> tuple[int, int, bool]:
    """Departure and arrival of the fastest way along an arc, and whether that is a link."""
    on_foot, last = min(ready + arcs.walk[arc], NEVER), wide(arcs.last[arc])
    link = first_at_least(arcs.departs, wide(arcs.first[arc]), last, ready)
    if link < last and arcs.arrives[link] < on_foot:
        return wide(arcs.departs[link]), wide(arcs.arrives[link]), True
    return ready, on_foot, False


@step
def hop(arcs: Arcs, tail: int, head: int, ready: int) -> tuple[int, int, bool]:
    """`take_arc` between any two vertices."""
    if ANYWHERE in (tail, head):
        return ready, ready, False
    arc = find_arc(arcs, tail, head)
    if arc == NO_ARC:
        return ready, NEVER, False
    return take_arc(arcs, arc, ready)


@step
def latest_departure(arcs: Arcs, tail: int, head: int, due: int) -> int:
    if ANYWHERE in (tail, head):
        return due
    arc = find_arc(arcs, tail, head)
    if arc == NO_ARC:
        return -NEVER
    latest = due - arcs.walk[arc] if arcs.walk[arc] < NEVER else -NEVER
    first = wide(arcs.first[arc])
    link = first_at_least(arcs.arrives, first, wide(arcs.last[arc]), due + 1) - 1
    return max(latest, arcs.departs[link]) if link >= first else latest


@step
def finish(vertices: Vertices, vertex: int, arrival: int) -> int:
    """When a visit is over at the earliest, or NEVER."""
    if vertex == ANYWHERE:
        return arrival
    for window in range(vertices.window_first[vertex], vertices.window_first[vertex + 1]):
        begin = max(arrival, vertices.earliest[window])
        if begin <= vertices.latest[window]:
            return min(begin + vertices.stay[vertex], NEVER)
    return NEVER


@step
def latest_arrival(vertices: Vertices, vertex: int, leave_by: int) -> int:
    """The latest arrival for a visit that is over by `leave_by`, or -NEVER."""
    if vertex == ANYWHERE:
        return leave_by
    latest = -NEVER
    for window in range(vertices.window_first[vertex], vertices.window_first[vertex + 1]):
        begin = min(leave_by - vertices.stay[vertex], vertices.latest[window])
        if begin >= vertices.earliest[window]:
            latest = begin
    return latest


@step
def fill_ready(problem: Problem, route: Route, size: int) -> None:
    time, tail = problem.begin, wide(ANYWHERE)
    for position in range(size):
        head = route.vertex[position]
        time = finish(problem.vertices, head, hop(problem.arcs, tail, head, time)[1])
        route.ready[position], tail = time, head


@step
def fill_due(problem: Problem, route: Route, size: int, deadline: int) -> None:
    time, head = deadline, wide(ANYWHERE)
    for position in range(size - 1, -1, -1):
        tail = route.vertex[position]
        leave_by = latest_departure(problem.arcs, tail, head, time)
        time = latest_arrival(problem.vertices, tail, leave_by)
        route.due[position], head = time, tail


@lean
def schedule(problem: Problem, route: Route, size: int) -> float:
    """Fill in the route's times, and return its score: -inf if it cannot be followed.

    The score is that of the day which ends as early as it can, and for that starts as late.
    """
    fill_ready(problem, route, size)
    over = route.ready[size - 1]
    score = -np.inf
    if over <= problem.deadline:
        fill_due(problem, route, size, over)
        score = _score_from(problem, route, size, route.due[0])
    fill_due(problem, route, size, problem.deadline)
    return score


@step
def _score_from(problem: Problem, route: Route, size: int, time: int) -> float:
    vertices, role, score, tail = problem.vertices, problem.role, 0.0, wide(ANYWHERE)
    last_break = time - problem.break_gap // 4  # nobody sets out tired
    for position in range(size):
        head = route.vertex[position]
        if head == ANYWHERE:
            continue
        if role[tail] == WAYPOINT:  # as at the start, setting out later is free
            time = latest_departure(problem.arcs, tail, head, route.due[position])
            last_break = time - problem.break_gap // 4
        departure, arrival, is_link = hop(problem.arcs, tail, head, time)
        over = finish(vertices, head, arrival)
        moving = arrival - departure
        idle = (over - time - moving - vertices.stay[head]) * (role[head] != WAYPOINT)
        score += vertices.reward[head] - problem.link_cost * is_link
        score -= problem.travel_cost * moving + problem.wait_cost * idle
        if role[head] == BREAK:
            begin, best = over - vertices.stay[head], problem.best_begin[head]
            nearness = max(1 - (begin - last_break) / problem.break_gap, 0.0)
            mistiming = min(abs(begin - best) / problem.break_gap, 1.0) * (best != NEVER)
            score -= problem.break_cost * ((role[tail] == BREAK) + nearness**2 + mistiming**3 / 2)
            last_break = over
        time, tail = over, head
    return score
