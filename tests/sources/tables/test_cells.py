import pytest

from cptg.sources.tables import cells


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("45,5", 45.5),
        ("−3.25", -3.25),
        ("45.5° N", 45.5),
        ("W 3.25", -3.25),
        ("45°30'36\"S", -45.51),
        ('="45.5"', 45.5),
        ("４５．５", 45.5),
        ("4.55E+01", 45.5),
    ],
)
def test_degrees_are_read_as_people_write_them(text, degrees):
    assert cells.parse_degrees(text) == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "4_5", "40.414.358", "45°75'", "N"])
def test_what_is_no_number_is_no_position(text):
    assert cells.parse_degrees(text) is None


@pytest.mark.parametrize("text", ["45.5, 9.25", "45.5,9.25", "(45,5; 9,25)", "45,5, 9,25"])
def test_two_coordinates_may_share_a_cell(text):
    assert cells.parse_degree_pair(text) == (45.5, 9.25)


def test_a_decimal_comma_is_not_a_pair():
    assert cells.parse_degree_pair("45,5") is None


@pytest.mark.parametrize("text", ["90", "90 min", "1:30", "01:30:00", "1h30", "1,5 h", "1 hr 30 m"])
def test_a_stay_may_carry_its_unit(text):
    assert cells.parse_minutes(text) == 90


@pytest.mark.parametrize("text", ["21:05", "21.05", "21h05", "2105", "9:05 PM", "21:05:00"])
def test_a_time_of_day_has_many_spellings(text):
    assert cells.parse_time(text) == 21 * 3600 + 5 * 60


@pytest.mark.parametrize("text", ["9", "9.5", "9:75", "48:00", "13:00 pm", "noon"])
def test_an_unclear_time_is_not_guessed(text):
    assert cells.parse_time(text) is None


def test_half_past_twelve_am_is_just_after_midnight():
    assert cells.parse_time("12:30 a.m.") == 1800
