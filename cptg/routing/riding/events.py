"""A day's arrivals and departures in order of time, so that a sweep reads them straight through."""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean, step
from cptg.routing.hops import offsets, owners, ranks
from cptg.routing.riding.day_service import Service

# The parts of a second. Read backwards they are the same parts of the mirrored day.
BEGIN, ARRIVE, INSTANT, DEPART, END = range(5)
PARTS = 5
NO_STOP = -1


class Events(NamedTuple):
    """Part p of second s has the events `first[s * PARTS + p]` up to the next part's.

    A ride that takes no time is listed as usual, and again under INSTANT as two events: its
    departure and its arrival, each with NO_STOP where passengers may not get on or off.
    """

    first: np.ndarray  # int64
    stop: np.ndarray  # int32
    vehicle: np.ndarray  # int32: a number that no other run has while this one lasts
    vehicles: int
    zero: int  # the time of second 0

    @property
    def seconds(self) -> int:
        return len(self.first) // PARTS

    def mirrored(self) -> "Events":
        """The same day with time running backwards: what left at t arrives at -t."""
        first, zero = len(self.stop) - self.first[::-1], 1 - self.zero - self.seconds
        return Events(first, self.stop[::-1].copy(), self.vehicle[::-1].copy(), self.vehicles, zero)

    def during(self, begin: int, end: int) -> "Events":
        """Those from `begin` to `end`, which are all that a journey between them can use."""
        low, high = np.clip([begin - self.zero, end + 1 - self.zero], 0, self.seconds).tolist()
        return self._replace(first=self.first[low * PARTS : high * PARTS + 1], zero=self.zero + low)

    def begun_earlier(self, seconds: int) -> "Events":
        first = np.pad(self.first, (seconds * PARTS, 0), "edge")
        return self._replace(first=first, zero=self.zero - seconds)


def events_of(service: Service) -> Events:
    """The events of a service that has some runs."""
    run_first = service.run_first()
    pattern, run = owners(run_first), ranks(run_first)
    begin = service.depart[service.time_first[service.halt_first[pattern]] + run]
    end = service.arrive[service.time_first[service.halt_first[pattern + 1] - 1] + run]
    vehicle = _vehicle_numbers(begin, end)
    zero, nothing = int(begin.min()), np.zeros(0, np.int32)
    counts = np.zeros((int(end.max()) - zero + 1) * PARTS, np.int64)
    _place_events(service, vehicle, Events(counts, nothing, nothing, 0, zero))
    first = offsets(counts)
    stop, on_board = np.empty((2, first[-1]), np.int32)
    events = Events(first, stop, on_board, int(vehicle.max()) + 1, zero)
    _place_events(service, vehicle, events._replace(first=first.copy()))
    return events


def _vehicle_numbers(begin: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Number the runs, reusing the numbers of those that have ended, so that few are needed."""
    by_begin, by_end = np.argsort(begin), np.argsort(end)
    ended = np.searchsorted(end[by_end], begin[by_begin])
    most_at_once = int((np.arange(len(begin)) - ended).max()) + 1
    numbers = by_begin.argsort().tolist()
    for run, earlier in zip(by_begin[most_at_once:].tolist(), by_end.tolist(), strict=False):
        numbers[run] = numbers[earlier]
    return np.array(numbers, np.int32)


@lean
def _place_events(service: Service, vehicles: np.ndarray, events: Events) -> None:
    """Advance `first` past each event, which is written there if there is room for any."""
    runs_done = 0
    for pattern in range(len(service.halt_first) - 1):
        first, last = service.halt_first[pattern], service.halt_first[pattern + 1] - 1
        for run in range(service.time_first[first + 1] - service.time_first[first]):
            vehicle = vehicles[runs_done]
            runs_done += 1
            for halt in range(first, last):
                depart = service.depart[service.time_first[halt] + run]
                arrive = service.arrive[service.time_first[halt + 1] + run]
                board = service.stop[halt] if service.can_board[halt] else NO_STOP
                alight = service.stop[halt + 1] if service.can_alight[halt + 1] else NO_STOP
                if halt == first:
                    _place(events, depart, BEGIN, NO_STOP, vehicle)
                if board != NO_STOP:
                    _place(events, depart, DEPART, board, vehicle)
                if depart == arrive:
                    _place(events, depart, INSTANT, board, vehicle)
                    _place(events, arrive, INSTANT, alight, vehicle)
                if alight != NO_STOP:
                    _place(events, arrive, ARRIVE, alight, vehicle)
                if halt + 1 == last:
                    _place(events, arrive, END, NO_STOP, vehicle)


@step
def _place(events: Events, time: int, part: int, stop: int, vehicle: int) -> None:
    index = (time - events.zero) * PARTS + part
    if len(events.stop):
        events.stop[events.first[index]], events.vehicle[events.first[index]] = stop, vehicle
    events.first[index] += 1
