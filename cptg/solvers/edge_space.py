"""The beam's view of the paper's graphs. States rank by the temporal walks left after them.

A walk may repeat colors, so walks are easy to count, and no path is longer than the longest.
"""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.graph import TemporalGraph
from cptg.graph.arrays import Edges, frozen
from cptg.solvers.beam import NONE, Candidates, Cursor, Layer, has_label, root_layer
from cptg.solvers.native import lean, step
from cptg.solvers.timing import ANYWHERE

# Columns of Timeline.slots.
HEAD, COLOR, ONWARD, LONGEST = range(4)


class Timeline(NamedTuple):
    """Each vertex's links in order of time, one to a slot, and then a slot that holds none.

    A slot also stands for a moment: being at its vertex with this link and later ones to come.
    It holds the link's HEAD and its COLOR, the ONWARD slot that it leads to, and how many links
    the LONGEST walk from this moment has. ANYWHERE comes last, with a link to every vertex.
    """

    slots: np.ndarray
    first: np.ndarray  # by vertex: its first slot
    found_at: np.ndarray  # scratch, by vertex: its place among the candidates


class EdgeSpace:
    """Paths from `start` to `end`, read forwards in time or, from `end`, backwards."""

    def __init__(self, graph: TemporalGraph, start: int, end: int, backwards: bool) -> None:
        assert graph.timed_edges is not None
        edges, color = graph.timed_edges, graph.vertices.color
        if backwards:
            tail, head, tick = (frozen(column[::-1]) for column in edges[:3])
            edges, start, end = edges._replace(tail=head, head=tail, tick=tick), end, start
        self.start, self.end, self.backwards = start, end, backwards
        self.timeline = _timeline(edges, color, end)
        self.vertex_labels = np.full((len(color), 2), NONE, np.int32)
        self.vertex_labels[:, 0] = color
        self.colors = len(graph.palette)
        self.words = self.colors // 64 + 1
        self.root_colors = int(start != ANYWHERE)
        self.promise = np.zeros((0, 0))

    @property
    def longest_walk(self) -> int:
        """In vertices; negative if no walk joins the ends."""
        slot = self.timeline.first[self.start]
        return self.root_colors + int(self.timeline.slots[slot, LONGEST])

    def count_walks(self, depth: int, greed: float) -> None:
        """From now on, rank a state by the colorful paths that are expected to continue it.

        If colors fell at random, a path with d of them would survive the next link with chance
        1 - d / colors. One more color makes a path `greed` times as welcome.
        """
        self.promise = np.zeros((depth + 2, len(self.timeline.slots)))
        welcome = 1.0
        for colors in range(depth, -1, -1):
            _sum_walks(self.timeline.slots, self.promise[colors + 1], welcome, self.promise[colors])
            welcome /= greed * (1 - (colors - 1) / self.colors)

    def root(self) -> Layer:
        bits = [] if self.start == ANYWHERE else [int(self.vertex_labels[self.start, 0])]
        return root_layer(self.start, self.timeline.first[self.start], bits, self.words)

    def expand(
        self, layer: Layer, colors: int, at_least: int, out: Candidates, cursor: Cursor
    ) -> Cursor:
        more = max(at_least - colors, 1)
        rows = self.promise[colors : colors + 2]
        return Cursor(*_expand(self.timeline, rows, layer, more, out, cursor))

    def finisher(self, layer: Layer) -> int:
        ends = layer.vertex != ANYWHERE if self.end == ANYWHERE else layer.vertex == self.end
        return int(ends.argmax()) if ends.any() else NONE


def _timeline(edges: Edges, color: np.ndarray, end: int) -> Timeline:
    size = len(color)
    degree = np.bincount(edges.tail, minlength=size)
    if not edges.directed:
        degree += np.bincount(edges.head, minlength=size)
    first = np.cumsum(np.append(degree, size) + 1, dtype=np.int32) - 1
    slots = np.full((first[ANYWHERE] + 1, 4), NONE, np.int32)
    slots[first, LONGEST] = 0 if end == ANYWHERE else -NEVER
    slots[first[end], LONGEST] = 0
    timeline = Timeline(slots, first, first.copy())
    _sweep(edges[:3], edges.directed, color, end, timeline)
    return timeline


