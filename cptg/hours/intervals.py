"""When a place is open, as intervals on one day's clock."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from functools import lru_cache

from opening_hours import OpeningHours, State

from cptg.clock import HOUR, Clock
from cptg.geo import Point

Intervals = tuple[tuple[int, int], ...]

_DEPENDS_ON_POSITION = re.compile("PH|SH|sunrise|sunset|dawn|dusk", re.IGNORECASE)


def open_intervals(hours: str, point: Point, clock: Clock) -> Intervals:
    """Sorted open intervals of this day and the next. "Unknown" counts as closed."""
    return _open_intervals(hours, point if _DEPENDS_ON_POSITION.search(hours) else None, clock)


@lru_cache(maxsize=20_000)
def _open_intervals(hours: str, point: Point | None, clock: Clock) -> Intervals:
    midnight = datetime.combine(clock.day, time())
    periods = OpeningHours(hours, coords=point).intervals(midnight, midnight + timedelta(days=2))
    return merged(
        # Hours are wall-clock times. In an hour that repeats, trust only the shorter reading.
        (_readings(opens, clock)[1], _readings(closes, clock)[0])
        for opens, closes, state, _ in periods
        if state == State.OPEN
    )


def running_spans(hours: str, midnight: datetime) -> Intervals:
    """Wall-clock seconds of one day in which a line may run, so "unknown" counts too."""
    periods = OpeningHours(hours).intervals(midnight, midnight + timedelta(1))
    return tuple(
        (int((start - midnight).total_seconds()), int((end - midnight).total_seconds()))
        for start, end, state, _ in periods
        if state != State.CLOSED and start < end
    )


def _readings(moment: datetime, clock: Clock) -> list[int]:
    return sorted(clock.seconds(moment.replace(tzinfo=None, fold=fold)) for fold in (0, 1))


def merged(intervals: Iterable[tuple[int, int]]) -> Intervals:
    """The same times as sorted intervals that do not touch."""
    result: list[tuple[int, int]] = []
    for opens, closes in sorted(intervals):
        if result and opens <= result[-1][1]:
            result[-1] = result[-1][0], max(closes, result[-1][1])
        elif opens <= closes:
            result.append((opens, closes))
    return tuple(result)


def overlap(first: Intervals, second: Intervals) -> Intervals:
    both = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple((opens, closes) for opens, closes in both if opens < closes)


def spell(intervals: Intervals, clock: Clock) -> str:
    """The intervals that begin on the clock's day: "10:00–14:00, 16:00–20:00", or "closed"."""
    next_midnight = clock.at(time(), days_later=1)
    if any(opens <= 0 and closes >= next_midnight for opens, closes in intervals):
        return "open all day"
    today = [(opens, closes) for opens, closes in intervals if opens < next_midnight]
    if len(today) > 1 and today[0][0] <= 0 and today[0][1] <= 6 * HOUR:
        del today[0]  # the tail of the night before
    spans = (f"{clock.moment(opens):%H:%M}–{clock.moment(closes):%H:%M}" for opens, closes in today)
    return ", ".join(spans) or "closed"
