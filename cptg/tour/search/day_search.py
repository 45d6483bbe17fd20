"""The best route for one day, and the bound on what any route could do."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.graph import NO_COLOR, NO_SITE
from cptg.solvers import decide, search
from cptg.tour.graph.day_graph import DayGraph, linked_graph
from cptg.tour.graph.day_links import Network, day_network, with_rides_to, with_walks_to
from cptg.tour.graph.offers import Offers, day_offers, place_rewards
from cptg.tour.graph.shortlist import handiest
from cptg.tour.search.effort import Budget
from cptg.tour.search.proof import Relaxation
from cptg.tour.trip import Day, Trip

SPARE_PLACES = 4
PROOF_EFFORT = 10


class Route(NamedTuple):
    """A path through one day's graph, with its start and end."""

    graph: DayGraph
    path: tuple[int, ...]
    score: float

    @property
    def places(self) -> list[int]:
        sites = self.graph.vertices.site[list(self.path)]
        return sites[sites != NO_SITE].tolist()

    @property
    def activities(self) -> list[str]:
        colors = self.graph.vertices.color[list(self.path)]
        return [self.graph.day.activities[color] for color in colors[colors != NO_COLOR]]

    def path_in(self, graph: DayGraph) -> list[int]:
        """The same visits as vertices of another graph of that day, which has them all."""
        offers = zip(graph.vertices.site.tolist(), graph.vertices.color.tolist(), strict=True)
        vertex_of = {offer: vertex for vertex, offer in enumerate(offers)}
        colors = map(graph.day.activities.index, self.activities)
        return [vertex_of[offer] for offer in zip(self.places, colors, strict=True)]


class DaySearch:
    """What is known about one day. The bound only falls and the network only grows."""

    def __init__(self, trip: Trip, day: Day) -> None:
        self.trip, self.day = trip, day
        self.offers = day_offers(trip, day)
        self.network = _with_spares(day_network(trip, day), trip, self.offers)
        self._relaxation = Relaxation(trip, day, self.offers)
        self._most_found: int | None = None  # by the best search with nothing banned

    @cached_property
    def bound(self) -> int:
        """No route has more visits; -1 when it is proven that there is no route at all."""
        return self._relaxation.bound_without_travel()

    @property
    def _is_whole(self) -> bool:
        """Whether the graph leaves nothing out, so that the solver's bound holds for the city."""
        is_linked = self.network.row_of_place[self.offers.place] >= 0
        return self.network.is_complete and bool(is_linked.all())

    def linked_places(self, activity: str) -> set[int]:
        if activity not in self.day.activities:
            return set()
        places = self.offers.place[self.offers.color == self.day.activities.index(activity)]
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
        )
        if self._is_whole and not banned:
            self._lower_bound(found.upper_bound)
        if found.vertices or not self.day.has_duties:
            return Route(graph, found.vertices, found.score)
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
        if self._is_whole:
            return self.reach(visits, effort) is not None
        verdict = self._relaxation.examine(visits, self.bound, effort)
        self._lower_bound(verdict.bound)
        return bool(verdict.places)

    def reach(self, visits: int, effort: float = 1) -> Route | None:
        """Look for that many visits in the whole city, and lower the bound if they cannot fit."""
        if visits > self.bound:
            return None
        if self._is_whole:
            return self.any_route(visits, PROOF_EFFORT * effort)
        verdict = self._relaxation.examine(visits, self.bound, effort)
        self._lower_bound(verdict.bound)
        if not verdict.places:
            return None
        on_foot = with_walks_to(self.network, self.trip, verdict.places)
        suggested = self.offers.where(np.isin(self.offers.place, verdict.places))
        if route := self._decide(suggested, on_foot, visits, effort)[0]:
            self.network = on_foot
            return route
        # New links are slow to build, and seldom help a tour that is only one short.
        if visits < self.bound:
            self.network = with_rides_to(self.network, self.trip, self.day, verdict.places)
        else:
            self.network = on_foot
        return self.any_route(visits, effort)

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
        return None if path is None else Route(graph, path, -np.inf), is_proof

    def _lower_bound(self, bound: int) -> None:
        self.bound = min(self.bound, bound if self.day.has_duties else max(bound, 0))


def _visits(route: Route | None) -> int:
    return len(route.places) if route else -1


def _with_spares(network: Network, trip: Trip, offers: Offers) -> Network:
    """Add places for activities whose shortlisted ones are closed, avoided or used up."""
    is_linked = network.row_of_place[offers.place] >= 0
    spares = []
    for color in np.unique(offers.color[~is_linked]):
        of_color = offers.color == color
        lacking = SPARE_PLACES - len(np.unique(offers.place[of_color & is_linked]))
        if lacking > 0:
            others = np.unique(offers.place[of_color & ~is_linked])
            spares += handiest(trip.city, others, network.points, lacking)
    return with_walks_to(network, trip, spares)
