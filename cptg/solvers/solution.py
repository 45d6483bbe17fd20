"""`solve`: the search in the graph's own names and times."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cptg.errors import InputError
from cptg.graph import Goal, TemporalGraph
from cptg.solvers.ctpls import Move
from cptg.solvers.front import search


@dataclass(frozen=True)
class Solution:
    method: str
    path: list[Any]
    times: list[Any]  # of the path's edges; for a graph with stays, when each visit begins
    colors: int
    upper_bound: int  # proven: no path has more colors
    seconds: float  # without compiling
    ctpls_colors: int
    moves: tuple[Move, ...] = ()
    error_probability: float | None = None  # of the algebraic method: that a longer path exists

    @property
    def optimal(self) -> bool:
        return self.colors == self.upper_bound


def solve(
    graph: TemporalGraph,
    *,
    method: str = "best",
    time_limit: float | None = None,
    seed: int = 0,
    record: bool = False,
    start: Any = None,
    end: Any = None,
) -> Solution:
    """Find a temporal path with as many vertices as possible, all of different colors.

    `method` is "best", the paper's "ctpls", or "algebraic". Without a `time_limit` in seconds the
    work is fixed, so the answer is always the same. `record` keeps the moves of CTPLS.
    The path is empty if none is found from `start` to `end`.

    >>> edges = [("a", "b", 4), ("b", "c", 9), ("c", "d", 9)]
    >>> graph = TemporalGraph.from_edges(edges, {"a": 1, "b": 2, "c": 3, "d": 4})
    >>> solution = solve(graph)
    >>> solution.path, solution.times, solution.optimal
    (['a', 'b', 'c'], [4, 9], True)
    """
    goal = Goal(start=_vertex(graph, start), end=_vertex(graph, end))
    found = search(graph, goal, method=method, time_limit=time_limit, seed=seed, record=record)
    return Solution(
        method,
        _names(graph, found.vertices),
        _times(graph, found.begins),
        found.colors,
        max(found.upper_bound, 0),
        found.seconds,
        found.ctpls_colors,
        tuple(_named_move(graph, move) for move in found.moves),
        found.error_probability,
    )


def _vertex(graph: TemporalGraph, name: Any) -> int | None:
    if name is not None and name not in graph.names:
        raise InputError(f"The graph has no vertex {name!r}. Start and end at its own vertices.")
    return None if name is None else graph.names.index(name)


def _names(graph: TemporalGraph, vertices: Sequence[int]) -> list[Any]:
    return [graph.names[vertex] for vertex in vertices]


def _times(graph: TemporalGraph, begins: Sequence[int]) -> list[Any]:
    if graph.timed_edges is None:
        return list(begins)
    return graph.timed_edges.timestamps[[arrival - 1 for arrival in begins[1:]]].tolist()


def _named_move(graph: TemporalGraph, move: Move) -> Move:
    interval = move.interval
    if interval and graph.timed_edges is not None:
        interval = tuple(graph.timed_edges.timestamps[list(interval)].tolist())
    return Move(
        move.kind,
        tuple(_names(graph, move.vertices)),
        tuple(_times(graph, move.times)),
        tuple(_names(graph, move.added)),
        tuple(_names(graph, move.removed)),
        interval,
    )
