"""The sun's times, written into opening hours as times on the wall clock."""

import functools
import re
from datetime import datetime, time

from astral import Observer, SunDirection, sun

from cptg.clock import Clock
from cptg.geo import Point

SUN_EVENT = re.compile("sunrise|sunset|dawn|dusk")
_ZENITHS = {"sunrise": 90.267, "sunset": 90.267, "dawn": 96.0, "dusk": 96.0}
_MARGIN_MINUTES = 2  # formulas and neighbourhoods differ by about this much
_DAY_MINUTES = 24 * 60
_TIME = rf"(?:\d\d:\d\d|{SUN_EVENT.pattern}|\((?:{SUN_EVENT.pattern})[-+]\d\d:\d\d\))"
_SPAN = re.compile(rf"({_TIME})-({_TIME})")
_NEVER = "00:00-00:01"  # the syntax has no empty span


def with_clock_times(hours: str, point: Point, clock: Clock) -> str:
    def span(match: re.Match[str]) -> str:
        if not SUN_EVENT.search(match[0]):
            return match[0]
        opens, closes = (_minutes(text, point, clock) for text in match.groups())
        opens += _MARGIN_MINUTES * bool(SUN_EVENT.search(match[1]) and opens > 0)
        closes -= _MARGIN_MINUTES * bool(SUN_EVENT.search(match[2]) and closes != _DAY_MINUTES)
        # "18:00-sunset" in winter is nothing, but "sunset-02:00" goes through midnight.
        ends_next_day = re.search("sunrise|dawn", match[2]) or match[2] < "07"
        closes += _DAY_MINUTES * bool(closes <= opens and ends_next_day)
        if closes <= opens or opens >= _DAY_MINUTES:
            return _NEVER
        return "-".join("{:02}:{:02}".format(*divmod(max(at, 0), 60)) for at in (opens, closes))

    return _SPAN.sub(span, hours)


def _minutes(text: str, point: Point, clock: Clock) -> int:
    event = SUN_EVENT.search(text)
    offset = re.search(r"(-?)(\d\d):(\d\d)", text)
    minutes = (int(offset[2]) * 60 + int(offset[3])) * (-1 if offset[1] else 1) if offset else 0
    return minutes + (_event_minutes(event[0], point, clock) if event else 0)


@functools.lru_cache(4096)
def _event_minutes(event: str, point: Point, clock: Clock) -> int:
    """From the local midnight before noon. In the polar night, the sun rises and sets at noon."""
    observer, is_morning = Observer(*point), event in ("sunrise", "dawn")
    noon = sun.noon(observer, clock.day)
    local_noon = noon.astimezone(clock.zone)
    # Beside the date line, that noon belongs to another local date; the time of day still holds.
    noon_minutes = (
        local_noon - datetime.combine(local_noon.date(), time(), clock.zone)
    ).seconds // 60
    direction = SunDirection.RISING if is_morning else SunDirection.SETTING
    try:
        moment = sun.time_of_transit(observer, clock.day, _ZENITHS[event], direction)
    except ValueError:
        if sun.zenith(observer, noon) > _ZENITHS[event]:
            return noon_minutes
        return 0 if is_morning else _DAY_MINUTES
    from_noon = round((moment - noon).total_seconds() / 60)
    return noon_minutes + (-(-from_noon % _DAY_MINUTES) if is_morning else from_noon % _DAY_MINUTES)
