"""The best routes for all of a trip's days, with no place twice, and their bound."""

from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from cptg.progress import Progress, quiet
from cptg.tour.graph.offers import trip_rewards
from cptg.tour.search.aims import repeats_are_wanted
from cptg.tour.search.alternatives import alternative
from cptg.tour.search.day_search import DaySearch, Route
from cptg.tour.search.day_shares import draft, most_distinct_visits, quarters
from cptg.tour.search.effort import Budget
from cptg.tour.search.shared_places import bound_together
from cptg.tour.search.whole_trip import Tour, refined
from cptg.tour.search.wish_placement import WishPlacer, apart, with_all_wishes
from cptg.tour.trip import Day, Trip

# Of the work for a single day. A longer trip searches each day more than once.
EFFORT_FOR_EACH_DAY = 0.2
BEST_TOUR_FACTOR = 3  # more for the best tour of such a trip than for its alternatives
ONE_DAY_EFFORT, ALTERNATIVE_EFFORT = 2.5, 0.4  # of annealing for an aim
# A day with less than this share of its bound has probably used up the shortlist.
STARVED = 0.75


class Outcome(NamedTuple):
    tours: list[Tour]  # best first
    bound: int
    ctpls_visits: int


def search_trip(
    trip: Trip, visited: int = 0, is_draft: bool = False, progress: Progress = quiet
) -> Outcome:
    """`visited` counts places that are behind the traveller, and so in every alternative.

    A draft has the same first tour, but no other, and for several days only a quick bound.
    """
    request = trip.request
    budget = Budget(request.time_limit, effort=1 if len(trip.days) == 1 else EFFORT_FOR_EACH_DAY)
    days = [with_all_wishes(trip)] if len(trip.days) == 1 else WishPlacer(trip).placed_days()
    if days is None:
        return Outcome([], -1, 0)
    search = _TripSearch(trip, days)
    baseline = first = search.tour("ctpls", budget)
    if request.method == "best":
        best = search.tour(
            "best", budget.part(0.45 if request.alternatives > 1 else 0.7), prove=True
        )
        found = sorted(filter(None, [best, baseline]), key=lambda tour: tour.merit)
        first = search.across_days(found[-1] if found else None, budget.part(0.25))
    if first is None:
        return Outcome([], -1, 0)
    progress(0.3, "Searching")
    is_proving = request.method == "best" and not is_draft
    bound = search.bound(first, budget.part(0.3) if is_proving else None)
    search.most_found = first.counted
    effort = 1 if len(days) > 1 else ONE_DAY_EFFORT
    tours = [search.for_the_aim(first, Budget(budget.seconds(0.4), effort))]
    while not is_draft and (lacking := request.alternatives - len(tours)) > 0:
        progress(1 - lacking / (request.alternatives + 1), "Searching for other plans")
        share = budget.part(0.9 / lacking)
        other = alternative(search.searches, tours, visited, search.tour_without, share)
        if other is None:
            break
        tours.append(other)
    is_by_merit = repeats_are_wanted(trip) and request.method == "best"
    tours[1:] = sorted(
        tours[1:], key=lambda tour: tour.merit if is_by_merit else (tour.counted,), reverse=True
    )
    return Outcome(tours, max(bound, first.counted), baseline.counted if baseline else 0)


def bound_without_travel(trip: Trip) -> int:
    """On the activities that the trip's days can add. It needs no search."""
    searches = [DaySearch(trip, day) for day in apart(list(trip.days))]
    return _sum_of_bounds(searches)


def _sum_of_bounds(searches: list[DaySearch]) -> int:
    return min(most_distinct_visits(searches), sum(one.most_activities() for one in searches))


