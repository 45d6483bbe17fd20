"""Conversion to and from networkx."""

from typing import Any

import networkx as nx
import numpy as np

from cptg.clock import NEVER
from cptg.errors import InputError
from cptg.graph.arrays import NO_COLOR, NO_SITE, DenseArcs, Vertices
from cptg.graph.model import TemporalGraph


def to_networkx(graph: TemporalGraph) -> nx.MultiGraph:
    result = nx.MultiDiGraph() if graph.directed else nx.MultiGraph()
    for name, reward in zip(graph.names, graph.vertices.reward.tolist(), strict=True):
        result.add_node(name, color=graph.colors[name], **({"reward": reward} if reward else {}))
    if graph.timed_edges is None:
        _add_tour(result, graph)
    else:
        result.add_edges_from((u, v, {"time": time}) for u, v, time in graph.edges())
    return result


def from_networkx(graph: nx.Graph) -> TemporalGraph:
    for name, attributes in graph.nodes(data=True):
        if "color" not in attributes:
            raise InputError(f"The node {name!r} has no 'color' attribute. Give every node one.")
    if any("windows" in attributes for _, attributes in graph.nodes(data=True)):
        return TemporalGraph.from_matrices(_tour_vertices(graph), _tour_arcs(graph), list(graph))
    for u, v, time in graph.edges(data="time"):
        if time is None:
            raise InputError(f"The edge {(u, v)!r} has no 'time' attribute. Give every edge one.")
    return TemporalGraph.from_edges(
        graph.edges(data="time"),
        dict(graph.nodes(data="color")),
        directed=graph.is_directed(),
        rewards=dict(graph.nodes(data="reward", default=0)),
    )


def _add_tour(result: nx.MultiDiGraph, graph: TemporalGraph) -> None:
    """Nodes get `site`, `stay` and `windows`; an edge has `walk`, or `time` and `arrive`."""
    vertices, arcs, names = graph.vertices, graph.arcs, graph.names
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


def _tour_vertices(graph: nx.Graph) -> Vertices:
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


def _tour_arcs(graph: nx.Graph) -> DenseArcs:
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
