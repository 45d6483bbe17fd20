"""Sharing a trip out among its days: first the wishes, then the best places."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cptg.geo import meters_between
from cptg.tour.day_search import DaySearch
from cptg.tour.offers import place_points
from cptg.tour.shortlist import METERS_PER_REWARD
from cptg.tour.trip import Day, Trip

MOST_ATTEMPTS = 200
QUARTER_METERS = 700  # how far one day's sights spread
SIGHTS_PER_DAY = 12
UNAVAILABLE = 1e9


class WishPlacer:
    """Finds a day for each pinned place and must-have activity, by backtracking."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self.is_sure = True  # whether each day that was turned down is proven impossible
        self._verdicts: dict[Day, bool] = {}

    def placed_days(self) -> list[Day] | None:
        trip = self.trip
        if len(trip.days) == 1:
            days = [with_all_wishes(trip)]
            return days if self._holds(days[0]) else None
        days = list(trip.days)
        wishes: list[int | str] = [*trip.pinned, *trip.required]
        if not all(self._holds(day) for day in apart(days)):
            return None
        if len(wishes) > len(days):  # the choosiest first, which spares most backtracking
            wishes.sort(key=lambda wish: sum(self._holds(_with_wish(day, wish)) for day in days))
        return self._place(days, wishes)

    def _place(self, days: list[Day], wishes: list[int | str]) -> list[Day] | None:
        if not wishes:
            return apart(days)
        wish = wishes[0]
        for index in sorted(range(len(days)), key=lambda i: self._awkwardness(days[i], wish)):
            attempt = [_with_wish(day, wish) if i == index else day for i, day in enumerate(days)]
            if self._holds(attempt[index]) and (placed := self._place(attempt, wishes[1:])):
                return placed
        return None

    def _holds(self, day: Day) -> bool:
        stays_put = day.start == day.end and not (day.fixed_places or day.required)
        if not day.has_duties or (stays_put and day.begin <= day.deadline):
            return True
        if day not in self._verdicts:
            if len(self._verdicts) == MOST_ATTEMPTS:
                self.is_sure = False
                return False
            search = DaySearch(self.trip, day)
            self._verdicts[day] = (search.any_route(0) or search.reach(0)) is not None
            self.is_sure &= self._verdicts[day] or search.bound < 0
        return self._verdicts[day]

    def _awkwardness(self, day: Day, wish: int | str) -> float:
        """Neighbours go together, and a day that already has many wishes is spared."""
        crowding = QUARTER_METERS * (len(day.fixed_places) + len(day.required)) / 2
        if isinstance(wish, str) or not day.fixed_places:
            return crowding + 2 * QUARTER_METERS
        points = place_points(self.trip.city)
        return crowding + meters_between(*points[wish], *points[list(day.fixed_places)].T).min()


def with_all_wishes(trip: Trip) -> Day:
    (day,) = trip.days
    return replace(day, pinned=frozenset(trip.pinned), required=frozenset(trip.required))


def _with_wish(day: Day, wish: int | str) -> Day:
    if isinstance(wish, str):
        return replace(day, required=day.required | {wish})
    return replace(day, pinned=day.pinned | {wish})


def apart(days: list[Day]) -> list[Day]:
    """Each day without the places that are fixed on another."""
    return [
        day.without({place for other in days if other is not day for place in other.fixed_places})
        for day in days
    ]


def draft(searches: list[DaySearch], rewards: np.ndarray, banned: frozenset[int]) -> list[set[int]]:
    """Reserve for each day one good place of each activity, near that day's other places.

    Without this the first day would take every highlight, wherever in the city it lies.
    """
    reserved: list[set[int]] = [set() for _ in searches]
    if len(searches) == 1:
        return reserved
    from scipy.optimize import linear_sum_assignment  # slow to import, and one day needs none

    points = place_points(searches[0].trip.city)
    taken = set(banned)
    centres = _centres(searches, rewards, points, taken)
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


def _centres(
    searches: list[DaySearch], rewards: np.ndarray, points: np.ndarray, taken: set[int]
) -> np.ndarray:
    """For each day, the middle of its fixed places, or of the richest quarter still unvisited."""
    offered = {int(place) for search in searches for place in np.unique(search.offers.place)}
    sights = np.array(sorted(offered - taken), int)
    sights = sights[np.argsort(-rewards[sights], kind="stable")[: SIGHTS_PER_DAY * len(searches)]]
    centres = np.zeros((len(searches), 2))
    if not len(sights):
        return centres
    lat, lon = points[sights].T
    left = rewards[sights] + 1
    closeness = np.exp(-meters_between(lat[:, None], lon[:, None], lat, lon) / QUARTER_METERS)
    for index in sorted(range(len(searches)), key=lambda i: not searches[i].day.fixed_places):
        fixed = list(searches[index].day.fixed_places)
        centres[index] = points[fixed or [sights[np.argmax(closeness @ left)]]].mean(axis=0)
        left *= 1 - np.exp(-meters_between(lat, lon, *centres[index]) / QUARTER_METERS)
    return centres


def most_distinct_visits(searches: list[DaySearch]) -> int:
    """A bound from supply alone: each day's activities matched to places, none used twice."""
    colors = max(len(search.day.activities) for search in searches)
    slots = np.concatenate([i * colors + s.offers.color for i, s in enumerate(searches)])
    places = np.concatenate([search.offers.place for search in searches])
    shape = len(searches) * colors + 1, len(searches[0].trip.city.places)
    pairs = csr_array((np.ones(len(slots)), (slots, places)), shape)
    return int((maximum_bipartite_matching(pairs, "column") >= 0).sum())
