"""Seeded instances of the kinds that the paper experiments on."""

import random
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from cptg.errors import InputError
from cptg.graph import TemporalGraph

Edge = tuple[Any, Any, float]

VERTICES = 500
TIMESTAMPS = 90
BA_EDGES_PER_VERTEX = 10

# Each makes a static graph from a number of vertices and a source of randomness.
MODELS: dict[str, Callable[[int, random.Random], nx.Graph]] = {
    "BA": lambda size, rng: nx.barabasi_albert_graph(size, min(BA_EDGES_PER_VERTEX, size - 1), rng),
    "ER 0.1": lambda size, rng: nx.fast_gnp_random_graph(size, 0.1, rng),
    "ER 0.4": lambda size, rng: nx.fast_gnp_random_graph(size, 0.4, rng),
}


class Instance(NamedTuple):
    """The arguments of `TemporalGraph.from_edges`, and the path hidden in them, if any."""

    edges: Sequence[Edge]
    colors: dict[Any, Hashable]
    planted: tuple[Hashable, ...] = ()

    def graph(self) -> TemporalGraph:
        return TemporalGraph.from_edges(self.edges, self.colors)


def synthetic_instance(
    model: str,
    color_count: int,
    seed: int,
    *,
    vertices: int = VERTICES,
    timestamps: int = TIMESTAMPS,
) -> Instance:
    """A graph of Table 1: each static edge gets one uniform timestamp, then a path is planted."""
    rng = random.Random(f"{model} {color_count} {seed}")
    static = MODELS[model](vertices, rng)
    times = range(1, timestamps + 1)
    edges = [(u, v, rng.choice(times)) for u, v in static.edges]
    colors = random_colors(static, color_count, seed)
    return with_planted_path(Instance(edges, colors), color_count, seed, times=times)


def random_colors(
    vertices: Iterable[Hashable], color_count: int, seed: int
) -> dict[Hashable, Hashable]:
    """A uniform color from 0 to `color_count - 1` for each vertex."""
    rng = random.Random(f"colors {color_count} {seed}")
    return {vertex: rng.randrange(color_count) for vertex in vertices}


def with_planted_path(
    instance: Instance, color_count: int, seed: int, *, times: Sequence[float] | None = None
) -> Instance:
    """Add a temporal path through all colors, so that the optimum is known to be `color_count`.

    Its vertices, the order of its colors and its timestamps (from `times`, by default those in
    use) are drawn uniformly. Neither labels nor the order of the edges tell it from the rest.
    """
    if times is None:
        times = sorted({time for _, _, time in instance.edges})
    if color_count > min(len(instance.colors), len(times) + 1):
        raise InputError(
            f"A path through {color_count} colors needs {color_count} vertices and "
            f"{color_count - 1} timestamps, and the graph has {len(instance.colors)} and "
            f"{len(times)}. Use fewer colors or a larger graph."
        )
    rng = random.Random(f"path {color_count} {seed}")
    path = rng.sample(list(instance.colors), color_count)
    path_colors = dict(zip(path, rng.sample(range(color_count), color_count), strict=True))
    path_times = sorted(rng.sample(times, color_count - 1))
    path_edges = [(u, v, time) for (u, v), time in zip(pairwise(path), path_times, strict=True)]

    rank = {vertex: index for index, vertex in enumerate(instance.colors)}
    edges = [
        (u, v, time) if rank[u] < rank[v] else (v, u, time)
        for u, v, time in (*instance.edges, *path_edges)
    ]
    edges.sort(key=lambda edge: (edge[2], rank[edge[0]], rank[edge[1]]))
    return Instance(edges, instance.colors | path_colors, tuple(path))
