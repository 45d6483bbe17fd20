"""The vertex-colored temporal graph that every solver works on."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np

from cptg.errors import InputError
from cptg.graph import interchange
from cptg.graph.arrays import (
    NO_COLOR,
    Arcs,
    DenseArcs,
    Edges,
    Vertices,
    always_open,
    arcs_from_edges,
    arcs_from_matrices,
    fastest_links,
    frozen,
    frozen_vertices,
)


@dataclass(frozen=True, eq=False, repr=False)
class TemporalGraph:
    """Colored vertices, joined by links that can be taken only at their times.

    >>> graph = TemporalGraph.from_edges([("a", "b", 1.5)], {"a": "red", "b": "blue"})
    >>> list(graph.edges())
    [('a', 'b', 1.5)]
    """

    vertices: Vertices
    arcs: Arcs
    names: Sequence[Any]
    palette: Sequence[Any]  # by color number: the input's own color
    timed_edges: Edges | None = None  # what the graph was made from, if it is of the paper's kind
    known_fastest: np.ndarray | None = None

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Any, Any, Any]],
        colors: Mapping[Any, Hashable],
        *,
        directed: bool = False,
        rewards: Mapping[Any, float] | None = None,
    ) -> Self:
        """The paper's graph: edges `(u, v, t)`, which a path takes at strictly rising times.

        Every key of `colors` is a vertex. Rewards choose among the most colorful paths.
        """
        number = {name: index for index, name in enumerate(colors)}
        rows = [_numbered(edge, number) for edge in edges]
        tail, head, times = zip(*rows, strict=True) if rows else ((), (), ())
        return cls.from_columns(
            (frozen(tail), frozen(head), np.array(times, object)),
            colors,
            directed=directed,
            rewards=rewards,
        )

    @classmethod
    def from_columns(
        cls,
        columns: tuple[np.ndarray, np.ndarray, np.ndarray],
        colors: Mapping[Any, Hashable],
        time_labels: np.ndarray | None = None,
        *,
        directed: bool = False,
        rewards: Mapping[Any, float] | None = None,
    ) -> Self:
        """`from_edges` for arrays of tails, heads and times. Ends are positions in `colors`.

        With `time_labels`, times are positions in that.
        """
        tail, head, times = columns
        order = np.argsort(times, kind="stable")
        times = times[order]
        is_new = np.ones(len(times), bool)
        is_new[1:] = times[1:] != times[:-1]
        tick = np.cumsum(is_new, dtype=np.int32) - 1
        stamps = times[is_new] if time_labels is None else time_labels[times[is_new]]
        edges = Edges(
            frozen(tail[order]), frozen(head[order]), frozen(tick), stamps, bool(directed)
        )
        palette = {color: index for index, color in enumerate(dict.fromkeys(colors.values()))}
        color = frozen([palette[color] for color in colors.values()])
        reward = [rewards.get(name, 0) for name in colors] if rewards else np.zeros(len(color))
        vertices = frozen_vertices(always_open(color, np.asarray(reward)))
        return cls(vertices, arcs_from_edges(edges, len(color)), list(colors), list(palette), edges)

    @classmethod
    def from_matrices(
        cls, vertices: Vertices, arcs: DenseArcs, names: Sequence[Any] | None = None
    ) -> Self:
        """A graph with stays, windows and walks, as a tour needs. The links are not copied."""
        return cls(
            frozen_vertices(vertices),
            arcs_from_matrices(arcs),
            range(len(vertices.color)) if names is None else names,
            range(np.max(vertices.color, initial=NO_COLOR) + 1),
            known_fastest=arcs.fastest,
        )

    @staticmethod
    def from_networkx(graph: Any) -> "TemporalGraph":
        """From any networkx graph whose nodes have a `color` and whose edges have a `time`."""
        colors = interchange.colors_of(graph)
        if interchange.is_tour(graph):
            vertices, arcs = interchange.tour_vertices(graph), interchange.tour_arcs(graph)
            return TemporalGraph.from_matrices(vertices, arcs, list(graph))
        return TemporalGraph.from_edges(
            interchange.timed_edges_of(graph),
            colors,
            directed=graph.is_directed(),
            rewards=dict(graph.nodes(data="reward", default=0)),
        )

    def to_networkx(self) -> Any:
        """A networkx multigraph that `from_networkx` reads back."""
        result = interchange.colored_nodes(self.colors, self.vertices.reward, self.directed)
        if self.timed_edges is None:
            interchange.add_tour(result, self.names, self.vertices, self.arcs)
        else:
            result.add_edges_from((u, v, {"time": time}) for u, v, time in self.edges())
        return result

    @cached_property
    def colors(self) -> dict[Any, Any]:
        """The color of each vertex, by name. A start or end that is no visit has None."""
        numbers = self.vertices.color.tolist()
        return {
            name: None if number == NO_COLOR else self.palette[number]
            for name, number in zip(self.names, numbers, strict=True)
        }

    @cached_property
    def fastest(self) -> np.ndarray:
        """By arc, a time that none of its links beats."""
        known = self.known_fastest
        return frozen(fastest_links(self.arcs) if known is None else known)

    @property
    def directed(self) -> bool:
        return self.timed_edges is None or self.timed_edges.directed

    def edges(self) -> Iterator[tuple[Any, Any, Any]]:
        """Every `(u, v, t)`. For a graph with stays and walks: its links and when they depart."""
        if self.timed_edges is not None:
            tail, head, tick, timestamps, _ = self.timed_edges
            for u, v, time in zip(tail, head, timestamps[tick].tolist(), strict=True):
                yield self.names[u], self.names[v], time
            return
        arcs = self.arcs
        for arc in np.flatnonzero(arcs.last > arcs.first).tolist():
            u, v = divmod(arc, len(self.names))
            for time in arcs.departs[arcs.first[arc] : arcs.last[arc]].tolist():
                yield self.names[u], self.names[v], time

    def __repr__(self) -> str:
        return f"<TemporalGraph of {len(self.names)} vertices in {len(self.palette)} colors>"


def _numbered(edge: tuple[Any, Any, Any], number: dict[Any, int]) -> tuple[int, int, Any]:
    try:
        tail, head, time = edge
    except (TypeError, ValueError):
        raise InputError(f"{edge!r} is no temporal edge. Give (u, v, t).") from None
    if not isinstance(time, Real) or time != time:
        raise InputError(f"The time of the edge {edge!r} is not a number. Give it one.")
    for name in (tail, head):
        if name not in number:
            raise InputError(f"The vertex {name!r} has no color. Give every vertex one.")
    return number[tail], number[head], time.item() if isinstance(time, np.generic) else time
