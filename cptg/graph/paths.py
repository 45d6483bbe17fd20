"""What is asked of a path, and the check that every solver's answer goes through.

The check is plain Python and shares no code with the kernels, so one fault cannot hide in both.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cptg.clock import NEVER
from cptg.graph.arrays import NO_COLOR, NO_SITE, Arcs, Vertices
from cptg.graph.temporal_graph import TemporalGraph


class Break(NamedTuple):
    """A color whose visits are a rest, and so should be spread out."""

    color: int
    best_begin: int | None = None


class Welcome(NamedTuple):
    """What one more visit of a color brings, beside its vertex's reward."""

    rank: int = 0  # paths are compared by the sum of their ranks, and only then by score
    gain: float = 0.0  # added to the score


@dataclass(frozen=True, kw_only=True)
class Repeats:
    """Lets colors repeat. Required sites may always do so."""

    welcomes: tuple[tuple[Welcome, ...], ...]  # by color: one for each visit that it may have
    most_colors: int  # distinct ones, apart from the `uncounted`
    uncounted: tuple[int, ...] = ()
    ranked_sites: tuple[int, ...] = ()  # each adds 1 to the rank
    required_any: tuple[tuple[int, ...], ...] = ()  # one color from each of these sets
    waypoints: tuple[int, ...] = ()  # colorless vertices on every path, such as nights, in order


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Which paths count, and which of them is best.

    The score is the rewards less the costs: per second of moving, per idle second and per link.
    Idle time that a later start would remove is free.
    """

    start: int | None = None
    end: int | None = None
    begin: int = 0  # all of the path, stays included, lies within begin and deadline
    deadline: int = NEVER
    required_colors: tuple[int, ...] = ()
    required_sites: tuple[int, ...] = ()
    objective: Literal["colors", "reward"] = "colors"  # colors: the most, then the best score
    travel_cost: float = 0.0
    wait_cost: float = 0.0
    link_cost: float = 0.0
    # Two breaks pay `break_cost` if they adjoin. One pays a share of it for being within
    # `break_gap` of the last, and for missing its best time.
    breaks: tuple[Break, ...] = ()
    break_gap: int = 1
    break_cost: float = 0.0
    repeats: Repeats | None = None  # for `refine`


class InvalidPath(Exception):
    """A path breaks a rule of the graph or of the goal."""


def validate_path(graph: TemporalGraph, goal: Goal, path: Sequence[int]) -> tuple[int, ...]:
    """The earliest time at which each visit of `path` begins. Raises InvalidPath if none is."""
    _check_vertices(graph.vertices, goal, path)
    begins, time = [], goal.begin
    for position, vertex in enumerate(path):
        if position:
            time = _arrival(graph.arcs, path[position - 1], vertex, time)
        begins.append(_begin(graph.vertices, vertex, time))
        time = begins[-1] + int(graph.vertices.stay[vertex])
        if time >= NEVER or time > goal.deadline:
            raise InvalidPath(f"vertex {vertex} cannot be visited in time")
    return tuple(begins)


def _check_vertices(vertices: Vertices, goal: Goal, path: Sequence[int]) -> None:
    if len(path) == 0:
        raise InvalidPath("the path is empty")
    if goal.start not in (None, path[0]) or goal.end not in (None, path[-1]):
        raise InvalidPath("the path has the wrong start or end")
    inner = path[goal.start is not None : len(path) - (goal.end is not None)]
    colorless = tuple(vertex for vertex in inner if vertices.color[vertex] == NO_COLOR)
    if colorless != (goal.repeats.waypoints if goal.repeats else ()):
        raise InvalidPath("only a fixed start, end or waypoint may be without color")
    colors, sites = vertices.color[list(path)].tolist(), vertices.site[list(path)].tolist()
    for kind, labels, none, required in (
        ("color", colors, NO_COLOR, goal.required_colors),
        ("site", sites, NO_SITE, goal.required_sites),
    ):
        used = [label for label in labels if label != none]
        if len(set(used)) < len(used) and not (goal.repeats and kind == "color"):
            raise InvalidPath(f"a {kind} is used twice")
        if not set(required) <= set(used):
            raise InvalidPath(f"a required {kind} is missing")
    if goal.repeats:
        _check_repeats(goal.repeats, colors, [site in goal.required_sites for site in sites])


def _check_repeats(repeats: Repeats, colors: list[int], is_required: list[bool]) -> None:
    for color, is_free_to_repeat in zip(colors, is_required, strict=True):
        may_repeat = color == NO_COLOR or is_free_to_repeat
        if not may_repeat and colors.count(color) > len(repeats.welcomes[color]):
            raise InvalidPath("a color is used too often")
    if len(set(colors) - {NO_COLOR, *repeats.uncounted}) > repeats.most_colors:
        raise InvalidPath("there are too many colors")
    if any(set(choice).isdisjoint(colors) for choice in repeats.required_any):
        raise InvalidPath("a required color is missing")


def _arrival(arcs: Arcs, tail: int, head: int, ready: int) -> int:
    after = arcs.out_first[tail + 1]
    arc = bisect_left(arcs.head, head, arcs.out_first[tail], after)
    if arc == after or arcs.head[arc] != head:
        return NEVER
    link = bisect_left(arcs.departs, ready, arcs.first[arc], arcs.last[arc])
    by_link = int(arcs.arrives[link]) if link < arcs.last[arc] else NEVER
    return min(by_link, ready + int(arcs.walk[arc]))


def _begin(vertices: Vertices, vertex: int, arrival: int) -> int:
    for window in range(vertices.window_first[vertex], vertices.window_first[vertex + 1]):
        begin = max(arrival, int(vertices.earliest[window]))
        if begin <= vertices.latest[window]:
            return begin
    return NEVER
