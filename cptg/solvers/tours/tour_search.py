"""`best` on graphs with stays, windows and walks: settle the count, then improve the score."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from operator import call

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import in_parallel
from cptg.graph import NO_SITE, Goal, TemporalGraph
from cptg.graph.arrays import frozen
from cptg.solvers.beam import Outcome, run_beam, widening, widest
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import Problem, timed_route
from cptg.solvers.tours.local_search import Chain, Scales
from cptg.solvers.tours.survey import survey_of
from cptg.solvers.tours.tour_space import TourSpace
from cptg.solvers.tours.wants import wants_of

_FIRST_WIDTH = 40
_DECIDE_WIDENING = 8
_PROOF_WIDTH = 100_000
_REWARDS_PER_COLOR = 6  # annealing gives up a color only for this many typical rewards

# Work, in steps of a few nanoseconds.
_DECIDE_WORK = 12e6
_COUNT_WORK = 8e6
_SCORE_ROUNDS = 3
_MAX_FIRST_ROUND = 2e6
_MAX_ROUND = 1e8
_ROUND_PER_CHOICE = 1000  # a first round of annealing, for each pair of a vertex and a color
_ROUND_PER_WIDTH = 12_000  # annealing beside a beam lasts about as long as the beam


class TourSearch:
    """Holds the best visits found so far, and a proven bound on the number of colors."""

    def __init__(self, graph: TemporalGraph, goal: Goal, problem: Problem) -> None:
        self.problem, self.counts_colors = problem, goal.objective == "colors"
        self.survey = survey_of(graph, goal, problem)
        self.wants = wants_of(goal, self.survey)
        self.space = TourSpace(problem, self.survey)
        self.visits: list[int] | None = None
        self.score = -np.inf
        self.bound = self.space.upper_bound() if self._holds_required(self.survey.usable) else -1

    @property
    def colors(self) -> int:
        return -1 if self.visits is None else self.space.root_colors + len(self.visits)

    def offer(self, visits: list[int] | None) -> None:
        """Keep visits of distinct colors and sites if they meet the goal and are the best yet."""
        if visits is None or not self._holds_required(visits):
            return
        route, score = timed_route(self.problem, visits)
        gained = self.space.root_colors + len(visits) - self.colors if self.counts_colors else 0
        if score > -np.inf and route.vertex.max() >= 0 and (gained, score) > (0, self.score):
            self.visits, self.score = visits, score

    def decide(self, at_least: int, effort: float, budget: Budget) -> Outcome:
        """Look for any path with that many colors."""
        budget, width = budget.part(effort * _DECIDE_WORK), _FIRST_WIDTH
        outcome = Outcome(None, at_least - 1, at_least > self.bound or self.bound < 0)
        while outcome.visits is None and not outcome.is_exhaustive and not budget.is_spent:
            before = budget.left
            outcome = self._beam(at_least, at_least, width, budget)
            if width >= self._widest:
                break
            # The last attempt drops no state, for only then can it be a proof.
            is_last = 2 * _DECIDE_WIDENING * (before - budget.left) > budget.left
            width = max(
                width * _DECIDE_WIDENING, is_last * min(self._widest, int(effort * _PROOF_WIDTH))
            )
        return outcome

    def improve(
        self,
        hints: Iterable[Sequence[int]],
        seed: int,
        effort: float,
        budget: Budget,
        polish: bool = True,
    ) -> None:
        """Start from the best path so far and from each hint.

        Without `polish`, stop as soon as the count meets its bound.
        """
        if self.bound < 0:
            return
        scales = self._scales()
        chains = [
            Chain(self.problem, self.survey, self.wants, scales, 2 * seed + side)
            for side in range(2)
        ]
        for visits in (self.visits or [], *map(self._usable_part, hints)):
            chains[0].start_at(visits)
            chains[0].cool(self._first_round / 4, budget)
        self.offer(chains[0].best)
        if self._wants_colors:
            colors = self.colors
            self._settle_count(seed, budget.part(effort * _COUNT_WORK, 0.7))
            if self.colors > colors:
                for chain in chains:
                    chain.start_at(self.visits or [])
        if polish or self._wants_colors:
            self._raise_score(chains, effort, budget)

    def _raise_score(self, chains: list[Chain], effort: float, budget: Budget) -> None:
        """Anneal in two chains until both have found the same best route, or the work is done."""
        work = self._first_round * min(effort, 1)
        left = budget.part(effort * _SCORE_ROUNDS * self._first_round)
        # With more effort or time, the chains must agree after a longer round.
        convincing = self._first_round * (16 if budget.is_timed else effort / 2)
        while not left.is_spent:
            in_parallel(partial(Chain.cool, work=work, budget=budget), chains)
            left.work -= work
            for chain in chains:
                self.offer(chain.best)
            if self.counts_colors and work >= convincing and chains[0].best == chains[1].best:
                return
            work = min(4 * work, _MAX_ROUND, left.work)
            if not self.counts_colors:
                chains[1].start_at([])  # with no count to hold on to, another region may be better

    @property
    def _first_round(self) -> float:
        choices = len(self.survey.usable) * len(self.space.jobs.color)
        return min(_ROUND_PER_CHOICE * (choices + 50), _MAX_FIRST_ROUND)

    @property
    def _wants_colors(self) -> bool:
        return self.colors < self.bound and (self.counts_colors or self.visits is None)

    @property
    def _widest(self) -> int:
        return widest(self.space, len(self.space.jobs.color))

    def _settle_count(self, seed: int, budget: Budget) -> None:
        """Widen the beam until the count meets the bound. Beside it, anneal for a short day."""
        packer, clock = self._packer(seed), Budget(stop_at=budget.stop_at)
        for width in widening(_FIRST_WIDTH, self._widest, budget):
            work = min(width * _ROUND_PER_WIDTH, budget.work, _MAX_ROUND)
            jobs = partial(self._close_gap, width, budget), partial(packer.cool, work, clock)
            in_parallel(call, jobs)
            self.offer(packer.best)
            if not self._wants_colors:
                return

    def _close_gap(self, width: int, budget: Budget) -> None:
        """Raise the count while beams of this width find paths, then lower the bound by proofs."""
        while self._wants_colors:
            outcome = self._beam(self.colors + 1, self.bound, width, budget)
            self._take(outcome)
            if outcome.visits is None:
                break
        while self._wants_colors and self.colors + 1 < self.bound:
            outcome = self._beam(self.bound, self.bound, width, budget)
            self._take(outcome)
            if not outcome.is_exhaustive:
                break

    def _take(self, outcome: Outcome) -> None:
        self.offer(outcome.visits)
        if outcome.is_exhaustive:
            self.bound = outcome.colors

    def _packer(self, seed: int) -> Chain:
        """A chain whose score is the time that a route takes, negated: short days have room."""
        vertices = self.problem.vertices._replace(reward=frozen(-self.problem.vertices.stay, float))
        problem = self.problem._replace(
            vertices=vertices, travel_cost=1.0, wait_cost=1.0, link_cost=0.0, break_cost=0.0
        )
        visit = self._visit_seconds
        scales = Scales(color=2 * visit, reward=0.7 * visit, second=0.0, heat=0.7 * visit)
        wants = self.wants._replace(rank=np.ones_like(self.wants.rank))
        packer = Chain(problem, self.survey, wants, scales, seed)
        packer.start_at(self.visits or [])
        return packer

    @property
    def _visit_seconds(self) -> float:
        """How long a typical visit takes, with the way there."""
        lengths = np.sort(self.space.jobs.length[self.space.jobs.length < NEVER])
        return float(lengths[len(lengths) // 2] + 1) if len(lengths) else 1.0

    def _beam(self, at_least: int, enough: int, width: int, budget: Budget) -> Outcome:
        """Run the beam, and again with more sites tracked for as long as its path repeats one."""
        while True:
            outcome = run_beam(self.space, at_least, enough, min(width, self._widest), budget)
            sites = Counter(self.problem.vertices.site[outcome.visits or []].tolist())
            repeated = [site for site, count in sites.items() if count > 1 and site != NO_SITE]
            if not repeated:
                return outcome
            for site in repeated:
                self.space.track(site)

    def _holds_required(self, visits: Sequence[int] | np.ndarray) -> bool:
        vertices, survey = self.problem.vertices, self.survey
        return all(
            set(np.flatnonzero(is_required).tolist()) <= set(labels[visits].tolist())
            for labels, is_required in (
                (vertices.color, survey.color_is_required),
                (vertices.site, survey.site_is_required),
            )
        )

    def _usable_part(self, hint: Sequence[int]) -> list[int]:
        """The hint without unusable vertices, and without repeats of a color or a site."""
        color, site = self.problem.vertices.color, self.problem.vertices.site
        usable = set(self.survey.usable.tolist())
        visits: list[int] = []
        for vertex in filter(usable.__contains__, hint):
            is_new_site = site[vertex] == NO_SITE or site[vertex] not in site[visits]
            if is_new_site and color[vertex] not in color[visits]:
                visits.append(vertex)
        return visits

    def _scales(self) -> Scales:
        """In proportion to the rewards. The factors did best on real tours and in orienteering."""
        rewards = self.problem.vertices.reward[self.survey.usable]
        reward = float(np.abs(rewards).max(initial=0)) / 2
        reward = reward or self.problem.travel_cost * self._visit_seconds or 1.0
        color = _REWARDS_PER_COLOR * reward * self.counts_colors
        heat = reward if self.counts_colors else 3 * reward
        return Scales(color, reward, (color + reward) / self._visit_seconds, heat)
