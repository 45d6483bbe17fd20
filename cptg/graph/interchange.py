"""A temporal graph's arrays as the nodes and edges of a networkx graph, and back."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cptg.clock import NEVER
from cptg.errors import InputError
from cptg.graph.arrays import NO_COLOR, NO_SITE, Arcs, DenseArcs, Vertices

if TYPE_CHECKING:
    import networkx as nx


def colored_nodes(colors: dict[Any, Any], rewards: np.ndarray, directed: bool) -> "nx.MultiGraph":
    import networkx as nx  # slow to import, and most runs convert nothing

    result = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for (name, color), reward in zip(colors.items(), rewards.tolist(), strict=True):
        result.add_node(name, color=color, **({"reward": reward} if reward else {}))
    return result


def colors_of(graph: "nx.Graph") -> dict[Any, Any]:
    for name, attributes in graph.nodes(data=True):
        if "color" not in attributes:
            raise InputError(f"The node {name!r} has no 'color' attribute. Give every node one.")
    return dict(graph.nodes(data="color"))


def timed_edges_of(graph: "nx.Graph") -> list[tuple[Any, Any, Any]]:
    for u, v, time in graph.edges(data="time"):
        if time is None:
            raise InputError(f"The edge {(u, v)!r} has no 'time' attribute. Give every edge one.")
    return list(graph.edges(data="time"))


def is_tour(graph: "nx.Graph") -> bool:
    return any("windows" in attributes for _, attributes in graph.nodes(data=True))


def add_tour(result: "nx.MultiGraph", names: Sequence[Any], vertices: Vertices, arcs: Arcs) -> None:
    """Nodes get `site`, `stay` and `windows`; an edge has `walk`, or `time` and `arrive`."""
    windows = list(zip(vertices.earliest.tolist(), vertices.latest.tolist(), strict=True))
    for vertex, name in enumerate(names):
        result.nodes[name].update(
            site=int(vertices.site[vertex]),
            stay=int(vertices.stay[vertex]),
            windows=windows[vertices.window_first[vertex] : vertices.window_first[vertex + 1]],
        )
    for arc, walk in enumerate(arcs.walk.tolist()):
        u, v = names[arc // len(names)], names[arc % len(names)]
        if walk < NEVER:
            result.add_edge(u, v, walk=walk)
        for link in range(arcs.first[arc], arcs.last[arc]):
            result.add_edge(u, v, time=int(arcs.departs[link]), arrive=int(arcs.arrives[link]))


def tour_vertices(graph: "nx.Graph") -> Vertices:
    def column(key: str, default: Any) -> list[Any]:
        return [value for _, value in graph.nodes(data=key, default=default)]

    windows = column("windows", [(0, NEVER)])
    earliest, latest = np.reshape([span for spans in windows for span in spans], (-1, 2)).T
    return Vertices(
        np.array([NO_COLOR if color is None else color for color in column("color", None)]),
        np.array(column("site", NO_SITE)),
        np.array(column("stay", 0)),
        np.array(column("reward", 0)),
        np.cumsum([0, *map(len, windows)]),
        earliest,
        latest,
    )


def tour_arcs(graph: "nx.Graph") -> DenseArcs:
    number = {name: index for index, name in enumerate(graph)}
    walk = np.full((len(graph), len(graph)), NEVER)
    counts, links = np.zeros_like(walk), []
    for u, v, attributes in graph.edges(data=True):
        arc = number[u], number[v]
        if "walk" in attributes:
            walk[arc] = attributes["walk"]
        else:
            counts[arc] += 1
            links.append((*arc, attributes["time"], attributes["arrive"]))
    _, _, departs, arrives = np.reshape(sorted(links), (-1, 4)).T
    last = counts.cumsum().reshape(walk.shape)
    return DenseArcs(walk, last - counts, last, departs, arrives)
