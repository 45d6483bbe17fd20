"""The beam's view of a graph with stays, windows and walks.

A state ranks by its spare time, less the remoteness of the colors that it lacks. Without that
second term, a beam fills up with states that have put off the one far beach.
"""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.graph import NO_COLOR
from cptg.solvers.beam import (
    NONE,
    SLICE_WORK,
    Candidates,
    Cursor,
    Layer,
    bit_set,
    has_label,
    root_layer,
)
from cptg.solvers.route_timing import ANYWHERE, Problem, finish, hop, timed_route, wide
from cptg.solvers.tours.scheduling_bound import Jobs, jobs_of, latest_start, list_undone
from cptg.solvers.tours.survey import Survey


class Targets(NamedTuple):
    """The usable vertices in order of color, as the columns of small matrices."""

    vertex: np.ndarray
    color_first: np.ndarray  # by color: where its columns begin
    site_bit: np.ndarray  # NONE unless the site is tracked
    stay: np.ndarray
    closes: np.ndarray
    least: np.ndarray  # [tail, column]
    walk: np.ndarray
    leave_by: np.ndarray  # scratch, by color: when its visit must be over
    handicap: np.ndarray  # scratch, by color: the remoteness that is left after it
    due: np.ndarray  # scratch: the latest arrival that is of use
    arrival: np.ndarray  # scratch: the earliest arrival from a group, and from which state
    parent: np.ndarray


class TourSpace:
    """Paths that use no color and no tracked site twice. Other sites may repeat.

    Each tracked site splits states that would be equal, so only those that matter are tracked.
    The space holds every valid path all the same, and what is impossible in it is impossible.
    """

    def __init__(self, problem: Problem, survey: Survey) -> None:
        self.problem, self.survey = problem, survey
        color, usable = problem.vertices.color, survey.usable
        self._first_jobs, self.jobs = jobs_of(problem, survey)
        self.root_colors = sum(
            end != ANYWHERE and int(color[end]) != NO_COLOR for end in (problem.start, problem.end)
        )
        self.vertex_labels = np.full((len(color), 2), NONE, np.int32)
        self.vertex_labels[:, 0] = color
        self._bits = len(survey.color_is_required)
        self._required = np.flatnonzero(survey.color_is_required).tolist()
        self._ready = int(timed_route(problem, [])[0].ready[0])
        due, arrival, parent, site_bit = np.full((4, len(usable)), NONE, np.int32)
        leave_by, handicap = np.empty((2, self._bits), np.int64)
        self._targets = Targets(
            usable,
            np.searchsorted(color[usable], np.arange(self._bits + 1)),
            site_bit,
            problem.vertices.stay[usable],
            survey.closes[usable].astype(np.int32),
            survey.least.take(usable, axis=1),
            survey.walk.take(usable, axis=1),
            leave_by,
            handicap,
            due,
            arrival,
            parent,
        )
        for site in np.flatnonzero(survey.site_is_required).tolist():
            self._required.append(self.track(site))

    @property
    def words(self) -> int:
        return self._bits // 64 + 1

    def track(self, site: int) -> int:
        """Give a site a label of its own, so that no path has it twice."""
        self.vertex_labels[self.problem.vertices.site == site, 1] = self._bits
        self._targets.site_bit[:] = self.vertex_labels[self._targets.vertex, 1]
        self._bits += 1
        return self._bits - 1

    def upper_bound(self) -> int:
        """The most colors whose shortest stays and hops fit, or -1 if the required ones do not."""
        count = len(self.jobs.color)
        for spare in range(count + 1):
            if latest_start(self._first_jobs, count, NONE, spare) >= self._ready:
                return self.root_colors + count - spare
        return -1

    def root(self) -> Layer:
        return root_layer(self.problem.start, self._ready, [], self.words)

    def expand(
        self, layer: Layer, colors: int, at_least: int, out: Candidates, cursor: Cursor
    ) -> Cursor:
        more = max(at_least - colors - 1, 0)
        return Cursor(*_expand(self.problem, self._targets, self.jobs, layer, more, out, cursor))

    def finisher(self, layer: Layer) -> int:
        return _finisher(self.problem, layer, bit_set(self._required, self.words))


