"""CTPLS, the heuristic of Dondi and Hosseinzadeh: a greedy path, then two local moves.

docs/algorithms.md gives our reading where the paper leaves a choice. Improvements do not belong
here: this is the baseline that `best` is measured against.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from cptg.clock import NEVER
from cptg.graph import NO_COLOR, NO_SITE, Goal, TemporalGraph
from cptg.solvers.budget import Budget
from cptg.solvers.ctpls_moves import (
    NOBODY,
    Gap,
    Picks,
    Used,
    best_pick,
    fill_gap,
    mark_edges,
    mark_successors,
)
from cptg.solvers.route_timing import ANYWHERE, Problem, timed_route

Kind = Literal["interval", "pick", "skip", "ls1", "ls2"]


@dataclass(frozen=True)
class Move:
    """One step of CTPLS, and the path after it."""

    kind: Kind
    vertices: tuple[Any, ...]
    times: tuple[Any, ...]  # like Solution.times in a Solution, and like Found.begins in a Found
    added: tuple[Any, ...] = ()
    removed: tuple[Any, ...] = ()
    interval: tuple[Any, Any] | None = None  # its first and last time, during the greedy step


class Ctpls:
    """One run. `skeleton` is a list of visits that meets the goal; the path grows around it."""

    def __init__(
        self, graph: TemporalGraph, goal: Goal, problem: Problem, skeleton: list[int], record: bool
    ) -> None:
        self.graph, self.goal, self.problem, self.record = graph, goal, problem, record
        self.route = [problem.start, *skeleton, problem.end]
        self.moves: list[Move] = []
        self.colors = int(np.count_nonzero(np.bincount(graph.vertices.color + 1)[1:]))
        self._sites = graph.vertices.site.max(initial=0) + 2
        self._settled = 1  # how much of the route the greedy step has passed
        self._retime()

    def run(self, budget: Budget) -> list[int]:
        """The visits between start and end."""
        for interval, following in budget.allows(pairwise([*self._intervals(), (NEVER, NEVER)])):
            self._greedy_step(interval, following)
        if self.route == [ANYWHERE, ANYWHERE] and self.graph.timed_edges is not None:
            return [0]  # with no edge to take, any one vertex is a path
        while self._sweep("ls1", budget) + self._sweep("ls2", budget):
            pass
        return self.route[1:-1]

    def _intervals(self) -> list[tuple[int, int]]:
        """The time domain cut into one half-open interval for each color."""
        vertices, edges = self.graph.vertices, self.graph.timed_edges
        if edges is not None:
            last = len(edges.timestamps) - 1
        else:
            last = int(vertices.latest.max(initial=0))
        first, after = self.problem.begin, min(last, self.problem.deadline) + 1
        cuts = [first + (after - first) * part // self.colors for part in range(self.colors)]
        return [(start, end) for start, end in pairwise([*cuts, after]) if start < end]

    def _greedy_step(self, interval: tuple[int, int], following: tuple[int, int]) -> None:
        self._note("interval", interval=interval)
        at = self._settled
        gap = self._gap(at, at)
        gap = gap._replace(ready=max(gap.ready, interval[0]))
        added: list[int] = []
        if gap.ready < interval[1]:
            added, arrivals = self._pick(gap, interval, following)
            if added:
                self._splice(at, at, added, arrivals)
            elif at < len(self.route) - 1:
                added = [self.route[at]]  # nothing fits before the skeleton's next visit
        self._settled += len(added)
        self._note("pick" if added else "skip", added, interval=interval)

    def _pick(
        self, gap: Gap, interval: tuple[int, int], following: tuple[int, int]
    ) -> tuple[list[int], list[int]]:
        """The next vertex, or both ends of the path's first edge, and the arrivals there."""
        used, edges, size = self._used(), self.graph.timed_edges, len(self.graph.names)
        seen_by = np.full(len(used.color), NOBODY)
        picks = Picks(np.full(size, NOBODY), np.empty(size, int), np.empty(size, bool), seen_by)
        if gap.tail == ANYWHERE and edges is not None:
            low, high = np.searchsorted(edges.tick, np.array(interval, np.int32))
            columns = edges.tail[low:high], edges.head[low:high], edges.tick[low:high]
            mark_edges(self.problem, used, columns, edges.directed, picks)
        else:
            mark_successors(self.problem, used, gap, interval[1], picks)
        vertex = best_pick(self.problem, used, gap, *following, picks)
        if vertex == NOBODY:
            return [], []
        tail, arrival = int(picks.tail[vertex]), int(picks.arrival[vertex])
        if tail == gap.tail:
            return [vertex], [arrival]
        return [tail, vertex], [self.problem.begin, arrival]

    def _sweep(self, kind: Kind, budget: Budget) -> int:
        """Try LS1 on each edge, or LS2 on each inner vertex, from the first on. Counts moves."""
        dropped, moves = int(kind == "ls2"), 0
        at = 1 + (self.route[0] == ANYWHERE)
        while at + dropped < len(self.route) - (self.route[-1] == ANYWHERE) and not budget.is_spent:
            removed = self.route[at : at + dropped]
            if not any(map(self._is_required, removed)):
                used = self._used(*removed)
                gap = self._gap(at, at + dropped)
                one, two, at_one, at_two, at_head = fill_gap(self.problem, used, gap, bool(dropped))
                if one != NOBODY:
                    added = [one, two][: dropped + 1]
                    arrivals = [*[at_one, at_two][: dropped + 1], at_head]
                    self._splice(at, at + dropped, added, arrivals)
                    self._note(kind, added, removed)
                    moves += 1
                    continue
            at += 1
        return moves

    def _gap(self, first: int, after: int) -> Gap:
        """The room that taking out route[first:after] would leave."""
        return Gap(self.route[first - 1], self.ready[first - 1], self.route[after], self.due[after])

    def _splice(self, first: int, after: int, added: list[int], arrivals: list[int]) -> None:
        """Replace route[first:after]. `arrivals` are at the added vertices, and maybe the next."""
        self.route[first:after] = added
        if self.graph.timed_edges is None or self.problem.end != ANYWHERE:
            self._retime()
            return
        # In the paper's graphs, the edges that a move does not touch keep their timestamps.
        self.ready[first : after + len(arrivals) - len(added)] = arrivals
        deadline = self.problem.deadline
        self.due = [*(ready - 1 for ready in self.ready[1:-1]), deadline, deadline]

    def _retime(self) -> None:
        route, _ = timed_route(self.problem, self.route[1:-1])
        self.ready, self.due = route.ready.tolist(), route.due.tolist()

    def _used(self, replaced: int = NOBODY) -> Used:
        path = np.array(
            [vertex for vertex in self.route if vertex not in (ANYWHERE, replaced)], int
        )
        color, site = np.zeros(len(self.graph.palette) + 1, bool), np.zeros(self._sites, bool)
        color[self.graph.vertices.color[path]] = site[self.graph.vertices.site[path]] = True
        color[NO_COLOR], site[NO_SITE] = True, False
        return Used(color, site, replaced)

    def _is_required(self, vertex: int) -> bool:
        vertices, goal = self.graph.vertices, self.goal
        return (
            vertices.color[vertex] in goal.required_colors
            or vertices.site[vertex] in goal.required_sites
        )

    def _note(
        self,
        kind: Kind,
        added: list[int] | None = None,
        removed: list[int] | None = None,
        interval: tuple[int, int] | None = None,
    ) -> None:
        if self.record:
            shown = [at for at, vertex in enumerate(self.route) if vertex != ANYWHERE]
            stay = self.graph.vertices.stay
            self.moves.append(
                Move(
                    kind,
                    tuple(self.route[at] for at in shown),
                    tuple(self.ready[at] - int(stay[self.route[at]]) for at in shown),
                    tuple(added or ()),
                    tuple(removed or ()),
                    interval and (interval[0], interval[1] - 1),
                )
            )
