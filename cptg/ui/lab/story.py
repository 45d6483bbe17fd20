"""A run of CTPLS and of `best` as steps, each with a line on what it changed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cptg.solvers import Found, Move
from cptg.ui.lab.subjects import Subject
from cptg.ui.lab.timeline import Interval, TimedPath


class Step(NamedTuple):
    title: str
    line: str  # plain text
    path: TimedPath = TimedPath()
    added: Sequence[int] = ()
    interval: Interval | None = None  # of a greedy step...
    origin: int | None = None  # ...and the vertex that it goes on from
    former: TimedPath | None = None  # the path that a local move reroutes


def intervals_of(found: Found) -> list[Interval]:
    return [move.interval for move in found.moves if move.kind == "interval" and move.interval]


def story(subject: Subject) -> list[Step]:
    ctpls, best = subject.found("ctpls"), subject.found("best")
    opening = (
        f"For {_colors(subject.color_count)}, CTPLS cuts time into equal intervals, here "
        f"{len(intervals_of(ctpls))}. Its greedy step takes one link in each."
    )
    steps = [Step("The intervals", opening), *_moves(subject, ctpls)]
    ending = Step(
        "CTPLS is done", "No LS1 or LS2 move applies, so this is its answer.", steps[-1].path
    )
    new = [vertex for vertex in best.vertices if vertex not in ctpls.vertices]
    line = f"{_gain(subject, ctpls, best)} {proof(best)}"
    return [
        *steps,
        ending,
        Step("What best adds", line, TimedPath(best.vertices, best.begins), new),
    ]


def proof(found: Found) -> str:
    if found.upper_bound < 0:
        return "No path in this graph meets the tour's wishes."
    if found.colors == found.upper_bound:
        return f"It is proven that no path has more than {_colors(found.colors)}."
    return f"That may not be optimal: the proven limit is {found.upper_bound}."


def _moves(subject: Subject, ctpls: Found) -> Iterator[Step]:
    intervals, origin = intervals_of(ctpls), subject.goal.start
    for previous, move in pairwise(ctpls.moves):  # the first only announces an interval
        path = TimedPath(move.vertices, move.times)
        if move.interval is None:
            former = TimedPath(previous.vertices, previous.times)
            yield Step(*_local_move(subject, move), path, move.added, former=former)
        elif move.kind != "interval":
            number = intervals.index(move.interval) + 1
            title = f"Interval {number} of {len(intervals)} ({subject.period(*move.interval)})"
            line = _greedy_line(subject, move, previous)
            yield Step(title, line, path, move.added, move.interval, origin)
            origin = move.added[-1] if move.added else origin


def _greedy_line(subject: Subject, move: Move, previous: Move) -> str:
    if not move.added and subject.is_tour:
        return "The traveller is still busy, or no unused color fits, so the interval is skipped."
    if not move.added:
        return "No link leads on to an unused color in this interval, so it is skipped."
    at = move.vertices.index(move.added[-1])
    when = subject.clock(subject.reached(move.times)[at])
    *before, name = _names(subject, move.vertices[: at + 1])
    if move.vertices == previous.vertices:
        return f"Nothing more fits before {name} at {when}, which the tour's wishes put there."
    reason = "Of the choices, it sees the most unused colors in the next interval."
    if move.interval == intervals_of(subject.found("ctpls"))[-1]:
        reason = "This is the last interval, so any unused color will do."
    verb = "goes on" if len(before) >= len(move.added) else "starts"
    hop = f"from {before[-1]} to {name}" if before else f"with {name}"
    if subject.is_tour:  # a visit is chosen for its interval, then moved as early as it can be
        return f"The path {verb} {hop}. {reason} The visit can begin at {when}."
    return f"The path {verb} {hop} at time {when}. {reason}"


def _local_move(subject: Subject, move: Move) -> tuple[str, str]:
    first = move.vertices.index(move.added[0])
    before, *_, after = _names(subject, move.vertices[first - 1 : first + len(move.added) + 1])
    added = " and ".join(_names(subject, move.added))
    if move.kind == "ls1":
        line = f"The link from {before} to {after} gives way to a detour through {added}."
        return "LS1 replaces an edge", line
    (removed,) = _names(subject, move.removed)
    return "LS2 replaces a vertex", f"Between {before} and {after}, {removed} gives way to {added}."


def _gain(subject: Subject, ctpls: Found, best: Found) -> str:
    if best.vertices == ctpls.vertices:
        return "It keeps the path of CTPLS."
    if best.colors == ctpls.colors:
        return "It finds as many colors, with a better balance of interest and travel."
    kept = len(set(best.vertices) & set(ctpls.vertices) - {subject.goal.start, subject.goal.end})
    return (
        f"It follows many paths at once and finds {_colors(best.colors)}, "
        f"{best.colors - ctpls.colors} more than CTPLS, keeping {kept} of its vertices."
    )


def _names(subject: Subject, vertices: Sequence[int]) -> list[str]:
    return subject.table["name"].loc[list(vertices)].tolist()


def _colors(count: int) -> str:
    return f"{count} color" if count == 1 else f"{count} colors"
