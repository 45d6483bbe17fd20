"""The beam's view of the paper's graphs. States rank by the temporal walks left after them.

A walk may repeat colors, so walks are easy to count, and no path is longer than the longest.
"""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.graph import TemporalGraph
from cptg.graph.arrays import Edges, frozen
from cptg.solvers.beam import NONE, SLICE_WORK, Candidates, Cursor, Layer, has_label, root_layer
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import ANYWHERE, wide

# Columns of Timeline.slots.
HEAD, COLOR, ONWARD, LONGEST = range(4)
# What the sweep knows of a vertex, in one row to spare cache misses: its first slot so far and
# the longest walk from there, the same for strictly later ticks, and its color.
_SLOT, _LONGEST, _LATER_SLOT, _LATER_LONGEST, _OWN_COLOR = range(5)
_GREED = 1000.0  # how much more welcome a path is for having one more color
_BALANCING_ROUNDS = 4
_EDGES_PER_SLICE = 200_000
_LEAST_WEIGHT = 0.01
_HUGE = 1e300  # sums stop here, so that a rank is always a number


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
    """Paths from `start` to `end`, read forwards in time or, from `end`, backwards.

    A space is unfinished, and must not be used, if the budget ran out while it was built or
    its walks were counted.
    """

    def __init__(
        self, graph: TemporalGraph, start: int, end: int, backwards: bool, budget: Budget
    ) -> None:
        assert graph.timed_edges is not None
        edges, color = graph.timed_edges, graph.vertices.color
        if backwards:
            tail, head, tick = (frozen(column[::-1]) for column in edges[:3])
            edges, start, end = edges._replace(tail=head, head=tail, tick=tick), end, start
        self.start, self.end, self.backwards = start, end, backwards
        self.timeline = _timeline(edges, color, end, budget)
        self.vertex_labels = np.full((len(color), 2), NONE, np.int32)
        self.vertex_labels[:, 0] = color
        self.colors = len(graph.palette)
        self.words = self.colors // 64 + 1
        self.root_colors = int(start != ANYWHERE)
        self.promise = np.zeros((0, 0))  # [colors so far, slot]: the weight of the walks left
        self.weights = np.zeros((0, 256))  # [byte of a color set, its value]: their product

    @property
    def longest_walk(self) -> int:
        """In vertices; negative if no walk joins the ends."""
        slot = self.timeline.first[self.start]
        return self.root_colors + int(self.timeline.slots[slot, LONGEST])

    def count_walks(self, depth: int, budget: Budget) -> None:
        """From now on, rank a state by the colorful paths that are expected to continue it.

        Walks crowd through hubs, and those that repeat a hub's color are worthless. So colors
        are weighted down until the walks use none of them more than once on average.
        """
        slots, weight = self.timeline.slots, np.ones(64 * self.words)
        root = self.timeline.first[self.start]
        promise = np.zeros((depth + 2, len(slots)))
        for _ in budget.allows(range(_BALANCING_ROUNDS)):
            self._sum_walks(weight, promise, budget)
            uses, mass = np.zeros_like(weight), np.zeros(len(slots))
            mass[root] = 1 / max(promise[self.root_colors, root], 1 / _HUGE)
            for deeper in budget.allows(promise[self.root_colors + 1 :]):
                mass, before = np.zeros_like(mass), mass
                _spread(slots, weight, deeper, before, mass, uses)
            weight = np.fmin(np.fmax(weight / uses.clip(1e-9), _LEAST_WEIGHT), 1)
        self._sum_walks(weight, promise, budget)
        self._rank_by(weight, promise)

    def follow_prices(self, prices: np.ndarray, earnings: np.ndarray) -> None:
        """From now on, rank a state by its own priced bound: see prices.py."""
        scale = min(1.0, 600 / max(earnings.max(), prices.sum(), 1))  # within a float's range
        weight = np.exp(-scale * np.pad(prices, (0, 64 * self.words - len(prices))))
        rows = np.exp(scale * (earnings.clip(-1) + np.arange(2)[:, np.newaxis]))
        self._rank_by(weight, rows)

    def _rank_by(self, weight: np.ndarray, promise: np.ndarray) -> None:
        bits = np.arange(256)[:, None] >> np.arange(8) & 1
        self.weights = np.where(bits, weight.reshape(-1, 1, 8), 1.0).prod(axis=2)
        self.promise = promise

    def _sum_walks(self, weight: np.ndarray, promise: np.ndarray, budget: Budget) -> None:
        """With random colors, a path that has d survives a link with chance 1 - d / colors."""
        welcome = 1.0
        for colors in budget.allows(range(len(promise) - 2, -1, -1)):
            _sum_row(self.timeline.slots, weight, welcome, *promise[colors : colors + 2])
            welcome /= _GREED * (1 - (colors - 1) / self.colors)

    def root(self) -> Layer:
        bits = [] if self.start == ANYWHERE else [int(self.vertex_labels[self.start, 0])]
        return root_layer(self.start, self.timeline.first[self.start], bits, self.words)

    def expand(
        self, layer: Layer, colors: int, at_least: int, out: Candidates, cursor: Cursor
    ) -> Cursor:
        more = max(at_least - colors, 1)
        rows = self.promise if len(self.promise) == 2 else self.promise[colors : colors + 2]
        return Cursor(*_expand(self.timeline, rows, self.weights, layer, more, out, cursor))

    def finisher(self, layer: Layer) -> int:
        ends = layer.vertex != ANYWHERE if self.end == ANYWHERE else layer.vertex == self.end
        return int(ends.argmax()) if ends.any() else NONE


