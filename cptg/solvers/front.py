"""`search` and `decide`: the solvers behind one door, with every answer validated."""

import time
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cptg import limits
from cptg.errors import Field, InputError
from cptg.graph import NO_COLOR, NO_SITE, Goal, InvalidPath, TemporalGraph, validate_path
from cptg.solvers.budget import Budget
from cptg.solvers.compiling import warm_up, warm_up_for_edges, warm_up_for_prices
from cptg.solvers.ctpls import Ctpls, Move
from cptg.solvers.edges import algebraic
from cptg.solvers.edges.algebraic_search import check_within_reach, longest_path
from cptg.solvers.edges.edge_search import EdgeSearch, is_priced
from cptg.solvers.route_timing import ANYWHERE, Problem, problem_of, timed_route
from cptg.solvers.tours.tour_search import TourSearch

METHODS = "best", "ctpls", "algebraic"
_SCOUTING_EFFORT = 0.02
_CTPLS_SECONDS = 0.2  # the shortest time limit still leaves CTPLS this long to finish


@dataclass(frozen=True)
class Found:
    vertices: tuple[int, ...]  # start and end included; empty if no path was found
    begins: tuple[int, ...]  # the earliest begin of each visit
    colors: int
    score: float
    upper_bound: int  # on the colors of any path that meets the goal; -1 if none does
    ctpls_colors: int
    moves: tuple[Move, ...]
    seconds: float
    error_probability: float | None = None  # of the algebraic method: that a longer path exists


class Decision(NamedTuple):
    vertices: tuple[int, ...] | None
    is_proof: bool  # that there is no such path


def search(
    graph: TemporalGraph,
    goal: Goal,
    *,
    method: str = "best",
    time_limit: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
    known_bound: int | None = None,
    hints: Iterable[Sequence[int]] = (),
    record: bool = False,
    polish: bool = True,
) -> Found:
    """The best path that can be found for a goal, and a bound on the colors of any path.

    `effort` scales the work, and a `time_limit` takes its place. The caller vouches for
    `known_bound`. Hints are paths to start from, and need not be valid. A caller who will
    `refine` a tour needs no `polish` of its score.
    """
    _check_options(method, time_limit)
    _prepare(graph, goal, method)
    started = time.perf_counter()
    budget = Budget() if time_limit is None else Budget(stop_at=started + time_limit)
    if (only := _forced_path(graph, goal)) is not None:
        doubt = 0.0 if method == "algebraic" else None
        return replace(_forced_result(graph, goal, only), error_probability=doubt)
    problem = problem_of(graph, goal)
    solver = _solver(graph, goal, problem)
    if known_bound is not None:
        solver.bound = min(solver.bound, known_bound)
    moves: list[Move] = []
    grace = Budget(stop_at=max(budget.stop_at, started + _CTPLS_SECONDS))
    if (skeleton := _skeleton(solver, goal, problem, effort, grace)) is not None:
        ctpls = Ctpls(graph, goal, problem, skeleton, record)
        solver.offer(ctpls.run(grace))
        moves = ctpls.moves
    ctpls_colors = max(solver.colors, 0)
    doubt = None
    if method == "algebraic" and isinstance(solver, EdgeSearch):
        doubt = _sieve(solver, seed, budget)
    elif method == "best" and isinstance(solver, TourSearch):
        solver.improve(hints, seed, effort, budget, polish)
    elif method == "best" and isinstance(solver, EdgeSearch):
        solver.improve(hints, seed, effort, budget)
        if graph.vertices.reward.any():
            tour = TourSearch(graph, goal, problem)
            solver.visits = _best_rewarded(tour, solver, seed, effort, budget)
    path = _path(problem, solver.visits)
    return Found(
        path,
        validate_path(graph, goal, path) if path else (),
        _colors(graph, path),
        timed_route(problem, solver.visits or [])[1] if path else 0.0,
        solver.bound,
        ctpls_colors,
        tuple(moves),
        time.perf_counter() - started,
        doubt,
    )


def _sieve(solver: EdgeSearch, seed: int, budget: Budget) -> float:
    """Improve on the path of CTPLS by algebra. Returns the chance that a longer one exists."""
    sieve = algebraic.Sieve(solver.graph, solver.start, solver.end, seed)
    solver.bound = min(solver.bound, sieve.bound)
    if not budget.is_timed and solver.colors < solver.bound:
        # A glance by the beam tells at once how far the sums would have to go.
        scout = copy(solver)
        scout.improve((), seed, _SCOUTING_EFFORT, budget)
        check_within_reach(sieve, scout.colors)
    path, doubt = longest_path(sieve, solver.colors, budget)
    if path:
        solver.offer(path[solver.start != ANYWHERE : len(path) - (solver.end != ANYWHERE)])
    return doubt * (solver.colors < solver.bound)


