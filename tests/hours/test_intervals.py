import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from cptg.clock import HOUR, Clock
from cptg.geo import Point
from cptg.hours.holidays import Region
from cptg.hours.intervals import holiday_doubt, open_intervals, spell

HELSINKI = Point(60.17, 24.94)
FINLAND = Region("FI")


def on(hours, *date, region=FINLAND):
    clock = Clock(dt.date(*date), ZoneInfo("Europe/Helsinki"))
    return spell(open_intervals(hours, HELSINKI, clock, region), clock)


def test_split_hours_stay_split():
    assert on("10:00-14:00,16:00-20:00", 2026, 5, 4) == "10:00–14:00, 16:00–20:00"


def test_the_public_holidays_are_those_of_the_place():
    hours = "Mo-Su 10:00-18:00; PH off"
    assert (on(hours, 2026, 12, 5), on(hours, 2026, 12, 6)) == ("10:00–18:00", "closed")


def test_last_nights_hours_reach_into_this_morning():
    assert on("Fr 20:00-03:00", 2026, 5, 9) == "00:00–03:00"


def test_hours_that_are_unknown_are_not_relied_on():
    assert on("Mo 10:00-12:00 unknown", 2026, 5, 4) == "closed"


def test_hours_are_wall_clock_times_on_the_day_the_clocks_change():
    clock = Clock(dt.date(2026, 3, 29), ZoneInfo("Europe/Helsinki"))
    assert open_intervals("10:00-18:00", HELSINKI, clock, FINLAND)[0] == (9 * HOUR, 17 * HOUR)


@pytest.mark.parametrize(
    ("date", "region", "expected"),
    [
        ((2026, 8, 31), Region("GB", "ENG"), "12:00–20:00"),
        ((2026, 8, 31), Region("GB", "SCT"), "10:00–18:00"),
        ((2026, 8, 31), Region("GB"), "12:00–18:00"),
        ((2026, 1, 6), Region("DE", "BY"), "12:00–20:00"),
        ((2026, 4, 13), Region("TH"), "12:00–20:00"),
        ((2026, 5, 10), Region("SE"), "10:00–18:00"),
    ],
)
def test_holidays_are_regional_and_a_doubtful_one_is_read_both_ways(date, region, expected):
    assert on("Mo-Su 10:00-18:00; PH 12:00-20:00", *date, region=region) == expected


def test_a_holiday_can_be_offset_or_narrowed_to_weekdays():
    assert on("10:00-18:00; PH -1 day 10:00-14:00", 2026, 4, 30) == "10:00–14:00"
    assert on("10:00-18:00; PH Sa-Su off", 2026, 5, 1) == "10:00–18:00"
    assert on("10:00-18:00; PH Mo-Fr off", 2026, 5, 1) == "closed"


def test_hours_that_ignore_a_holiday_or_depend_on_schools_are_in_doubt():
    christmas = dt.date(2026, 12, 25)
    assert holiday_doubt("10:00-18:00", christmas, FINLAND).startswith("Holiday")
    assert not holiday_doubt("10:00-18:00; PH 12:00-14:00", christmas, FINLAND)
    assert not holiday_doubt("10:00-18:00", dt.date(2026, 5, 5), FINLAND)
    assert "school" in holiday_doubt("10:00-18:00; SH 12:00-20:00", dt.date(2026, 5, 5), FINLAND)
    assert on("10:00-18:00; SH 12:00-20:00", 2026, 5, 5) == "12:00–18:00"


@pytest.mark.parametrize(
    ("point", "zone", "date", "hours"),
    [
        (Point(65.8, 24.1), "Europe/Helsinki", (2026, 3, 20), (6.4, 18.6)),  # Tornio
        (Point(42.0, -8.6), "Europe/Madrid", (2026, 3, 20), (7.6, 19.8)),  # Tui
        (Point(-16.8, -180.0), "Pacific/Fiji", (2026, 3, 20), (6.1, 18.2)),
        (Point(-13.8, -171.8), "Pacific/Apia", (2026, 3, 20), (6.5, 18.6)),
        (Point(69.6, 19.0), "Europe/Oslo", (2026, 6, 20), (0, 48)),
        (Point(69.6, 19.0), "Europe/Oslo", (2026, 12, 20), ()),
    ],
)
def test_daylight_is_on_the_citys_own_clock(point, zone, date, hours):
    found = open_intervals("sunrise-sunset", point, Clock(dt.date(*date), ZoneInfo(zone)), Region())
    assert [second / HOUR for span in found[:1] for second in span] == pytest.approx(
        hours, abs=0.12
    )
