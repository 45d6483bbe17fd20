"""A whole trip as one graph: its days end to end on one clock, with a waypoint for each night.

Each day has colors of its own and all share the sites, so one path is a trip with no place twice.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.graph import NO_COLOR, NO_SITE, Break, DenseArcs, Goal, TemporalGraph, Vertices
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
    departs: list[np.ndarray] = []
    arrives: list[np.ndarray] = []
    for index, day in enumerate(days):
        arcs = _between_turns(day)
        if len(days) > 1:
            arcs = _own_links(arcs, shifts[index], sum(map(len, departs)))
        visits = range(*first_vertex[index : index + 2])
        block = np.ix_([*visits, start + index], [*visits, start + index + 1])
        walk[block], first[block], last[block] = arcs.walk, arcs.first, arcs.last
        fastest[block] = arcs.fastest
        departs.append(arcs.departs)
        arrives.append(arcs.arrives)
    links = [times[0] if len(days) == 1 else np.concatenate(times) for times in (departs, arrives)]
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
        vertices, DenseArcs(walk, first, last, links[0], links[1], fastest)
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


def _own_links(arcs: DenseArcs, shift: int, first_link: int) -> DenseArcs:
    """A copy of just these arcs' links, on the trip's clock and numbered from `first_link`."""
    counts = (arcs.last - arcs.first).ravel()
    ends = counts.cumsum()
    links = np.repeat(arcs.last.ravel() - ends, counts) + np.arange(ends[-1], dtype=np.int32)
    last = (ends + first_link).reshape(arcs.last.shape)
    return arcs._replace(
        first=last - counts.reshape(last.shape),
        last=last,
        departs=arcs.departs[links] + shift,
        arrives=arcs.arrives[links] + shift,
    )
