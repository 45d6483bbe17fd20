"""A city's public transport: stops, lines and trips, and which of them run on a date."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

TimetableKind = Literal["official", "estimated", "own"]
MODES = ("bus", "tram", "metro", "train", "ferry", "cable", "other")
FORBIDDEN = -1


class Calls(NamedTuple):
    """Every trip's stops in order. Trip i has calls `first[i]` up to `first[i + 1]`."""

    first: np.ndarray  # int64
    stop: np.ndarray  # int32, a row of `stops`
    arrive: np.ndarray  # int32 seconds; never blank, never falling along a trip
    depart: np.ndarray
    pickup: np.ndarray  # bool
    drop_off: np.ndarray


class Runs(NamedTuple):
    """Vehicles on one day's clock: run i makes the calls of `trip[i]`, `shift[i]` seconds later."""

    trip: np.ndarray  # int32
    shift: np.ndarray  # int32


@dataclass(frozen=True, eq=False)
class Timetable:
    """Tables refer to each other by row number, which keeps several feeds' ids apart."""

    kind: TimetableKind
    stops: pd.DataFrame  # id (the feed's own), name, lat, lon, step_free
    lines: pd.DataFrame  # name, mode (one of MODES), color ("#rrggbb" or "")
    trips: pd.DataFrame  # id (the feed's own), line, service, headsign, shape (or -1), step_free
    calls: Calls
    transfers: pd.DataFrame  # from_stop, to_stop, seconds (the least, or FORBIDDEN)
    frequencies: pd.DataFrame  # trip, start, end, headway (seconds)
    services: pd.DataFrame  # weekdays (bit 0 is Monday), first_day, last_day (ordinals), timezone
    exceptions: pd.DataFrame  # service, day (an ordinal), runs
    shapes: pd.DataFrame  # shape, lat, lon; in order
