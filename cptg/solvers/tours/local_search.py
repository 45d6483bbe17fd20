"""Local search for tours: ruin part of a route, rebuild it greedily, and anneal.

Taking visits out and putting the best ones in covers insertion, relocation and the swap of a
vertex for another of any color. Reversing a stretch first adds 2-opt.
"""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean, step
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import (
    Problem,
    Route,
    fill_due,
    fill_ready,
    finish,
    hop,
    schedule,
    wide,
)
from cptg.solvers.tours.survey import Survey

CURRENT, BEST = 0, 1
_SLICE_WORK = 500_000
_REQUIRED = 1 << 20  # a route's standing counts required labels in these, and colors in ones
_FIRST = 1e12  # added to the appeal of a required vertex


class Scales(NamedTuple):
    """What things are worth, in units of the score."""

    color: float  # one more color, while annealing; 0 if only the score counts
    reward: float  # a typical reward
    second: float  # the time that a visit takes from others
    heat: float  # the greatest loss that annealing accepts


class Walker(NamedTuple):
    """One annealing chain. It keeps a CURRENT and a BEST route."""

    kept: np.ndarray  # [2, position]
    size: np.ndarray
    standing: np.ndarray  # -1 for a route that cannot be followed
    score: np.ndarray
    random: np.ndarray
    trial: Route
    color_is_used: np.ndarray
    site_is_used: np.ndarray
    pool: np.ndarray  # the vertices that might still be inserted, and how much we want each
    appeal: np.ndarray


class Chain:
    """Simulated annealing from one seed."""

    def __init__(self, problem: Problem, survey: Survey, scales: Scales, seed: int) -> None:
        self.problem, self.survey, self.scales = problem, survey, scales
        room = len(survey.color_is_required) + 2
        self.walker = Walker(
            np.zeros((2, room), np.int64),
            np.zeros(2, np.int64),
            np.full(2, -1),
            np.full(2, -np.inf),
            np.array([seed % 2**63]),
            Route(*np.zeros((3, room), np.int64)),
            np.zeros_like(survey.color_is_required),
            np.zeros_like(survey.site_is_required),
            np.empty_like(survey.usable),
            np.empty(len(survey.usable)),
        )
        self.start_at([])

    @property
    def best(self) -> list[int] | None:
        if self.walker.standing[BEST] < 0:
            return None
        return self.walker.kept[BEST, 1 : self.walker.size[BEST] - 1].tolist()

    def start_at(self, visits: list[int]) -> None:
        """Go on from these visits. Those that come too late will be dropped."""
        route, walker = [self.problem.start, *visits, self.problem.end], self.walker
        walker.kept[CURRENT, : len(route)], walker.size[CURRENT] = route, len(route)
        walker.standing[CURRENT], walker.score[CURRENT] = -1, -np.inf

    def cool(self, work: float, budget: Budget) -> None:
        """Anneal from hot to cold within that much work, or sooner if time runs out."""
        seconds, slices = budget.seconds, max(4, int(work / _SLICE_WORK))
        for done in range(slices):
            left = min(1 - done / slices, budget.seconds / seconds if budget.is_timed else 1)
            heat, share = self.scales.heat * left, int(work / slices) + 1
            anneal(self.problem, self.survey, self.scales, self.walker, heat, share)
            if budget.is_spent:
                return


@lean
def anneal(
    problem: Problem, survey: Survey, scales: Scales, walker: Walker, heat: float, work: int
) -> None:
    """Ruin and rebuild for that much work. A loss of up to about `heat` is accepted."""
    trial = walker.trial
    while work > 0:
        size = walker.size[CURRENT]
        for position in range(size):
            trial.vertex[position] = walker.kept[CURRENT, position]
        if walker.standing[CURRENT] >= 0:
            size = _ruin(trial.vertex, size, walker.random)
        size = _drop_late(problem, trial, size)
        size, spent = _rebuild(problem, survey, scales, walker, size)
        work -= spent + 100 * size
        score = schedule(problem, trial, size)
        if score > -np.inf:
            _judge(problem, survey, scales, walker, size, score, heat)


