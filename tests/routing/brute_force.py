"""Journeys found by trying every ride after every other, straight from the tables."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from cptg.city.model import ACCESS_NO
from cptg.city.transit.timetable import FORBIDDEN
from cptg.clock import NEVER
from cptg.routing import walk_seconds


class Option(NamedTuple):
    trip: int
    from_stop: int
    to_stop: int
    depart: int
    arrive: int


class BruteForce:
    def __init__(self, city, travel, points):
        stops = city.timetable.stops[["lat", "lon"]].to_numpy()
        points = np.array(points)
        self.walk = walk_seconds(city, travel, points, points).tolist()
        self.access = walk_seconds(city, travel, points, stops).tolist()
        change = walk_seconds(city, travel, stops, stops) + travel.margin_seconds
        for source, to, seconds, _ in city.timetable.transfers.to_numpy():
            change[source, to] = max(change[source, to], NEVER if seconds == FORBIDDEN else seconds)
        self.change = change.tolist()
        self.options = list(_options(city.timetable, travel))

    def best(self, origin, ready):
        """By target: (arrival, rides, seconds walking or changing) for each number of rides."""
        found = [[(ready + walk, 0, walk)] if walk < NEVER else [] for walk in self.walk[origin]]
        taken = {
            option: self.access[origin][option.from_stop]
            for option in self.options
            if ready + self.access[origin][option.from_stop] <= option.depart
        }
        seen, rides = set(), 1
        while not seen.issuperset(taken):
            for egress, so_far in zip(self.access, found, strict=True):
                best = min(
                    (option.arrive + egress[option.to_stop], rides, walk + egress[option.to_stop])
                    for option, walk in taken.items()
                )
                if best[0] < (so_far[-1][0] if so_far else NEVER):
                    so_far.append(best)
            seen.update(taken)
            taken, rides = self._onward(taken), rides + 1
        return found

    def _onward(self, taken):
        onward = {}
        for before, walk in taken.items():
            change = self.change[before.to_stop]
            for after in self.options:
                if before.arrive + change[after.from_stop] <= after.depart:
                    onward[after] = min(onward.get(after, NEVER), walk + change[after.from_stop])
        return onward


def _options(timetable, travel):
    calls = timetable.calls
    is_open = [not travel.step_free or state != ACCESS_NO for state in timetable.stops["step_free"]]
    for trip, row in enumerate(timetable.trips.itertuples()):
        if travel.modes is not None and timetable.lines["mode"][row.line] not in travel.modes:
            continue
        if travel.step_free and row.step_free == ACCESS_NO:
            continue
        for board, alight in combinations(range(*calls.first[trip : trip + 2]), 2):
            ends = calls.stop[[board, alight]].tolist()
            if calls.pickup[board] and calls.drop_off[alight] and all(is_open[end] for end in ends):
                yield Option(trip, *ends, int(calls.depart[board]), int(calls.arrive[alight]))
