"""Shortest walks between anchored points."""

import math
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.routing.walking.anchors import JOINS, NO_CHAIN, Anchors
from cptg.routing.walking.street_network import CM_PER_METER, SHORTEST_SEGMENT_CM, Junctions

# With no street to follow, a walk is this many times the straight line.
DETOUR_FACTOR = 1.3
EMPTY = -1


class Search(NamedTuple):
    """Working memory for one thread: distances, and a queue of entries in buckets."""

    cm: np.ndarray  # by junction; NEVER when not reached
    bucket_top: np.ndarray
    junction: np.ndarray  # by entry
    below: np.ndarray  # by entry: the next in its bucket


def new_search(junctions: Junctions, limit_cm: int) -> Search:
    return Search(
        np.full(len(junctions.first) - 1, NEVER, np.int32),
        np.full(limit_cm // SHORTEST_SEGMENT_CM + 1, EMPTY, np.int32),
        *np.empty((2, len(junctions.to) + 2 * JOINS), np.int32),
    )


@lean
def measure_walks(
    junctions: Junctions,
    origins: Anchors,
    targets: Anchors,
    limit_cm: int,
    search: Search,
    found: np.ndarray,
) -> int:
    """Fill `found` with (origin, target, cm) for every walk within the limit, and count them.

    The search is left holding the distances from the last origin.
    """
    count = entries = 0
    limit_squared = (limit_cm / CM_PER_METER) ** 2
    for origin in range(len(origins.xyz)):
        for entry in range(entries):
            search.cm[search.junction[entry]] = NEVER
        entries = _spread(junctions, origins.joins[origin], limit_cm, search)
        x, y, z = origins.xyz[origin, 0], origins.xyz[origin, 1], origins.xyz[origin, 2]
        for target in range(len(targets.xyz)):
            dx = targets.xyz[target, 0] - x
            dy = targets.xyz[target, 1] - y
            dz = targets.xyz[target, 2] - z
            squared = dx * dx + dy * dy + dz * dz
            if squared <= limit_squared:
                straight_cm = math.sqrt(squared) * CM_PER_METER
                cm = _walk_cm(origins.joins[origin], targets.joins[target], straight_cm, search.cm)
                if cm <= limit_cm:
                    found[count, 0], found[count, 1], found[count, 2] = origin, target, cm
                    count += 1
    return count


@step
def _walk_cm(
    start: np.ndarray, end: np.ndarray, straight_cm: float, junction_cm: np.ndarray
) -> int:
    """The length of the walk between the joins of two points, searched from the first."""
    direct_cm = math.ceil(straight_cm * DETOUR_FACTOR)
    if is_direct(start, end, direct_cm):
        return direct_cm
    cm = NEVER
    for join in end:
        if join.chain >= 0:
            cm = min(cm, junction_cm[join.begin] + join.off_cm + join.begin_cm)
            cm = min(cm, junction_cm[join.end] + join.off_cm + join.end_cm)
            for other in start:
                if other.chain == join.chain:
                    cm = min(cm, other.off_cm + abs(other.begin_cm - join.begin_cm) + join.off_cm)
    return cm


@step
def is_direct(start: np.ndarray, end: np.ndarray, cm: int) -> bool:
    """Whether a point is off the map, or `cm` is less than going out to the street and back."""
    is_off_map = start[0].chain == NO_CHAIN or end[0].chain == NO_CHAIN
    return is_off_map or cm <= start[0].off_cm + end[0].off_cm


@step
def _spread(junctions: Junctions, joins: np.ndarray, limit_cm: int, search: Search) -> int:
    """Find the distance to each junction within the limit, and count the entries queued.

    Dijkstra's search with buckets for a heap. No chain is shorter than a bucket is wide, so
    the order within a bucket does not matter.
    """
    distances, bucket_top, queued, below = search
    entries = 0
    for join in joins:
        for junction, along_cm in ((join.begin, join.begin_cm), (join.end, join.end_cm)):
            if join.chain >= 0 and join.off_cm + along_cm <= limit_cm:
                entries = _offer(search, junction, join.off_cm + along_cm, entries)
    for bucket in range(len(bucket_top)):
        entry, bucket_top[bucket] = bucket_top[bucket], EMPTY
        while entry != EMPTY:
            junction, entry = queued[entry], below[entry]
            for exit_ in range(junctions.first[junction], junctions.first[junction + 1]):
                cm = distances[junction] + junctions.cm[exit_]
                if cm <= limit_cm:
                    entries = _offer(search, junctions.to[exit_], cm, entries)
    return entries


@step
def _offer(search: Search, junction: int, cm: int, entries: int) -> int:
    if cm < search.cm[junction]:
        search.cm[junction] = cm
        bucket = cm // SHORTEST_SEGMENT_CM
        search.junction[entries], search.below[entries] = junction, search.bucket_top[bucket]
        search.bucket_top[bucket] = entries
        entries += 1
    return entries
