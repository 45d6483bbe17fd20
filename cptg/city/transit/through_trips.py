"""Two trips of one vehicle as a third, for those who stay seated from one into the other."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cptg.city.transit.timetable import NO_SHAPE, Calls, Timetable
from cptg.sources.osm.map_tables import spans


def with_through_trips(timetable: Timetable, first: np.ndarray, second: np.ndarray) -> Timetable:
    """Each is boarded in its first part and left in its second. The parts serve all other rides."""
    if not len(first):
        return timetable
    calls, trips = timetable.calls, timetable.trips
    call, part = spans(calls.first, np.column_stack([first, second]).ravel())
    is_first = part % 2 == 0
    joints = np.flatnonzero(is_first[:-1] & ~is_first[1:])
    arrive, depart = calls.arrive[call], calls.depart[call]
    depart[joints], arrive[joints + 1] = arrive[joints], depart[joints + 1]
    pickup, drop_off = calls.pickup[call] & is_first, calls.drop_off[call] & ~is_first
    pickup[joints] = drop_off[joints + 1] = False
    ends = calls.first[-1] + np.bincount(part // 2).cumsum()
    added = Calls(ends, calls.stop[call], arrive, depart, pickup, drop_off)
    access = trips["step_free"].to_numpy()
    through = trips.iloc[first].assign(
        shape=NO_SHAPE,
        step_free=np.maximum(access[first], access[second]),  # "no" is the greatest code
        first_part=first,
        second_part=second,
    )
    return replace(
        timetable,
        trips=pd.concat([trips, through.astype(trips.dtypes)], ignore_index=True),
        calls=Calls(*map(np.concatenate, zip(calls, added, strict=True))),
    )
