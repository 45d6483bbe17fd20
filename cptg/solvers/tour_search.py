"""`best` on graphs with stays, windows and walks: settle the count, then improve the score."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from cptg.compiled import in_parallel
from cptg.graph import NO_SITE, Goal, TemporalGraph
from cptg.solvers.beam import Outcome, run_beam, widest
from cptg.solvers.budget import Budget
from cptg.solvers.local_search import Chain, Scales
from cptg.solvers.survey import survey_of
from cptg.solvers.timing import Problem, timed_route
from cptg.solvers.tour_space import TourSpace

_FIRST_WIDTH = 40
_WIDENING = 8
_DECIDE_WORK = 12e6
_FIRST_WORK = 0.5e6
_COUNT_WORK = 4e6
_SCORE_WORK = 6e6
_ROUND_WORK = 2e6
_SURE_WORK = 2e6
_GROWTH = 1
_MAX_ROUND = 2e8


class TourSearch:
    """Holds the best visits found so far, and a proven bound on the number of colors."""

    def __init__(self, graph: TemporalGraph, goal: Goal, problem: Problem) -> None:
        self.problem, self.counts_colors = problem, goal.objective == "colors"
        self.survey = survey_of(graph, goal, problem)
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
            outcome = self._beam(at_least, at_least, width, budget)
            if width >= self._widest:
                break
            width *= _WIDENING
        return outcome

    def improve(
        self, hints: Iterable[Sequence[int]], seed: int, effort: float, budget: Budget
    ) -> None:
        if self.bound < 0:
            return
        scales = self._scales()
        chains = [Chain(self.problem, self.survey, scales, 2 * seed + side) for side in range(2)]
        for visits in (self.visits or [], *map(self._usable_part, hints)):
            chains[0].start_at(visits)
            chains[0].cool(effort * _FIRST_WORK, budget)
        self.offer(chains[0].best)
        if self._wants_colors:
            part = budget.part(effort * _COUNT_WORK, 0.7 if self.counts_colors else 0.2)
            jobs = (
                partial(self._settle_count, part),
                partial(chains[1].cool, effort * _COUNT_WORK, budget),
            )
            in_parallel(lambda job: job(), jobs)
            chains[0].start_at(self.visits or [])
        self._raise_score(chains, effort, budget)

    def _raise_score(self, chains: list[Chain], effort: float, budget: Budget) -> None:
        """Anneal in two chains, for longer each time, until both have found the same best."""
        work, left = _ROUND_WORK, budget.part(effort * _SCORE_WORK)
        while True:
            in_parallel(partial(Chain.cool, work=min(work, left.work), budget=budget), chains)
            left.work -= work
            for chain in chains:
                self.offer(chain.best)
            agree = chains[0].best == chains[1].best and self.counts_colors
            if left.is_spent or (agree and work >= _SURE_WORK * (1 + 9 * budget.is_timed)):
                return
            work = min(work * _GROWTH, _MAX_ROUND)

    @property
    def _wants_colors(self) -> bool:
        return self.colors < self.bound and (self.counts_colors or self.visits is None)

    @property
    def _widest(self) -> int:
        return widest(self.space, len(self.space.jobs.color))

    def _settle_count(self, budget: Budget) -> None:
        """Widen the beam until it meets the bound, lowering the bound on the way."""
        width = _FIRST_WIDTH
        while self._wants_colors and not budget.is_spent:
            outcome = self._beam(self.colors + 1, self.bound, width, budget)
            self.offer(outcome.visits)
            if outcome.is_exhaustive:
                self.bound = outcome.colors
            while outcome.visits is None and self.bound > self.colors + 1:
                outcome = self._beam(self.bound, self.bound, width, budget)
                self.offer(outcome.visits)
                if not outcome.is_exhaustive:
                    break
                self.bound = outcome.colors
            if outcome.visits is None:
                if width >= self._widest:
                    return
                width *= _WIDENING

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
        usable, visits = set(self.survey.usable.tolist()), []
        for vertex in filter(usable.__contains__, hint):
            is_new_site = site[vertex] == NO_SITE or site[vertex] not in site[visits]
            if is_new_site and color[vertex] not in color[visits]:
                visits.append(vertex)
        return visits

    def _scales(self) -> Scales:
        usable, jobs = self.survey.usable, self.space.jobs
        if len(usable) == 0:
            return Scales(1.0, 1.0, 1.0)
        seconds = float(np.median(jobs.length)) + 1
        reward = float(np.abs(self.problem.vertices.reward[usable]).max()) / 2
        reward = reward or self.problem.travel_cost * seconds or 1.0
        return Scales(4 * reward * self.counts_colors, reward, 2 * reward / seconds)
