"""The sieve's two passes over one layer. Times are 16 bits, in seconds since the begin."""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean, step
from cptg.solvers.beam import NONE
from cptg.solvers.route_timing import (
    Problem,
    finish,
    first_at_least,
    hop,
    latest_arrival,
    latest_departure,
    wide,
)
from cptg.solvers.tours.scheduling_bound import Jobs, latest_start, list_undone

DEAD = 65_535
_LABELS, _ROW, _LEAVE_BY = range(3)  # of a slot


class Columns(NamedTuple):
    """The usable vertices in order of their labels, then the start."""

    vertex: np.ndarray
    kind: np.ndarray  # each distinct pair of a color's bit and a site's
    kind_first: np.ndarray
    required: int  # the labels that a whole path has
    stay: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    walk: np.ndarray  # [tail, head]
    walk_into: np.ndarray  # [head, tail]
    least: np.ndarray  # [tail, head]: no hop is faster, whatever its links say


class Rows(NamedTuple):
    labels: np.ndarray  # by row: a bit set
    times: np.ndarray  # [row, column]: when a last visit there is over, or DEAD


class Scratch(NamedTuple):
    sources: np.ndarray  # by column
    reached: np.ndarray
    live: np.ndarray  # a list of columns
    labels: np.ndarray  # one bit set