@lean
def _sweep(edges: tuple, directed: bool, color: np.ndarray, end: int, timeline: Timeline) -> None:
    """Fill the slots from the last edge to the first, so that what follows a link is known."""
    tails, heads, ticks = edges
    first, later = timeline.first, timeline.found_at  # `later` lags a tick behind `first`
    after = len(ticks)
    while after > 0:
        edge = after
        while edge > 0 and ticks[edge - 1] == ticks[after - 1]:
            edge -= 1
            tail, head = np.int64(tails[edge]), np.int64(heads[edge])
            if color[tail] != color[head]:
                if tail != end:
                    _prepend(timeline, tail, head, color[head], later[head])
                if head != end and not directed:
                    _prepend(timeline, head, tail, color[tail], later[tail])
        for done in range(edge, after):
            later[tails[done]], later[heads[done]] = first[tails[done]], first[heads[done]]
        after = edge
    for vertex in range(len(color) - 1, -1, -1):
        _prepend(timeline, np.int64(ANYWHERE), vertex, color[vertex], first[vertex])


@step
def _prepend(timeline: Timeline, tail: int, head: int, color: int, onward: int) -> None:
    slots, slot = timeline.slots, timeline.first[tail] - 1
    timeline.first[tail] = slot
    slots[slot, HEAD], slots[slot, COLOR], slots[slot, ONWARD] = head, color, onward
    slots[slot, LONGEST] = max(slots[slot + 1, LONGEST], slots[onward, LONGEST] + 1)


@lean
def _sum_walks(slots: np.ndarray, deeper: np.ndarray, welcome: float, promise: np.ndarray) -> None:
    for slot in range(len(slots) - 1, -1, -1):
        if slots[slot, HEAD] == NONE:
            promise[slot] = welcome if slots[slot, LONGEST] == 0 else 0.0
        else:
            promise[slot] = promise[slot + 1] + deeper[slots[slot, ONWARD]]


@lean
def _expand(
    timeline: Timeline,
    promise: np.ndarray,
    layer: Layer,
    more: int,
    out: Candidates,
    cursor: Cursor,
) -> tuple[int, int, float, int]:
    """Expand whole groups along the links that start a walk of `more` links."""
    slots, is_counted = timeline.slots, len(promise) == 2
    group, filled, floor, work = cursor.group, cursor.filled, cursor.floor, 0
    room = len(out.rank) - len(timeline.first) + 1
    while group < len(layer.leaders) and filled <= room and work < 5_000_000:
        state, group_first = np.int64(layer.leaders[group]), filled
        while state != NONE:
            slot = layer.ready[state]
            # Both measures only fall from slot to slot, and no link leads to a higher one.
            while slots[slot, LONGEST] >= more and not (is_counted and promise[0, slot] <= floor):
                if not has_label(layer.labels, state, np.int64(slots[slot, COLOR])):
                    head, onward = slots[slot, HEAD], slots[slot, ONWARD]
                    longest = slots[onward, LONGEST]
                    rank = promise[1, onward] if is_counted else float(longest)
                    if longest >= more - 1 and rank > floor:
                        place = np.int64(timeline.found_at[head])
                        if not (group_first <= place < filled and out.vertex[place] == head):
                            place, filled = filled, filled + 1
                            timeline.found_at[head], out.ready[place] = place, NEVER * 2
                        if onward < out.ready[place]:
                            out.vertex[place], out.ready[place] = head, onward
                            out.parent[place], out.rank[place] = state, rank
                slot, work = slot + 1, work + 6
            state = layer.follower[state]
        group += 1
    return group, filled, floor, work
