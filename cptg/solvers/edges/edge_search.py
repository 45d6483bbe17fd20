"""`best` on the paper's graphs: ever wider beams, forwards and backwards in time at once."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from operator import call

from cptg import limits
from cptg.compiled import in_parallel
from cptg.graph import TemporalGraph
from cptg.solvers.beam import Outcome, run_beam, widening, widest
from cptg.solvers.budget import Budget
from cptg.solvers.edges.edge_space import EdgeSpace
from cptg.solvers.edges.prices import PricedWalks, Prices, lowest_prices
from cptg.solvers.route_timing import ANYWHERE, Problem

_NARROW_WIDTHS = 8, 64
_FIRST_WIDE = 256
_WORK = 5e8  # for each direction
_MAX_PROMISE_BYTES = limits.MAX_BEAM_BYTES // 4
_LEAST_PRICED_COLORS = 64  # with fewer, counting walks guides better and the beam proves more
_MOST_PRICED_EDGES = 2_000_000
_PRICING_WORK, _PRICING_SHARE = 2e8, 0.75


def is_priced(graph: TemporalGraph) -> bool:
    assert graph.timed_edges is not None
    is_small = len(graph.timed_edges.tick) <= _MOST_PRICED_EDGES
    return is_small and len(graph.palette) >= _LEAST_PRICED_COLORS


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
        budget, outcome = budget.part(effort * _WORK), Outcome(None, at_least - 1, False)
        space = EdgeSpace(self.graph, self.start, self.end, backwards=False, budget=budget)
        for width in widening(_NARROW_WIDTHS[0], widest(space, self.bound), budget):
            outcome = _beam(space, at_least, at_least, width, budget)
            if outcome.visits is not None or outcome.is_exhaustive:
                break
        return outcome

    def improve(
        self, hints: Iterable[Sequence[int]], seed: int, effort: float, budget: Budget
    ) -> None:
        """Hints and the seed serve local search, which these graphs are too sparse for."""
        if self.colors == self.bound or budget.is_spent:
            return
        forwards = EdgeSpace(self.graph, self.start, self.end, backwards=False, budget=budget)
        if budget.is_spent:
            return
        self.bound = max(min(self.bound, forwards.longest_walk), -1)
        budgets = budget.part(effort * _WORK), budget.part(effort * _WORK)
        for width in _NARROW_WIDTHS:
            if self.colors < self.bound:
                self._take(_beam(forwards, self.colors + 1, self.bound, width, budgets[0]))
        if self.colors < self.bound and not budget.is_spent:
            backwards = EdgeSpace(self.graph, self.start, self.end, backwards=True, budget=budget)
            self._search_both_ways((forwards, backwards), budgets)

    def _search_both_ways(self, spaces: Sequence[EdgeSpace], budgets: Sequence[Budget]) -> None:
        if is_priced(self.graph):
            self._price(spaces, budgets)
        elif 8 * (self.bound + 2) * len(spaces[0].timeline.slots) <= _MAX_PROMISE_BYTES:
            in_parallel(lambda side: spaces[side].count_walks(self.bound, budgets[side]), range(2))
        for width in widening(_FIRST_WIDE, widest(spaces[0], self.bound), budgets[0]):
            rounds = [
                partial(self._round, *side, width) for side in zip(spaces, budgets, strict=True)
            ]
            for outcome in chain(*in_parallel(call, rounds)):
                self._take(outcome)
            if self.colors == self.bound:
                return

    def _price(self, spaces: Sequence[EdgeSpace], budgets: Sequence[Budget]) -> None:
        """One thread lowers the bound. The other settles for rougher prices and searches."""

        def price(side: int) -> tuple[Prices, list[Outcome]]:
            space, budget = spaces[side], budgets[side]
            ending = budget.part(_PRICING_WORK, _PRICING_SHARE)
            walks = PricedWalks(space)
            prices = lowest_prices(
                walks, self.colors, ending.part(ending.work / 4, 0.4) if side else ending
            )
            space.follow_prices(prices.by_color, walks.earnings(prices.by_color))
            widths = widening(_NARROW_WIDTHS[0], widest(space, self.bound), ending) if side else ()
            return prices, [_beam(space, self.colors + 1, prices.bound, w, ending) for w in widths]

        for prices, outcomes in in_parallel(price, range(2)):
            self.bound = min(self.bound, max(prices.bound, self.colors, -1))
            for outcome in outcomes:
                self._take(outcome)

    def _round(self, space: EdgeSpace, budget: Budget, width: int) -> list[Outcome]:
        """Look for a longer path. Then, with a narrower beam, try to prove the bound too high."""
        outcomes = [_beam(space, self.colors + 1, self.bound, width, budget)]
        if not outcomes[0].is_exhaustive:
            for at_least in range(self.bound, outcomes[0].colors + 1, -1):
                outcomes.append(_beam(space, at_least, at_least, 1 + width // 8, budget))
                if not outcomes[-1].is_exhaustive:
                    break
        return outcomes

    def _take(self, outcome: Outcome) -> None:
        self.offer(outcome.visits)
        if outcome.is_exhaustive:
            self.bound = min(self.bound, outcome.colors)


def _beam(space: EdgeSpace, at_least: int, enough: int, width: int, budget: Budget) -> Outcome:
    """Run the beam, and give its path as visits between start and end."""
    outcome = run_beam(space, at_least, enough, width, budget)
    if outcome.visits is None:
        return outcome
    visits = outcome.visits if space.end == ANYWHERE else outcome.visits[:-1]
    return outcome._replace(visits=visits[::-1] if space.backwards else visits)