def _timeline(edges: Edges, color: np.ndarray, end: int, budget: Budget) -> Timeline:
    size = len(color)
    degree = np.bincount(edges.tail, minlength=size)
    if not edges.directed:
        degree += np.bincount(edges.head, minlength=size)
    last = np.cumsum(np.append(degree, size) + 1) - 1
    longest = np.full(size + 1, 0 if end == ANYWHERE else -NEVER)
    longest[end] = 0
    slots = np.full((last[ANYWHERE] + 1, 4), NONE, np.int32)
    slots[last, LONGEST] = longest
    fronts = np.column_stack([last, longest, last, longest, np.append(color, NONE)]).astype(
        np.int32
    )
    after = len(edges.tick)
    while after >= 0 and not budget.is_spent:
        after = _sweep(edges[:3], after, edges.directed, end, slots, fronts)
    return Timeline(slots, fronts[:, _SLOT].copy(), np.zeros(size, np.int32))


@lean
def _sweep(
    edges: tuple, after: int, directed: bool, end: int, slots: np.ndarray, fronts: np.ndarray
) -> int:
    """Fill the slots from the last edge to the first, so that what follows a link is known.

    Does a slice of the edges before `after`, and returns where to go on, or -1 when done.
    """
    tails, heads, ticks = edges
    pause = after - _EDGES_PER_SLICE
    while after > 0:
        if after < pause:
            return after
        edge = after
        while edge > 0 and ticks[edge - 1] == ticks[after - 1]:
            edge -= 1
            tail, head = wide(tails[edge]), wide(heads[edge])
            if fronts[tail, _OWN_COLOR] != fronts[head, _OWN_COLOR]:
                if tail != end:
                    _prepend(slots, fronts, tail, head)
                if head != end and not directed:
                    _prepend(slots, fronts, head, tail)
        for done in range(edge, after):
            for vertex in (tails[done], heads[done]):
                fronts[vertex, _LATER_SLOT] = fronts[vertex, _SLOT]
                fronts[vertex, _LATER_LONGEST] = fronts[vertex, _LONGEST]
        after = edge
    for head in range(len(fronts) - 2, -1, -1):
        _prepend(slots, fronts, wide(ANYWHERE), head)
    return -1


@step
def _prepend(slots: np.ndarray, fronts: np.ndarray, tail: int, head: int) -> None:
    slot = fronts[tail, _SLOT] - 1
    longest = max(fronts[tail, _LONGEST], fronts[head, _LATER_LONGEST] + 1)
    fronts[tail, _SLOT], fronts[tail, _LONGEST] = slot, longest
    slots[slot, HEAD], slots[slot, COLOR] = head, fronts[head, _OWN_COLOR]
    slots[slot, ONWARD], slots[slot, LONGEST] = fronts[head, _LATER_SLOT], longest


@lean
def _sum_row(
    slots: np.ndarray, weight: np.ndarray, welcome: float, promise: np.ndarray, deeper: np.ndarray
) -> None:
    """A walk counts as `welcome` if it ends here, times the weights of its colors."""
    total = 0.0
    for slot in range(len(slots) - 1, -1, -1):
        if slots[slot, HEAD] == NONE:
            total = welcome if slots[slot, LONGEST] == 0 else 0.0
        else:
            total += weight[slots[slot, COLOR]] * deeper[slots[slot, ONWARD]]
        promise[slot] = min(total, _HUGE)


@lean
def _spread(
    slots: np.ndarray,
    weight: np.ndarray,
    deeper: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
    uses: np.ndarray,
) -> None:
    """Move the mass of all walks on by one link, and add up which colors they take."""
    waiting = 0.0
    for slot in range(len(slots)):
        if slots[slot, HEAD] == NONE:
            waiting = 0.0
        else:
            color, onward = slots[slot, COLOR], slots[slot, ONWARD]
            waiting += before[slot]
            after[onward] += waiting * weight[color]
            uses[color] += waiting * weight[color] * deeper[onward]


@lean
def _expand(
    timeline: Timeline,
    promise: np.ndarray,
    weights: np.ndarray,
    layer: Layer,
    more: int,
    out: Candidates,
    cursor: Cursor,
) -> tuple[int, int, float, int]:
    """Expand whole groups along the links that start a walk of `more` links."""
    slots, is_counted = timeline.slots, len(promise) == 2
    group, filled, floor, work = cursor.group, cursor.filled, cursor.floor, 0
    room = len(out.rank) - len(timeline.first) + 1
    while group < len(layer.leaders) and filled <= room and work < SLICE_WORK:
        state, group_first = wide(layer.leaders[group]), filled
        weight = 1.0
        for byte in range(len(weights)):
            weight *= weights[byte, layer.labels[state, byte >> 3] >> 8 * (byte & 7) & 255]
        while state != NONE:
            slot = layer.ready[state]
            # Both measures only fall from slot to slot, and no link leads to a higher one.
            while slots[slot, LONGEST] >= more:
                if (weight * promise[0, slot] if is_counted else slots[slot, LONGEST] - 1) <= floor:
                    break
                color, onward = wide(slots[slot, COLOR]), slots[slot, ONWARD]
                if not has_label(layer.labels, state, color):
                    rank = longest = float(slots[onward, LONGEST])
                    if is_counted:
                        rank = weight * weights[color >> 3, 1 << (color & 7)] * promise[1, onward]
                    if rank > floor and longest >= more - 1:
                        head = slots[slot, HEAD]
                        place = wide(timeline.found_at[head])
                        is_new = not (group_first <= place < filled and out.vertex[place] == head)
                        if is_new:
                            place, filled = filled, filled + 1
                        if is_new or onward < out.ready[place]:
                            out.vertex[place], out.ready[place] = head, onward
                            out.parent[place], out.rank[place] = state, rank
                            timeline.found_at[head] = place
                slot, work = slot + 1, work + 6
            state = layer.follower[state]
        group += 1
    return group, filled, floor, work