@lean
def grow(
    problem: Problem,
    columns: Columns,
    jobs: Jobs,
    scratch: Scratch,
    rows: Rows,
    more: int,
    coarser: tuple[Rows, np.ndarray, int],
    slots: np.ndarray,
    out: Rows,
    most_work: float,
) -> tuple[int, int]:
    """Add a visit to each set, so that `more` others may still follow it.

    Returns the number of new sets, or NONE if `slots` is too small, and the work done.
    """
    within, parent, known_labels = coarser
    count = seen = work = 0
    for row in range(len(rows.labels)):
        if work > most_work:
            break
        times = rows.times[row]
        live = _spread(times, columns.walk, scratch)
        # Whichever visit is added, no more time is left than if the best one to drop were dropped.
        at_most = _leave_by(problem, jobs, scratch, rows.labels[row], more)
        work += (live // 16 + 2) * len(times) + 200
        for kind in range(len(columns.kind)):
            if rows.labels[row] & columns.kind[kind]:
                continue
            labels, above, slot = rows.labels[row] | columns.kind[kind], wide(NONE), wide(NONE)
            if known_labels:
                above = _row_of(within, labels & known_labels)
                if above == NONE:
                    continue
            leave_by = DEAD - 1 if columns.kind[kind] & columns.required else at_most
            for column in range(columns.kind_first[kind], columns.kind_first[kind + 1]):
                limit, arrival = leave_by, wide(scratch.reached[column])
                if above != NONE:
                    latest = wide(within.times[above, parent[column]])
                    limit = -1 if latest == DEAD else min(limit, latest)
                due = min(limit - columns.stay[column], columns.closes[column])
                if due < columns.opens[column]:
                    continue
                if len(problem.arcs.departs):
                    arrival = _by_links(
                        problem, columns, times, scratch.live[:live], column, arrival, due
                    )
                    work += 2 * live
                if arrival > due:
                    continue
                if slot == NONE:
                    slot = _place_in(slots, labels)
                    if slots[slot, _LABELS] == 0:
                        seen, work = seen + 1, work + 150
                        if 4 * seen > 3 * len(slots):
                            return NONE, work
                        slots[slot, _LABELS], slots[slot, _ROW] = labels, NONE
                        slots[slot, _LEAVE_BY] = _leave_by(problem, jobs, scratch, labels, more)
                    leave_by = slots[slot, _LEAVE_BY]
                vertex = columns.vertex[column]
                over = finish(problem.vertices, vertex, problem.begin + arrival) - problem.begin
                if over <= min(limit, leave_by):
                    if slots[slot, _ROW] == NONE:
                        if count == len(out.labels):
                            return count, work
                        slots[slot, _ROW], out.labels[count], count = count, labels, count + 1
                        _fill(out.times[count - 1])
                    out.times[slots[slot, _ROW], column] = over
    return count, work


@step
def _leave_by(problem: Problem, jobs: Jobs, scratch: Scratch, labels: int, more: int) -> int:
    """The latest time at which `more` visits may still follow a set's."""
    scratch.labels[0, 0] = labels
    undone = list_undone(jobs, scratch.labels, wide(0))
    return latest_start(jobs, undone, wide(NONE), undone - more) - problem.begin


@step
def _by_links(
    problem: Problem,
    columns: Columns,
    times: np.ndarray,
    tails: np.ndarray,
    head: int,
    arrival: int,
    due: int,
) -> int:
    """The arrival on foot, lowered by any link that is in time."""
    for tail in tails:
        at_best = wide(times[tail]) + wide(columns.least[tail, head])
        if at_best < min(arrival, due + 1):
            ready = problem.begin + wide(times[tail])
            by_link = hop(problem.arcs, columns.vertex[tail], columns.vertex[head], ready)[1]
            arrival = min(arrival, max(by_link - problem.begin, at_best))
    return arrival


@lean
def prune(
    problem: Problem,
    columns: Columns,
    scratch: Scratch,
    rows: Rows,
    larger: Rows,
    is_enough: bool,
    is_alive: np.ndarray,
    leeway: np.ndarray,
) -> int:
    """Replace each time by the latest that leads on to `larger`, or to the end. Returns work.

    `leeway[tail, head]` rises to one more than the longest that the hop may take.
    """
    work, horizon = 0, problem.deadline - problem.begin
    end_due = latest_arrival(problem.vertices, problem.end, problem.deadline)
    for row in range(len(rows.labels)):
        times, labels = rows.times[row], rows.labels[row]
        goes_on, may_end = False, is_enough and labels & columns.required == columns.required
        _fill(scratch.sources)  # counted back from the deadline, so that lower is better
        for kind in range(len(columns.kind)):
            is_new = labels & columns.kind[kind] == 0
            after = _row_of(larger, labels | columns.kind[kind]) if is_new else wide(NONE)
            for column in range(columns.kind_first[kind], columns.kind_first[kind + 1]):
                if after == NONE:
                    break
                if larger.times[after, column] != DEAD:
                    leave_by = problem.begin + wide(larger.times[after, column])
                    due = latest_arrival(problem.vertices, columns.vertex[column], leave_by)
                    scratch.sources[column], goes_on = min(problem.deadline - due, DEAD), True
        work += 60
        if not (goes_on or may_end):
            continue
        live = _spread(scratch.sources, columns.walk_into, scratch)
        work += (live // 16 + 3) * len(times)
        for column in range(len(columns.vertex)):
            if times[column] == DEAD:
                continue
            latest, vertex = horizon - wide(scratch.reached[column]), columns.vertex[column]
            for index in range(live if len(problem.arcs.departs) else 0):
                head = scratch.live[index]
                due = horizon - wide(scratch.sources[head])
                at_best = due - wide(columns.least[column, head])
                if at_best > max(latest, wide(times[column]) - 1):
                    due += problem.begin
                    by_link = latest_departure(problem.arcs, vertex, columns.vertex[head], due)
                    latest = max(latest, min(by_link - problem.begin, at_best))
                    work += 20
                work += 1
            if may_end:
                to_end = latest_departure(problem.arcs, vertex, problem.end, end_due)
                latest = max(latest, to_end - problem.begin)
            if latest >= times[column]:
                is_alive[row] = True
                _widen(leeway[column], scratch.sources, np.uint16(horizon + 1 - times[column]))
            times[column] = latest if latest >= times[column] else DEAD
    return work


@step
def _spread(times: np.ndarray, hops: np.ndarray, scratch: Scratch) -> int:
    """Fill `reached` with the least time plus hop, list the live columns, and count them."""
    reached, live = scratch.reached, 0
    _fill(reached)
    for source in range(len(times)):
        scratch.live[live] = source
        live += times[source] != DEAD
    for index in range(live):
        time, from_here = times[scratch.live[index]], hops[scratch.live[index]]
        room = np.uint16(DEAD - time)
        for column in range(len(reached)):
            reached[column] = min(reached[column], np.uint16(min(from_here[column], room) + time))
    return live


@step
def _widen(leeway: np.ndarray, needed: np.ndarray, left: np.uint16) -> None:
    for head in range(len(leeway)):
        leeway[head] = max(leeway[head], np.uint16(left - min(needed[head], left)))


@step
def _fill(times: np.ndarray) -> None:
    for column in range(len(times)):
        times[column] = DEAD


@step
def _row_of(rows: Rows, labels: int) -> int:
    """In rows that are sorted."""
    row = first_at_least(rows.labels, wide(0), len(rows.labels), labels)
    return row if row < len(rows.labels) and rows.labels[row] == labels else wide(NONE)


@step
def _place_in(slots: np.ndarray, labels: int) -> int:
    place = (labels ^ labels >> 31) * 0x2545F4914F6CDD1D >> 32 & len(slots) - 1
    while slots[place, _LABELS] != 0 and slots[place, _LABELS] != labels:
        place = place + 1 & len(slots) - 1
    return place
