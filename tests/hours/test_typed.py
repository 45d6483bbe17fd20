import pytest
from hypothesis import given
from hypothesis import strategies as st

from cptg.hours.syntax import is_valid
from cptg.hours.typed import on_typed_days, typed_hours, typed_weekdays


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Mon-Sun 9:00-5:00", "Mo-Su 09:00-17:00"),
        ("10am to 6pm daily", "Mo-Su 10:00-18:00"),
        ("10:00-12:00, 2:00-5:00", "10:00-12:00, 14:00-17:00"),
        ("Mo-Su 18:00-2:00", "Mo-Su 18:00-02:00"),
        ("09:00-05:00", "09:00-05:00"),
        ("Monday: Closed; Tuesday: 1:00\u2009–\u20095:00\u202fPM", "Mo off; Tu 13:00-17:00"),
        ("M-F 9AM-5PM, Sa Su 10AM-noon", "Mo-Fr 09:00-17:00, Sa,Su 10:00-12:00"),
        ("9:00 am - 5:00 pm, closed Mon", "09:00-17:00; Mo off"),
        ("daily except Monday 10-18", "Mo-Su 10:00-18:00; Mo off"),
        ("mardi au dimanche 10h-18h", "Tu-Su 10:00-18:00"),
        ("Open 24 hours", "00:00-24:00"),
        ("Jan 1-5 10:00-12:00", "Jan 1-5 10:00-12:00"),
        ("Monday closed", ""),
        ("by appointment", ""),
    ],
)
def test_hours_as_people_type_them(typed, meant):
    assert typed_hours(typed) == meant


@pytest.mark.parametrize(
    ("typed", "usual", "meant"),
    [
        ("Closed Mondays", "Tu-Su 10:00-17:00", "10:00-17:00; Mo off"),
        ("Tue-Sun", "24/7", "Tu-Su 09:00-18:00"),
        ("ask at the desk", "24/7", ""),
    ],
)
def test_days_alone_get_the_usual_times(typed, usual, meant):
    assert on_typed_days(typed, usual) == meant


def test_days_of_the_week():
    days = "Sat-Sun", "12345", "Mon, Wed", "daily except Sunday", "Fri-Mon", "often"
    assert list(map(typed_weekdays, days)) == [96, 31, 5, 63, 113, None]


PARTS = ["Mon", "closed", "daily", "except", "9", "12:30", "pm", "-", ",", ";", "(", "noon", "Apr"]


@given(st.lists(st.sampled_from(PARTS), max_size=9).map(" ".join) | st.text(max_size=30))
def test_any_text_gives_valid_hours_or_none(text):
    assert all(
        is_valid(hours) for hours in (typed_hours(text), on_typed_days(text, "24/7")) if hours
    )
    assert 0 <= (typed_weekdays(text) or 0) < 128
