"""The arrays that a temporal graph is made of. Times are int32, and NEVER is later than any."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from cptg.clock import NEVER
from cptg.compiled import kernel

NO_COLOR = -1
NO_SITE = -1


class Vertices(NamedTuple):
    color: np.ndarray  # NO_COLOR for a start or end that is no visit and does not count
    site: np.ndarray  # a path holds at most one vertex of a site
    stay: np.ndarray
    reward: np.ndarray
    window_first: np.ndarray  # v has the sorted, disjoint windows window_first[v:v + 2]
    earliest: np.ndarray  # by window: a visit begins within [earliest, latest]
    latest: np.ndarray


class DenseArcs(NamedTuple):
    """An arc for every pair of vertices, as matrices."""

    walk: np.ndarray  # how long it takes to go at any time, or NEVER
    first: np.ndarray  # the arc's links are [first:last], sorted, none dominated
    last: np.ndarray
    departs: np.ndarray  # by link
    arrives: np.ndarray
    fastest: np.ndarray | None = None  # `fastest_links`, for those who make many graphs from these


class Arcs(NamedTuple):
    """Arcs sorted by tail, then by head. The fields mean what they do in DenseArcs."""

    out_first: np.ndarray  # the arcs that leave v are out_first[v:v + 2]
    head: np.ndarray
    walk: np.ndarray
    first: np.ndarray
    last: np.ndarray
    departs: np.ndarray
    arrives: np.ndarray


class Edges(NamedTuple):
    """The paper's temporal edges, in order of time. One departs at `tick` and takes one tick."""

    tail: np.ndarray
    head: np.ndarray
    tick: np.ndarray
    timestamps: np.ndarray  # by tick: the input's own time
    directed: bool


def frozen(values: ArrayLike, dtype: DTypeLike = np.int32) -> np.ndarray:
    """A flat read-only view. Kernels compile once because every graph has the same types."""
    view = np.ascontiguousarray(values, dtype).reshape(-1)
    view.flags.writeable = False
    return view


def frozen_vertices(vertices: Vertices) -> Vertices:
    integers = Vertices._make(map(frozen, vertices._replace(reward=np.empty(0))))
    return integers._replace(reward=frozen(vertices.reward, float))


def always_open(color: np.ndarray, reward: np.ndarray) -> Vertices:
    """Vertices as the paper has them: no stay, no site, no closing time."""
    size = len(color)
    zeros, no_site, never = (np.full(size, value, np.int32) for value in (0, NO_SITE, NEVER))
    return Vertices(color, no_site, zeros, reward, np.arange(size + 1), zeros, never)


def arcs_from_matrices(dense: DenseArcs) -> Arcs:
    size = len(dense.walk)
    head = np.tile(np.arange(size, dtype=np.int32), size)
    out_first = np.arange(size + 1, dtype=np.int32) * size
    columns = out_first, head, dense.walk, dense.first, dense.last, dense.departs, dense.arrives
    return Arcs(*(frozen(column) for column in columns))


def fastest_links(arcs: Arcs | DenseArcs) -> np.ndarray:
    """By arc, how long its fastest link takes, or NEVER. This reads every link."""
    fastest = np.empty(np.shape(arcs.first), np.int32)
    first, last, departs, arrives = map(frozen, (arcs.first, arcs.last, arcs.departs, arcs.arrives))
    _fill_fastest(first, last, departs, arrives, fastest.ravel())
    return fastest


@kernel
def _fill_fastest(
    first: np.ndarray, last: np.ndarray, departs: np.ndarray, arrives: np.ndarray, out: np.ndarray
) -> None:
    for arc in range(len(first)):
        fastest = np.int32(NEVER)
        for link in range(np.uint32(first[arc]), np.uint32(last[arc])):  # unsigned, to vectorise
            fastest = min(fastest, np.int32(arrives[link] - departs[link]))
        out[arc] = fastest


def arcs_from_edges(edges: Edges, size: int) -> Arcs:
    tail, head, tick = edges[:3]
    if not edges.directed:
        tail, head = np.column_stack((tail, head)).ravel(), np.column_stack((head, tail)).ravel()
        tick = tick.repeat(2)
    # Two stable sorts of links that are in order of time: by head, then by tail.
    head, tail, tick = _sorted_by(frozen(head), frozen(tail), frozen(tick), size)
    tail, head, tick = _sorted_by(frozen(tail), frozen(head), frozen(tick), size)
    opens_arc = np.ones(len(tail) + 1, bool)
    opens_arc[1:-1] = (tail[1:] != tail[:-1]) | (head[1:] != head[:-1])
    starts = np.flatnonzero(opens_arc).astype(np.int32)
    first, last = starts[:-1], starts[1:]
    out_first = np.searchsorted(tail[first], np.arange(size + 1, dtype=np.int32))
    walk = np.full(len(first), NEVER, np.int32)
    return Arcs(*map(frozen, (out_first, head[first], walk, first, last, tick, tick + 1)))


@kernel
def _sorted_by(
    key: np.ndarray, other: np.ndarray, tick: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A stable counting sort of three columns by the first, whose values are below `size`."""
    place = np.zeros(size + 1, np.int32)
    for value in key:
        place[value + 1] += 1
    for value in range(size):
        place[value + 1] += place[value]
    rows = np.empty((len(key), 3), np.int32)  # side by side: one cache miss for a row, not three
    for index, value in enumerate(key):
        row = place[value]
        rows[row, 0], rows[row, 1], rows[row, 2] = value, other[index], tick[index]
        place[value] += 1
    return rows[:, 0], rows[:, 1], rows[:, 2]
