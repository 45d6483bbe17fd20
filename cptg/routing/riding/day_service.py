"""A day's vehicles, arranged for searching.

A pattern is a set of runs that make the same calls and never overtake one another. A halt is
one call of a pattern, and holds the times of all its runs side by side, in order.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cptg.cache import remembered
from cptg.city.model import ACCESS_NO, City
from cptg.city.transit.timetable import Calls, Runs, Timetable
from cptg.compiled import lean, step
from cptg.routing.hops import Hops, offsets, owners, ranks
from cptg.routing.travel import Travel


class Halts(NamedTuple):
    """The calls that groups of like trips make. Group i has `first[i]` up to `first[i + 1]`."""

    first: np.ndarray  # int64
    group: np.ndarray  # int32, by halt
    stop: np.ndarray  # int32
    can_board: np.ndarray  # bool; never at a group's last
    can_alight: np.ndarray  # bool; never at a group's first

    def by_stop(self, stops: int) -> Hops:
        return Hops.of(self.stop, np.arange(len(self.stop)), np.zeros_like(self.stop), stops)


class Service(NamedTuple):
    """The first five arrays are the Halts of the patterns."""

    halt_first: np.ndarray
    pattern: np.ndarray
    stop: np.ndarray
    can_board: np.ndarray
    can_alight: np.ndarray
    time_first: np.ndarray  # int64, by halt: the pattern's run r is here at `time_first + r`
    arrive: np.ndarray  # int32
    depart: np.ndarray

    def run_first(self) -> np.ndarray:
        """By pattern, the number of its first run among all runs."""
        return offsets(np.diff(self.time_first)[self.halt_first[:-1]])

    def mirrored(self) -> "Service":
        """The same day with time running backwards: what left at t arrives at -t."""
        return Service(
            self.halt_first[-1] - self.halt_first[::-1],
            np.int32(len(self.halt_first) - 2) - self.pattern[::-1],
            self.stop[::-1].copy(),
            self.can_alight[::-1].copy(),
            self.can_board[::-1].copy(),
            self.time_first[-1] - self.time_first[::-1],
            -self.depart[::-1],
            -self.arrive[::-1],
        )


def trip_sequences(city: City, timetable: Timetable) -> np.ndarray:
    """A number by trip, shared by the trips that call at the same stops under the same rules."""

    def number() -> np.ndarray:
        calls = timetable.calls
        codes = (calls.stop << 2 | calls.pickup * np.int32(2) | calls.drop_off).tobytes()
        numbers: dict[bytes, int] = {}
        spans = pairwise((calls.first * calls.stop.itemsize).tolist())
        return np.array([numbers.setdefault(codes[a:b], len(numbers)) for a, b in spans], np.int32)

    return remembered(("trip sequences", city.fingerprint), number)


def usable_trips(timetable: Timetable, travel: Travel) -> np.ndarray:
    """By trip, whether this traveller would ride it."""
    is_usable = np.diff(timetable.calls.first) > 1
    if travel.modes is not None:
        is_ridden = timetable.lines["mode"].isin(travel.modes).to_numpy()[timetable.trips["line"]]
        is_usable &= is_ridden & is_ridden[timetable.trips["second_part"]]
    if travel.step_free:
        is_usable &= timetable.trips["step_free"].to_numpy() != ACCESS_NO
    return is_usable


def halts_of(timetable: Timetable, travel: Travel, trips: np.ndarray) -> Halts:
    """The halts of the groups that these trips stand for."""
    calls = timetable.calls
    first = offsets(np.diff(calls.first)[trips])
    group = owners(first)
    call = calls.first[trips][group] + ranks(first)
    stop = calls.stop[call]
    is_open = (timetable.stops["step_free"].to_numpy()[stop] != ACCESS_NO) | (not travel.step_free)
    can_board, can_alight = calls.pickup[call] & is_open, calls.drop_off[call] & is_open
    can_board[first[1:] - 1] = can_alight[first[:-1]] = False
    return Halts(first, group, stop, can_board, can_alight)


def arrange(
    timetable: Timetable, travel: Travel, sequences: np.ndarray, runs: Runs
) -> tuple[Service, Hops, Runs]:
    """The service that these runs make, each stop's halts in it, and the runs in its order."""
    runs, run_first = _group_into_patterns(timetable.calls, sequences, runs)
    halts = halts_of(timetable, travel, runs.trip[run_first[:-1]])
    time_first = offsets(np.diff(run_first)[halts.group])
    service = Service(*halts, time_first, *np.empty((2, time_first[-1]), np.int32))
    _copy_times(timetable.calls, runs, run_first, service)
    return service, halts.by_stop(len(timetable.stops)), runs


def _group_into_patterns(
    calls: Calls, sequences: np.ndarray, runs: Runs
) -> tuple[Runs, np.ndarray]:
    order = np.lexsort((calls.depart[calls.first[runs.trip]] + runs.shift, sequences[runs.trip]))
    runs = Runs(runs.trip[order], runs.shift[order])
    pattern, latest_run = np.empty((2, len(order)), np.int64)
    _assign_patterns(calls, runs, sequences[runs.trip], pattern, latest_run)
    order = np.argsort(pattern, kind="stable")
    return Runs(runs.trip[order], runs.shift[order]), offsets(np.bincount(pattern))


@lean
def _assign_patterns(
    calls: Calls, runs: Runs, sequence: np.ndarray, pattern: np.ndarray, latest_run: np.ndarray
) -> None:
    """Put each run in the first pattern of its sequence in which it overtakes nothing."""
    first_pattern = patterns = 0
    for run in range(len(sequence)):
        if run > 0 and sequence[run] != sequence[run - 1]:
            first_pattern = patterns
        chosen = first_pattern
        while chosen < patterns and _overtakes(calls, runs, run, latest_run[chosen]):
            chosen += 1
        patterns = max(patterns, chosen + 1)
        pattern[run], latest_run[chosen] = chosen, run


@step
def _overtakes(calls: Calls, runs: Runs, run: int, other: int) -> bool:
    call, other_call = calls.first[runs.trip[run]], calls.first[runs.trip[other]]
    lead = runs.shift[other] - runs.shift[run]
    overtakes = False
    for nth in range(calls.first[runs.trip[run] + 1] - call):
        overtakes |= calls.arrive[call + nth] < calls.arrive[other_call + nth] + lead
        overtakes |= calls.depart[call + nth] < calls.depart[other_call + nth] + lead
    return overtakes


@lean
def _copy_times(calls: Calls, runs: Runs, run_first: np.ndarray, service: Service) -> None:
    for halt in range(len(service.stop)):
        pattern = service.pattern[halt]
        for run in range(run_first[pattern], run_first[pattern + 1]):
            call = calls.first[runs.trip[run]] + halt - service.halt_first[pattern]
            slot = service.time_first[halt] + run - run_first[pattern]
            service.arrive[slot] = calls.arrive[call] + runs.shift[run]
            service.depart[slot] = calls.depart[call] + runs.shift[run]
