"""Local search for tours: ruin part of a route, rebuild it greedily, and anneal.

Taking visits out and putting the best ones in covers insertion, relocation and the swap of a
vertex for another of any color. Reversing a stretch first adds 2-opt. Waypoints stay where they
are, so in a trip of several days the same step moves visits from one day to another.
"""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean, step
from cptg.solvers.budget import Budget
from cptg.solvers.route_timing import (
    BREAK,
    WAYPOINT,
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
from cptg.solvers.tours.wants import NO_NEED, REQUIRED, Wants

CURRENT, BEST = 0, 1
_SLICE_WORK = 500_000
_FIRST = 1e12  # added to the appeal of a required vertex
_RANKED = 1e6  # and of one that has a rank


class Scales(NamedTuple):
    """What things are worth, in units of the score."""

    color: float  # one more visit that has a rank, while annealing
    reward: float  # a typical reward
    second: float  # the time that a visit takes from others
    heat: float  # the greatest loss that annealing accepts


class Walker(NamedTuple):
    """One annealing chain. It keeps a CURRENT and a BEST route."""

    kept: np.ndarray  # [2, position]
    size: np.ndarray
    standing: np.ndarray  # the sum of the ranks; -1 for a route that cannot be followed
    score: np.ndarray  # that of the CURRENT route has `Scales.color` for each rank in it
    random: np.ndarray
    trial: Route
    color_visits: np.ndarray  # of the trial
    need_is_met: np.ndarray
    site_is_used: np.ndarray
    pool: np.ndarray  # the vertices that might still be inserted, and how much we want each
    appeal: np.ndarray


class Chain:
    """Simulated annealing from one seed."""

    def __init__(
        self, problem: Problem, survey: Survey, wants: Wants, scales: Scales, seed: int
    ) -> None:
        self.problem, self.survey, self.wants, self.scales = problem, survey, wants, scales
        room = len(problem.role) + 1
        self.walker = Walker(
            np.zeros((2, room), np.int64),
            np.zeros(2, np.int64),
            np.full(2, -1),
            np.full(2, -np.inf),
            np.array([seed % 2**63]),
            Route(*np.zeros((3, room), np.int64)),
            np.zeros_like(wants.most),
            np.zeros_like(survey.color_is_required),
            np.zeros_like(survey.site_is_required),
            np.empty_like(survey.usable),
            np.empty(len(survey.usable)),
        )
        self.start_at([])

    @property
    def merit(self) -> tuple[int, float]:
        """Of the best route: its ranks, then its score."""
        return int(self.walker.standing[BEST]), float(self.walker.score[BEST])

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
            anneal(self.problem, self.survey, self.wants, self.scales, self.walker, heat, share)
            if budget.is_spent:
                return


@lean
def anneal(
    problem: Problem,
    survey: Survey,
    wants: Wants,
    scales: Scales,
    walker: Walker,
    heat: float,
    work: int,
) -> None:
    """Ruin and rebuild for that much work. A loss of up to about `heat` is accepted."""
    trial = walker.trial
    while work > 0:
        size = walker.size[CURRENT]
        for position in range(size):
            trial.vertex[position] = walker.kept[CURRENT, position]
        if walker.standing[CURRENT] >= 0:
            size = _ruin(problem.role, trial.vertex, size, walker.random)
        size = _drop_late(problem, trial, size)
        size, spent = _rebuild(problem, survey, wants, scales, walker, size)
        work -= spent + 100 * size
        score = schedule(problem, trial, size)
        if score > -np.inf:
            _judge(problem, wants, scales, walker, size, score, heat)


@step
def _uniform(random: np.ndarray) -> float:
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return (random[0] >> 33 & 0x7FFFFFFF) / 0x80000000


@step
def _below(random: np.ndarray, count: int) -> int:
    return wide(_uniform(random) * count)


@step
def _ruin(role: np.ndarray, vertex: np.ndarray, size: int, random: np.ndarray) -> int:
    """Perhaps reverse a stretch, then remove a stretch and a few other visits.

    A route with waypoints loses a second stretch, so that two days can trade visits.
    """
    visits, waypoints = size - 2, 0
    for position in range(1, size - 1):
        waypoints += role[vertex[position]] == WAYPOINT
    if _uniform(random) < 0.2:
        low, high = 1 + _below(random, visits), 1 + _below(random, visits)
        _reverse(role, vertex, min(low, high), max(low, high))
    length = 1 + _below(random, visits if _uniform(random) < 0.1 else min(visits, 4))
    first = second = 1 + _below(random, visits - length + 1)
    if waypoints:
        second = 1 + _below(random, visits - length + 1)
    others = 2 * _uniform(random) / size
    kept = 1
    for position in range(1, size - 1):
        is_hit = first <= position < first + length or second <= position < second + length
        if role[vertex[position]] == WAYPOINT or (not is_hit and _uniform(random) >= others):
            vertex[kept] = vertex[position]
            kept += 1
    vertex[kept] = vertex[size - 1]
    return kept + 1


@step
def _reverse(role: np.ndarray, vertex: np.ndarray, low: int, high: int) -> None:
    """Reverse from `low` to `high`, or up to the first waypoint."""
    for position in range(high, low - 1, -1):
        if role[vertex[position]] == WAYPOINT:
            high = position - 1
    while low < high:
        vertex[low], vertex[high] = vertex[high], vertex[low]
        low, high = low + 1, high - 1


@step
def _drop_late(problem: Problem, route: Route, size: int) -> int:
    """Remove the visits that cannot be made, and last ones until a waypoint or the end can be."""
    vertices, kept, fixed = problem.vertices, 1, 1
    route.ready[0] = finish(vertices, problem.start, problem.begin)
    position = 1
    while position < size:
        head = route.vertex[position]
        arrival = hop(problem.arcs, route.vertex[kept - 1], head, route.ready[kept - 1])[1]
        ready = finish(vertices, head, arrival)
        is_fixed = position == size - 1 or problem.role[head] == WAYPOINT
        if ready <= problem.deadline or (is_fixed and kept == fixed):
            route.vertex[kept], route.ready[kept] = head, ready
            kept += 1
            fixed = kept if is_fixed else fixed
        elif is_fixed:
            kept -= 1
            continue
        position += 1
    return kept


@step
def _rebuild(
    problem: Problem, survey: Survey, wants: Wants, scales: Scales, walker: Walker, size: int
) -> tuple[int, int]:
    """Insert the most appealing vertex until none fits. Returns the new size and the work."""
    route, colors = walker.trial, 0
    _forget_visits(problem, survey, walker)
    for position in range(1, size - 1):
        colors += _note_visit(problem, wants, walker, route.vertex[position])
    pooled = _fill_pool(problem, survey, wants, scales, walker, colors)
    haste = scales.second * _uniform(walker.random) ** 2
    work = len(survey.usable) + 4 * pooled
    while pooled:
        fill_due(problem, route, size, problem.deadline)
        vertex, position, pooled, spent = _best_insertion(
            problem, survey, wants, walker, size, colors, pooled, haste
        )
        work += spent + 40 * size
        if position == 0:
            break
        for later in range(size, position, -1):
            route.vertex[later] = route.vertex[later - 1]
        route.vertex[position] = vertex
        size += 1
        colors += _note_visit(problem, wants, walker, vertex)
        fill_ready(problem, route, size)
    return size, work


@step
def _forget_visits(problem: Problem, survey: Survey, walker: Walker) -> None:
    for color in range(len(walker.color_visits)):
        walker.color_visits[color], walker.need_is_met[color] = 0, False
    for vertex in survey.usable:
        walker.site_is_used[problem.vertices.site[vertex]] = False


@step
def _note_visit(problem: Problem, wants: Wants, walker: Walker, vertex: int) -> bool:
    """Returns whether its color is new, and counts."""
    color, site = problem.vertices.color[vertex], problem.vertices.site[vertex]
    walker.color_visits[color] += 1
    walker.need_is_met[wants.need[color]] = True
    walker.site_is_used[site] = site >= 0
    return walker.color_visits[color] == 1 and wants.is_counted[color]


@step
def _is_free(problem: Problem, wants: Wants, walker: Walker, vertex: int, colors: int) -> bool:
    color, site = problem.vertices.color[vertex], problem.vertices.site[vertex]
    visits = walker.color_visits[color]
    if walker.site_is_used[site] or (
        visits == 0 and colors >= wants.most_colors and wants.is_counted[color]
    ):
        return False
    is_exempt = wants.required_may_repeat and wants.site_rank[site] == REQUIRED
    return visits < wants.most[color] or is_exempt


@step
def _fill_pool(
    problem: Problem, survey: Survey, wants: Wants, scales: Scales, walker: Walker, colors: int
) -> int:
    """Pool the vertices that may be added. Noise in their appeal makes each rebuild different."""
    vertices, random = problem.vertices, walker.random
    noise = scales.reward * _uniform(random)
    pooled, last_color, shared = 0, -1, 0.0
    for vertex in survey.usable:
        if _is_free(problem, wants, walker, wide(vertex), colors):
            if vertices.color[vertex] != last_color:
                last_color, shared = vertices.color[vertex], 2 * noise * _uniform(random)
            appeal = vertices.reward[vertex] + shared + 0.5 * noise * _uniform(random)
            walker.pool[pooled], walker.appeal[pooled] = vertex, appeal
            pooled += 1
    return pooled


@step
def _welcome(problem: Problem, wants: Wants, walker: Walker, vertex: int) -> tuple[float, float]:
    """What a vertex would gain as the trial stands, and its precedence over others."""
    color, site_rank = (
        problem.vertices.color[vertex],
        wants.site_rank[problem.vertices.site[vertex]],
    )
    visits, need = min(walker.color_visits[color], wants.most[color]), wants.need[color]
    precedence = _RANKED * ((wants.rank[color, visits] > 0) + (site_rank > 0))
    if site_rank == REQUIRED:
        precedence = 2 * _FIRST
    elif need != NO_NEED and not walker.need_is_met[need]:
        precedence = _FIRST
    return wants.gain[color, visits], precedence


@step
def _best_insertion(
    problem: Problem,
    survey: Survey,
    wants: Wants,
    walker: Walker,
    size: int,
    colors: int,
    pooled: int,
    haste: float,
) -> tuple[int, int, int, int]:
    """The best vertex and its position (0 if none), how many stay pooled, and the work.

    A vertex that fits nowhere leaves the pool, since the route only gets fuller.
    """
    vertices, route, least, role = problem.vertices, walker.trial, survey.least, problem.role
    best, best_position, best_appeal, kept, work = 0, 0, -np.inf, 0, 0
    pace = problem.travel_cost + haste
    for index in range(pooled):
        vertex, appeal = walker.pool[index], walker.appeal[index]
        if not _is_free(problem, wants, walker, vertex, colors):
            continue
        gain, precedence = _welcome(problem, wants, walker, vertex)
        stay, closes, may_fit = vertices.stay[vertex], survey.closes[vertex], False
        for position in range(1, size):
            ready, due = route.ready[position - 1], route.due[position]
            if ready > closes:
                break
            if max(ready, survey.opens[vertex]) + stay > due:
                continue
            tail, head = route.vertex[position - 1], route.vertex[position]
            begin = max(ready + least[tail, vertex], survey.opens[vertex])
            work += 3
            if begin > closes or begin + stay + least[vertex, head] > due:
                continue
            may_fit = True
            saved = min(least[tail, head], due - ready)
            before, after = role[tail] == BREAK, role[head] == BREAK
            adjoined = (before + after) * (role[vertex] == BREAK) - (before and after)
            bonus = gain - problem.break_cost * adjoined
            hope = appeal + precedence + bonus - haste * stay + pace * saved
            if hope - pace * (least[tail, vertex] + least[vertex, head]) <= best_appeal:
                continue
            work += 60
            _, arrival, rides_in = hop(problem.arcs, tail, vertex, ready)
            over = finish(vertices, vertex, arrival)
            _, onward, rides_out = hop(problem.arcs, vertex, head, over)
            moving = arrival - ready + onward - over
            hope -= pace * moving + problem.link_cost * (rides_in + rides_out)
            hope -= 0.5 * haste * (over - stay - arrival)
            pays = vertices.reward[vertex] + bonus >= problem.travel_cost * (moving - saved)
            if onward <= due and hope > best_appeal and (pays or precedence > 0):
                best, best_position, best_appeal = vertex, position, hope
        work += size
        if may_fit:
            walker.pool[kept], walker.appeal[kept] = vertex, appeal
            kept += 1
    return best, best_position, kept, work + pooled


@step
def _tally(problem: Problem, wants: Wants, walker: Walker, size: int) -> tuple[int, int, float]:
    """The trial's standing, how many ranks make it up, and its gains."""
    standing, ranks, gains = 0, 0, 0.0
    for position in range(1, size - 1):
        vertex = walker.trial.vertex[position]
        color, site_rank = (
            problem.vertices.color[vertex],
            wants.site_rank[problem.vertices.site[vertex]],
        )
        is_surplus = walker.color_visits[color] > wants.most[color] and color >= 0
        if is_surplus and site_rank != REQUIRED:  # a required site has come to take its turn
            return -1, 0, 0.0
        standing, ranks = standing + site_rank, ranks + (site_rank > 0)
    for color in range(len(wants.most) - 1):
        standing += REQUIRED * walker.need_is_met[color]
        for visit in range(min(walker.color_visits[color], wants.most[color])):
            standing += wants.rank[color, visit]
            ranks += wants.rank[color, visit] > 0
            gains += wants.gain[color, visit]
    return standing, ranks, gains


@step
def _judge(
    problem: Problem,
    wants: Wants,
    scales: Scales,
    walker: Walker,
    size: int,
    score: float,
    heat: float,
) -> None:
    """Keep the trial as the current route if it is not much worse, and as the best if it is."""
    standing, ranks, gains = _tally(problem, wants, walker, size)
    for which in range(2 if standing >= 0 else 0):
        total = score + gains + (scales.color * ranks if which == CURRENT else 0.0)
        ahead, gain = standing - walker.standing[which], total - walker.score[which]
        if which == BEST or abs(ahead) > REQUIRED // 2:
            is_kept = ahead > 0 or (ahead == 0 and gain > 0)
        else:
            is_kept = gain >= -heat * _uniform(walker.random) ** 2
        if is_kept:
            walker.size[which], walker.standing[which], walker.score[which] = size, standing, total
            for position in range(size):
                walker.kept[which, position] = walker.trial.vertex[position]