@step
def _uniform(random: np.ndarray) -> float:
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return (random[0] >> 33 & 0x7FFFFFFF) / 0x80000000


@step
def _below(random: np.ndarray, count: int) -> int:
    return wide(_uniform(random) * count)


@step
def _ruin(vertex: np.ndarray, size: int, random: np.ndarray) -> int:
    """Perhaps reverse a stretch, then remove a stretch and a few other visits."""
    visits = size - 2
    if _uniform(random) < 0.2:
        low, high = 1 + _below(random, visits), 1 + _below(random, visits)
        low, high = min(low, high), max(low, high)
        while low < high:
            vertex[low], vertex[high] = vertex[high], vertex[low]
            low, high = low + 1, high - 1
    length = 1 + _below(random, visits if _uniform(random) < 0.1 else min(visits, 4))
    first = 1 + _below(random, visits - length + 1)
    others = 2 * _uniform(random) / size
    kept = 1
    for position in range(1, size - 1):
        if not first <= position < first + length and _uniform(random) >= others:
            vertex[kept] = vertex[position]
            kept += 1
    vertex[kept] = vertex[size - 1]
    return kept + 1


@step
def _drop_late(problem: Problem, route: Route, size: int) -> int:
    """Remove the visits that cannot be made, and last ones until the end can be."""
    vertices, kept = problem.vertices, 1
    route.ready[0] = finish(vertices, problem.start, problem.begin)
    position = 1
    while True:
        head = route.vertex[position]
        arrival = hop(problem.arcs, route.vertex[kept - 1], head, route.ready[kept - 1])[1]
        ready = finish(vertices, head, arrival)
        is_end = position == size - 1
        if ready <= problem.deadline or (is_end and kept == 1):
            route.vertex[kept], route.ready[kept] = head, ready
            kept += 1
            if is_end:
                return kept
        elif is_end:
            kept -= 1
        position += not is_end


@step
def _rebuild(
    problem: Problem, survey: Survey, scales: Scales, walker: Walker, size: int
) -> tuple[int, int]:
    """Insert the most appealing vertex until none fits. Returns the new size and the work."""
    vertices, route = problem.vertices, walker.trial
    pooled = _fill_pool(problem, survey, scales, walker, size)
    haste = scales.second * _uniform(walker.random) ** 2
    work = len(survey.usable) + 4 * pooled
    while pooled:
        fill_due(problem, route, size, problem.deadline)
        vertex, position, pooled, spent = _best_insertion(
            problem, survey, scales, walker, size, pooled, haste
        )
        work += spent + 40 * size
        if position == 0:
            break
        for later in range(size, position, -1):
            route.vertex[later] = route.vertex[later - 1]
        route.vertex[position] = vertex
        size += 1
        walker.color_is_used[vertices.color[vertex]] = True
        walker.site_is_used[vertices.site[vertex]] = vertices.site[vertex] >= 0
        fill_ready(problem, route, size)
    return size, work


@step
def _fill_pool(problem: Problem, survey: Survey, scales: Scales, walker: Walker, size: int) -> int:
    """Pool the vertices of unused colors. Noise in their appeal makes each rebuild different."""
    vertices, random = problem.vertices, walker.random
    for color in range(len(walker.color_is_used)):
        walker.color_is_used[color] = False
    for vertex in survey.usable:
        walker.site_is_used[vertices.site[vertex]] = False
    for position in range(1, size - 1):
        vertex = walker.trial.vertex[position]
        walker.color_is_used[vertices.color[vertex]] = True
        walker.site_is_used[vertices.site[vertex]] = vertices.site[vertex] >= 0
    noise = scales.reward * _uniform(random)
    pooled, last_color, shared = 0, -1, 0.0
    for vertex in survey.usable:
        color = vertices.color[vertex]
        if not walker.color_is_used[color]:
            if color != last_color:
                last_color, shared = color, 2 * noise * _uniform(random)
            appeal = vertices.reward[vertex] + shared + 0.5 * noise * _uniform(random)
            if survey.color_is_required[color] or survey.site_is_required[vertices.site[vertex]]:
                appeal += _FIRST * (1 + survey.site_is_required[vertices.site[vertex]])
            walker.pool[pooled], walker.appeal[pooled] = vertex, appeal
            pooled += 1
    return pooled


