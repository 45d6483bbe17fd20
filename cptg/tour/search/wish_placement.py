"""Finding a day for each pinned place and must-have activity."""

from dataclasses import replace

from cptg.geo import meters_between
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.day_shares import QUARTER_METERS
from cptg.tour.trip import Day, Trip

MOST_ATTEMPTS = 200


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
        points = self.trip.city.points
        return crowding + meters_between(*points[wish], *points[list(day.fixed_places)].T).min()


def with_all_wishes(trip: Trip) -> Day:
    (day,) = trip.days
    return replace(day, pinned=day.pinned.union(trip.pinned), required=frozenset(trip.required))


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
