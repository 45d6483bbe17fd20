"""The earliest arrival between two points, in rounds of one more ride each.

This is RAPTOR (Delling, Pajor and Werneck, "Round-Based Public Transit Routing").
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.routing.hops import Hops
from cptg.routing.riding.day_service import Service


class Transit(NamedTuple):
    """What a search runs over."""

    service: Service
    halts: Hops  # from each stop to its halts
    changes: Hops
    changes_into: Hops

    def mirrored(self) -> "Transit":
        halts = self.halts._replace(to=np.int32(len(self.service.stop) - 1) - self.halts.to)
        return Transit(self.service.mirrored(), halts, self.changes_into, self.changes)


class Round(NamedTuple):
    """The earliest times, by stop, with at most so many rides."""

    arriving: np.ndarray
    boarding: np.ndarray


def arrivals(
    transit: Transit, access: Hops, egress: Hops, ready: int, to_beat: int
) -> Iterator[tuple[int, list[Round]]]:
    """Each arrival before `to_beat` and all with fewer rides, with the round before each ride."""
    rounds: list[Round] = []
    if len(egress.to):
        for arrival, now in _rounds(transit, access, egress, ready, to_beat):
            if arrival < to_beat:
                to_beat = arrival
                yield arrival, rounds.copy()
            rounds.append(now)


def arrivals_at_stops(transit: Transit, access: Hops, ready: int, to_beat: int) -> np.ndarray:
    """By stop, the earliest that a vehicle gets there before `to_beat`, else NEVER."""
    *_, (_, last) = _rounds(transit, access, access.part(0, 0), ready, to_beat)
    return last.arriving


def _rounds(
    transit: Transit, access: Hops, egress: Hops, ready: int, to_beat: int
) -> Iterator[tuple[int, Round]]:
    """The best arrival so far after each round. Its changes are made when the next is asked for."""
    stops, patterns = transit.changes.sources, len(transit.service.halt_first) - 1
    egress_seconds = egress.row(stops)
    now = Round(np.full(stops, NEVER, np.int32), np.full(stops, NEVER, np.int32))
    now.boarding[access.to] = ready + access.seconds
    is_marked = now.boarding < to_beat
    yield to_beat, now
    while is_marked.any():
        before, now = now, Round(now.arriving.copy(), now.boarding.copy())
        to_beat = _ride(transit, now, is_marked, np.zeros(patterns, bool), egress_seconds, to_beat)
        yield to_beat, now
        _change(transit.changes, now, now.arriving < before.arriving, to_beat)
        is_marked = now.boarding < before.boarding


@lean
def _ride(
    transit: Transit,
    now: Round,
    is_marked: np.ndarray,
    is_touched: np.ndarray,
    egress_seconds: np.ndarray,
    to_beat: int,
) -> int:
    """Ride from the marked stops. Returns the arrival at the target, or `to_beat` if sooner."""
    service, halts = transit.service, transit.halts
    for stop in range(len(is_marked)):
        if is_marked[stop]:
            for index in range(halts.first[stop], halts.first[stop + 1]):
                is_touched[service.pattern[halts.to[index]]] = True
    for pattern in range(len(is_touched)):
        if not is_touched[pattern]:
            continue
        first = service.halt_first[pattern]
        run = runs = service.time_first[first + 1] - service.time_first[first]
        for halt in range(first, service.halt_first[pattern + 1]):
            stop, times = service.stop[halt], service.time_first[halt]
            if run < runs and service.can_alight[halt]:
                time = service.arrive[times + run]
                if time < now.arriving[stop] and time < to_beat:
                    now.arriving[stop] = time
                    if egress_seconds[stop] < NEVER:
                        to_beat = min(to_beat, time + egress_seconds[stop])
            if is_marked[stop] and service.can_board[halt]:
                run = first_at(service.depart, times, run, now.boarding[stop])
    return to_beat


@lean
def _change(changes: Hops, now: Round, is_reached: np.ndarray, to_beat: int) -> None:
    for stop in range(len(is_reached)):
        if is_reached[stop]:
            for change in range(changes.first[stop], changes.first[stop + 1]):
                time = now.arriving[stop] + changes.seconds[change]
                if time >= to_beat:
                    break
                now.boarding[changes.to[change]] = min(now.boarding[changes.to[change]], time)


@step
def first_at(times: np.ndarray, first: int, count: int, time: int) -> int:
    """The first of `count` sorted times from `first` that is `time` or later, else `count`."""
    low = count if count == 0 or times[first + count - 1] < time else 0
    while low < count:
        middle = (low + count) >> 1
        if times[first + middle] < time:
            low = middle + 1
        else:
            count = middle
    return count
