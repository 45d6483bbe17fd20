"""Colorful temporal paths by algebra, after the idea of Thejaswi, Gionis and Lauri.

Each walk of k vertices is a product in GF(2^16): a random number for each of its edges, and for
each vertex the sum of its color's random numbers over a set of labels. Added up over all 2^k sets,
a walk leaves a determinant with a row for each vertex, which is zero if a color repeats. So a sum
that is not zero proves a colorful path, and a zero is wrong with a chance of at most 2k / 2^16.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from cptg.compiled import THREADS, in_parallel, lean, step
from cptg.graph import TemporalGraph
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import ANYWHERE

FIELD_SIZE = 1 << 16
TRIALS = 2  # before a "no"
STEPS_PER_SECOND = 1.5e9  # roughly, on two cores; a step is one product for one set of labels
MOST_BYTES = 1 << 30

# A word holds four elements, and a block of words those of 128 sets of labels.
_LANE_LABELS = 7
_WORDS = 32
_ONES = 0x0001_0001_0001_0001
_MODULUS = 0x002D  # x^16 = x^5 + x^3 + x^2 + 1, which is primitive
_SLICE_STEPS = 5e7
_NO_WALK = -(1 << 30)


class Arcs(NamedTuple):
    """In order of time."""

    tail: np.ndarray
    head: np.ndarray
    tick: np.ndarray

    def where(self, rows: np.ndarray) -> "Arcs":
        return Arcs(*(column[rows] for column in self))


class Question(NamedTuple):
    """Is there a colorful path of `size` vertices? It holds the arcs that could be on one."""

    size: int
    arcs: Arcs
    turns: np.ndarray  # by arc: the first and the last position that its tail could have
    color: np.ndarray
    start: int
    end: int

    @property
    def steps(self) -> float:
        products = int((self.turns[:, 1] - self.turns[:, 0] + 2).sum())
        return products * 2.0 ** min(max(self.size, _LANE_LABELS), 200)

    @property
    def bytes(self) -> int:
        return THREADS * 2 * len(self.color) * self.size * _WORDS * 8


class OutOfTime(Exception):
    """The budget ended before the sum was complete."""


class Sieve:
    def __init__(self, graph: TemporalGraph, start: int, end: int, seed: int) -> None:
        assert graph.timed_edges is not None
        tail, head, tick = graph.timed_edges[:3]
        if not graph.directed:
            tail, head = (np.column_stack(ends).ravel() for ends in ((tail, head), (head, tail)))
            tick = tick.repeat(2)
        self.color = np.array(graph.vertices.color, np.int32)
        arcs = Arcs(*(np.array(column, np.int32) for column in (tail, head, tick)))
        self.arcs = arcs.where(self.color[tail] != self.color[head])
        self.start, self.end, self._rng = start, end, np.random.default_rng(seed)
        before, after = self._walks(self.arcs, end)
        self.bound = min(len(graph.palette), int((before + after).max(initial=1)))

    def question(self, size: int) -> Question:
        return self._question(size, self.arcs, self.end)

    def last_arc(self, question: Question, budget: Budget) -> int | None:
        """An arc on which such a path certainly ends. None: there is very probably no path."""
        for _ in range(TRIALS if len(question.turns) else 0):
            if len(ends := np.flatnonzero(self._sums(question, budget))):
                return int(ends[0])
        return None

    def path(self, question: Question, arc: int, budget: Budget) -> list[int]:
        """Arc by arc from its end. Each question is half the work of the one before."""
        path = [int(question.arcs.head[arc])]
        while True:
            arcs, used = question.arcs, self.color[path[-1]]
            path.append(int(arcs.tail[arc]))
            if question.size == 2:
                return path[::-1]
            is_left = (self.color[arcs.tail] != used) & (self.color[arcs.head] != used)
            earlier = arcs.where(is_left & (arcs.tick < arcs.tick[arc]))
            question = self._question(question.size - 1, earlier, path[-1])
            while (found := self.last_arc(question, budget)) is None:
                pass  # the path exists, so only the random numbers were unlucky
            arc = found

    def _walks(self, arcs: Arcs, end: int) -> tuple[np.ndarray, np.ndarray]:
        """By arc, the most vertices of a walk up to its tail, and of one from its head on."""

        def longest(
            tail: np.ndarray, head: np.ndarray, tick: np.ndarray, origin: int
        ) -> np.ndarray:
            known = np.full(len(self.color), 1 if origin == ANYWHERE else _NO_WALK, np.int32)
            known[origin] = 1
            found = np.empty(len(tail), np.int32)
            tail, head, tick = map(np.ascontiguousarray, (tail, head, tick))
            _longest_walks(tail, head, tick, known, found)
            return found.astype(np.int64)

        backwards = longest(arcs.head[::-1], arcs.tail[::-1], arcs.tick[::-1], end)
        return longest(*arcs, self.start), backwards[::-1]

    def _question(self, size: int, arcs: Arcs, end: int) -> Question:
        before, after = self._walks(arcs, end)
        may_end = (arcs.head == end) | (end == ANYWHERE)
        turns = np.column_stack([(size - after).clip(1), before.clip(max=size - 2 + may_end)])
        useful = turns[:, 0] <= turns[:, 1]
        return Question(size, arcs.where(useful), turns[useful], self.color, self.start, end)

    def _sums(self, question: Question, budget: Budget) -> np.ndarray:
        """By arc, the sum over all sets of labels of the walks that end with it."""
        labels = max(question.size, _LANE_LABELS)
        by_color = self._rng.integers(
            FIELD_SIZE, size=(self.color.max() + 1, labels), dtype=np.uint16
        )
        by_color[:, question.size :] = 0
        by_arc = self._rng.integers(FIELD_SIZE, size=(len(question.turns), 1), dtype=np.uint16)
        starts = by_color[self.color]
        if question.start != ANYWHERE:
            starts[np.arange(len(starts)) != question.start] = 0
        factors = _times(by_arc, by_color[self.color[question.arcs.head]])
        work = partial(_sum_share, question, starts, factors, budget)
        shares = in_parallel(work, range(THREADS))
        return np.bitwise_xor.reduce(np.hstack(shares).view(np.uint16), axis=1)


def _sum_share(
    question: Question, starts: np.ndarray, factors: np.ndarray, budget: Budget, thread: int
) -> np.ndarray:
    sets = np.arange(1 << _LANE_LABELS)
    has_label = sets >> np.arange(_LANE_LABELS)[:, np.newaxis] & 1
    masks = np.vstack([has_label, sets < 1 << min(question.size, _LANE_LABELS)]) * (FIELD_SIZE - 1)
    masks = masks.astype(np.uint16).view(np.uint64)
    walks, fresh = np.zeros((2, len(starts), question.size + 1, _WORDS), np.uint64)
    sums, powers = np.zeros(len(factors), np.uint64), np.zeros((16, _WORDS), np.uint64)
    blocks = 1 << max(question.size - _LANE_LABELS, 0)
    for block in range(thread, blocks, THREADS):
        _begin(starts, block, masks, walks)
        for first, last in _slices(question):
            if budget.is_spent:
                raise OutOfTime
            arcs, turns = question.arcs, question.turns
            _extend(arcs, turns, factors, first, last, block, masks, powers, walks, fresh, sums)
    return sums[:, np.newaxis]


def _slices(question: Question) -> Iterator[tuple[int, int]]:
    """Runs of whole ticks, between which the clock is read."""
    ticks, first = question.arcs.tick, 0
    length = int(_SLICE_STEPS / question.size) >> _LANE_LABELS
    while first < len(ticks):
        last = int(ticks.searchsorted(ticks[min(first + length, len(ticks) - 1)], "right"))
        yield first, last
        first = last


def _times(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    product = np.zeros(np.broadcast_shapes(one.shape, other.shape), np.uint16)
    for bit in range(16):
        product ^= other * (one >> bit & 1)
        other = other << 1 ^ (other >> 15) * _MODULUS
    return product


@cache
def warm_up() -> None:
    graph = TemporalGraph.from_edges([(0, 1, 0), (1, 2, 1)], {0: 0, 1: 1, 2: 2})
    sieve = Sieve(graph, ANYWHERE, ANYWHERE, 0)
    sieve.last_arc(sieve.question(3), Budget())


@lean
def _longest_walks(
    tail: np.ndarray, head: np.ndarray, tick: np.ndarray, known: np.ndarray, found: np.ndarray
) -> None:
    first = 0
    for arc in range(len(tail)):
        found[arc] = known[tail[arc]]
        if arc + 1 == len(tail) or tick[arc + 1] != tick[arc]:
            for done in range(first, arc + 1):
                known[head[done]] = max(known[head[done]], found[done] + 1)
            first = arc + 1


@step
def _over_sets(numbers: np.ndarray, block: int, masks: np.ndarray, out: np.ndarray) -> None:
    """For each set of a block, the sum of its labels' numbers."""
    shared = np.uint64(0)
    for label in range(_LANE_LABELS, len(numbers)):
        shared ^= np.uint64(numbers[label] * (block >> (label - _LANE_LABELS) & 1))
    for word in range(_WORDS):
        out[word] = shared * np.uint64(_ONES)
    for label in range(_LANE_LABELS):
        spread = np.uint64(numbers[label]) * np.uint64(_ONES)
        for word in range(_WORDS):
            out[word] ^= spread & masks[label, word]


