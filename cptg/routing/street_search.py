"""Shortest walks between anchored points."""

import math
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.routing.network import CM_PER_METER, OFF_MAP, SHORTEST_SEGMENT_CM, Anchors, Junctions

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
        *np.empty((2, len(junctions.to) + 2), np.int32),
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
    for origin in range(len(origins.chain)):
        for entry in range(entries):
            search.cm[search.junction[entry]] = NEVER
        entries = _spread(junctions, origins, origin, limit_cm, search)
        x, y, z = origins.xyz[origin, 0], origins.xyz[origin, 1], origins.xyz[origin, 2]
        for target in range(len(targets.chain)):
            dx = targets.xyz[target, 0] - x
            dy = targets.xyz[target, 1] - y
            dz = targets.xyz[target, 2] - z
            squared = dx * dx + dy * dy + dz * dz
            if squared <= limit_squared:
                straight_cm = math.sqrt(squared) * CM_PER_METER
                cm = _walk_cm(origins, origin, targets, target, straight_cm, search.cm)
                if cm <= limit_cm:
                    found[count, 0], found[count, 1], found[count, 2] = origin, target, cm
                    count += 1
    return count


@step
def _walk_cm(
    origins: Anchors,
    origin: int,
    targets: Anchors,
    target: int,
    straight_cm: float,
    junction_cm: np.ndarray,
) -> int:
    direct_cm = math.ceil(straight_cm * DETOUR_FACTOR)
    if origins.chain[origin] == OFF_MAP or targets.chain[target] == OFF_MAP:
        return direct_cm
    off_cm = origins.off_cm[origin] + targets.off_cm[target]
    # Nobody goes out to the street and back to reach a point that is nearer than that.
    if direct_cm <= off_cm:
        return direct_cm
    cm = targets.off_cm[target] + min(
        junction_cm[targets.ends[target, 0]] + targets.ends_cm[target, 0],
        junction_cm[targets.ends[target, 1]] + targets.ends_cm[target, 1],
    )
    if origins.chain[origin] == targets.chain[target]:
        cm = min(cm, off_cm + abs(origins.ends_cm[origin, 0] - targets.ends_cm[target, 0]))
    return cm


@step
def _spread(
    junctions: Junctions, origins: Anchors, origin: int, limit_cm: int, search: Search
) -> int:
    """Find the distance to each junction within the limit, and count the entries queued.

    Dijkstra's search with buckets for a heap. No chain is shorter than a bucket is wide, so
    the order within a bucket does not matter.
    """
    distances, bucket_top, queued, below = search
    entries = 0
    for end in range(2):
        cm = origins.off_cm[origin] + origins.ends_cm[origin, end]
        if origins.chain[origin] != OFF_MAP and cm <= limit_cm:
            entries = _offer(search, origins.ends[origin, end], cm, entries)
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
