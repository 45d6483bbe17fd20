"""Random small instances as plain Python data, and brute force that shares no code with cptg."""

import random
from dataclasses import dataclass
from itertools import accumulate, product

import numpy as np

from cptg.clock import NEVER
from cptg.graph import DenseArcs, Goal, TemporalGraph, Vertices


@dataclass
class Tour:
    color: list
    site: list
    stay: list
    reward: list
    windows: list
    walk: dict
    links: dict
    goal: Goal

    def graph(self):
        size = len(self.color)
        pairs = list(product(range(size), repeat=2))
        spans = np.reshape([span for spans in self.windows for span in spans], (-1, 2))
        links = np.reshape([link for pair in pairs for link in self.links.get(pair, [])], (-1, 2))
        counts = np.reshape([len(self.links.get(pair, [])) for pair in pairs], (size, size))
        last = counts.cumsum().reshape(size, size)
        walk = np.reshape([self.walk.get(pair, NEVER) for pair in pairs], (size, size))
        columns = self.color, self.site, self.stay, self.reward
        window_first = [0, *accumulate(map(len, self.windows))]
        vertices = Vertices(*map(np.array, columns), np.array(window_first), *spans.T)
        return TemporalGraph.from_matrices(vertices, DenseArcs(walk, last - counts, last, *links.T))

    def paths(self, path=(), ready=None):
        """Every path that meets the goal."""
        goal = self.goal
        if path and goal.end in (None, path[-1]):
            has_colors = set(goal.required_colors) <= {self.color[v] for v in path}
            if has_colors and set(goal.required_sites) <= {self.site[v] for v in path}:
                yield path
            if goal.end is not None:
                return
        for v in range(len(self.color)) if path or goal.start is None else [goal.start]:
            is_end = v == goal.end or (not path and v == goal.start)
            if (self.color[v] < 0 and not is_end) or any(self._clash(u, v) for u in path):
                continue
            arrival = self._arrival(path[-1], v, ready) if path else goal.begin
            begins = [max(arrival, low) for low, high in self.windows[v] if arrival <= high]
            if begins and begins[0] + self.stay[v] <= min(goal.deadline, NEVER - 1):
                yield from self.paths((*path, v), begins[0] + self.stay[v])

    def count(self, path):
        return sum(self.color[v] >= 0 for v in path)

    def _clash(self, u, v):
        return self.color[u] == self.color[v] >= 0 or self.site[u] == self.site[v] >= 0

    def _arrival(self, u, v, ready):
        rides = [arrive for depart, arrive in self.links.get((u, v), []) if depart >= ready]
        return min([ready + self.walk.get((u, v), NEVER), *rides])


def random_tour(seed, size=8, colors=6, **goal):
    """Sites, split windows, wishes, and arcs that ignore the triangle inequality."""
    rng = random.Random(seed)
    start, end = rng.choice([None, None, 0]), rng.choice([None, None, 1])
    offset = rng.choice([0, 0, 61])  # colors on both sides of a word's edge
    color = [offset + rng.randrange(colors) for _ in range(size)]
    for vertex in (0, 1):
        color[vertex] = rng.choice([-1, color[vertex]])
    windows = []
    for _ in range(size):
        cuts = sorted(rng.sample(range(110), rng.choice([2, 4])))
        split = list(zip(cuts[::2], cuts[1::2], strict=True))
        windows.append(rng.choice([split, split, [(0, 200)], [(0, 200)], [(cuts[0], cuts[0])]]))
    walk, links, walkable = {}, {}, rng.choice([0.1, 0.5, 1])
    for pair in product(range(size), repeat=2):
        if rng.random() < walkable:
            walk[pair] = rng.randrange(25)
        departs = sorted(rng.sample(range(100), rng.choice([0, 0, 1, 4])))
        arrives = accumulate((t + rng.randrange(12) for t in departs), lambda a, b: max(a + 1, b))
        links[pair] = list(zip(departs, arrives, strict=True))
    wishes = {
        "start": start,
        "end": end,
        "begin": rng.randrange(10),
        "deadline": rng.randrange(20, 130),
        "required_colors": tuple(
            offset + c for c in rng.sample(range(colors), rng.choice([0, 0, 1, 2]))
        ),
        "required_sites": tuple(rng.sample(range(3), rng.choice([0, 0, 0, 1, 2]))),
        "travel_cost": 0.5,
        "wait_cost": 0.7,
        "link_cost": 1.0,
    }
    site = [rng.choice([-1, -1, 0, 1, 2]) for _ in range(size)]
    stay = [rng.randrange(15) for _ in range(size)]
    reward = [rng.randrange(30) for _ in range(size)]
    return Tour(color, site, stay, reward, windows, walk, links, Goal(**wishes | goal))


def random_edges(seed, size=9):
    """Edges with equal timestamps, parallel edges and loops, and a color for each vertex."""
    rng = random.Random(seed)
    times = [rng.choice([t, t + 0.5]) for t in range(-2, rng.choice([1, 6, 20]))]
    edges = [
        (rng.randrange(size), rng.randrange(size), rng.choice(times))
        for _ in range(rng.randrange(35))
    ]
    palette = rng.choice([3, 7, 30])
    return edges, {vertex: f"c{rng.randrange(palette)}" for vertex in range(size)}


def edge_paths(edges, colors, directed):
    """Every colorful temporal path."""
    links = edges if directed else edges + [(v, u, t) for u, v, t in edges]

    def grow(path, time):
        yield path
        for u, v, t in links:
            if u == path[-1] and t > time and all(colors[v] != colors[w] for w in path):
                yield from grow((*path, v), t)

    return {path for vertex in colors for path in grow((vertex,), -NEVER)}
