"""Dynamic programming over color sets, cut down to a beam where a layer grows too wide.

A state is a path's last vertex and the set of labels (colors, and some sites) that it has used.
Only the earliest of equal states matters. Layer by layer, paths grow by one vertex. A beam that
never had to drop a state has tried everything, so it is a proof.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from cptg import limits
from cptg.compiled import lean, step
from cptg.solvers.budget import Budget

NONE = -1
SLICE_WORK = 2_000_000  # a kernel returns after this much, so that the clock can be read
_STATE_BYTES = 130  # a state in two layers, the table that groups them, and room for candidates
_HISTORY_BYTES = 8
_LAYER_WORK = 30_000  # Python's share of a layer
_STATE_WORK = 25
_WIDENING = 4
_CAUTION = 0.7  # a wide beam costs more for each state, and one that is cut short finds nothing


class Layer(NamedTuple):
    """States, chained in groups that have the same labels."""

    vertex: np.ndarray
    ready: np.ndarray
    labels: np.ndarray  # [state, word]: a bit set
    leaders: np.ndarray  # the first state of each group
    follower: np.ndarray  # the next state of the same group, or NONE


class Candidates(NamedTuple):
    """States offered for the next layer. Those of higher rank are kept."""

    vertex: np.ndarray
    ready: np.ndarray
    parent: np.ndarray
    rank: np.ndarray


class Cursor(NamedTuple):
    """How far the expansion of a layer has come."""

    group: int
    filled: int  # candidates so far
    floor: float  # only candidates that rank higher are wanted
    work: int


class Space(Protocol):
    """The paths of one problem, as the beam explores them."""

    vertex_labels: np.ndarray  # [vertex, 2]: the bits that a vertex sets, or NONE
    root_colors: int

    @property
    def words(self) -> int:
        """How long a bit set is."""

    def root(self) -> Layer:
        """The one state that every path grows from."""

    def expand(
        self, layer: Layer, colors: int, at_least: int, out: Candidates, cursor: Cursor
    ) -> Cursor:
        """Offer the successors that may yet reach `at_least` colors, until `out` is full."""

    def finisher(self, layer: Layer) -> int:
        """A state that ends a whole path, or NONE."""


class Outcome(NamedTuple):
    visits: list[int] | None  # the longest path found, without the root
    colors: int  # of that path; else one less than was asked for
    is_exhaustive: bool  # no path has more colors


def run_beam(space: Space, at_least: int, enough: int, width: int, budget: Budget) -> Outcome:
    """Look for a path with `at_least` colors, then for longer ones, up to `enough`."""
    if budget.is_spent:
        return Outcome(None, at_least - 1, False)
    layer, colors = space.root(), space.root_colors
    out = _room_for(2 * width + len(space.vertex_labels))
    history: list[tuple[np.ndarray, np.ndarray]] = []
    visits, is_exhaustive = None, True
    while len(layer.vertex):
        if colors >= at_least and (state := space.finisher(layer)) != NONE:
            visits, at_least = _trace(history, state), colors + 1
        cursor = Cursor(0, 0, -np.inf, 0)
        while cursor.group < len(layer.leaders):
            if at_least > enough or budget.is_spent:
                return Outcome(visits, at_least - 1, False)
            cursor = space.expand(layer, colors, at_least, out, cursor)
            budget.work -= cursor.work + _LAYER_WORK
            if cursor.filled > width:
                cursor, is_exhaustive = _keep_best(out, cursor, width), False
        budget.work -= cursor.filled * _STATE_WORK
        layer, colors = _next_layer(space, layer, out, cursor.filled), colors + 1
        history.append((layer.vertex, out.parent[: cursor.filled].copy()))
    return Outcome(visits, at_least - 1, is_exhaustive)


def widening(width: int, most: int, budget: Budget) -> Iterator[int]:
    """Ever greater widths for rounds of search. The last is as wide as the budget allows."""
    while not budget.is_spent:
        before = budget.left
        yield min(width, most)
        if width >= most:
            return
        affordable = _CAUTION * width * budget.left / max(before - budget.left, 1e-9)
        has_room_for_two = affordable >= 2 * _WIDENING * width
        width = width * _WIDENING if has_room_for_two else max(int(affordable), 2 * width)


def widest(space: Space, depth: int) -> int:
    """The width at which a beam of that depth fills the memory it may use."""
    return max(
        1, limits.MAX_BEAM_BYTES // (_STATE_BYTES + 16 * space.words + _HISTORY_BYTES * depth)
    )


def root_layer(vertex: int, ready: int, bits: list[int], words: int) -> Layer:
    first = np.array([[vertex], [ready], [0], [NONE]], np.int32)
    return Layer(first[0], first[1], bit_set(bits, words)[None], first[2], first[3])


def bit_set(bits: list[int], words: int) -> np.ndarray:
    result = np.zeros(words, np.int64)
    for bit in bits:
        result[bit >> 6] |= np.int64(1) << (bit & 63)
    return result


@step
def has_label(labels: np.ndarray, state: int, bit: int) -> bool:
    return labels[state, bit >> 6] >> (bit & 63) & 1 != 0


def _room_for(size: int) -> Candidates:
    vertex, ready, parent = np.empty((3, size), np.int32)
    return Candidates(vertex, ready, parent, np.empty(size))


def _keep_best(out: Candidates, cursor: Cursor, width: int) -> Cursor:
    # Only the value of the cut comes from np.partition, whose order differs between processors.
    dropped = cursor.filled - width
    ranks = np.partition(out.rank[: cursor.filled], dropped)
    floor = float(ranks[dropped])
    _compact(out, cursor.filled, floor, int(np.count_nonzero(ranks[dropped:] == floor)))
    return cursor._replace(filled=width, floor=floor)


@lean
def _compact(out: Candidates, filled: int, floor: float, ties: int) -> None:
    """Move to the front all that rank above the floor, and the first `ties` that are on it."""
    kept = 0
    for index in range(filled):
        rank = out.rank[index]
        out.vertex[kept], out.ready[kept] = out.vertex[index], out.ready[index]
        out.parent[kept], out.rank[kept] = out.parent[index], rank
        ties -= rank == floor
        kept += (rank > floor) | ((rank == floor) & (ties >= 0))


def _next_layer(space: Space, layer: Layer, out: Candidates, size: int) -> Layer:
    leaders, follower = np.empty((2, size), np.int32)
    labels = np.empty((size, space.words), np.int64)
    new = Layer(out.vertex[:size].copy(), out.ready[:size].copy(), labels, leaders, follower)
    table = np.full(2 << size.bit_length(), NONE, np.int32)
    groups = _group(new, out.parent, layer.labels, space.vertex_labels, table)
    return new._replace(leaders=leaders[:groups])


@lean
def _group(
    new: Layer, parent: np.ndarray, inherited: np.ndarray, added: np.ndarray, table: np.ndarray
) -> int:
    """Fill in the labels of new states and chain the equal ones. Returns how many groups."""
    labels, words, groups = new.labels, new.labels.shape[1], 0
    for state in range(len(new.vertex)):
        for word in range(words):
            labels[state, word] = inherited[parent[state], word]
        for column in range(2):
            bit = added[new.vertex[state], column]
            if bit != NONE:
                labels[state, bit >> 6] |= 1 << (bit & 63)
        place = _place_in(table, labels, state)
        leader = table[place]
        if leader == NONE:
            table[place], new.leaders[groups], new.follower[state] = state, state, NONE
            groups += 1
        else:
            new.follower[state], new.follower[leader] = new.follower[leader], state
    return groups


@step
def _place_in(table: np.ndarray, labels: np.ndarray, state: int) -> int:
    """Open addressing. Whole sets are compared, so a clash of hashes merges nothing."""
    mixed = 0
    for word in range(labels.shape[1]):
        mixed = (mixed ^ labels[state, word]) * 0x2545F4914F6CDD1D
        mixed = (mixed ^ mixed >> 32) * 0x2545F4914F6CDD1D
    place = mixed >> 32 & len(table) - 1
    while table[place] != NONE:
        difference = 0
        for word in range(labels.shape[1]):
            difference |= labels[state, word] ^ labels[table[place], word]
        if difference == 0:
            break
        place = place + 1 & len(table) - 1
    return place


def _trace(history: list[tuple[np.ndarray, np.ndarray]], state: int) -> list[int]:
    visits = []
    for vertex, parent in reversed(history):
        visits.append(int(vertex[state]))
        state = parent[state]
    return visits[::-1]
