"""Walks between points: how long they take, and the way they go."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City
from cptg.clock import HOUR, MINUTE
from cptg.compiled import in_parallel
from cptg.geo import Point, cartesian
from cptg.routing.hops import Hops
from cptg.routing.legs import step_free_state
from cptg.routing.network import CM_PER_METER, OFF_MAP, Anchors, Junctions, Network
from cptg.routing.street_search import measure_walks, new_search
from cptg.routing.travel import Travel

ORIGINS_PER_TASK = 64
REMEMBERED = 1024
NO_JUNCTIONS = Junctions(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int32))


class Way(NamedTuple):
    seconds: int
    meters: int
    shape: tuple[Point, ...]
    step_free: bool | None


class Walker:
    """One traveller's walks in one city. A walk takes as long in either direction."""

    def __init__(self, city: City, travel: Travel) -> None:
        self._network = _network(city, travel.step_free)
        self._junctions = self._network.junctions if self._network else NO_JUNCTIONS
        self._cm_per_hour = round(travel.walk_speed_kmh * 1000 * CM_PER_METER)
        limit_seconds = round(travel.max_walk_minutes * MINUTE)
        self.limit_cm = limit_seconds * self._cm_per_hour // HOUR
        self._anchor = lru_cache(REMEMBERED)(lambda point: self.anchors(np.array([point])))
        self.way = lru_cache(REMEMBERED)(self._way)

    def anchors(self, points: np.ndarray) -> Anchors:
        if self._network:
            return self._network.anchors(points)
        count = len(points)
        return Anchors(
            cartesian(points[:, 0], points[:, 1]),
            np.zeros(count, np.int32),
            np.full(count, OFF_MAP, np.int32),
            *np.zeros((2, count, 2), np.int32),
        )

    def walks(self, origins: Anchors, targets: Anchors) -> Hops:
        """Every walk within the limit."""
        if len(targets.chain) < len(origins.chain):
            target, origin, cm = self.measure(targets, origins, self.limit_cm).T
        else:
            origin, target, cm = self.measure(origins, targets, self.limit_cm).T
        return Hops.of(origin, target, self.seconds(cm), len(origins.chain))

    def measure(self, origins: Anchors, targets: Anchors, limit_cm: int) -> np.ndarray:
        """A row (origin, target, cm) for each walk of at most `limit_cm`."""

        def measure_from(first: int) -> np.ndarray:
            some = Anchors(*(column[first : first + ORIGINS_PER_TASK] for column in origins))
            found = self._search(some, targets, limit_cm)[0]
            return found + np.array([first, 0, 0], np.int32)

        if len(origins.chain) <= ORIGINS_PER_TASK:
            return measure_from(0)
        tasks = range(0, len(origins.chain), ORIGINS_PER_TASK)
        return np.concatenate(in_parallel(measure_from, tasks))

    def seconds(self, cm: np.ndarray) -> np.ndarray:
        return -(-cm.astype(np.int64) * HOUR // self._cm_per_hour)

    def _way(self, origin: Point, target: Point, at_most_seconds: int | None = None) -> Way | None:
        """The shortest walk, unless it is too long. Knowing its time shortens the search."""
        limit_cm = self.limit_cm
        if at_most_seconds is not None:
            limit_cm = min(limit_cm, at_most_seconds * self._cm_per_hour // HOUR)
        start, end = self._anchor(origin), self._anchor(target)
        if math.dist(start.xyz[0], end.xyz[0]) * CM_PER_METER > limit_cm:
            return None
        found, junction_cm = self._search(start, end, limit_cm)
        if not len(found):
            return None
        cm = int(found[0, 2])
        seconds, meters = int(self.seconds(found[0, 2])), round(cm / CM_PER_METER)
        if self._network is None or _is_direct(start, end, cm):
            return Way(seconds, meters, (origin, target), None)
        line, access = self._network.trace(_stretches(self._network, start, end, cm, junction_cm))
        shape = origin, *map(Point._make, line.tolist()), target
        return Way(seconds, meters, shape, step_free_state(access.tolist()))

    def _search(
        self, origins: Anchors, targets: Anchors, limit_cm: int
    ) -> tuple[np.ndarray, np.ndarray]:
        search = new_search(self._junctions, limit_cm)
        found = np.empty((len(origins.chain) * len(targets.chain), 3), np.int32)
        count = measure_walks(self._junctions, origins, targets, limit_cm, search, found)
        return found[:count], search.cm


def walker_for(city: City, travel: Travel) -> Walker:
    key = city.fingerprint, travel.walk_speed_kmh, travel.max_walk_minutes, travel.step_free
    return remembered(("walker", *key), lambda: Walker(city, travel))


def walk_seconds(
    city: City, travel: Travel, origins: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """Seconds on foot by origin and target; NEVER beyond the walking limit."""
    walker = walker_for(city, travel)
    return walker.walks(walker.anchors(origins), walker.anchors(targets)).dense(len(targets))


def _network(city: City, step_free: bool) -> Network | None:
    streets = city.streets
    if streets is None or not len(streets.tail):
        return None
    return remembered(("network", city.fingerprint, step_free), lambda: Network(streets, step_free))


def _is_direct(start: Anchors, end: Anchors, cm: int) -> bool:
    """Whether a walk of this length never joins the streets."""
    return OFF_MAP in (start.chain[0], end.chain[0]) or cm <= start.off_cm[0] + end.off_cm[0]


def _stretches(
    network: Network, start: Anchors, end: Anchors, cm: int, junction_cm: np.ndarray
) -> list[tuple[int, int, int]]:
    """The parts of chains that a walk of `cm` follows, read backwards off the search."""
    cm -= end.off_cm[0]
    start_at, end_at = start.ends_cm[0, 0], end.ends_cm[0, 0]
    if start.chain[0] == end.chain[0] and cm == start.off_cm[0] + abs(start_at - end_at):
        return [(start.chain[0], start_at, end_at)]
    side = int(junction_cm[end.ends[0, 0]] + end.ends_cm[0, 0] != cm)
    stretches = [(end.chain[0], side * end.ends_cm.sum(), end_at)]
    starts = list(
        zip(start.ends[0].tolist(), (start.off_cm + start.ends_cm[0]).tolist(), strict=True)
    )
    first, to, exit_cm = network.junctions
    junction = end.ends[0, side]
    while (here := (junction, junction_cm[junction])) not in starts:
        exit_ = first[junction]
        while junction_cm[to[exit_]] + exit_cm[exit_] != here[1]:
            exit_ += 1
        stretches.append(network.stretch_into(exit_))
        junction = to[exit_]
    stretches.append((start.chain[0], start_at, starts.index(here) * start.ends_cm.sum()))
    return stretches[::-1]
