"""When the next vehicle goes between two stops."""

from typing import NamedTuple

import numpy as np

from cptg.city.transit.timetable import Runs, Timetable
from cptg.clock import DAY, HOUR, NEVER
from cptg.compiled import lean
from cptg.routing.hops import offsets
from cptg.routing.riding.day_service import Halts, halts_of
from cptg.routing.travel import Travel

# Where service goes round the clock, the last run of one service day is not a last chance.
NO_BREAK_SECONDS = 2 * HOUR


class GroupedRuns(NamedTuple):
    """Group i of the halts has the runs `first[i]` up to `first[i + 1]`."""

    first: np.ndarray
    first_call: np.ndarray  # by run
    shift: np.ndarray
    service_day: np.ndarray
    depart: np.ndarray  # by call


class Departures:
    def __init__(
        self, timetable: Timetable, travel: Travel, sequences: np.ndarray, runs: Runs
    ) -> None:
        order = np.argsort(sequences[runs.trip], kind="stable")
        trip, shift, calls = runs.trip[order], runs.shift[order], timetable.calls
        first = offsets(np.unique(sequences[trip], return_counts=True)[1])
        self._original = timetable.stops["original"].to_numpy()
        halts = halts_of(timetable, travel, trip[first[:-1]])
        self._halts = halts._replace(stop=self._original[halts.stop])
        self._by_stop = self._halts.by_stop(len(timetable.stops))
        self._usual_shift = _usual_shifts(timetable)
        service_day = self._day_of(trip, shift)
        self._runs = GroupedRuns(first, calls.first[trip], shift, service_day, calls.depart)

    def after(self, trip: int, shift: int, from_stop: int, to_stop: int, time: int) -> int | None:
        """The next departure after this run's at `time`; None if its service day has no more."""
        from_stop, to_stop = (int(self._original[stop]) for stop in (from_stop, to_stop))
        boards, day = self._by_stop.of_source(from_stop), int(self._day_of(trip, shift))
        later, has_more = _next_departure(self._halts, self._runs, boards, to_stop, time, day)
        return later if has_more or later <= time + NO_BREAK_SECONDS else None

    def _day_of(self, trip: np.ndarray | int, shift: np.ndarray | int) -> np.ndarray:
        return (shift - self._usual_shift[trip] + DAY // 2) // DAY


def _usual_shifts(timetable: Timetable) -> np.ndarray:
    """By trip, the middle of the shifts that its frequencies give it within a service day."""
    calls, rows = timetable.calls, timetable.frequencies.groupby("trip")
    middle = (rows["start"].min() + rows["end"].max()) // 2
    shifts = np.zeros(len(timetable.trips), np.int64)
    shifts[middle.index] = middle - calls.depart[calls.first[middle.index]]
    return shifts


@lean
def _next_departure(
    halts: Halts, runs: GroupedRuns, boards: np.ndarray, to_stop: int, time: int, service_day: int
) -> tuple[int, bool]:
    """The first departure after `time`, and whether any such is of that service day or before."""
    first, has_more = NEVER, False
    for board in boards:
        group, goes_there = halts.group[board], False
        for alight in range(board + 1, halts.first[group + 1]):
            goes_there |= halts.stop[alight] == to_stop and halts.can_alight[alight]
        if goes_there and halts.can_board[board]:
            for run in range(runs.first[group], runs.first[group + 1]):
                call = runs.first_call[run] + board - halts.first[group]
                depart = runs.depart[call] + runs.shift[run]
                if depart > time:
                    first = min(first, depart)
                    has_more |= runs.service_day[run] <= service_day
    return first, has_more
