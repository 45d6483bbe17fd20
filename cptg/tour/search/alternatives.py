"""Further tours, each sharing at most half of its places with any other."""

from collections.abc import Callable, Sequence

import numpy as np

from cptg.tour.graph.offers import trip_rewards
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.effort import Budget
from cptg.tour.search.whole_trip import Tour

IRREPLACEABLE = 1000  # more than any reward


def alternative(
    searches: Sequence[DaySearch],
    tours: Sequence[Tour],
    visited: int,
    tour_without: Callable[[frozenset[int], Budget], Tour | None],
    budget: Budget,
) -> Tour | None:
    """`visited` counts places that are behind the traveller, and so in every tour."""
    # Expect a visit fewer on each further day, which spares a second try.
    expected = min(len(tour.places) for tour in tours) - (len(searches) - 1)
    allowance = (max(expected, 0) + visited) // 2 - visited
    while (banned := _to_ban(searches, tours, allowance)) is not None:
        tour = tour_without(banned, budget.part(0.7))
        if tour is None or not tour.places or 2 * len(tour.places) < len(tours[0].places):
            return None
        most_shared = max(len(tour.places & other.places) for other in tours)
        allowed = (len(tour.places) + visited) // 2 - visited
        if most_shared <= allowed:
            return tour
        allowance = allowed
    return None


def _to_ban(
    searches: Sequence[DaySearch], tours: Sequence[Tour], allowance: int
) -> frozenset[int] | None:
    """All of the tours' places but the hardest to replace, at most `allowance` of each tour."""
    used = set().union(*(tour.places for tour in tours))
    allowed = {place for search in searches for place in search.day.fixed_places}

    def is_within_allowance(places: set[int]) -> bool:
        return all(len(places & tour.places) <= allowance for tour in tours)

    if not is_within_allowance(allowed):
        return None
    loss = _loss_without(searches, tours, used)
    for place in sorted(used - allowed, key=lambda place: (-loss[place], place)):
        if is_within_allowance(allowed | {place}):
            allowed.add(place)
    return frozenset(used - allowed)


def _loss_without(
    searches: Sequence[DaySearch], tours: Sequence[Tour], used: set[int]
) -> dict[int, float]:
    """For each place, how much worse the best unused place of its activity is, if any."""
    rewards, loss = trip_rewards(searches[0].trip), {}
    for tour in tours:
        for search, route in zip(searches, tour.routes, strict=True):
            for place, activity in zip(route.places, route.activities, strict=True):
                others = rewards[list(search.linked_places(activity) - used)]
                stake = 2 if activity in search.trip.required else 1
                loss[place] = rewards[place] - np.max(others, initial=-IRREPLACEABLE * stake)
    return loss
