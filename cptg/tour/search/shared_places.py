"""A bound on several days that knows that they cannot share a place, and must hold the wishes.

Each day's sifting tells which activities a tour of some length could have, and which places could
serve each. A total is ruled out if no such tours go together, however it is spread over the days.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from cptg.solvers.budget import Budget
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.sifting import Sifting
from cptg.tour.trip import Trip

WORK = 600e6
MOST_SHORT = 3  # visits below the sum of the days' bounds: further down, too much survives
MOST_COMBINED = 200_000


def bound_together(
    trip: Trip, searches: Sequence[DaySearch], found: int, bound: int, effort: float
) -> int:
    """`bound`, lowered towards the number of activities that were `found` to fit."""
    most = np.array([search.bound for search in searches])
    if most.sum() - found > MOST_SHORT + 1 or not all(s.counts_every_visit for s in searches):
        return bound
    pins, budget = _pins_that_count(trip, searches), Budget(effort * WORK)
    required = [searches[0].day.activities.index(name) for name in trip.required]

    @cache
    def sifting(day: int, visits: int) -> Sifting:
        return searches[day].relaxation.sifting(visits, budget, pins)

    def may_fit(visits: np.ndarray) -> bool:
        if visits.min() < 1:
            return True
        siftings = [sifting(day, count) for day, count in enumerate(visits.tolist())]
        if any(one.sifted is None for one in siftings):
            return True
        while _go_together(siftings, len(pins), required):
            if not sum(one.advance() for one in siftings):
                return True
        return False

    days = range(len(searches))
    while bound > found and not any(
        may_fit(most - np.bincount(np.array(short, int), minlength=len(days)))
        for short in combinations_with_replacement(days, most.sum() - bound)
    ):
        bound -= 1
    return bound


def _pins_that_count(trip: Trip, searches: Sequence[DaySearch]) -> list[int]:
    """Pins that share no activity with another wished-for place, and so never repeat one."""
    wished = {*trip.pinned, *(place for search in searches for place in search.day.fixed_places)}
    colors = {
        place: {c for s in searches for c in s.offers.color[s.offers.place == place].tolist()}
        for place in wished
    }
    return [
        pin
        for pin in trip.pinned
        if all(colors[pin].isdisjoint(colors[other]) for other in wished - {pin})
    ]


def _go_together(siftings: list[Sifting], pins: int, required: list[int]) -> bool:
    """Whether each day can have a set of activities with no few places asked too much of."""
    if any(one.is_impossible for one in siftings):
        return False
    serving = [_serving(one) for one in siftings]
    scarce = list(
        {places for day in serving for places in day.values() if len(places) < len(serving)}
    )
    supply = np.array([len(places) for places in scarce], np.int8)
    # A row holds the demand on each scarce set of places, on each pin, and each must-have.
    totals = None
    for one, day in zip(siftings, serving, strict=True):
        assert one.sifted is not None
        has_color, has_tracked = one.sifted.first_visits()
        draws_on = np.array([[own <= places for places in scarce] for own in day.values()], np.int8)
        demand = has_color[:, list(day)].astype(np.int8) @ draws_on
        rows = _distinct(np.hstack([demand, has_tracked[:, :pins], has_color[:, required]]))
        if totals is not None:
            if len(totals) * len(rows) > MOST_COMBINED:
                return True
            rows = (totals[:, np.newaxis] + rows).reshape(len(totals) * len(rows), -1)
        demand, pinned, musts = np.split(rows, [len(scarce), len(scarce) + pins], axis=1)
        musts.clip(max=1, out=musts)
        totals = _distinct(rows[(demand <= supply).all(axis=1) & (pinned <= 1).all(axis=1)])
        if not len(totals):
            return False
    assert totals is not None
    return bool(totals[:, len(scarce) :].all(axis=1).any())


def _serving(sifting: Sifting) -> dict[int, frozenset[int]]:
    """By color, the places that a tour could have it at."""
    offers = sifting.survivors
    return {
        color: frozenset(offers.place[offers.color == color].tolist())
        for color in np.unique(offers.color).tolist()
    }


def _distinct(rows: np.ndarray) -> np.ndarray:
    return rows[list({row.tobytes(): index for index, row in enumerate(rows)}.values())]
