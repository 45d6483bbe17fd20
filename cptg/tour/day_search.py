"""The best route for one day, and the bound on what any route could do."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.solvers import decide, search
from cptg.tour.budget import Budget
from cptg.tour.day_graph import DayGraph, linked_graph
from cptg.tour.network import Network, day_network, with_walks_to
from cptg.tour.offers import Offers, day_offers, place_rewards
from cptg.tour.proof import Relaxation
from cptg.tour.shortlist import handiest
from cptg.tour.trip import Day, Trip

SPARE_PLACES = 4


class Route(NamedTuple):
    """A path through one day's graph, with its start and end."""

    graph: DayGraph
    path: tuple[int, ...]
    score: float

    @property
    def places(self) -> list[int]:
        sites = self.graph.vertices.site[list(self.path)]
        return sites[sites >= 0].tolist()

    @property
    def activities(self) -> list[str]:
        colors = self.graph.vertices.color[list(self.path)]
        return [self.graph.day.activities[color] for color in colors[colors >= 0]]


class DaySearch:
    """What is known about one day. The bound only falls and the network only grows."""

    def __init__(self, trip: Trip, day: Day) -> None:
        self.trip, self.day = trip, day
        self.offers = day_offers(trip, day)
        self.network = _with_spares(day_network(trip, day), trip, self.offers)
        self.relaxation = Relaxation(trip, day, self.offers)

    @cached_property
    def bound(self) -> int:
        """No route has more visits; -1 when it is proven that there is no route at all."""
        return self.relaxation.bound_without_travel()

    @property
    def is_whole(self) -> bool:
        """Whether the graph is the whole truth, so that the solver's own bound holds for the city."""
        return (
            self.network.is_complete
            and self.network.row_of_place[self.offers.place].min(initial=0) >= 0
        )

    def linked_places(self, activity: str) -> set[int]:
        if activity not in self.day.activities:
            return set()
        places = self.offers.place[self.offers.color == self.day.activities.index(activity)]
        return set(places[self.network.row_of_place[places] >= 0].tolist())

    def route(
        self,
        rewards: np.ndarray,
        *,
        method: str = "best",
        banned: frozenset[int] = frozenset(),
        time_limit: float | None = None,
        hint: list[int] | None = None,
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
            known_bound=self.bound,
            hints=[hint] if hint else [],
        )
        if self.is_whole and not banned:
            self.bound = min(self.bound, found.upper_bound)
        if len(found.vertices) or not (
            self.day.start or self.day.end or self.day.fixed_places or self.day.required
        ):
            return Route(graph, tuple(map(int, found.vertices)), found.score)
        return None

    def reach(self, visits: int, effort: float = 1) -> list[int] | None:
        """Settle whether that many visits fit: a path that has them, a lower bound, or neither."""
        if visits > self.bound:
            return None
        if not self.is_whole:
            verdict = self.relaxation.examine(visits, effort)
            if verdict.is_impossible:
                self.bound = visits - 1
                return None
            self.network = with_walks_to(self.network, self.trip, verdict.places)
        return self.path_with(visits, effort)

    def best_route(self, rewards: np.ndarray, budget: Budget) -> Route | None:
        """Search, then keep asking whether one more visit fits anywhere in the city."""
        route = self.route(rewards, time_limit=budget.seconds(0.4))
        for effort in budget.efforts(0.8):
            while path := self.reach(len(route.places) + 1 if route else 0, effort):
                route = self.route(rewards, hint=path, time_limit=budget.seconds(0.1))
            if self.bound <= (len(route.places) if route else -1):
                break
        return route

    def tighten(self, visits: int, budget: Budget) -> None:
        """Bring the bound down towards a number of visits that is known to fit."""
        for effort in budget.efforts(0.9):
            while self.reach(visits + 1, effort):
                visits += 1
            if self.bound <= visits:
                break

    def path_with(self, visits: int, effort: float = 1) -> list[int] | None:
        """A path in the network that has that many visits, however dull."""
        graph = linked_graph(self.day, self.offers, self.network, place_rewards(self.trip.city))
        decision = decide(graph.graph, graph.goal, visits, effort)
        if decision.is_proof and self.is_whole:
            self.bound = min(self.bound, visits - 1)
        return None if decision.vertices is None else list(decision.vertices)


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