@step
def _best_insertion(
    problem: Problem,
    survey: Survey,
    scales: Scales,
    walker: Walker,
    size: int,
    pooled: int,
    haste: float,
) -> tuple[int, int, int, int]:
    """The best vertex and its position (0 if none), how many stay pooled, and the work.

    A vertex that fits nowhere leaves the pool, since the route only gets fuller.
    """
    vertices, route, least = problem.vertices, walker.trial, survey.least
    best, best_position, best_appeal, kept, work = 0, 0, -np.inf, 0, 0
    pace = problem.travel_cost + haste
    for index in range(pooled):
        vertex, appeal = walker.pool[index], walker.appeal[index]
        if (
            walker.color_is_used[vertices.color[vertex]]
            or walker.site_is_used[vertices.site[vertex]]
        ):
            continue
        stay, closes, may_fit = vertices.stay[vertex], survey.closes[vertex], False
        for position in range(1, size):
            ready, due = route.ready[position - 1], route.due[position]
            if max(ready, survey.opens[vertex]) + stay > due or ready > closes:
                continue
            tail, head = route.vertex[position - 1], route.vertex[position]
            begin = max(ready + least[tail, vertex], survey.opens[vertex])
            work += 3
            if begin > closes or begin + stay + least[vertex, head] > due:
                continue
            may_fit = True
            saved = min(least[tail, head], due - ready)
            hope = appeal - haste * stay + pace * saved
            if hope - pace * (least[tail, vertex] + least[vertex, head]) <= best_appeal:
                continue
            work += 60
            _, arrival, rides_in = hop(problem.arcs, tail, vertex, ready)
            over = finish(vertices, vertex, arrival)
            _, onward, rides_out = hop(problem.arcs, vertex, head, over)
            moving = arrival - ready + onward - over
            hope -= pace * moving + problem.link_cost * (rides_in + rides_out)
            hope -= 0.5 * haste * (over - stay - arrival)
            pays = vertices.reward[vertex] >= problem.travel_cost * (moving - saved)
            is_wanted = pays or scales.color > 0 or appeal > _FIRST / 2
            if onward <= due and hope > best_appeal and is_wanted:
                best, best_position, best_appeal = vertex, position, hope
        work += size
        if may_fit:
            walker.pool[kept], walker.appeal[kept] = vertex, appeal
            kept += 1
    return best, best_position, kept, work + pooled


@step
def _judge(
    problem: Problem,
    survey: Survey,
    scales: Scales,
    walker: Walker,
    size: int,
    score: float,
    heat: float,
) -> None:
    """Keep the trial as the current route if it is not much worse, and as the best if it is."""
    standing = size if scales.color > 0 else 0
    for position in range(1, size - 1):
        vertex = walker.trial.vertex[position]
        standing += _REQUIRED * survey.color_is_required[problem.vertices.color[vertex]]
        standing += _REQUIRED * survey.site_is_required[problem.vertices.site[vertex]]
    for which in range(2):
        ahead, gain = standing - walker.standing[which], score - walker.score[which]
        if which == BEST or abs(ahead) > _REQUIRED // 2:
            is_kept = ahead > 0 or (ahead == 0 and gain > 0)
        else:
            is_kept = gain + scales.color * ahead >= -heat * _uniform(walker.random) ** 2
        if is_kept:
            walker.size[which], walker.standing[which], walker.score[which] = size, standing, score
            for position in range(size):
                walker.kept[which, position] = walker.trial.vertex[position]
