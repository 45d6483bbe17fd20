"""The router for one city, date and way of travelling."""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City
from cptg.clock import MINUTE, NEVER, Clock
from cptg.geo import Point
from cptg.progress import Progress, quiet
from cptg.routing.hops import Hops, ranks
from cptg.routing.legs import Ride, Walk
from cptg.routing.link_search import Links, find_links
from cptg.routing.riding.least_walking import least_walking
from cptg.routing.riding.raptor import arrivals, arrivals_at_stops
from cptg.routing.riding.vehicles import Boarded, Vehicles
from cptg.routing.travel import Travel
from cptg.routing.walking.walker import Way, walker_for

Journey = tuple[Walk | Ride, ...]

# A change is tight when it leaves less than this, beyond the time that it needs.
TIGHT_SECONDS = 3 * MINUTE
# Where links are not complete, they board and leave at this many of a point's nearest stops.
NEAREST_STOPS = 100


class Router:
    """Points are (lat, lon) and times are seconds on `clock`. Safe to share between threads."""

    def __init__(
        self, city: City, day: date, travel: Travel, span: tuple[int, int], borrow: bool
    ) -> None:
        self.clock = Clock(day, ZoneInfo(city.timezone))
        self._margin_seconds = travel.margin_seconds
        self._walker = walker_for(city, travel)
        self._vehicles = None
        if city.timetable is not None and travel.modes != ():
            self._vehicles = Vehicles(city, city.timetable, travel, self.clock, span, borrow)
        self.nbytes = self._vehicles.nbytes if self._vehicles else 0

    @property
    def links_are_complete(self) -> bool:
        """Whether links hold every earliest arrival that `journey` can find."""
        return (
            self._vehicles is None or self._vehicles.link_changes is self._vehicles.transit.changes
        )

    @property
    def service_key(self) -> str:
        """Dates that have the same key have the same links."""
        return self._vehicles.digest if self._vehicles else ""

    def links(
        self,
        origins: np.ndarray,
        targets: np.ndarray,
        progress: Progress = quiet,
        hours: tuple[int, int] = (-NEVER, NEVER),
    ) -> Links:
        """Every walk between the points, and every journey within `hours` that nothing beats."""
        starts, ends = self._walker.anchors(origins), self._walker.anchors(targets)
        walk = self._walker.walks(starts, ends).dense(len(targets))
        if self._vehicles is None or not self._vehicles.has_runs:
            return Links.on_foot(walk)
        stops, events = self._vehicles.stops, self._vehicles.events.during(*hours)
        changes = self._vehicles.link_changes
        access = self._for_links(stops.near(origins))
        egress = self._for_links(stops.near(targets))
        # A sweep's cost grows with its targets, so with few origins run time the other way.
        if 2 * len(origins) < len(targets):
            return find_links(
                events.mirrored(), changes, egress, access, walk.T, progress
            ).mirrored()
        return find_links(events, changes.turned(stops.count), access, egress, walk, progress)

    def links_among(self, stop_walks: Hops, walk: np.ndarray, begin: int, end: int) -> Links:
        """The links from `begin` to `end` that beat `walk`, among the sources of `stop_walks`."""
        if self._vehicles is None or not self._vehicles.has_runs:
            return Links.on_foot(walk)
        transit, events = self._vehicles.transit, self._vehicles.events.during(begin, end)
        return find_links(events, transit.changes_into, stop_walks, stop_walks, walk, quiet)

    def seconds_from(self, origin: Point, begin: int, end: int, stop_walks: Hops) -> np.ndarray:
        """For each source of `stop_walks`, how long after `begin` a ride can get one there."""
        if self._vehicles is None:
            return np.full(stop_walks.sources, NEVER, np.int32)
        access = self._vehicles.stops.near_point(origin)
        at_stops = arrivals_at_stops(self._vehicles.transit, access, begin, end + 1)
        return stop_walks.soonest(at_stops) - begin

    def seconds_to(self, target: Point, begin: int, end: int, stop_walks: Hops) -> np.ndarray:
        """The same backwards: how long before `end` one must set out for a ride to the target."""
        if self._vehicles is None:
            return np.full(stop_walks.sources, NEVER, np.int32)
        egress = self._vehicles.stops.near_point(target)
        at_stops = arrivals_at_stops(self._vehicles.mirrored, egress, -end, 1 - begin)
        return stop_walks.soonest(at_stops) + end

    def walk(self, origin: Point, target: Point, ready: int) -> Walk | None:
        """The walk that starts at `ready`, unless it is longer than the limit."""
        way = self._walker.way(Point(*origin), Point(*target))
        return way and self._walk_leg(way, ready)

    def walk_by(self, walk: Walk, via: Point) -> Walk | None:
        """A walk with the same ends and start that goes by way of a point."""
        first, second = self._walker.way(walk.origin, via), self._walker.way(via, walk.target)
        if first is None or second is None:
            return None
        states = {first.step_free, second.step_free}
        way = Way(
            first.seconds + second.seconds,
            first.meters + second.meters,
            first.shape + second.shape[1:],
            False if False in states else None if None in states else True,
        )
        return self._walk_leg(way, self.clock.seconds(walk.start))

    def journey(self, origin: Point, target: Point, ready: int) -> Journey | None:
        """The earliest arrival; then the fewest rides, the least walking, and the latest start."""
        found = self._journeys(Point(*origin), Point(*target), int(ready), slice(-1, None))
        return found[0] if found else None

    def arrival(self, origin: Point, target: Point, ready: int) -> int:
        """When `journey` ends, or NEVER, without the work of finding its legs."""
        way = self._walker.way(origin, target)
        earliest = ready + way.seconds if way else NEVER
        if vehicles := self._vehicles:
            access, egress = (vehicles.stops.near_point(point) for point in (origin, target))
            by_rides = arrivals(vehicles.transit, access, egress, ready, earliest)
            earliest = min((time for time, _ in by_rides), default=earliest)
        return earliest

    def journeys(self, origin: Point, target: Point, ready: int) -> list[Journey]:
        """The best journey for each number of rides that gains time. The last is `journey`'s."""
        return self._journeys(Point(*origin), Point(*target), int(ready), slice(None))

    def _journeys(self, origin: Point, target: Point, ready: int, wanted: slice) -> list[Journey]:
        way = self._walker.way(origin, target)
        found: list[Journey] = [self._walk_legs(way, ready)] if way else []
        if vehicles := self._vehicles:
            transit, access, egress = (
                vehicles.transit,
                vehicles.stops.near_point(origin),
                vehicles.stops.near_point(target),
            )
            on_foot = ready + way.seconds if way else NEVER
            for arrival, rounds in list(arrivals(transit, access, egress, ready, on_foot))[wanted]:
                stages = least_walking(transit, access, egress, arrival, rounds)
                rides = [vehicles.boarded(stage) for stage in stages]
                found.append(self._with_walks(vehicles, origin, target, ready, rides))
        return found[wanted]

    def _with_walks(
        self, vehicles: Vehicles, origin: Point, target: Point, ready: int, rides: list[Boarded]
    ) -> Journey:
        first, last = rides[0], rides[-1]
        seconds = vehicles.stops.near_point(origin).between(0, first.from_stop)
        way = self._known_way(origin, first.rides[0].origin, seconds)
        # No sooner than needed, but with the margin in hand where there is time for it.
        start = max(ready, first.depart - way.seconds - self._margin_seconds)
        legs = [*self._walk_legs(way, start, "", first.rides[0].origin_name), *first.rides]
        for before, after in pairwise(rides):
            legs += self._change(vehicles, before, after)
        seconds = vehicles.stops.near_point(target).between(0, last.to_stop)
        way = self._known_way(last.rides[-1].target, target, seconds)
        return *legs, *self._walk_legs(way, last.arrive, last.rides[-1].target_name)

    def _change(self, vehicles: Vehicles, before: Boarded, after: Boarded) -> Journey:
        """The walk from one ride to the next, and that ride."""
        seconds = vehicles.transit.changes.between(before.to_stop, after.from_stop)
        way = self._known_way(before.rides[-1].target, after.rides[0].origin, seconds)
        is_set_by_timetable = seconds > way.seconds + self._margin_seconds
        spare = after.depart - before.arrive - (seconds if is_set_by_timetable else way.seconds)
        walk = self._walk_legs(
            way, before.arrive, before.rides[-1].target_name, after.rides[0].origin_name
        )
        boarded, *seated = after.rides
        if (before.to_stop, after.from_stop) in vehicles.stops.guaranteed:
            return *walk, replace(boarded, boarding="guaranteed"), *seated
        return *walk, replace(boarded, is_tight=spare < TIGHT_SECONDS), *seated

    def _known_way(self, origin: Point, target: Point, at_most_seconds: int) -> Way:
        way = self._walker.way(origin, target, at_most_seconds)
        assert way is not None
        return way

    def _walk_legs(self, way: Way, start: int, *names: str) -> Journey:
        """The walk as a leg, or nothing if it goes nowhere."""
        return (self._walk_leg(way, start, *names),) if way.seconds else ()

    def _walk_leg(self, way: Way, start: int, origin_name: str = "", target_name: str = "") -> Walk:
        return Walk(
            start=self.clock.moment(start),
            end=self.clock.moment(start + way.seconds),
            origin=way.shape[0],
            target=way.shape[-1],
            origin_name=origin_name,
            target_name=target_name,
            shape=way.shape,
            step_free=way.step_free,
            meters=way.meters,
        )

    def _for_links(self, walks: Hops) -> Hops:
        return walks if self.links_are_complete else walks.only(ranks(walks.first) < NEAREST_STOPS)


def day_router(
    city: City,
    day: date,
    travel: Travel,
    span: tuple[int, int],
    borrow: bool = False,
    progress: Progress = quiet,
) -> Router:
    """The router that uses the vehicles under way within `span`, in seconds on the day's clock."""

    def build() -> Router:
        progress(0, "Reading the day's streets and timetable")
        return Router(city, day, travel, span, borrow)

    return remembered(("router", city.fingerprint, day, travel, tuple(span), borrow), build)
