import datetime as dt
from zoneinfo import ZoneInfo

from cptg.clock import HOUR, Clock
from cptg.geo import Point
from cptg.hours.intervals import open_intervals, spell

HELSINKI = Point(60.17, 24.94)


def on(hours, *date):
    clock = Clock(dt.date(*date), ZoneInfo("Europe/Helsinki"))
    return spell(open_intervals(hours, HELSINKI, clock), clock)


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
    assert open_intervals("10:00-18:00", HELSINKI, clock)[0] == (9 * HOUR, 17 * HOUR)
