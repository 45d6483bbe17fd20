"""`refine`: annealing where colors may repeat. Counts and proofs come from `search`."""

import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cptg.compiled import in_parallel
from cptg.graph import Goal, InvalidPath, TemporalGraph, validate_path
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import ANYWHERE, problem_of
from cptg.solvers.tours.local_search import Chain, Scales
from cptg.solvers.tours.survey import survey_of
from cptg.solvers.tours.wants import wants_of

_WORK_PER_VERTEX = 16_000
_MOST_WORK = 3e6
_MOST_TIMED_WORK = 2e8
_REWARDS_PER_RANK = 6


class Refined(NamedTuple):
    vertices: tuple[int, ...]  # start and end included
    merit: tuple[int, float]  # the sum of its ranks, then its score


def refine(
    graph: TemporalGraph,
    goal: Goal,
    visits: Sequence[int],
    *,
    time_limit: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
) -> Refined | None:
    """The best path that is found from these visits and the waypoints among them, if any."""
    budget = Budget() if time_limit is None else Budget(stop_at=time.perf_counter() + time_limit)
    problem = problem_of(graph, goal)
    survey = survey_of(graph, goal, problem)
    wants = wants_of(goal, survey)
    reward = float(np.abs(graph.vertices.reward).max(initial=0)) / 4 or 1.0
    stay = float(np.median(np.append(graph.vertices.stay[survey.usable], 0))) + 1
    is_crowded = wants.site_rank.max() == 1 or np.count_nonzero(wants.rank) > 2
    rank = _REWARDS_PER_RANK * reward
    scales = Scales(rank, reward, (reward + rank * is_crowded) / stay, reward)
    chains = [Chain(problem, survey, wants, scales, 2 * seed + side) for side in range(2)]
    work = effort * min(
        _WORK_PER_VERTEX
        * (len(survey.usable) + 40 * (1 + len(goal.repeats.waypoints if goal.repeats else ()))),
        _MOST_WORK,
    )
    while True:
        for chain in chains:
            chain.start_at(list(visits))
        in_parallel(partial(Chain.cool, work=work, budget=budget), chains)
        best = max(chains, key=lambda chain: chain.merit)
        is_settled = work > 16 * _MOST_WORK and chains[0].best == chains[1].best
        if not budget.is_timed or budget.is_spent or is_settled:
            break
        visits, work = best.best or visits, min(4 * work, _MOST_TIMED_WORK)
    if best.best is None:
        return None
    path = tuple(v for v in (problem.start, *best.best, problem.end) if v != ANYWHERE)
    try:
        validate_path(graph, goal, path)
    except InvalidPath:  # something required found no room
        return None
    return Refined(path, best.merit)
