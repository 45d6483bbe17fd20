"""A run of CTPLS and of `best` as steps, each with a line on what it changed."""

from collections.abc import Sequence
from typing import NamedTuple

from cptg.solvers import Found, Move
from cptg.ui.lab.subjects import Subject


class Step(NamedTuple):
    title: str
    line: str  # plain text
    path: Sequence[int] = ()
    begins: Sequence[int] = ()
    added: Sequence[int] = ()
    interval: tuple[int, int] | None = None


def intervals_of(found: Found) -> list[tuple[int, int]]:
    return [move.interval for move in found.moves if move.kind == "interval" and move.interval]


def story(subject: Subject) -> list[Step]:
    ctpls, best = subject.found("ctpls"), subject.found("best")
    intervals = intervals_of(ctpls)
    opening = (
        f"There are {_colors(subject.color_count)}, so CTPLS cuts time into {len(intervals)} equal "
        "intervals. Its greedy step takes one link in each."
    )
    steps = [Step("The intervals", opening)]
    for move in ctpls.moves:
        if move.kind != "interval":
            title, line = _told(subject, move, intervals)
            steps.append(Step(title, line, move.vertices, move.times, move.added, move.interval))
    count = f"{ctpls.colors} of {_colors(subject.color_count)}"
    ending = f"No LS1 or LS2 move applies any more. CTPLS ends with {count}."
    steps.append(Step("CTPLS is done", ending, ctpls.vertices, ctpls.begins))
    new = [vertex for vertex in best.vertices if vertex not in ctpls.vertices]
    line = f"{_gain(ctpls, best)} {proof(best)}"
    return [*steps, Step("What best adds", line, best.vertices, best.begins, new)]


def proof(found: Found) -> str:
    if found.upper_bound < 0:
        return "No path in this graph meets the tour's wishes."
    if found.colors == found.upper_bound:
        return f"It is proven that no path in this graph has more than {_colors(found.colors)}."
    return f"That may not be optimal: the proven limit is {found.upper_bound}."


def _told(subject: Subject, move: Move, intervals: list[tuple[int, int]]) -> tuple[str, str]:
    if move.interval:
        number = intervals.index(move.interval) + 1
        title = f"Interval {number} of {len(intervals)} ({subject.period(*move.interval)})"
        return title, _greedy_line(subject, move)
    first = move.vertices.index(move.added[0])
    before, *_, after = _names(subject, move.vertices[first - 1 : first + len(move.added) + 1])
    added = " and ".join(_names(subject, move.added))
    if move.kind == "ls1":
        line = f"The link from {before} to {after} gives way to a detour through {added}."
        return "LS1 replaces an edge", line
    (removed,) = _names(subject, move.removed)
    line = f"Between {before} and {after}, {removed} gives way to {added}."
    return "LS2 replaces a vertex", line


def _greedy_line(subject: Subject, move: Move) -> str:
    if not move.added:
        return "No link leads on to an unused color in this interval, so it is skipped."
    at = move.vertices.index(move.added[-1])
    when = subject.clock(subject.reached(move.times)[at])
    *before, name = _names(subject, move.vertices[: at + 1])
    reason = "Of the candidates, it sees the most unused colors in the next interval."
    if not before:
        return f"The path starts with {name} at {when}. {reason}"
    verb = "starts" if len(move.added) > 1 else "goes on"
    at_time = "at" if subject.is_tour else "at time"
    return f"The path {verb} from {before[-1]} to {name} {at_time} {when}. {reason}"


def _gain(ctpls: Found, best: Found) -> str:
    if best.vertices == ctpls.vertices:
        return "It keeps the path of CTPLS."
    if best.colors == ctpls.colors:
        return "It finds a path with as many colors and a better score."
    kept = len(set(best.vertices) & set(ctpls.vertices))
    return (
        f"It follows many paths at once and finds {_colors(best.colors)}, "
        f"{best.colors - ctpls.colors} more than CTPLS, keeping {kept} of its vertices."
    )


def _names(subject: Subject, vertices: Sequence[int]) -> list[str]:
    return subject.table["name"].loc[list(vertices)].tolist()


def _colors(count: int) -> str:
    return f"{count} color" if count == 1 else f"{count} colors"
