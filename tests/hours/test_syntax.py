import csv
import datetime as dt
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cptg.clock import HOUR, Clock
from cptg.geo import Point
from cptg.hours.holidays import Region
from cptg.hours.intervals import on_the_day, open_intervals
from cptg.hours.syntax import is_valid, mapped_hours

MONDAY = dt.date(2027, 10, 11)


def intervals(hours, weekday):
    clock = Clock(MONDAY + dt.timedelta(weekday), ZoneInfo("Europe/Berlin"))
    return open_intervals(mapped_hours(hours), Point(48.1, 11.6), clock, Region("DE", "BY")), clock


@pytest.mark.parametrize(
    ("hours", "tuesday"),
    [
        ("Tu, Fr 10:00-18:00; We-Th 10:00-20:00", "10:00-18:00"),
        ("Mo-Fr 08:00-22:00; Sa 09:00-12:00, Tu, PH off", ""),
        ("Jan, Oct 10:00-16:00", "10:00-16:00"),
        ("Mo 09:00-10:00, Tu 11:00-12:00, 14:00-15:00", "11:00-12:00 14:00-15:00"),
        ("Mo 07:00-18:00,Tu 09:00-18:00", "09:00-18:00"),
        ("Mo 07:00-22:00 Tu 08:30-22:00", "08:30-22:00"),
        ("mo off;\nTu - fr 9 – 17", "09:00-17:00"),
        ("Mon - Fri 11am - 2.30pm", "11:00-14:30"),
        ("Mo-Su11:30-24:00", "11:30-24:00"),
        ('off || "shut for renovation"', ""),
        ('Mo 10:00-12:00; Tu "by appointment"', ""),
        ('Tu 10:00-12:00 open "Mon - Fri, 9am"', "10:00-12:00"),
        ('"ask next door"', ""),
        ("Tu 18:00+", ""),
    ],
)
def test_hours_are_read_as_they_are_meant(hours, tuesday):
    assert " ".join(map("-".join, on_the_day(*intervals(hours, 1)))) == tuesday


@given(
    st.from_regex(r'(Mo|Tu|PH|Jan|off|9|10:00|pm|sunset|"x"|[-,;+ ]|\|\|){1,12}', fullmatch=True)
)
def test_whatever_is_read_can_be_evaluated_and_reads_the_same_again(text):
    if hours := mapped_hours(text):
        assert is_valid(hours)
        assert intervals(hours, 1) == intervals(text, 1)


def test_no_real_value_is_open_where_the_reference_is_not(shared):
    text = (shared / "data" / "hours" / "reference.csv").read_text("utf-8")
    _, *rows = csv.reader(text.splitlines(keepends=True))
    wrongly_open = {
        hours
        for hours, *week in rows
        if mapped_hours(hours)
        for weekday, states in enumerate(week)
        for opens, closes in intervals(hours, weekday)[0]
        for hour in range(7, 24)
        if opens <= (hour + 0.25) * HOUR < closes and states[hour] != "1"
    }
    assert wrongly_open == set()
    assert sum(not mapped_hours(hours) for hours, *_ in rows) <= 1
