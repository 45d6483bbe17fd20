"""The best route for one day, and the bound on what any route could do."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.graph import NO_SITE
from cptg.solvers import decide, search
from cptg.tour.graph.day_graph import DayGraph, linked_graph
from cptg.tour.graph.day_links import Network, day_network, with_rides_to, with_walks_to
from cptg.tour.graph.offers import Offers, day_offers, place_rewards
from cptg.tour.graph.repeating_pins import colorful_offers, contest_of
from cptg.tour.graph.shortlist import handiest
from cptg.tour.search.effort import Budget
from cptg.tour.search.proof import Relaxation, Verdict
from cptg.tour.trip import Day, Trip

SPARE_PLACES = 4
PROOF_EFFORT = 10


class Route(NamedTuple):
    """A path through one day's graph, with its start and end."""

    graph: DayGraph
    path: tuple[int, ...]
    score: float
    network: Network

    @property
    def places(self) -> list[int]:
        sites = self.graph.vertices.site[list(self.path)]
        return sites[sites != NO_SITE].tolist()

    @property
    def activities(self) -> list[str]:
        activity, names = self.graph.activity, self.graph.day.activities
        return [names[activity[vertex]] for vertex in self.path if vertex < len(activity)]

    @property
    def stops(self) -> list[tuple[int, str]]:
        return list(zip(self.places, self.activities, strict=True))

    @property
    def counted(self) -> int:
        """The activities that it adds to its day."""
        return len(set(self.activities) - set(self.graph.day.had))

    def path_in(self, graph: DayGraph) -> list[int]:
        """The same visits as vertices of another graph of that day, which has them all."""
        return vertices_of(self.stops, graph)


def vertices_of(stops: list[tuple[int, str]], graph: DayGraph) -> list[int]:
    names = map(graph.day.activities.__getitem__, graph.activity.tolist())
    offers = zip(graph.vertices.site.tolist(), names, strict=False)
    vertex_of = {offer: vertex for vertex, offer in enumerate(offers)}
    return [vertex_of[stop] for stop in stops]


