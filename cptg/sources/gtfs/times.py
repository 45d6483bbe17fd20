"""Times along trips made complete and rising, without ever changing one that a traveller uses.

Calls are rows, trip after trip, with the columns trip, stop, arrive, depart, pickup and drop_off.
The work is done on events: each call's arrival, then its departure.
"""

import numpy as np
import pandas as pd

from cptg.clock import DAY
from cptg.geo import meters_between
from cptg.sources.gtfs.values import BLANK

# Added once for each trip, so that one running maximum serves all trips. Above any time.
TRIP_STRIDE = 2**21


def unwrapped(calls: pd.DataFrame) -> pd.DataFrame:
    """A time over 12 hours before an earlier one is a clock that wrapped at midnight."""
    stated, base = _events(calls)
    times = stated
    while True:
        latest = np.maximum.accumulate(times + base) - base
        mended = stated + DAY * ((stated != BLANK) & (stated < latest - DAY // 2))
        if np.array_equal(mended, times):
            return _with_events(calls, times)
        times = mended


def is_between_times(calls: pd.DataFrame) -> np.ndarray:
    """Whether a call is timed, or has timed calls of its trip on both sides."""
    trip, is_timed = calls["trip"].to_numpy(), calls["depart"].to_numpy() != BLANK
    before = np.maximum.accumulate(np.where(is_timed, trip, -1))
    after = np.minimum.accumulate(np.where(is_timed, trip, np.iinfo(trip.dtype).max)[::-1])[::-1]
    return (before == trip) & (after == trip)


def steps_back(calls: pd.DataFrame) -> np.ndarray:
    """Whether a call has a time before an earlier one of its trip."""
    stated, base = _events(calls)
    is_early = (stated != BLANK) & (stated + base < np.maximum.accumulate(stated + base))
    return is_early[::2] | is_early[1::2]


def rising(calls: pd.DataFrame, stops: pd.DataFrame, *, trust_later: bool) -> pd.DataFrame:
    """Calls whose times never fall, blanks filled in by distance. Trips begin and end timed.

    Of two times that contradict each other one gives way, and nobody boards or leaves at it.
    """
    stated, base = _events(calls)
    is_blank = stated == BLANK
    if trust_later:
        times = np.where(is_blank, TRIP_STRIDE - 1, stated) + base
        times = np.minimum.accumulate(times[::-1])[::-1] - base
    else:
        times = np.maximum.accumulate(stated + base) - base
    is_true = times == stated
    if is_blank.any():
        timed, blank = np.flatnonzero(~is_blank), np.flatnonzero(is_blank)
        following = np.searchsorted(timed, blank)
        before, after = timed[following - 1], timed[following]
        meters = _meters_along(calls, stops).repeat(2)
        fraction = (meters[blank] - meters[before]) / (meters[after] - meters[before])
        times[blank] = times[before] + np.rint(fraction * (times[after] - times[before]))
        is_true[blank] = is_true[before] & is_true[after]
    return _with_events(calls, times).assign(
        drop_off=calls["drop_off"] & is_true[::2], pickup=calls["pickup"] & is_true[1::2]
    )


def _events(calls: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    times = np.column_stack([calls["arrive"], calls["depart"]]).ravel().astype(np.int64)
    return times, (calls["trip"].to_numpy(np.int64) * TRIP_STRIDE).repeat(2)


def _with_events(calls: pd.DataFrame, times: np.ndarray) -> pd.DataFrame:
    return calls.assign(arrive=times[::2].astype(np.int32), depart=times[1::2].astype(np.int32))


def _meters_along(calls: pd.DataFrame, stops: pd.DataFrame) -> np.ndarray:
    """A distance that rises by at least a meter from each call to the next."""
    positions = np.vstack([stops[["lat", "lon"]].to_numpy(), [np.nan, np.nan]])  # last: unknown
    lat, lon = pd.DataFrame(positions[calls["stop"].to_numpy()]).ffill().to_numpy().T
    hops = np.nan_to_num(meters_between(lat[:-1], lon[:-1], lat[1:], lon[1:]))
    return np.append(0, np.cumsum(np.maximum(np.rint(hops), 1)))
