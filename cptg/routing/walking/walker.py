"""Walks between points: how long they take, and the way they go."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City, Streets
from cptg.clock import HOUR, MINUTE
from cptg.compiled import in_parallel
from cptg.geo import Point
from cptg.routing.hops import Hops
from cptg.routing.legs import step_free_state
from cptg.routing.travel import Travel
from cptg.routing.walking.anchors import Anchors, StreetIndex
from cptg.routing.walking.street_network import CM_PER_METER, Network, street_network
from cptg.routing.walking.street_search import measure_walks, new_search
from cptg.routing.walking.tracing import traced

ORIGINS_PER_TASK = 64
REMEMBERED = 1024
NO_STREETS = Streets(*(np.zeros(0, kind) for kind in (float, float, np.int32, np.int32, np.int8)))

Length = TypeVar("Length", int, np.ndarray)


class Way(NamedTuple):
    seconds: int
    meters: int
    shape: tuple[Point, ...]
    step_free: bool | None


class Walker:
    """One traveller's walks in one city. A walk takes as long in either direction."""

    def __init__(self, city: City, travel: Travel) -> None:
        self.key = _key(city, travel)
        self._streets_key = "streets", city.fingerprint, travel.step_free
        self._network, self._index = remembered(
            self._streets_key, lambda: _indexed(city.streets or NO_STREETS, travel.step_free)
        )
        self._cm_per_hour = round(travel.walk_speed_kmh * 1000 * CM_PER_METER)
        limit_seconds = round(travel.max_walk_minutes * MINUTE)
        self.limit_cm = limit_seconds * self._cm_per_hour // HOUR
        self._landmarks: dict[tuple[float, ...], tuple[Anchors, int]] = {}
        self._recent: dict[Point, Anchors] = {}
        self.way = lru_cache(REMEMBERED)(self._way)

    def anchors(self, points: np.ndarray) -> Anchors:
        key = "anchors", self._streets_key, points.tobytes()
        return remembered(key, lambda: self._index.anchors(points))

    def landmarks(self, points: np.ndarray) -> Anchors:
        """The anchors of points at which many walks will begin or end, and which are kept."""
        anchors = self.anchors(points)
        self._landmarks |= {tuple(at): (anchors, row) for row, at in enumerate(points.tolist())}
        return anchors

    def _anchor_each(self, *points: Point) -> list[Anchors]:
        """New points are looked up together, which takes no longer than one does."""
        if len(self._recent) > REMEMBERED:
            self._recent = {}
        known = self._recent
        for point in points:
            if point not in known and point in self._landmarks:
                anchors, row = self._landmarks[point]
                known[point] = anchors.part(row, row + 1)
        if new := [point for point in points if point not in known]:
            anchors = self._index.anchors(np.array(new, np.float64))
            known |= {point: anchors.part(row, row + 1) for row, point in enumerate(new)}
        return [known[point] for point in points]

    def walks_from(self, point: Point, targets: Anchors) -> Hops:
        """Every walk within the limit from one point, in no order."""
        _, to, cm = self._search(self._anchor_each(point)[0], targets, self.limit_cm)[0].T
        seconds = self.seconds(cm.astype(np.int64)).astype(np.int32)
        return Hops(np.array([0, len(to)]), to.copy(), seconds)

    def walks(self, origins: Anchors, targets: Anchors) -> Hops:
        """Every walk within the limit."""
        if len(targets.xyz) < len(origins.xyz):
            target, origin, cm = self.measure(targets, origins, self.limit_cm).T
        else:
            origin, target, cm = self.measure(origins, targets, self.limit_cm).T
        return Hops.of(origin, target, self.seconds(cm.astype(np.int64)), len(origins.xyz))

    def measure(self, origins: Anchors, targets: Anchors, limit_cm: int) -> np.ndarray:
        """A row (origin, target, cm) for each walk of at most `limit_cm`."""

        def measure_from(first: int) -> np.ndarray:
            some = origins.part(first, first + ORIGINS_PER_TASK)
            found = self._search(some, targets, limit_cm)[0]
            return found + np.array([first, 0, 0], np.int32)

        if len(origins.xyz) <= ORIGINS_PER_TASK:
            return measure_from(0)
        tasks = range(0, len(origins.xyz), ORIGINS_PER_TASK)
        return np.concatenate(in_parallel(measure_from, tasks))

    def seconds(self, cm: Length) -> Length:
        return -(cm * -HOUR // self._cm_per_hour)

    def _way(self, origin: Point, target: Point, at_most_seconds: int | None = None) -> Way | None:
        """The shortest walk, unless it is too long. Knowing its time shortens the search."""
        limit_cm = self.limit_cm
        if at_most_seconds is not None:
            limit_cm = min(limit_cm, at_most_seconds * self._cm_per_hour // HOUR)
        start, end = self._anchor_each(origin, target)
        if math.dist(*start.xyz.tolist(), *end.xyz.tolist()) * CM_PER_METER > limit_cm:
            return None
        found, junction_cm = self._search(end, start, limit_cm)
        if not len(found):
            return None
        cm = int(found[0, 2])
        line, access = traced(self._network, start, end, cm, junction_cm)
        shape = origin, *map(Point._make, line.tolist()), target
        step_free = step_free_state(access.tolist())
        return Way(self.seconds(cm), round(cm / CM_PER_METER), shape, step_free)

    def _search(
        self, origins: Anchors, targets: Anchors, limit_cm: int
    ) -> tuple[np.ndarray, np.ndarray]:
        search = new_search(self._network.junctions, limit_cm)
        found = np.empty((len(origins.xyz) * len(targets.xyz), 3), np.int32)
        count = measure_walks(self._network.junctions, origins, targets, limit_cm, search, found)
        return found[:count], search.cm


def walker_for(city: City, travel: Travel) -> Walker:
    return remembered(_key(city, travel), lambda: Walker(city, travel))


def _key(city: City, travel: Travel) -> Hashable:
    """All that a walker's answers depend on."""
    return "walker", city.fingerprint, replace(travel, modes=None, transfer_margin_minutes=0)


def walk_seconds(
    city: City, travel: Travel, origins: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """Seconds on foot by origin and target; NEVER beyond the walking limit."""
    walker = walker_for(city, travel)
    return walker.walks(walker.anchors(origins), walker.anchors(targets)).dense(len(targets))


def _indexed(streets: Streets, step_free: bool) -> tuple[Network, StreetIndex]:
    network = street_network(streets, step_free)
    return network, StreetIndex(network)
