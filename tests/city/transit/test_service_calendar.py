from datetime import date
from zoneinfo import ZoneInfo

import pytest

from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.city.transit.service_calendar import (
    OutsideTimetable,
    covered_dates,
    default_date,
    runs_between,
    service_date,
    service_warnings,
)
from cptg.city.transit.timetable import daily_timetable, merge_timetables
from cptg.clock import DAY, HOUR, Clock
from tests.sources.gtfs.feeds import CALENDAR, write_feed
from tests.sources.gtfs.gtfs_views import load

ROME = ZoneInfo("Europe/Rome")
DATES = "service_id,date,exception_type"


def departures(timetable, day, start=0, end=DAY, borrow=False):
    clock = Clock(day, ROME)
    runs = runs_between(timetable, clock, start, end, borrow)
    seconds = timetable.calls.depart[timetable.calls.first[runs.trip]] + runs.shift
    return [f"{clock.moment(second):%d %H:%M%z}"[:-2] for second in sorted(seconds)]


@pytest.fixture(scope="module")
def may(tmp_path_factory):
    """Weekdays from 4 to 29 May 2026. The last Thursday has only its night bus."""
    runs = {hour: f"A {hour}:00, B {hour}:30" for hour in (9, 12, 15, 25)}
    return load(
        tmp_path_factory.mktemp("may"),
        runs,
        services={25: "night"},
        calendar=[
            CALENDAR,
            *(f"{id},1,1,1,1,1,0,0,20260502,20260531" for id in ("daily", "night")),
        ],
        calendar_dates=[DATES, "daily,20260528,2"],
    ).timetable


def test_covered_dates_are_those_with_service(may):
    assert covered_dates(may) == (date(2026, 5, 4), date(2026, 5, 29))


@pytest.mark.parametrize(
    "calendar", [None, "", [CALENDAR, "daily,0,0,0,0,0,0,0,20200101,20301231"]]
)
def test_service_may_be_in_calendar_dates_alone(tmp_path, calendar):
    dates = [DATES, "daily,20260505,1", "daily,20260507.0,1"]
    imported = load(tmp_path, {"t": "A 9:00, B 9:30"}, calendar=calendar, calendar_dates=dates)
    assert covered_dates(imported.timetable) == (date(2026, 5, 5), date(2026, 5, 7))
    assert departures(imported.timetable, date(2026, 5, 7)) == ["07 09:00+02"]


def test_calendar_that_never_ends_is_usable(tmp_path):
    calendar = [CALENDAR, "daily,1,1,1,1,1,1,1,00010101,99991231"]
    timetable = load(tmp_path, {"t": "A 9:00, B 9:30"}, calendar=calendar).timetable
    assert default_date(timetable, date(2026, 5, 4)) == date(2026, 5, 4)


def test_trip_after_midnight_belongs_to_the_previous_service_day(may):
    assert departures(may, date(2026, 5, 4), 0, 10 * HOUR) == ["04 09:00+02"]
    assert departures(may, date(2026, 5, 5), 0, 10 * HOUR) == ["05 01:00+02", "05 09:00+02"]


def test_span_past_midnight_reaches_the_next_service_day(may):
    assert departures(may, date(2026, 5, 4), 20 * HOUR, 34 * HOUR) == ["05 01:00+02", "05 09:00+02"]


def test_last_night_still_runs_on_the_day_after_the_feed_ends(may):
    assert departures(may, date(2026, 5, 30)) == ["30 01:00+02"]
    with pytest.raises(OutsideTimetable):
        departures(may, date(2026, 5, 30), 9 * HOUR)


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        (date(2026, 3, 29), ["29 00:30+01", "29 09:00+02"]),
        (date(2026, 10, 25), ["25 02:30+02", "25 09:00+01"]),
    ],
)
def test_times_count_from_noon_less_twelve_hours_when_clocks_change(tmp_path, day, expected):
    timetable = load(tmp_path, {"a": "A 1:30, B 1:40", "b": "A 9:00, B 9:30"}).timetable
    assert departures(timetable, day, 0, 12 * HOUR) == expected


