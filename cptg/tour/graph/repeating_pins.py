"""Pins and bookings may repeat an activity, and a colorful path may not repeat a color.

So a fixed place that must repeat one gets a color of its own, which the count leaves out.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cptg.tour.graph.offers import Offers
from cptg.tour.trip import Day


class Contest(NamedTuple):
    places: frozenset[int] = frozenset()  # fixed, and sharing an activity with another that is
    losers: frozenset[int] = frozenset()  # as few as can be, for the rest to have one each
    # Whether each has one stay and the same hours for all its activities. Then it does not
    # matter which places lose, and no tour in which others do has more activities.
    is_even: bool = True


def contest_of(day: Day, offers: Offers) -> Contest:
    if len(day.fixed_places) < 2 and not day.had:
        return Contest()
    fixed = offers.where(np.isin(offers.place, list(day.fixed_places)))
    places, place_index = np.unique(fixed.place, return_inverse=True)
    is_had = _is_had(day, fixed)
    pairs = csr_array(
        (np.ones((~is_had).sum()), (place_index[~is_had], fixed.activity[~is_had])),
        (len(places) + 1, len(day.activities) + 1),
    )
    losers = places[maximum_bipartite_matching(pairs, "column")[:-1] < 0]
    is_shared = (pairs > 0).sum(axis=0)[fixed.activity] > 1
    contested = np.unique(fixed.place[is_shared | is_had]).tolist()
    is_even = all(_is_even(fixed.where(fixed.place == place)) for place in contested)
    return Contest(frozenset(contested), frozenset(losers.tolist()), is_even)


def colorful_offers(day: Day, offers: Offers, repeating: frozenset[int]) -> Offers:
    """The offers that could count, and those of the repeating places in their own colors."""
    color = offers.color.copy()
    for number, place in enumerate(sorted(repeating)):
        color[offers.place == place] = len(day.activities) + number
    is_repeating = color >= len(day.activities)
    return offers._replace(color=color).where(is_repeating | ~_is_had(day, offers))


def _is_had(day: Day, offers: Offers) -> np.ndarray:
    return np.array([name in day.had for name in day.activities], bool)[offers.activity]


def _is_even(offers: Offers) -> bool:
    times = np.column_stack([offers.stay, offers.earliest, offers.latest])
    return len({times[offers.activity == one].tobytes() for one in offers.activity}) == 1