@lean
def _begin(starts: np.ndarray, block: int, masks: np.ndarray, walks: np.ndarray) -> None:
    for vertex in range(len(walks)):
        for size in range(walks.shape[1]):
            for word in range(_WORDS):
                walks[vertex, size, word] = 0
        _over_sets(starts[vertex], block, masks, walks[vertex, 1])
        for word in range(_WORDS):
            walks[vertex, 1, word] &= masks[_LANE_LABELS, word]


@lean
def _extend(
    arcs: Arcs,
    turns: np.ndarray,
    factors: np.ndarray,
    first: int,
    last: int,
    block: int,
    masks: np.ndarray,
    powers: np.ndarray,
    walks: np.ndarray,
    fresh: np.ndarray,
    sums: np.ndarray,
) -> None:
    """`walks[v, n]` sums the walks of n vertices that reach v. A tick's are added when it ends."""
    ones, whole = np.uint64(_ONES), walks.shape[1] - 1
    for arc in range(first, last):
        _over_sets(factors[arc], block, masks, powers[0])
        for bit in range(1, 16):
            for word in range(_WORDS):
                top = powers[bit - 1, word] >> np.uint64(15) & ones
                doubled = (powers[bit - 1, word] ^ top << np.uint64(15)) << np.uint64(1)
                powers[bit, word] = doubled ^ _filled(top) & ones * np.uint64(_MODULUS)
        for turn in range(turns[arc, 0], turns[arc, 1] + 1):
            _add_product(walks[arcs.tail[arc], turn], powers, fresh[arcs.head[arc], turn + 1])
        if turns[arc, 1] + 1 == whole:
            for word in range(_WORDS):
                sums[arc] ^= fresh[arcs.head[arc], whole, word]
                fresh[arcs.head[arc], whole, word] = 0
        if arc + 1 == last or arcs.tick[arc + 1] != arcs.tick[arc]:
            for done in range(first, arc + 1):
                for turn in range(turns[done, 0] + 1, turns[done, 1] + 2):
                    _move(fresh[arcs.head[done], turn], walks[arcs.head[done], turn])
            first = arc + 1


@step
def _filled(bits: np.uint64) -> np.uint64:
    """Each element's lowest bit, copied to all of its sixteen."""
    return (bits << np.uint64(16)) - bits


@step
def _add_product(row: np.ndarray, powers: np.ndarray, out: np.ndarray) -> None:
    for word in range(len(row)):
        product = np.uint64(0)
        for bit in range(16):
            product ^= _filled(row[word] >> np.uint64(bit) & np.uint64(_ONES)) & powers[bit, word]
        out[word] ^= product


@step
def _move(source: np.ndarray, target: np.ndarray) -> None:
    for word in range(len(source)):
        target[word] ^= source[word]
        source[word] = 0