class _TripSearch:
    def __init__(self, trip: Trip, days: list[Day]) -> None:
        self.trip, self.rewards = trip, trip_rewards(trip)
        self.searches = [DaySearch(trip, day) for day in days]
        self.most_found = 0  # activities, with no visit that is not needed
        self.centres = cache(partial(quarters, self.searches, self.rewards))

    def across_days(self, tour: Tour | None, budget: Budget) -> Tour | None:
        """Days that were searched in turn can do better by trading visits."""
        if len(self.searches) == 1:
            return tour
        plain = replace(self.trip, request=replace(self.trip.request, aim="variety", times=()))
        most, centres = most_distinct_visits(self.searches), self.centres(frozenset())
        tour = (
            refined(plain, self.searches, centres, tour, most, Budget(budget.seconds(0.7))) or tour
        )
        if tour is None or tour.counted >= most:
            return tour
        return max(tour, self._lengthened(tour, budget), key=lambda one: one.counted)

    def _lengthened(self, tour: Tour, budget: Budget) -> Tour:
        """Look beyond the shortlist for more visits on each day, among the places left over."""
        routes = list(tour.routes)
        for index, day in enumerate(self.trip.days):
            route, others = routes[index], Tour((*routes[:index], *routes[index + 1 :]))
            own_day = replace(
                day.without(others.places),
                pinned=day.pinned | (set(self.trip.pinned) & set(route.places)),
                required=frozenset(self.trip.required) - others.activities,
            )
            alone = DaySearch(self.trip, own_day)
            visits = route.counted + len(alone.repeating)
            while longer := alone.reach(visits + 1, budget.effort, is_thorough=False):
                seconds = budget.seconds(0.2)
                polished = alone.route(self.rewards, seconds, hint=longer, effort=budget.effort)
                routes[index] = max(polished or longer, longer, key=lambda one: len(one.places))
                visits = len(routes[index].places)
        return Tour(tuple(routes))

    def for_the_aim(self, tour: Tour, budget: Budget, banned: frozenset[int] = frozenset()) -> Tour:
        """An extra visit may break up a walk, but never raises the count: bounds must hold."""
        if not repeats_are_wanted(self.trip) or self.trip.request.method != "best":
            return tour
        most = max(self.most_found, tour.counted)
        return refined(
            self.trip, self.searches, self.centres(banned), tour, most, budget, banned
        ) or Tour(tour.routes)

    def tour(
        self, method: str, budget: Budget, banned: frozenset[int] = frozenset(), prove: bool = False
    ) -> Tour | None:
        """The days in turn, each leaving alone what is used and what later days have reserved."""
        reserved = draft(self.searches, self.rewards, banned, self.centres(banned))
        routes: list[Route] = []
        for index, search in enumerate(self.searches):
            so_far = Tour(tuple(routes))
            used, covered = banned | so_far.places, so_far.activities
            if search.day.required & covered:
                search = DaySearch(
                    self.trip, replace(search.day, required=search.day.required - covered)
                )
            share = budget.part(1 / (len(self.searches) - index))
            later = set().union(*reserved[index + 1 :])
            route = self._route(search, method, used | later, share, prove)
            if route is None and later:
                route = self._route(search, method, used, share, prove)
            if route is None:
                return None
            routes.append(route)
        return self._topped_up(routes, reserved, budget) if prove else Tour(tuple(routes))

    def _route(
        self, search: DaySearch, method: str, banned: frozenset[int], budget: Budget, prove: bool
    ) -> Route | None:
        if prove and len(self.searches) == 1:
            return search.best_route(self.rewards, budget)
        effort = BEST_TOUR_FACTOR * budget.effort if prove else budget.effort
        route = search.route(
            self.rewards, budget.seconds(0.6), method=method, banned=banned, effort=effort
        )
        if prove and len(route.places if route else ()) < STARVED * search.bound:
            narrowed = DaySearch(self.trip, search.day.without(banned))
            return narrowed.best_route(self.rewards, budget)
        return route

    def _topped_up(self, routes: list[Route], reserved: list[set[int]], budget: Budget) -> Tour:
        """Give a day that falls short the reserved places that no other day had time for."""
        for index, search in enumerate(self.searches[:-1]):
            used = Tour((*routes[:index], *routes[index + 1 :])).places
            spare = set().union(*reserved[index + 1 :]) - used
            lacking = set(search.day.activities) - set(routes[index].activities)
            visits = len(routes[index].places)
            if visits == search.bound or spare.isdisjoint(
                set().union(*map(search.linked_places, lacking))
            ):
                continue
            again = self._route(search, "best", frozenset(used), budget.part(0.3), prove=False)
            if again and len(again.places) > visits:
                attempt = [*routes[:index], again, *routes[index + 1 :]]
                if Tour(tuple(attempt)).activities >= set(self.trip.required):
                    routes = attempt
        return Tour(tuple(routes))

    def bound(self, tour: Tour, budget: Budget | None) -> int:
        """For several days, each day's bound must hold wherever the wishes are placed."""
        searches = self.searches
        if len(searches) > 1 and (self.trip.pinned or self.trip.required):
            searches = [DaySearch(self.trip, day) for day in apart(list(self.trip.days))]
        if not budget or len(searches) == 1 or _sum_of_bounds(searches) <= tour.counted:
            return _sum_of_bounds(searches)
        for done, (search, route) in enumerate(zip(searches, tour.routes, strict=True)):
            share = budget.part(1 / (len(searches) + 1 - done))
            search.tighten(route.counted + len(search.repeating), share)
        bound = _sum_of_bounds(searches)
        for effort in budget.efforts(0.9):
            bound = bound_together(self.trip, searches, tour.counted, bound, effort)
            if bound <= tour.counted:
                break
        return bound

    def tour_without(self, banned: frozenset[int], budget: Budget) -> Tour | None:
        request = self.trip.request
        # Annealing for an aim settles the count as well, so a rough start will do.
        tour = self.tour(request.method if request.aim == "variety" else "ctpls", budget, banned)
        share = Budget(budget.seconds(1), ALTERNATIVE_EFFORT)
        tour = tour and self.for_the_aim(tour, share, banned)
        # The first tour may be on screen already, or be the paper's own run. None may beat it.
        return tour if tour and tour.counted <= self.most_found else None
