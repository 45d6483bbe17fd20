"""When a place is open, as intervals on one day's clock."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial, reduce
from itertools import product

from opening_hours import OpeningHours, State

from cptg.clock import HOUR, Clock
from cptg.geo import Point
from cptg.hours.daylight import SUN_EVENT, with_clock_times
from cptg.hours.holidays import Region, holiday_on
from cptg.hours.syntax import COMMENT, WEEKDAYS, is_valid

Intervals = tuple[tuple[int, int], ...]

_DAYS = rf"(?:{'|'.join(WEEKDAYS)})"
# "PH", "PH -1 day", or "PH Mo-Fr": those holidays that fall on these weekdays.
_HOLIDAYS = re.compile(rf"\b([PS]H)\b(?: ([-+]\d+) days?)?(?: ({_DAYS}(?:[-,]{_DAYS})*)\b)?")
_READ_DAYS = (-1, 0, 1)  # the night before reaches into the day, and the day into the next


def open_intervals(
    hours: str, point: Point, clock: Clock, region: Region, or_unknown: bool = False
) -> Intervals:
    """Sorted open intervals of this day and the next.

    Where a day may or may not be a holiday, a place is open only if it is so either way.
    """
    if SUN_EVENT.search(hours):
        hours = with_clock_times(hours, point, clock)
    readings = _holiday_readings(hours, clock.day, region)
    return reduce(overlap, (_open_intervals(text, clock, or_unknown) for text in readings))


def holiday_doubt(hours: str, day: date, region: Region) -> str:
    """Why these hours cannot be relied on that day, if so."""
    kinds = {match[1] for match in _HOLIDAYS.finditer(COMMENT.sub("", hours))}
    if "SH" in kinds:
        return "Hours uncertain: they depend on school holidays"
    holiday = holiday_on(day, region)
    if holiday and "PH" not in kinds and f"{day:%b %d}" not in hours:
        return f"{'Holiday' if holiday.is_certain else 'Perhaps a holiday'}: hours may differ"
    return ""


@lru_cache(maxsize=20_000)
def _holiday_readings(hours: str, day: date, region: Region) -> tuple[str, ...]:
    """The hours with weekdays in place of holidays, since only three days are ever read."""
    if not _HOLIDAYS.search(hours):
        return (hours,)

    def weekdays(match: re.Match[str], in_doubt: bool, in_school_holidays: bool) -> str:
        def is_meant(other: date) -> bool:
            holiday = holiday_on(other - timedelta(int(match[2] or 0)), region)
            is_public = bool(holiday and (holiday.is_certain or in_doubt))
            return (is_public if match[1] == "PH" else in_school_holidays) and (
                not match[3] or OpeningHours(match[3]).is_open(datetime.combine(other, time(12)))
            )

        meant = list(filter(is_meant, (day + timedelta(later) for later in _READ_DAYS)))
        return ",".join(WEEKDAYS[other.weekday()] for other in meant or [day + timedelta(4)])

    readings = (
        _HOLIDAYS.sub(partial(weekdays, in_doubt=doubt, in_school_holidays=school), hours)
        for doubt, school in product((False, True), repeat=2)
    )
    return tuple(text if is_valid(text) else "off" for text in dict.fromkeys(readings))


@lru_cache(maxsize=20_000)
def _open_intervals(hours: str, clock: Clock, or_unknown: bool) -> Intervals:
    midnight = datetime.combine(clock.day, time())
    periods = OpeningHours(hours).intervals(midnight, midnight + timedelta(days=2))
    return merged(
        # Hours are wall-clock times. In an hour that repeats, trust only the shorter reading.
        (_readings(opens, clock)[1], _readings(closes, clock)[0])
        for opens, closes, state, _ in periods
        if (state == State.OPEN or (or_unknown and state == State.UNKNOWN))
        and closes - opens > timedelta(minutes=1)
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


def on_the_day(intervals: Intervals, clock: Clock) -> list[tuple[str, str]]:
    """Cut at midnight, and written on the wall clock: [("10:00", "14:00"), ("16:00", "24:00")]."""
    midnight = clock.at(time(), days_later=1)
    return [
        (
            f"{clock.moment(opens):%H:%M}",
            "24:00" if closes == midnight else f"{clock.moment(closes):%H:%M}",
        )
        for opens, closes in overlap(intervals, ((0, midnight),))
    ]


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
