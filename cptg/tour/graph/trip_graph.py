"""A whole trip as one graph: its days end to end on one clock, with a waypoint for each night.

Each day has colors of its own and all share the sites, so one path is a trip with no place twice.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean
from cptg.graph import NO_COLOR, NO_SITE, Break, DenseArcs, Goal, TemporalGraph, Vertices
from cptg.graph.arrays import frozen
from cptg.tour.graph.day_graph import DayGraph
from cptg.tour.graph.day_links import each_matrix


class TripGraph(NamedTuple):
    """The visits come first, day by day. Then the start, the nights and the end."""

    graph: TemporalGraph
    goal: Goal
    first_vertex: list[int]  # of each day's visits, and then that of the start
    nights: tuple[int, ...]


def trip_graph(days: Sequence[DayGraph]) -> TripGraph:
    first_vertex = np.cumsum([0, *(len(day.activity) for day in days)]).tolist()
    start, size = first_vertex[-1], first_vertex[-1] + len(days) + 1
    lengths = [day.day.deadline - day.day.begin for day in days]
    dawns = np.cumsum([days[0].day.begin, *lengths])  # the last is when the trip must end
    shifts = [int(dawn) - day.day.begin for dawn, day in zip(dawns, days, strict=False)]
    colors = len(days[0].day.activities)
    vertices = _joined(
        [
            *(_visits(day, shifts[index], index * colors) for index, day in enumerate(days)),
            _turns(dawns),
        ]
    )
    walk, fastest = np.full((2, size, size), NEVER, np.int32)
    first, last = np.zeros((2, size, size), np.int32)
    parts = list(map(_between_turns, days))
    if len(days) > 1:
        parts = _on_one_clock(parts, days, shifts)
    for index, arcs in enumerate(parts):
        visits = range(*first_vertex[index : index + 2])
        block = np.ix_([*visits, start + index], [*visits, start + index + 1])
        walk[block], first[block], last[block] = arcs.walk, arcs.first, arcs.last
        fastest[block] = arcs.fastest
    goal = replace(
        days[0].goal,
        start=start,
        end=size - 1,
        deadline=int(dawns[-1]),
        required_colors=(),
        required_sites=(),
        breaks=tuple(
            Break(index * colors + color, None if best is None else best + shifts[index])
            for index, day in enumerate(days)
            for color, best in day.goal.breaks
        ),
    )
    graph = TemporalGraph.from_matrices(
        vertices, DenseArcs(walk, first, last, parts[0].departs, parts[0].arrives, fastest)
    )
    return TripGraph(graph, goal, first_vertex, tuple(range(start + 1, size - 1)))


def _visits(day: DayGraph, shift: int, first_color: int) -> Vertices:
    vertices, count = day.vertices, len(day.activity)
    windows = slice(vertices.window_first[count])
    return Vertices(
        color=day.activity + first_color,
        site=vertices.site[:count],
        stay=vertices.stay[:count],
        reward=vertices.reward[:count],
        window_first=vertices.window_first[: count + 1],
        earliest=vertices.earliest[windows] + shift,
        latest=vertices.latest[windows] + shift,
    )


def _turns(dawns: np.ndarray) -> Vertices:
    """The start, each night and the end. A night is the moment at which the next day begins."""
    count = len(dawns)
    return Vertices(
        color=np.full(count, NO_COLOR),
        site=np.full(count, NO_SITE),
        stay=np.zeros(count),
        reward=np.zeros(count),
        window_first=np.arange(count + 1),
        earliest=np.append(dawns[:-1], dawns[-2]),
        latest=np.append(dawns[1], dawns[1:]),
    )


def _joined(parts: list[Vertices]) -> Vertices:
    windows = np.concatenate([np.diff(part.window_first) for part in parts])
    joined = Vertices(*map(np.concatenate, zip(*parts, strict=True)))
    return joined._replace(window_first=np.append(0, windows.cumsum()))


def _between_turns(day: DayGraph) -> DenseArcs:
    """The arcs among the visits, with a last row from the start and a last column to the end.

    A day that has no start or no end gets there at once.
    """
    count, goal = len(day.activity), day.goal
    nowhere = len(day.vertices.color)
    tails, heads = ([*range(count), nowhere if v is None else v] for v in (goal.start, goal.end))
    return each_matrix(day.arcs, lambda matrix: np.pad(matrix, (0, 1))[np.ix_(tails, heads)])


def _on_one_clock(
    parts: list[DenseArcs], days: Sequence[DayGraph], shifts: list[int]
) -> list[DenseArcs]:
    """The same arcs, sharing one copy of the links that lie within their days."""
    links = np.empty((2, sum(int((arcs.last - arcs.first).sum()) for arcs in parts)), np.int32)
    moved, count = [], 0
    for arcs, day, shift in zip(parts, days, shifts, strict=True):
        first, last = np.array([arcs.first, arcs.last], np.int32)
        times = frozen(arcs.departs), frozen(arcs.arrives)
        hours = day.day.begin, day.day.deadline, shift
        count = _copy_links(first.ravel(), last.ravel(), times, hours, links, count)
        moved.append(arcs._replace(first=first, last=last))
    return [arcs._replace(departs=links[0, :count], arrives=links[1, :count]) for arcs in moved]


@lean
def _copy_links(
    first: np.ndarray,
    last: np.ndarray,
    times: tuple[np.ndarray, np.ndarray],
    hours: tuple[int, int, int],
    out: np.ndarray,
    count: int,
) -> int:
    """Append each arc's links to the `count` in `out`, and point the arc at the copies."""
    (departs, arrives), (begin, deadline, shift) = times, hours
    for arc in range(len(first)):
        links, first[arc] = range(first[arc], last[arc]), count
        for link in links:
            out[0, count], out[1, count] = departs[link] + shift, arrives[link] + shift
            count += (departs[link] >= begin) & (arrives[link] <= deadline)
        last[arc] = count
    return count