@lean
def _finisher(problem: Problem, layer: Layer, required: np.ndarray) -> int:
    """Of the states that have every required label, the first to be done at the end."""
    best, best_time = NONE, problem.deadline + 1
    for state in range(len(layer.vertex)):
        missing = 0
        for word in range(len(required)):
            missing |= required[word] & ~layer.labels[state, word]
        vertex, ready = wide(layer.vertex[state]), wide(layer.ready[state])
        if missing == 0 and ready < best_time and max(vertex, problem.end) != ANYWHERE:
            arrival = hop(problem.arcs, vertex, problem.end, ready)[1]
            time = finish(problem.vertices, problem.end, arrival)
            if time < best_time:
                best, best_time = state, time
    return best


@lean
def _expand(
    problem: Problem,
    targets: Targets,
    jobs: Jobs,
    layer: Layer,
    more: int,
    out: Candidates,
    cursor: Cursor,
) -> tuple[int, int, float, int]:
    """Expand whole groups. Equal successors come from one group, so they meet here."""
    group, filled, floor, work = cursor.group, cursor.filled, cursor.floor, 0
    columns = len(targets.vertex)
    while group < len(layer.leaders) and filled + columns <= len(out.rank) and work < SLICE_WORK:
        leader = wide(layer.leaders[group])
        work += _set_due(targets, jobs, layer, leader, more, floor)
        work += _reach(problem, targets, layer, leader)
        for column in range(columns):
            arrival, vertex = wide(targets.arrival[column]), targets.vertex[column]
            if arrival <= targets.due[column]:
                ready = finish(problem.vertices, vertex, arrival)
                color, bit = problem.vertices.color[vertex], wide(targets.site_bit[column])
                spare = targets.leave_by[color] - ready
                rank = spare - targets.handicap[color]
                is_new = bit == NONE or not has_label(layer.labels, leader, bit)
                if is_new and spare >= 0 and rank > floor:
                    out.vertex[filled], out.ready[filled] = vertex, ready
                    out.parent[filled], out.rank[filled] = targets.parent[column], rank
                    filled += 1
                work += 5
        group += 1
    return group, filled, floor, work


@step
def _set_due(
    targets: Targets, jobs: Jobs, layer: Layer, leader: int, more: int, floor: float
) -> int:
    """How late each target may be reached, if `more` colors are to follow it. Returns work."""
    undone, remoteness = list_undone(jobs, layer.labels, leader), 0
    spare = undone - 1 - more
    for column in range(len(targets.due)):
        targets.due[column] = -NEVER
    for index in range(undone):
        remoteness += jobs.remoteness[jobs.undone[index]]
    for index in range(undone):
        job = jobs.undone[index]
        color = jobs.color[job]
        leave_by = targets.leave_by[color] = latest_start(jobs, undone, job, spare)
        handicap = targets.handicap[color] = remoteness - jobs.remoteness[job]
        margin = wide(max(floor + handicap, 0.0))
        for column in range(targets.color_first[color], targets.color_first[color + 1]):
            due = min(leave_by - margin - targets.stay[column], targets.closes[column])
            targets.due[column] = max(due, -NEVER)
    return len(targets.due) + undone * undone * (spare + 2) // 2


@step
def _reach(problem: Problem, targets: Targets, layer: Layer, leader: int) -> int:
    """The earliest arrival at each target from any state of a group. Returns work."""
    arrival, parent, columns, work = targets.arrival, targets.parent, len(targets.vertex), 0
    for column in range(columns):
        arrival[column] = targets.due[column] + 1
    state = leader
    while state != NONE:  # walks first: this loop is vectorised, and spares most link searches
        walk, ready = targets.walk[layer.vertex[state]], layer.ready[state]
        for column in range(columns):
            on_foot = np.int32(ready + walk[column])
            parent[column] = np.int32(state) if on_foot < arrival[column] else parent[column]
            arrival[column] = min(arrival[column], on_foot)
        state, work = layer.follower[state], work + 10 + columns // 8
    state = leader if len(problem.arcs.departs) else NONE
    while state != NONE:
        tail, ready = wide(layer.vertex[state]), wide(layer.ready[state])
        least = targets.least[tail]
        for column in range(columns):
            if ready + least[column] < arrival[column]:
                by_link = hop(problem.arcs, tail, targets.vertex[column], ready)[1]
                if by_link < arrival[column]:
                    arrival[column], parent[column] = by_link, state
                work += 40
        state, work = layer.follower[state], work + columns // 2
    return work