class DaySearch:
    """What is known about one day. The bound only falls and the network only grows.

    It searches for colorful paths, whose visits are the activities that count and the fixed
    places that repeat one.
    """

    def __init__(self, trip: Trip, day: Day) -> None:
        self.trip, self.day = trip, day
        self.all_offers = day_offers(trip, day)
        self.network = _with_spares(day_network(trip, day), trip, self.all_offers)
        self._most_found: int | None = None  # by the best search with nothing banned
        self._contest = contest = contest_of(day, self.all_offers)
        self._let_repeat(contest.losers)
        if not contest.is_even and self.any_route(0) is None:
            self._let_repeat(contest.places)

    def _let_repeat(self, places: frozenset[int]) -> None:
        self.repeating = places
        self.offers = colorful_offers(self.day, self.all_offers, places)
        self.relaxation = Relaxation(self.trip, self.day, self.offers)
        vars(self).pop("bound", None)

    @property
    def counts_every_visit(self) -> bool:
        return self._contest.is_even and not self.repeating and not self.day.had

    def most_activities(self) -> int:
        """No route adds more to the day, however its fixed places share them out."""
        if self._contest.is_even or self.bound < 0:
            return max(self.bound - len(self.repeating), min(self.bound, 0))
        free, day = self._contest.places, self.day
        others = replace(
            day,
            pinned=day.pinned - free,
            bookings=tuple(booking for booking in day.bookings if booking[0] not in free),
        )
        offers = colorful_offers(day, self.all_offers, frozenset())
        return Relaxation(self.trip, others, offers).bound_without_travel()

    @cached_property
    def bound(self) -> int:
        """No route has more visits; -1 when it is proven that there is no route at all."""
        return self.relaxation.bound_without_travel()

    @property
    def _is_whole(self) -> bool:
        """Whether the graph leaves nothing out, so that the solver's bound holds for the city."""
        is_linked = self.network.row_of_place[self.offers.place] >= 0
        return self.network.is_complete and bool(is_linked.all())

    def linked_places(self, activity: str) -> set[int]:
        if activity not in self.day.activities:
            return set()
        places = self.offers.place[self.offers.activity == self.day.activities.index(activity)]
        return set(places[self.network.row_of_place[places] >= 0].tolist())

    def route(
        self,
        rewards: np.ndarray,
        time_limit: float | None,
        *,
        method: str = "best",
        banned: frozenset[int] = frozenset(),
        hint: Route | None = None,
        effort: float = 1,
    ) -> Route | None:
        """The best route that one search finds in the network."""
        if self.bound < 0:
            return None
        offers = self.offers.where(~np.isin(self.offers.place, list(banned)))
        graph = linked_graph(self.day, offers, self.network, rewards)
        found = search(
            graph.graph,
            graph.goal,
            method=method,
            time_limit=time_limit,
            seed=self.trip.request.seed,
            effort=effort,
            # With fewer places it is not worth looking for more visits than all of them gave.
            known_bound=(banned and self._most_found) or self.bound,
            hints=[hint.path_in(graph)] if hint else [],
            polish=self.trip.request.aim == "variety",
        )
        if self._is_whole and not banned:
            self._lower_bound(found.upper_bound)
        if found.vertices or not self.day.has_duties:
            return Route(graph, found.vertices, found.score, self.network)
        return None

    def best_route(self, rewards: np.ndarray, budget: Budget) -> Route | None:
        """Search, then keep asking whether one more visit fits anywhere in the city."""
        route = self.route(rewards, budget.seconds(0.5))
        for effort in budget.efforts(0.8):
            while longer := self.reach(_visits(route) + 1, effort):
                polished = self.route(rewards, budget.seconds(0.1), hint=longer)
                route = max(polished, longer, key=_visits)
            if self.bound <= _visits(route):
                break
        self._most_found = _visits(route) if route else None
        return route

    def tighten(self, visits: int, budget: Budget) -> None:
        """Bring the bound down towards a number of visits that is known to fit."""
        for effort in budget.efforts(0.9):
            while visits < self.bound and self._may_fit(visits + 1, effort):
                visits += 1
            if self.bound <= visits:
                break

    def _may_fit(self, visits: int, effort: float) -> bool:
        """`reach`, for when only the bound is wanted."""
        if self._is_whole and self.any_route(visits, effort):
            return True
        verdict = self._ask(self.relaxation.examine, visits, effort)
        return bool(verdict or self._ask(self.relaxation.settle, visits, effort))

    def reach(self, visits: int, effort: float = 1, is_thorough: bool = True) -> Route | None:
        """Look for that many visits in the whole city, and lower the bound if they cannot fit."""
        if visits <= self.bound and self._is_whole and (route := self.any_route(visits, effort)):
            return route
        likely = self._ask(self.relaxation.examine, visits, effort)
        if route := self._through(likely, with_walks_to(self.network, self.trip, likely), visits):
            return route
        if not is_thorough:
            return None
        if certain := self._ask(self.relaxation.settle, visits, effort):
            on_foot = with_walks_to(self.network, self.trip, certain)
            return self._through(certain, on_foot, visits) or self._through(
                certain, with_rides_to(self.network, self.trip, self.day, certain), visits
            )
        if not likely or visits > self.bound:
            return None
        self.network = with_walks_to(self.network, self.trip, likely)
        return self.any_route(visits, effort)

    def _ask(
        self, question: Callable[[int, int, float], Verdict], visits: int, effort: float
    ) -> list[int]:
        """The places that it suggests, unless the bound already rules out so many visits."""
        if visits > self.bound:
            return []
        verdict = question(visits, self.bound, effort)
        self._lower_bound(verdict.bound)
        return verdict.places

    def _through(self, places: list[int], network: Network, visits: int) -> Route | None:
        """A route among just these places. If there is one, the network is kept."""
        suggested = self.offers.where(np.isin(self.offers.place, places))
        if places and (route := self._decide(suggested, network, visits, PROOF_EFFORT)[0]):
            self.network = network
            return route
        return None

    def any_route(self, visits: int, effort: float = 1) -> Route | None:
        """A route in the network that has that many visits, however dull."""
        route, is_proof = self._decide(self.offers, self.network, visits, effort)
        if is_proof and self._is_whole:
            self._lower_bound(visits - 1)
        return route

    def _decide(
        self, offers: Offers, network: Network, visits: int, effort: float
    ) -> tuple[Route | None, bool]:
        graph = linked_graph(self.day, offers, network, place_rewards(self.trip.city))
        path, is_proof = decide(graph.graph, graph.goal, visits, effort)
        return None if path is None else Route(graph, path, -np.inf, network), is_proof

    def _lower_bound(self, bound: int) -> None:
        self.bound = min(self.bound, bound if self.day.has_duties else max(bound, 0))


def _visits(route: Route | None) -> int:
    return len(route.places) if route else -1


def _with_spares(network: Network, trip: Trip, offers: Offers) -> Network:
    """Add places for activities whose shortlisted ones are closed, avoided or used up."""
    is_linked = network.row_of_place[offers.place] >= 0
    spares = []
    for color in np.unique(offers.activity[~is_linked]):
        of_color = offers.activity == color
        lacking = SPARE_PLACES - len(np.unique(offers.place[of_color & is_linked]))
        if lacking > 0:
            others = np.unique(offers.place[of_color & ~is_linked])
            spares += handiest(trip.city, others, network.points, lacking)
    return with_walks_to(network, trip, spares)
