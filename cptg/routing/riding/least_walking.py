"""Of the many journeys that share an arrival, the one with least walking, then the latest start.

The search runs back from the target. At each stop it keeps every way to finish that no other
beats in both time and walking, and that the rounds forward show to be within reach.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.routing.hops import Hops
from cptg.routing.riding.raptor import Round, Transit, first_at

NONE = -1
FIRST_CAPACITY = 1024
WAY = np.dtype(
    [
        ("stop", np.int32),
        ("time", np.int32),  # be at the stop by then; -NEVER once another way beats this one
        ("walk", np.int32),  # seconds on foot from here to the target
        ("onward", np.int32),  # the way that follows this one
        ("sibling", np.int32),  # the previous way found at the same stop
        ("run", np.int32),  # the last three make a Stage, for a way that begins with a ride
        ("board", np.int32),
        ("alight", np.int32),
    ]
)


class Stage(NamedTuple):
    """One ride: the run's number within its pattern, and two halts of that."""

    run: int
    board: int
    alight: int


def least_walking(
    transit: Transit, access: Hops, egress: Hops, arrival: int, rounds: list[Round]
) -> list[Stage]:
    """The rides of the best journey that arrives by `arrival` with one ride for each round."""
    alighting = np.zeros(len(egress.to), WAY)
    alighting["stop"], alighting["walk"] = egress.to, egress.seconds
    alighting["time"] = arrival - egress.seconds
    boarding = _extended(_ride_back, transit, alighting, rounds[-1].boarding)
    steps = [(boarding, alighting)]
    for before, between in reversed(list(pairwise(rounds))):
        alighting = _extended(_change_back, transit, boarding, between.arriving)
        boarding = _extended(_ride_back, transit, alighting, before.boarding)
        steps.append((boarding, alighting))
    access_seconds = access.row(transit.changes.sources)[boarding["stop"]]
    walk = np.where(boarding["time"] == -NEVER, NEVER, boarding["walk"] + access_seconds)
    index = np.lexsort((access_seconds - boarding["time"], walk))[0]
    stages = []
    for boarding, alighting in reversed(steps):
        way = boarding[index]
        stages.append(Stage(int(way["run"]), int(way["board"]), int(way["alight"])))
        index = alighting[way["onward"]]["onward"]
    return stages


def _extended(
    extend: Callable[..., int], transit: Transit, onward: np.ndarray, earliest: np.ndarray
) -> np.ndarray:
    """The ways that begin one step before those in `onward`."""
    capacity = FIRST_CAPACITY
    while True:
        ways = np.empty(capacity + 1, WAY)
        count = extend(transit, onward, earliest, ways, np.full(len(earliest), NONE, np.int32))
        if count < capacity:
            return ways[:count]
        capacity *= 8


@lean
def _ride_back(
    transit: Transit, onward: np.ndarray, earliest: np.ndarray, ways: np.ndarray, newest: np.ndarray
) -> int:
    service, halts = transit.service, transit.halts
    count = 0
    for index in range(len(onward)):
        then = onward[index]
        for alight in halts.to[halts.first[then.stop] : halts.first[then.stop + 1]]:
            times = service.time_first[alight]
            runs = service.time_first[alight + 1] - times
            run = first_at(service.arrive, times, runs, then.time + 1) - 1
            if run < 0 or not service.can_alight[alight]:
                continue
            for board in range(service.halt_first[service.pattern[alight]], alight):
                stop, time = service.stop[board], service.depart[service.time_first[board] + run]
                if service.can_board[board] and earliest[stop] <= time:
                    way = ways[count]
                    way.stop, way.time, way.walk, way.onward = stop, time, then.walk, index
                    way.run, way.board, way.alight = run, board, alight
                    count = _keep(ways, newest, count)
    return count


@lean
def _change_back(
    transit: Transit, onward: np.ndarray, earliest: np.ndarray, ways: np.ndarray, newest: np.ndarray
) -> int:
    first, source, seconds = transit.changes_into
    count = 0
    for index in range(len(onward)):
        then = onward[index]
        for change in range(first[then.stop], first[then.stop + 1]):
            if earliest[source[change]] <= then.time - seconds[change]:
                way = ways[count]
                way.stop, way.onward = source[change], index
                way.time, way.walk = then.time - seconds[change], then.walk + seconds[change]
                count = _keep(ways, newest, count)
    return count


@step
def _keep(ways: np.ndarray, newest: np.ndarray, count: int) -> int:
    """Keep the way written after the first `count`, unless it is beaten or there is no room."""
    way = ways[count]
    way.sibling = other = newest[way.stop]
    is_kept = count < len(ways) - 1
    while is_kept and other != NONE:
        if ways[other].time >= way.time and ways[other].walk <= way.walk:
            is_kept = False
        elif ways[other].time <= way.time and ways[other].walk >= way.walk:
            ways[other].time = -NEVER
        other = ways[other].sibling
    if is_kept:
        newest[way.stop] = count
    return count + is_kept
