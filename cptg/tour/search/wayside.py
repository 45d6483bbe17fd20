"""The sights that an itinerary does not stop at, and the walks that pass them."""

from dataclasses import replace

import numpy as np
import shapely

from cptg.cache import remembered
from cptg.city.area import METERS_PER_DEGREE
from cptg.city.model import City
from cptg.city.places.place_names import name_in
from cptg.clock import MINUTE
from cptg.geo import Point
from cptg.routing import Router
from cptg.routing.legs import Passed, Walk
from cptg.tour.graph.offers import marked_closed
from cptg.tour.standing import WELL_KNOWN_SIGHTS, sight_ranks
from cptg.tour.trip import Trip, place_row

LEAST_INTEREST = 0.25
FAMOUS = 0.5  # a great city has more such sights than a ranking's top holds
RANKS_WORTH_A_DETOUR = 25
PASSING_METERS = 45
MOST_NAMED = 3  # on one walk
LONGEST_DETOUR_SECONDS = 3 * MINUTE
DETOUR_METERS = 130  # from the shortest way, for a sight to be tried
MOST_TRIED = 2


class Wayside:
    """Each sight is named once, by the first walk that passes it."""

    def __init__(self, trip: Trip, taken: set[int]) -> None:
        self._trip = trip
        taken = taken | trip.avoided
        self._left = [place for place in _sights(trip.city) if place not in taken]

    def naming(self, walk: Walk) -> Walk:
        city, language = self._trip.city, self._trip.request.language
        places, meters, along = self._beside(walk)
        named = np.flatnonzero(meters <= PASSING_METERS)[:MOST_NAMED]
        passes = []
        for place in places[named[np.argsort(along[named], kind="stable")]].tolist():
            self._left.remove(place)
            row = place_row(city, place)
            passes.append(Passed(row.id, name_in(city, place, language), Point(row.lat, row.lon)))
        return replace(walk, passes=tuple(passes))

    def scenic(self, walk: Walk, router: Router, spare_seconds: int, passed: set[int]) -> Walk:
        """The walk by way of a sight, if that is hardly longer. What it passes joins `passed`."""
        city = self._trip.city
        places, meters, _ = self._beside(walk)
        passed.update(places[meters <= PASSING_METERS].tolist())
        longest = min(
            walk.seconds + min(spare_seconds, LONGEST_DETOUR_SECONDS),
            self._trip.request.travel.max_walk_minutes * MINUTE,
        )
        near = [place for place in places[meters <= DETOUR_METERS].tolist() if place not in passed]
        for place in near[:MOST_TRIED] if longest > walk.seconds else ():
            row = place_row(city, place)
            if sight_ranks(city)[place] < RANKS_WORTH_A_DETOUR:
                detour = router.walk_by(walk, Point(row.lat, row.lon))
                if detour and detour.seconds <= longest:
                    passed.add(place)
                    return detour
        return walk

    def _beside(self, walk: Walk) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The sights around a walk, the best first; how far each is from it, and how far along."""
        scale = METERS_PER_DEGREE * np.array([1, np.cos(np.radians(walk.origin.lat))])
        line = np.array(walk.shape) * scale
        places = np.array(self._left, int)
        points = self._trip.city.points[places] * scale
        low, high = line.min(axis=0) - DETOUR_METERS, line.max(axis=0) + DETOUR_METERS
        is_near = ((low <= points) & (points <= high)).all(axis=1)
        way, near = shapely.linestrings(line), shapely.points(points[is_near])
        return places[is_near], shapely.distance(way, near), shapely.line_locate_point(way, near)


def _sights(city: City) -> tuple[int, ...]:
    def best_first() -> tuple[int, ...]:
        ranks, interest = sight_ranks(city), city.places.interest.to_numpy()
        is_known = (ranks < WELL_KNOWN_SIGHTS) | ((interest >= FAMOUS) & (ranks < len(ranks)))
        places = np.flatnonzero(is_known & (interest >= LEAST_INTEREST) & ~marked_closed(city))
        return tuple(places[np.argsort(ranks[places], kind="stable")].tolist())

    return remembered((city.fingerprint, "sights"), best_first)
