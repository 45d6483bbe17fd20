"""One day's public transport for one traveller, and the rides that it offers."""

import hashlib
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from cptg.city.model import City
from cptg.city.transit.ride_shapes import ride_shape
from cptg.city.transit.service_calendar import runs_between
from cptg.city.transit.timetable import Runs, Timetable
from cptg.clock import DAY, HOUR, MINUTE, Clock
from cptg.geo import Point
from cptg.routing.legs import Ride, step_free_state
from cptg.routing.link_search import affordable_changes
from cptg.routing.riding.day_service import arrange, trip_sequences, usable_trips
from cptg.routing.riding.departures import Departures
from cptg.routing.riding.events import Events, events_of
from cptg.routing.riding.least_walking import Stage
from cptg.routing.riding.raptor import Transit
from cptg.routing.riding.stop_walks import stops_for
from cptg.routing.travel import Travel

REMEMBERED = 1024
ON_REQUEST = {2: "phone", 3: "driver"}
BYTES_PER_CALL = 28  # its two times, its events, and its share of the rest


class Boarded(NamedTuple):
    """Time on one vehicle, with the rows of its stops and its times on the day's clock."""

    rides: tuple[Ride, ...]  # two where it goes on as another trip
    from_stop: int
    to_stop: int
    depart: int
    arrive: int


class Vehicles:
    def __init__(
        self,
        city: City,
        timetable: Timetable,
        travel: Travel,
        clock: Clock,
        span: tuple[int, int],
        borrow: bool,
    ) -> None:
        self._timetable, self._travel, self._clock = timetable, travel, clock
        self._span, self._borrow = span, borrow
        runs = self._runs_until(span[1])
        self._sequences = trip_sequences(city, timetable)
        service, halts, self._runs = arrange(timetable, travel, self._sequences, runs)
        self._run_first = service.run_first()
        self.stops = stops_for(city, timetable, travel)
        self.transit = Transit(service, halts, self.stops.changes, self.stops.changes_into)
        self.link_changes = affordable_changes(service, self.stops.changes)
        self.has_runs = len(runs.trip) > 0
        self.nbytes = BYTES_PER_CALL * len(service.depart)
        self.boarded = lru_cache(REMEMBERED)(self._boarded)

    @cached_property
    def events(self) -> Events:
        return events_of(self.transit.service)

    @cached_property
    def digest(self) -> str:
        """The same on any two dates on which vehicles make the same calls at the same times."""
        return hashlib.sha256(b"".join(map(np.ndarray.tobytes, self.transit.service))).hexdigest()

    @cached_property
    def mirrored(self) -> Transit:
        return self.transit.mirrored()

    def _boarded(self, stage: Stage) -> Boarded:
        timetable, service, clock = self._timetable, self.transit.service, self._clock
        pattern = service.pattern[stage.board]
        trip, shift = (int(column[self._run_first[pattern] + stage.run]) for column in self._runs)
        board = int(timetable.calls.first[trip] + stage.board - service.halt_first[pattern])
        alight = board + stage.alight - stage.board
        from_stop, to_stop = int(service.stop[stage.board]), int(service.stop[stage.alight])
        depart = int(timetable.calls.depart[board]) + shift
        arrive = int(timetable.calls.arrive[alight]) + shift
        later = self._departures.after(trip, shift, from_stop, to_stop, depart)
        first, trips = timetable.calls.first, self._columns[2]
        part, onward = int(trips["first_part"][trip]), int(trips["second_part"][trip])
        stretches = [(trip, board, alight)]
        if part != onward:
            stretches = [
                (part, board - first[trip] + first[part], first[part + 1] - 1),
                (onward, first[onward], alight - first[trip + 1] + first[onward + 1]),
            ]
        boarded, *seated = (
            self._ride(part, int(on), int(off), shift) for part, on, off in stretches
        )
        rides = (
            replace(boarded, next_departure=None if later is None else clock.moment(later)),
            *(replace(ride, boarding="seated", pickup="") for ride in seated),
        )
        return Boarded(rides, from_stop, to_stop, depart, arrive)

    def _ride(self, trip: int, board: int, alight: int, shift: int) -> Ride:
        timetable, calls, clock = self._timetable, self._timetable.calls, self._clock
        stops, lines, trips = self._columns[:3]
        from_stop, to_stop, line = calls.stop[board], calls.stop[alight], trips["line"][trip]
        access = (
            trips["step_free"][trip],
            stops["step_free"][from_stop],
            stops["step_free"][to_stop],
        )
        return Ride(
            start=clock.moment(calls.depart[board] + shift),
            end=clock.moment(calls.arrive[alight] + shift),
            origin=Point(float(stops["lat"][from_stop]), float(stops["lon"][from_stop])),
            target=Point(float(stops["lat"][to_stop]), float(stops["lon"][to_stop])),
            origin_name=stops["name"][from_stop],
            target_name=stops["name"][to_stop],
            shape=ride_shape(timetable, trip, board, alight),
            step_free=step_free_state(access),
            mode=lines["mode"][line],
            line=lines["name"][line],
            headsign=self._remark(trip, board, "headsign") or trips["headsign"][trip],
            color=lines["color"][line],
            trip_id=trips["id"][trip],
            from_stop_id=stops["id"][from_stop],
            to_stop_id=stops["id"][to_stop],
            stops=alight - board,
            headway_seconds=self._headway(trip, shift),
            pickup=ON_REQUEST.get(self._remark(trip, board, "pickup"), ""),
            drop_off=ON_REQUEST.get(self._remark(trip, alight, "drop_off"), ""),
        )

    def _remark(self, trip: int, call: int, column: str) -> Any:
        remarks = self._columns[3]
        low, high = np.searchsorted(remarks["trip"], [trip, trip + 1])
        nth = call - self._timetable.calls.first[trip]
        row = low + np.searchsorted(remarks["nth"][low:high], nth, "right") - 1
        return remarks[column][row] if row >= low else None

    def _headway(self, trip: int, shift: int) -> int | None:
        """Of a run that keeps to no exact times."""
        rows, calls = self._columns[4], self._timetable.calls
        own = np.flatnonzero((rows["trip"] == trip) & ~rows["is_exact"])
        if not len(own):
            return None
        leaves = self._clock.moment(calls.depart[calls.first[trip]] + shift)
        since = (
            leaves.hour * HOUR + leaves.minute * MINUTE + leaves.second - rows["start"][own]
        ) % DAY
        return int(rows["headway"][own[since.argmin()]])

    @cached_property
    def _columns(self) -> list[dict[str, np.ndarray]]:
        """The tables as bare arrays, which give up one cell far quicker."""
        names = "stops", "lines", "trips", "remarks", "frequencies"
        tables = [getattr(self._timetable, name) for name in names]
        return [{name: table[name].to_numpy() for name in table} for table in tables]

    @cached_property
    def _departures(self) -> Departures:
        # The service day under way at the span's end can last well into the next morning.
        runs = self._runs_until((self._span[1] // DAY + 2) * DAY)
        return Departures(self._timetable, self._travel, self._sequences, runs)

    def _runs_until(self, end: int) -> Runs:
        runs = runs_between(self._timetable, self._clock, self._span[0], end, self._borrow)
        kept = usable_trips(self._timetable, self._travel)[runs.trip]
        return Runs(runs.trip[kept], runs.shift[kept])