def test_frequencies_leave_before_their_end_time(tmp_path):
    rows = [
        "trip_id,start_time,end_time,headway_secs",
        "t,8:00:00,9:00:00,1800",
        "t,9:00:00,9:01:00,600",
    ]
    timetable = load(tmp_path, {"t": "A 5:58/6:00, B 6:10"}, frequencies=rows).timetable
    assert departures(timetable, date(2026, 5, 5)) == ["05 08:00+02", "05 08:30+02", "05 09:00+02"]


def test_each_feed_keeps_its_own_time_zone(tmp_path):
    paths = [
        write_feed(tmp_path / f"{index}.zip", {"t": "A 9:00, B 9:30"}, timezone=zone)
        for index, zone in enumerate(["Europe/Rome", "Europe/London", "America/Los_Angeles"])
    ]
    timetable = timetable_from_feeds(paths).timetable
    assert departures(timetable, date(2026, 5, 5)) == ["05 09:00+02", "05 10:00+02", "05 18:00+02"]


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ((5, 11), (5, 11)),
        ((5, 9), (5, 12)),
        ((5, 28), (5, 29)),
        ((1, 1), (5, 5)),
        ((9, 1), (5, 29)),
    ],
)
def test_default_date_has_normal_service(may, today, expected):
    assert default_date(may, date(2026, *today)) == date(2026, *expected)


def test_leftover_service_does_not_pass_for_normal(tmp_path):
    runs = {hour: f"A {hour}:00, B {hour}:30" for hour in range(6, 16)}
    calendar = [
        CALENDAR,
        "daily,1,1,1,1,1,1,1,20260501,20260530",
        "x,1,1,1,1,1,1,1,20260501,20991231",
    ]
    timetable = load(tmp_path, runs, services={6: "x"}, calendar=calendar).timetable
    assert default_date(timetable, date(2027, 1, 1)) == date(2026, 5, 30)
    assert "only 10%" in service_warnings(timetable, date(2027, 1, 1))[0]


def test_date_outside_the_feed_names_the_range_and_the_cure(may):
    with pytest.raises(OutsideTimetable, match=r"4 May 2026 to 29 May 2026.*borrow_timetable"):
        service_date(may, date(2026, 9, 1), borrow=False)


def test_day_without_service_is_said_plainly_and_borrows_no_other_weekday(may):
    with pytest.raises(OutsideTimetable, match=r"nothing runs on Sunday 10 May.*no Sunday"):
        service_date(may, date(2026, 5, 10), borrow=True)


def test_borrowing_skips_a_holiday_and_keeps_wall_clock_times(may):
    assert service_date(may, date(2026, 12, 3), borrow=True) == date(2026, 5, 21)
    assert departures(may, date(2026, 12, 3), 0, 10 * HOUR, True) == ["03 01:00+01", "03 09:00+01"]


def test_covered_date_borrows_nothing(may):
    assert service_date(may, date(2026, 5, 28), borrow=True) == date(2026, 5, 28)
    assert departures(may, date(2026, 5, 4), 0, 10 * HOUR, True) == ["04 09:00+02"]


def test_feed_that_has_expired_beside_another_is_named(tmp_path):
    paths = []
    for folder, last_day in (("bus", 20261231), ("ferry", 20260529)):
        (tmp_path / folder).mkdir()
        calendar = [CALENDAR, f"daily,1,1,1,1,1,1,1,20260504,{last_day}"]
        runs = {"t": "A 9:00, B 9:30"}
        paths.append(write_feed(tmp_path / folder / "feed.zip", runs, calendar=calendar))
    both = timetable_from_feeds(paths).timetable
    assert service_warnings(both, date(2026, 5, 5)) == []
    assert service_warnings(both, date(2026, 9, 1)) == [
        "Nothing in ferry/feed.zip runs on 1 Sep 2026; it covers 4 May 2026 to 29 May 2026."
    ]


def test_daily_timetable_covers_any_date_but_does_not_hide_a_feeds_end(may):
    daily = daily_timetable("own", may.stops, may.lines, may.trips, may.calls, "Europe/Rome")
    day = date(2031, 2, 2)
    assert (covered_dates(daily), default_date(daily, day)) == (None, day)
    assert len(departures(daily, day)) == 4
    with pytest.raises(OutsideTimetable):
        departures(merge_timetables([may, daily]), day)
