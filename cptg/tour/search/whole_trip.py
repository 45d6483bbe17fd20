"""Improving a trip as a whole: visits move between days, and the aim fills spare time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cptg.geo import meters_between
from cptg.graph import Goal, Repeats
from cptg.solvers import refine
from cptg.tour.graph.day_graph import DayGraph, linked_graph
from cptg.tour.graph.day_links import Network
from cptg.tour.graph.offers import TOP_REWARD, Offers, day_offers, trip_rewards
from cptg.tour.graph.trip_graph import TripGraph, trip_graph
from cptg.tour.meals import is_break
from cptg.tour.order import Stops
from cptg.tour.search import aims
from cptg.tour.search.day_search import DaySearch, Route, vertices_of
from cptg.tour.search.effort import Budget
from cptg.tour.search.stop_timing import RIDE_PENALTY_SECONDS
from cptg.tour.trip import Trip

# What each day may choose from, beside the stops of all days.
BEST_OF_EACH_ACTIVITY = 5
BEST_OF_ANY_ACTIVITY = 40
HANDIEST_BREAKS = 12
METERS_PER_WORTH = 25  # in that choice
# A visit loses this share of the best one's worth for lying in another day's quarter, in full
# where that day's centre is this much nearer.
STRAYING_SHARE = 0.2
STRAYING_METERS = 600
UNWANTED = -30.0
SAME_DAY_REWARD = 200.0  # in a repair, for a stop that stays on its day


class Tour(NamedTuple):
    routes: tuple[Route, ...]  # one for each day
    refined_merit: tuple[int, float] | None = None

    @property
    def places(self) -> set[int]:
        return {place for route in self.routes for place in route.places}

    @property
    def activities(self) -> set[str]:
        return {activity for route in self.routes for activity in route.activities}

    @property
    def counted(self) -> int:
        return sum(route.counted for route in self.routes)

    @property
    def merit(self) -> tuple[int, float]:
        return self.refined_merit or (self.counted, sum(route.score for route in self.routes))


def refined(
    trip: Trip,
    searches: Sequence[DaySearch],
    centres: np.ndarray,
    tour: Tour | None,
    most_activities: int,
    budget: Budget,
    banned: frozenset[int] = frozenset(),
) -> Tour | None:
    """The best tour that annealing finds from this one, with no more activities than those."""
    stops: list[Stops] = [route.stops for route in tour.routes] if tour else [[] for _ in searches]
    # A day that was searched on its own may have added places to its network.
    networks = [route.network for route in tour.routes] if tour else [s.network for s in searches]
    return refined_from(trip, searches, networks, centres, stops, most_activities, budget, banned)


def refined_from(
    trip: Trip,
    searches: Sequence[DaySearch],
    networks: Sequence[Network],
    centres: np.ndarray,
    start: Sequence[Stops],
    most_activities: int,
    budget: Budget,
    banned: frozenset[int] = frozenset(),
) -> Tour | None:
    """The same from any stops. Those that cannot be had are dropped."""
    used = [place for own in start for place, _ in own]
    meters = meters_between(centres[:, :1], centres[:, 1:], *trip.city.points.T)
    straying = ((meters - meters.min(axis=0)) / STRAYING_METERS).clip(max=1)
    straying *= STRAYING_SHARE * (
        TOP_REWARD if trip.request.aim == "variety" else aims.BEST_SIGHT_WORTH
    )
    choices, days, stops = [], [], []
    for search, network, own, loss in zip(searches, networks, start, straying, strict=True):
        choices.append(_choice(trip, search, network, own, used, banned, loss))
        names = map(search.day.activities.__getitem__, choices[-1].activity)
        offered = set(zip(choices[-1].place.tolist(), names, strict=True))
        stops.append([stop for stop in own if stop in offered])
        days.append(_priced(trip, search, network, choices[-1], stops[-1], loss))
    whole = trip_graph(days)
    visits = [
        vertex
        for index, (day, own) in enumerate(zip(days, stops, strict=True))
        for vertex in (
            *(whole.first_vertex[index] + vertex for vertex in vertices_of(own, day)),
            *whole.nights[index : index + 1],
        )
    ]
    found = refine(
        whole.graph,
        _goal(trip, whole, days, choices, most_activities),
        visits,
        time_limit=budget.seconds(1),
        seed=trip.request.seed,
        effort=budget.effort,
    )
    if found is None:
        return None
    routes = []
    for day, network, (first, after) in zip(
        days, networks, pairwise(whole.first_vertex), strict=True
    ):
        chosen = [vertex - first for vertex in found.vertices if first <= vertex < after]
        path = (v for v in (day.goal.start, *chosen, day.goal.end) if v is not None)
        routes.append(Route(day, tuple(path), 0.0, network))
    return Tour(tuple(routes), found.merit)


def _choice(
    trip: Trip,
    search: DaySearch,
    network: Network,
    stops: Stops,
    used: list[int],
    banned: frozenset[int],
    straying: np.ndarray,
) -> Offers:
    """The offers that are worth a thought on one day: the best ones, and the handiest."""
    day, offers = search.day, search.all_offers
    if trip.pinned:  # which were given a day only so that each could be searched alone
        offers = day_offers(trip, replace(day, banned=day.banned - set(trip.pinned)))
    is_open = (network.row_of_place[offers.place] >= 0) & ~np.isin(offers.place, list(banned))
    offers = offers.where(is_open)
    is_needed = np.isin(offers.place, [*used, *trip.pinned, *trip.kept, *day.fixed_places])
    if day.is_closed:
        return offers.where(np.isin(offers.place, [*day.held, *trip.pinned, *day.fixed_places]))
    is_good = aims.is_worth_a_stop(trip, day, offers)
    if trip.request.aim == "highlights":
        is_stop = np.isin(offers.place, [place for place, _ in stops])
        is_needed &= is_good | is_stop
    appeal = aims.worth_of(trip, day, offers) - _meters_from(trip, offers, stops) / METERS_PER_WORTH
    order = np.argsort(straying[offers.place] - appeal, kind="stable")
    order = order[is_good[order] | (trip.request.aim != "highlights")]
    is_chosen = is_needed | np.isin(offers.place, aims.ranked_places(trip))
    for index, name in enumerate(day.activities):
        most = HANDIEST_BREAKS if is_break(name) else BEST_OF_EACH_ACTIVITY
        most += dict(trip.request.times).get(name, 0) + len(trip.days)
        is_chosen[order[offers.activity[order] == index][:most]] = True
    if trip.request.aim != "variety":
        is_chosen[order[is_good[order]][:BEST_OF_ANY_ACTIVITY]] = True
    # An offer may span several rows, and needs them all.
    offer = np.cumsum(np.isin(np.arange(len(offers.place)), offers.first_rows()))
    return offers.where(np.isin(offer, offer[is_chosen]))


def _meters_from(trip: Trip, offers: Offers, stops: Stops) -> np.ndarray:
    """By row, to the nearest of the stops."""
    points = trip.city.points
    lat, lon = points[[place for place, _ in stops]].T[:, :, np.newaxis]
    meters = meters_between(lat, lon, *points[offers.place].T)
    return meters.min(axis=0) if stops else np.zeros(len(offers.place))


def _priced(
    trip: Trip,
    search: DaySearch,
    network: Network,
    offers: Offers,
    stops: Stops,
    straying: np.ndarray,
) -> DayGraph:
    """A day's graph, with the aim's rewards."""
    built = linked_graph(search.day, offers, network, trip_rewards(trip))
    first = offers.first_rows()
    worth = aims.worth_of(trip, search.day, offers)[first]
    if trip.request.aim == "highlights":
        worth[~aims.is_worth_a_stop(trip, search.day, offers)[first]] = UNWANTED
    worth -= straying[offers.place[first]]
    worth += SAME_DAY_REWARD * np.isin(offers.place[first], list(search.day.held))
    built = built._replace(vertices=built.vertices._replace(reward=worth))
    is_for_comfort = trip.request.aim != "variety" and not aims.ranked_places(trip)
    return _without_petty_rides(built, stops) if is_for_comfort else built


def _without_petty_rides(day: DayGraph, stops: Stops) -> DayGraph:
    """A day that is filled to the minute must not depend on a ride that hardly beats walking."""
    arcs = day.arcs
    is_petty = arcs.walk - arcs.fastest < RIDE_PENALTY_SECONDS
    path = [v for v in (day.goal.start, *vertices_of(stops, day), day.goal.end) if v is not None]
    is_petty[path[:-1], path[1:]] = False  # the count may depend on these
    return day._replace(arcs=arcs._replace(last=np.where(is_petty, arcs.first, arcs.last)))


def _goal(
    trip: Trip, whole: TripGraph, days: list[DayGraph], choices: list[Offers], most_activities: int
) -> Goal:
    colors = {
        name: tuple(index * len(day.day.activities) + number for index, day in enumerate(days))
        for number, name in enumerate(days[0].day.activities)
    }
    repeats = Repeats(
        welcomes=tuple(
            welcomes
            for day, offers in zip(days, choices, strict=True)
            for welcomes in aims.welcomes_of(trip, day.day, offers)
        ),
        most_colors=most_activities,
        uncounted=tuple(colors[name][0] for name in days[0].day.had if name in colors),
        ranked_sites=(*aims.ranked_places(trip), *(p for day in trip.days for p in day.held)),
        required_any=tuple(colors[name] for name in trip.required),
        waypoints=whole.nights,
    )
    fixed = {*trip.pinned, *(place for day in days for place in day.day.fixed_places)}
    link_cost = whole.goal.link_cost if trip.request.aim == "variety" else aims.RIDE_COST
    return replace(
        whole.goal, required_sites=tuple(sorted(fixed)), link_cost=link_cost, repeats=repeats
    )
