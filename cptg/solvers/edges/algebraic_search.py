"""The algebraic method's search over the number of colors."""

import contextlib
from typing import NamedTuple

from cptg.errors import Field, InputError
from cptg.solvers.budget import Budget
from cptg.solvers.edges.algebraic import (
    FIELD_SIZE,
    MOST_BYTES,
    STEPS_PER_SECOND,
    TRIALS,
    OutOfTime,
    Question,
    Sieve,
)
from cptg.solvers.route_timing import ANYWHERE

REASONABLE_SECONDS = 120
_PASSES = 4  # the smaller sizes, the trials and the recovery, as multiples of the largest sum


class Sieved(NamedTuple):
    path: list[int]  # empty if it found none longer than the known one
    error_probability: float  # that a longer path exists; 1 if the search was cut short


def check_within_reach(sieve: Sieve, reached: int) -> None:
    """`reached` is a number of colors that some path is known to have."""
    has_both_ends = ANYWHERE not in (sieve.start, sieve.end)
    question = sieve.question(sieve.bound if has_both_ends else min(reached + 1, sieve.bound))
    if _seconds(question) > REASONABLE_SECONDS or question.bytes > MOST_BYTES:
        raise InputError(
            f"This graph is beyond the algebraic method: it would have to look for {question.size} "
            "colors, and each doubles its work. Use the method 'best' or fewer colors, or give ",
            Field("time_limit"),
            " to see how far it gets.",
        )


def longest_path(sieve: Sieve, known: int, budget: Budget) -> Sieved:
    """Upwards from the known count. Between two fixed ends a size may be missing, so downwards."""
    is_downwards = ANYWHERE not in (sieve.start, sieve.end)
    sizes = range(max(known + 1, 2), sieve.bound + 1)
    path: list[int] = []
    found, doubt = None, 0.0
    with contextlib.suppress(OutOfTime):
        for size in reversed(sizes) if is_downwards else sizes:
            question = sieve.question(size)
            seconds = min(budget.seconds, 2 * REASONABLE_SECONDS if not budget.is_timed else 1e9)
            if _seconds(question) > _PASSES * seconds or question.bytes > MOST_BYTES:
                doubt = 1.0
                break
            arc = sieve.last_arc(question, budget)
            if arc is None:
                doubt += (2 * size / FIELD_SIZE) ** TRIALS * bool(len(question.turns))
            elif budget.is_timed:  # a path in hand, in case the time ends
                path = sieve.path(question, arc, budget)
            else:
                found = question, arc
            if (arc is None) != is_downwards:
                break
        return Sieved(sieve.path(*found, budget) if found else path, doubt)
    return Sieved(path, 1.0)


def _seconds(question: Question) -> float:
    return _PASSES * question.steps / STEPS_PER_SECOND
