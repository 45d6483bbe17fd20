"""`best` on the paper's graphs: ever wider beams, forwards and backwards in time at once."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from cptg import limits
from cptg.compiled import in_parallel
from cptg.graph import TemporalGraph
from cptg.solvers.beam import Outcome, run_beam, widest
from cptg.solvers.budget import Budget
from cptg.solvers.edge_space import EdgeSpace
from cptg.solvers.timing import ANYWHERE, Problem

_NARROW_WIDTHS = 16, 128
_WIDENING = 4
_WORK = 1e9  # for each direction
_GREED = 1000.0


class EdgeSearch:
    """Holds the best visits found so far, and a proven bound on the number of colors."""

    def __init__(self, graph: TemporalGraph, problem: Problem) -> None:
        self.graph, self.start, self.end = graph, problem.start, problem.end
        self.visits: list[int] | None = None
        self.colors = -1
        self.bound = len(graph.palette)

    def offer(self, visits: list[int] | None) -> None:
        if visits is not None:
            colors = len(visits) + (self.start != ANYWHERE) + (self.end != ANYWHERE)
            if colors > max(self.colors, 0):
                self.visits, self.colors = visits, colors

    def decide(self, at_least: int, effort: float, budget: Budget) -> Outcome:
        """Look for any path with that many colors."""
        budget, width = budget.part(effort * _WORK), _NARROW_WIDTHS[0]
        while True:
            outcome = self._beam(self._forwards, at_least, at_least, width, budget)
            is_over = outcome.is_exhaustive or budget.is_spent or width >= self._widest
            if outcome.visits is not None or is_over:
                return outcome
            width *= _WIDENING

    def improve(
        self, hints: Iterable[Sequence[int]], seed: int, effort: float, budget: Budget
    ) -> None:
        if self.colors == self.bound or budget.is_spent:
            return
        self.bound = max(min(self.bound, self._forwards.longest_walk), -1)
        budgets = [budget.part(effort * _WORK), budget.part(effort * _WORK)]
        for width in _NARROW_WIDTHS:
            if self.colors < self.bound:
                self._take(self._round(self._forwards, width, budgets[0]))
        if self.colors == self.bound or budget.is_spent:
            return
        spaces = [self._forwards, EdgeSpace(self.graph, self.start, self.end, backwards=True)]
        if 8 * (self.bound + 2) * len(spaces[0].timeline.slots) <= limits.MAX_BEAM_BYTES // 4:
            in_parallel(lambda space: space.count_walks(self.bound, _GREED), spaces)
        while self.colors < self.bound and not all(part.is_spent for part in budgets):
            for outcomes in in_parallel(
                lambda side: self._round(spaces[side], width, budgets[side]),
                range(2),
            ):
                self._take(outcomes)
            if width >= self._widest:
                return
            width *= _WIDENING

    @cached_property
    def _forwards(self) -> EdgeSpace:
        return EdgeSpace(self.graph, self.start, self.end, backwards=False)

    @property
    def _widest(self) -> int:
        return widest(self._forwards, self.bound)

    def _round(self, space: EdgeSpace, width: int, budget: Budget) -> list[Outcome]:
        return [self._beam(space, self.colors + 1, self.bound, width, budget)]

    def _take(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            self.offer(outcome.visits)
            if outcome.is_exhaustive:
                self.bound = min(self.bound, outcome.colors)

    def _beam(
        self, space: EdgeSpace, at_least: int, enough: int, width: int, budget: Budget
    ) -> Outcome:
        """Run the beam, and give its path as visits between start and end."""
        outcome = run_beam(space, at_least, enough, min(width, self._widest), budget)
        if outcome.visits is None:
            return outcome
        visits = outcome.visits if space.end == ANYWHERE else outcome.visits[:-1]
        return outcome._replace(visits=visits[::-1] if space.backwards else visits)
