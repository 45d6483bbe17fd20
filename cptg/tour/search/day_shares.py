"""Sharing a city's best places out among a trip's days."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cptg.geo import meters_between
from cptg.tour.graph.repeating_pins import colorful_offers
from cptg.tour.graph.shortlist import METERS_PER_REWARD
from cptg.tour.search.day_search import DaySearch

QUARTER_METERS = 700  # how far one day's sights spread
SIGHTS_PER_DAY = 12
UNEVENNESS = 1.25  # how many more of them than its share a day may have
SETTLING_ROUNDS = 4
UNAVAILABLE = 1e9


def draft(
    searches: list[DaySearch], rewards: np.ndarray, banned: frozenset[int], centres: np.ndarray
) -> list[set[int]]:
    """Reserve for each day one good place of each activity, near that day's other places.

    Without this the first day would take every highlight, wherever in the city it lies.
    """
    reserved: list[set[int]] = [set() for _ in searches]
    if len(searches) == 1:
        return reserved
    from scipy.optimize import linear_sum_assignment  # slow to import, and one day needs none

    points = searches[0].trip.city.points
    taken = set(banned)
    for activity in searches[-1].day.activities:
        open_places = [search.linked_places(activity) for search in searches]
        places = np.array(sorted(set().union(*open_places) - taken), int)
        meters = meters_between(centres[:, :1], centres[:, 1:], *points[places].T)
        so_far = np.array([rewards[list(own)].sum() + rewards.max() + 1 for own in reserved])
        need = (so_far.mean() / so_far)[:, np.newaxis]
        worth = need * rewards[places] - np.minimum(meters, 2000) / METERS_PER_REWARD / 2
        is_open = np.array([np.isin(places, list(own)) for own in open_places])
        days, picks = linear_sum_assignment(np.where(is_open, worth, -UNAVAILABLE), maximize=True)
        for day, pick in zip(days, picks, strict=True):
            if is_open[day, pick]:
                reserved[day].add(int(places[pick]))
                taken.add(int(places[pick]))
    return reserved


def quarters(searches: list[DaySearch], rewards: np.ndarray, banned: frozenset[int]) -> np.ndarray:
    """A centre for each day, so that the best sights fall into as many neighbourhoods of a size.

    A day with fixed places lies around them.
    """
    centres = np.zeros((len(searches), 2))
    if len(searches) == 1:
        return centres
    from scipy.optimize import linear_sum_assignment

    points = searches[0].trip.city.points
    offered = np.unique(np.concatenate([search.offers.place for search in searches]))
    sights = np.setdiff1d(offered, list(banned)).astype(int)
    sights = sights[np.argsort(-rewards[sights], kind="stable")[: SIGHTS_PER_DAY * len(searches)]]
    if not len(sights):
        return centres
    lat, lon = points[sights].T
    left = rewards[sights].clip(min=0) + 1
    closeness = np.exp(-meters_between(lat[:, None], lon[:, None], lat, lon) / QUARTER_METERS)
    for index in sorted(range(len(searches)), key=lambda i: not searches[i].day.fixed_places):
        fixed = list(searches[index].day.fixed_places)
        centres[index] = points[fixed or [sights[np.argmax(closeness @ left)]]].mean(axis=0)
        left *= 1 - np.exp(-meters_between(lat, lon, *centres[index]) / QUARTER_METERS)
    seats = np.arange(len(searches)).repeat(math.ceil(UNEVENNESS * len(sights) / len(searches)))
    for _ in range(SETTLING_ROUNDS):
        meters = meters_between(lat[:, None], lon[:, None], *centres[seats].T)
        day_of = seats[linear_sum_assignment(meters**2)[1]]
        for index in np.unique(day_of):
            if not searches[index].day.fixed_places:
                centres[index] = np.median(points[sights[day_of == index]], axis=0)
    return centres


def most_distinct_visits(searches: list[DaySearch]) -> int:
    """A bound from supply alone: each day's activities matched to places, none used twice."""
    colors = max(len(search.day.activities) for search in searches)
    counting = [colorful_offers(search.day, search.all_offers, frozenset()) for search in searches]
    slots = np.concatenate([day * colors + offers.color for day, offers in enumerate(counting)])
    places = np.concatenate([offers.place for offers in counting])
    shape = len(searches) * colors + 1, len(searches[0].trip.city.places)
    pairs = csr_array((np.ones(len(slots)), (slots, places)), shape)
    return int((maximum_bipartite_matching(pairs, "column") >= 0).sum())
