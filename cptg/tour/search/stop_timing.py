"""How early and how late each stop of a path can be."""

from itertools import pairwise

import numpy as np

from cptg.clock import MINUTE, NEVER
from cptg.graph.arrays import Arcs, DenseArcs, Vertices
from cptg.tour.graph.day_graph import DayGraph

# A vehicle has to save this much to be worth boarding.
RIDE_PENALTY_SECONDS = 5 * MINUTE


def earliest_arrival(arcs: Arcs | DenseArcs, arc: int | tuple[int, int], ready: int) -> int:
    """On foot or by a link, else NEVER. An arc of a matrix is its tail and head."""
    links = slice(arcs.first[arc], arcs.last[arc])
    on_foot = min(ready + int(arcs.walk[arc]), NEVER)
    return int(arcs.arrives[links][arcs.departs[links] >= ready].min(initial=on_foot))


def earliest_begin(vertices: Vertices, vertex: int, arrival: int) -> int:
    """Of a visit after arriving, else NEVER."""
    for window in range(*vertices.window_first[vertex : vertex + 2]):
        if arrival <= vertices.latest[window]:
            return max(arrival, int(vertices.earliest[window]))
    return NEVER


class Timing:
    def __init__(self, graph: DayGraph, path: tuple[int, ...]) -> None:
        self.arcs, self.path = graph.arcs, path
        self._vertices = vertices = graph.vertices
        self.stays: list[int] = vertices.stay[list(path)].tolist()
        windows = np.column_stack([vertices.earliest, vertices.latest])
        self.windows = [windows[slice(*vertices.window_first[v : v + 2])].tolist() for v in path]
        self._on_foot: set[tuple[int, int]] = set()
        self._walk_short_hops(graph.day.begin, graph.day.deadline)

    def _walk_short_hops(self, begin: int, deadline: int) -> None:
        """Count on no ride that hardly beats walking, where the day holds without it."""
        hops = [hop for hop in pairwise(self.path) if self.arcs.first[hop] < self.arcs.last[hop]]
        for hop in sorted(hops, key=self._most_saved):
            if self._most_saved(hop) < 2 * RIDE_PENALTY_SECONDS:
                self._on_foot.add(hop)
                if self.latest_arrivals(deadline)[0] < begin:
                    self._on_foot.remove(hop)

    def _most_saved(self, hop: tuple[int, int]) -> int:
        assert self.arcs.fastest is not None
        return int(self.arcs.walk[hop]) - int(self.arcs.fastest[hop])

    def begin_at(self, stop: int, arrival: int) -> int:
        return earliest_begin(self._vertices, self.path[stop], arrival)

    def latest_arrivals(self, finish: int) -> list[int]:
        """For each stop, the last moment to be there and still be done by `finish`."""
        arrivals = []
        leave_by = finish
        for stop in reversed(range(len(self.path))):
            limit = leave_by - self.stays[stop]
            begins = (min(limit, high) for low, high in self.windows[stop] if low <= limit)
            arrivals.append(max(begins, default=-NEVER))
            if stop:
                leave_by = self._latest_departure(
                    self.path[stop - 1], self.path[stop], arrivals[-1]
                )
        return arrivals[::-1]

    def _latest_departure(self, tail: int, head: int, arrive_by: int) -> int:
        arcs = self.arcs
        if (tail, head) in self._on_foot:
            return max(arrive_by - int(arcs.walk[tail, head]), -NEVER)
        links = slice(arcs.first[tail, head], arcs.last[tail, head])
        in_time = arcs.departs[links][arcs.arrives[links] <= arrive_by]
        return int(in_time.max(initial=max(arrive_by - int(arcs.walk[tail, head]), -NEVER)))