def decide(graph: TemporalGraph, goal: Goal, at_least: int, effort: float = 1.0) -> Decision:
    """Is there a path with that many colors? The score is ignored."""
    if (only := _forced_path(graph, goal)) is not None:
        is_enough = bool(only) and _colors(graph, only) >= at_least
        return Decision(only if is_enough else None, not is_enough)
    problem = problem_of(graph, goal)
    outcome = _solver(graph, goal, problem).decide(at_least, effort, Budget())
    if outcome.visits is None:
        return Decision(None, outcome.is_exhaustive)
    path = _path(problem, outcome.visits)
    validate_path(graph, goal, path)
    return Decision(path, False)


def _check_options(method: str, time_limit: float | None) -> None:
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose best or ctpls, or algebraic.")
    if time_limit is not None and not 0 < time_limit <= limits.MAX_TIME_LIMIT_SECONDS:
        raise InputError(
            f"A time limit of {time_limit:g} seconds cannot be used. Give ",
            Field("time_limit"),
            f" a value above 0 and up to {limits.MAX_TIME_LIMIT_SECONDS}.",
        )


def _forced_path(graph: TemporalGraph, goal: Goal) -> tuple[int, ...] | None:
    """The only path, or () for none, where the ends leave no choice. Else None."""
    color, site = graph.vertices.color, graph.vertices.site
    if len(color) == 0:
        return ()
    if goal.start is None or goal.end is None:
        return None
    if color[goal.start] == color[goal.end] != NO_COLOR or (
        site[goal.start] == site[goal.end] != NO_SITE
    ):
        try:
            validate_path(graph, goal, (goal.start,))
        except InvalidPath:
            return ()
        return (goal.start,)
    return None


def _forced_result(graph: TemporalGraph, goal: Goal, path: tuple[int, ...]) -> Found:
    if not path:
        return Found((), (), 0, 0.0, -1, 0, (), 0.0)
    colors, score = _colors(graph, path), float(graph.vertices.reward[path[0]])
    return Found(path, validate_path(graph, goal, path), colors, score, colors, colors, (), 0.0)


def _is_plain(graph: TemporalGraph, goal: Goal) -> bool:
    """Whether this is the paper's problem, perhaps with fixed ends."""
    return graph.timed_edges is not None and goal == Goal(start=goal.start, end=goal.end)


def _prepare(graph: TemporalGraph, goal: Goal, method: str) -> None:
    """Have the kernels ready before the clock starts."""
    is_plain = _is_plain(graph, goal)
    if is_plain:
        warm_up_for_edges()
    if is_plain and method != "ctpls" and is_priced(graph):
        warm_up_for_prices()
    if method == "algebraic":
        if not is_plain:
            raise InputError("The algebraic method is for edge lists, not tours. Choose 'best'.")
        algebraic.warm_up()
    if not is_plain or graph.vertices.reward.any():
        if graph.timed_edges is not None and len(graph.names) > limits.MAX_REWARDED_VERTICES:
            raise InputError(
                f"Rewards are weighed in graphs of up to {limits.MAX_REWARDED_VERTICES:,} "
                f"vertices, and this one has {len(graph.names):,}. Leave them out."
            )
        warm_up()


def _solver(graph: TemporalGraph, goal: Goal, problem: Problem) -> EdgeSearch | TourSearch:
    if _is_plain(graph, goal):
        return EdgeSearch(graph, problem)
    return TourSearch(graph, goal, problem)


def _skeleton(
    solver: EdgeSearch | TourSearch, goal: Goal, problem: Problem, effort: float, budget: Budget
) -> list[int] | None:
    """Few visits that meet the goal, for CTPLS to build on. The paper's goal needs none."""
    if not (goal.required_colors or goal.required_sites) and timed_route(problem, [])[1] > -np.inf:
        return []
    outcome = solver.decide(0, effort, budget)
    if outcome.visits is None and outcome.is_exhaustive:
        solver.bound = -1
    return outcome.visits


def _best_rewarded(
    tour: TourSearch, counted: EdgeSearch, seed: int, effort: float, budget: Budget
) -> list[int] | None:
    """Raise the rewards of a path in one of the paper's graphs, and keep its count."""
    tour.offer(counted.visits)
    tour.bound = counted.colors
    tour.improve((), seed, effort, budget)
    return tour.visits


def _path(problem: Problem, visits: list[int] | None) -> tuple[int, ...]:
    route = [] if visits is None else [problem.start, *visits, problem.end]
    return tuple(int(vertex) for vertex in route if vertex != ANYWHERE)


def _colors(graph: TemporalGraph, path: Sequence[int]) -> int:
    return int(np.count_nonzero(graph.vertices.color[list(path)] != NO_COLOR))
