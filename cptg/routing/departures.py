"""When the next vehicle goes between two stops."""

import numpy as np

from cptg.city.timetable import Runs, Timetable
from cptg.clock import DAY, HOUR
from cptg.routing.hops import offsets, owners, ranks
from cptg.routing.service import halts_of
from cptg.routing.travel import Travel

# Where service goes round the clock, the last run of one service day is not a last chance.
NO_BREAK_SECONDS = 2 * HOUR


class Departures:
    def __init__(
        self, timetable: Timetable, travel: Travel, sequences: np.ndarray, runs: Runs
    ) -> None:
        order = np.argsort(sequences[runs.trip], kind="stable")
        trip, self._shift = runs.trip[order], runs.shift[order]
        self._run_first = offsets(np.unique(sequences[trip], return_counts=True)[1])
        self._halts = halts_of(timetable, travel, trip[self._run_first[:-1]])
        self._by_stop = self._halts.by_stop(len(timetable.stops))
        self._depart, self._first_call = timetable.calls.depart, timetable.calls.first[trip]
        self._usual_shift = _usual_shifts(timetable)
        self._service_day = self._day_of(trip, self._shift)

    def after(self, trip: int, shift: int, from_stop: int, to_stop: int, time: int) -> int | None:
        """The next departure after this run's at `time`; None if its service day has no more."""
        runs, departs = self._between(from_stop, to_stop)
        is_later = departs > time
        is_same_day = self._service_day[runs] <= self._day_of(trip, shift)
        has_more = (is_later & (is_same_day | (departs <= time + NO_BREAK_SECONDS))).any()
        return int(departs[is_later].min()) if has_more else None

    def _between(self, from_stop: int, to_stop: int) -> tuple[np.ndarray, np.ndarray]:
        """The runs that go from one stop to the other, and when they leave."""
        halts = self._halts
        board, alight = self._by_stop.of_source(from_stop), self._by_stop.of_source(to_stop)
        board, alight = board[halts.can_board[board]], alight[halts.can_alight[alight]]
        is_ahead = (alight > board[:, None]) & (halts.group[alight] == halts.group[board, None])
        board = board[is_ahead.any(axis=1)]
        group = halts.group[board]
        first = offsets(self._run_first[group + 1] - self._run_first[group])
        choice = owners(first)
        runs = self._run_first[group][choice] + ranks(first)
        calls = self._first_call[runs] + (board - halts.first[group])[choice]
        return runs, self._depart[calls] + self._shift[runs]

    def _day_of(self, trip: np.ndarray | int, shift: np.ndarray | int) -> np.ndarray:
        return np.rint((shift - self._usual_shift[trip]) / DAY)


def _usual_shifts(timetable: Timetable) -> np.ndarray:
    """By trip, the middle of the shifts that its frequencies give it within a service day."""
    calls, rows = timetable.calls, timetable.frequencies.groupby("trip")
    middle = (rows["start"].min() + rows["end"].max()) / 2
    shifts = np.zeros(len(timetable.trips))
    shifts[middle.index] = middle - calls.depart[calls.first[middle.index]]
    return shifts
