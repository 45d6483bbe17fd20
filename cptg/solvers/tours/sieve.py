"""Which vertices lie on any path with so many colors? Exact, and quicker than a full beam.

A set of labels has one row of times, a column for each vertex, so the processor works on many
vertices at once. The pass forwards finds when each visit can be over, and the pass backwards when
it must be. Those last times prune the sieve of any finer graph: one in which each vertex is a
part of a survivor, and no hop is faster.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from cptg import limits
from cptg.graph import DenseArcs, Goal, TemporalGraph
from cptg.graph.arrays import always_open
from cptg.solvers.beam import NONE
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import problem_of, timed_route
from cptg.solvers.tours.scheduling_bound import jobs_of
from cptg.solvers.tours.sieve_passes import DEAD, Columns, Rows, Scratch, grow, prune
from cptg.solvers.tours.survey import survey_of

LABELS = 62  # colors count up from bit 0, and tracked sites down from here
_LANES = 32
_LEAST_WORK_PER_SET = 300


class Coarser(NamedTuple):
    sieve: "Sieve"
    parent: np.ndarray  # by vertex of the finer graph


class Sieve:
    """A site may come twice unless it is required or tracked. The ends must have no color."""

    def __init__(
        self, graph: TemporalGraph, goal: Goal, at_least: int, tracked: Sequence[int] = ()
    ) -> None:
        """A finer sieve must track the same sites in the same order, and may add others."""
        self._problem = problem = problem_of(graph, goal)
        self._at_least = at_least
        survey = survey_of(graph, goal, problem)
        self._jobs = jobs_of(problem, survey)[1]
        color, site = graph.vertices.color.astype(np.int64), graph.vertices.site
        label = 1 << color.clip(min=0)
        required = sum(1 << int(c) for c in np.flatnonzero(survey.color_is_required))
        sites = [*goal.required_sites, *tracked]
        for number, one in enumerate(sites):
            label[site == one] |= 1 << LABELS - number
            required |= (one in goal.required_sites) << LABELS - number
        self._tracked_bits = LABELS - np.arange(len(goal.required_sites), len(sites))
        self._known_labels = int(np.bitwise_or.reduce(label))
        usable = survey.usable[np.argsort(label[survey.usable], kind="stable")]
        kinds, kind_first = np.unique(label[usable], return_index=True)
        vertex = np.append(usable, problem.start)
        self._width = -(-len(vertex) // _LANES) * _LANES
        block = np.ix_(vertex, usable)
        walk, least = self._padded(survey.walk[block]), self._padded(survey.least[block])
        self._columns = Columns(
            vertex,
            kinds,
            np.append(kind_first, len(usable)),
            required,
            graph.vertices.stay[usable].astype(np.int64),
            survey.opens[usable] - problem.begin,
            survey.closes[usable] - problem.begin,
            walk,
            walk.T.copy(),
            least,
        )
        self._leeway = np.zeros_like(walk)
        sources, reached = np.empty((2, self._width), np.uint16)
        self._scratch = Scratch(
            sources, reached, np.empty(self._width, np.int64), np.empty((1, 1), np.int64)
        )
        self._layers: list[Rows] = []
        self.survivors = np.zeros(len(color), bool)

    @staticmethod
    def can_hold(graph: TemporalGraph, goal: Goal, tracked: int) -> bool:
        labels = len(graph.palette) + len(goal.required_sites) + tracked
        return labels <= LABELS and goal.deadline - goal.begin < DEAD - 1

    def run(self, budget: Budget, coarser: Coarser | None = None) -> Self | None:
        """None if the work or the memory runs out."""
        most = min(budget.work / _LEAST_WORK_PER_SET, limits.MAX_BEAM_BYTES / 2 / self._width)
        room = self._room(max(int(most), 1))
        layers = [self._root()]
        while len(layers[-1].labels):
            grown = self._grown(layers[-1], len(layers), room, coarser, budget)
            if grown is None:
                return None
            layers.append(grown)
            room = Rows(room.labels[len(grown.labels) :], room.times[len(grown.labels) :])
        self._layers = [layers.pop()]
        while layers:
            self._layers.insert(0, self._pruned(layers.pop(), len(layers), budget))
        is_alive = (np.concatenate([rows.times for rows in self._layers]) != DEAD).any(axis=0)
        usable = self._columns.vertex[:-1]
        self.survivors[usable] = is_alive[: len(usable)]
        return self

    @property
    def has_path(self) -> bool:
        return len(self._layers[0].labels) > 0

    def first_visits(self) -> tuple[np.ndarray, np.ndarray]:
        """Each way to begin a path, as far as the `at_least`-th visit: whether it has each color,
        and whether it has each tracked site.
        """
        labels = self._layers[min(self._at_least, len(self._layers) - 1)].labels[:, np.newaxis]
        return labels >> np.arange(LABELS) & 1 == 1, labels >> self._tracked_bits & 1 == 1

    def leeway(self) -> np.ndarray:
        """By tail and head: no path has a hop between them that takes so long."""
        leeway = np.zeros((len(self.survivors),) * 2, np.int32)
        usable = self._columns.vertex[:-1]
        leeway[np.ix_(usable, usable)] = self._leeway[: len(usable), : len(usable)]
        return leeway

    def path(self) -> list[int]:
        """The visits of one surviving path: at each step, the one that is over soonest."""
        itself = Coarser(self, np.arange(len(self.survivors)))
        rows, visits = self._root(), list[int]()
        while True:
            room = self._room(len(self._columns.kind) + 1)
            grown = self._grown(rows, len(visits) + 1, room, itself, Budget())
            if grown is None or not len(grown.labels):
                return visits
            row, column = divmod(int(grown.times.argmin()), self._width)
            visits.append(int(self._columns.vertex[column]))
            rows = self._single(grown.labels[row], column, grown.times[row, column])

    def _grown(
        self, rows: Rows, size: int, room: Rows, coarser: Coarser | None, budget: Budget
    ) -> Rows | None:
        """The sets of that size, written into `room`."""
        within, parent, known = self._room(0), np.zeros(0, np.int64), 0
        if coarser:
            sieve = coarser.sieve
            within, known = sieve._layers[min(size, len(sieve._layers) - 1)], sieve._known_labels
            column_of = np.full(len(sieve.survivors) + 1, NONE)
            column_of[sieve._columns.vertex] = np.arange(len(sieve._columns.vertex))
            parent = column_of[coarser.parent[self._columns.vertex[:-1]]]
        slots = 1 << (5 * len(rows.labels) + 4000).bit_length()
        while True:
            count, work = grow(
                self._problem,
                self._columns,
                self._jobs,
                self._scratch,
                rows,
                max(self._at_least - size, 0),
                (within, parent, known),
                np.zeros((slots, 3), np.int64),
                room,
                float(budget.work),
            )
            budget.work -= work
            if budget.is_spent or count == len(room.labels):
                return None
            if count != NONE:
                return Rows(room.labels[:count], room.times[:count])
            slots *= 4

    def _pruned(self, rows: Rows, size: int, budget: Budget) -> Rows:
        """Those sets that lead to a whole path, sorted, with the latest times that do."""
        is_alive = np.zeros(len(rows.labels), bool)
        budget.work -= prune(
            self._problem,
            self._columns,
            self._scratch,
            rows,
            self._layers[0],
            size >= self._at_least,
            is_alive,
            self._leeway,
        )
        alive = np.flatnonzero(is_alive)
        alive = alive[np.argsort(rows.labels[alive])]
        return Rows(rows.labels[alive], rows.times[alive])

    def _root(self) -> Rows:
        ready = min(timed_route(self._problem, [])[0].ready[0] - self._problem.begin, DEAD)
        return self._single(0, len(self._columns.vertex) - 1, ready)

    def _single(self, labels: int, column: int, ready: int) -> Rows:
        times = np.full((1, self._width), DEAD, np.uint16)
        times[0, column] = ready
        return Rows(np.array([labels], np.int64), times)

    def _room(self, sets: int) -> Rows:
        return Rows(np.empty(sets, np.int64), np.empty((sets, self._width), np.uint16))

    def _padded(self, hops: np.ndarray) -> np.ndarray:
        matrix = np.full((self._width, self._width), DEAD, np.uint16)
        matrix[: len(hops), : hops.shape[1]] = hops.clip(max=DEAD)
        return matrix


@cache
def warm_up() -> None:
    zeros = np.zeros((2, 2))
    graph = TemporalGraph.from_matrices(
        always_open(np.arange(2), zeros[0]), DenseArcs(zeros, zeros, zeros, zeros, zeros)
    )
    Sieve(graph, Goal(deadline=1), 1).run(Budget(1e4))
