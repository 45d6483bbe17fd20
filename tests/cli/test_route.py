from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg.city.build import Sources, assemble_city
from cptg.city.storage.store import remove_city, save_city
from cptg.cli.route_queries import one_query, read_queries
from cptg.errors import InputError
from tests.sources.gtfs.feeds import write_feed

RUNS = {
    "early": "A 10:00, B 10:10",
    "onward": "B 10:12, C 10:30",
    "night": "A 24:30, C 25:00",
}
HEADER = "from_lat,from_lon,to_lat,to_lon,depart"
ENDS = "--start", "Stop A", "--end", "45.041,9"


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    feed = write_feed(tmp_path_factory.mktemp("route") / "feed.zip", RUNS)
    built = assemble_city("valley", Sources(gtfs=(feed,)))
    save_city(built)
    yield built
    remove_city(built.name)


@pytest.fixture
def route(city, cptg):
    return lambda *options: cptg("route", city.name, *options)


@pytest.fixture
def ask(route, tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "queries.csv").write_text(text, encoding)
        return route("--queries", tmp_path / "queries.csv", "--format", "json")

    return run


def test_json_gives_the_arrival_and_each_step(route):
    [journey] = route(*ENDS, "--at", "2026-05-05T09:00", "--format", "json").json["journeys"]
    assert [step.get("trip_id") for step in journey["steps"]] == ["early", "onward", None]
    assert journey["arrive"] == journey["steps"][-1]["end"] == "2026-05-05T10:31:56+02:00"


def test_text_warns_of_tight_changes_last_departures_and_estimated_walks(route):
    outcome = route(*ENDS, "--at", "2026-05-05 09:00")
    assert "at 10:30 get off at Stop C [Tight connection] [Last departure]" in outcome.out
    assert "10:31  Arrive, after 1 h 32 min" in outcome.out
    assert "1.3 times the straight line" in outcome.err


@pytest.mark.parametrize(
    ("options", "arrive"),
    [
        (("--transfer-margin", 3), "2026-05-06T01:01:56+02:00"),
        (("--walk-speed", 9), "2026-05-05T10:30:58+02:00"),
        (("--max-walk", 1), None),
        (("--modes", "Tram, ferry"), None),
        (("--modes", "walk", "--max-walk", 90), "2026-05-05T10:19:02+02:00"),
    ],
)
def test_travel_options_change_the_journey(route, options, arrive):
    found = route(*ENDS, "--at", "2026-05-05T09:00", *options, "--format", "json").json
    assert found["journeys"][0]["arrive"] == arrive


def test_date_outside_the_timetable_is_refused_unless_borrowed(route):
    question = *ENDS, "--at", "2027-05-05T09:00"
    refused, borrowed = route(*question), route(*question, "--borrow-timetable")
    assert refused.status == 2 and "--borrow-timetable" in refused.err
    assert "10:30 (borrowed)" in borrowed.out and "is borrowed from" in borrowed.err


def test_night_after_the_last_day_is_served_but_not_the_day_after_it(ask):
    night = f"{HEADER}\n45,9,45.04,9,2027-01-01T00:15\n"
    assert ask(night).json["journeys"][0]["arrive"] == "2027-01-01T01:00:00+01:00"
    assert ask(f"{night}45,9,45.001,9,2027-01-01T12:00\n").status == 2


def test_queries_are_answered_in_their_own_order(ask):
    rows = "45,9,45.02,9,2026-06-01T09:00", "45.04,9,45,9,2026-05-05T09:00"
    journeys = ask("\n".join([HEADER, *rows, "45,9,45,9,2026-02-01T09:00"])).json["journeys"]
    arrivals = ["2026-06-01T10:10:00+02:00", None, "2026-02-01T09:00:00+01:00"]
    assert [journey["arrive"] for journey in journeys] == arrivals


@pytest.mark.parametrize(
    "depart", ["2026-05-05T07:00:00Z", "05.05.2026 9:00", "2026/5/5 9:00 AM", "2026-05-05 09:00:00"]
)
def test_queries_as_spreadsheets_save_them_give_the_same_answer(ask, depart):
    clean = ask(f"{HEADER}\n45,9,45.02,9,2026-05-05T09:00\n").json
    saved = f"My trips\n\nNote;{HEADER.upper().replace(',', ';')}\nx;45,0;9;45,02;9;{depart}\n"
    assert ask(saved, "utf-16").json == clean


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("45,9,north,9,2026-05-05T09:00", "row 2: to_lat is 'north'"),
        ("45,9,45,9,04/05/2026 09:00", "row 2: depart is '04/05/2026 09:00'"),
        ("45,9,45,9,2026-05-05", "YYYY-MM-DDTHH:MM"),
        ("45,9,45,9,0001-01-01T00:00+09:00", "in a year from 1971"),
        ("", "no queries"),
        ("9,45,45,9,2026-05-05T09:00", "latitude first"),
    ],
)
def test_bad_query_is_named_with_its_cure(ask, row, message):
    outcome = ask(f"{HEADER}\n{row}\n")
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (ENDS, "--start, --end and --at"),
        ((*ENDS, "--at", "2026-05-05T09:00", "--queries", "q.csv"), "either"),
        (("--queries", "missing.csv"), "missing.csv"),
        ((*ENDS, "--at", "2026-05-05T09:00", "--modes", "rocket"), "rocket"),
        ((*ENDS, "--at", "2026-05-05T09:00", "--walk-speed", "nan"), "--walk-speed"),
    ],
)
def test_bad_options_exit_with_a_message(route, options, message):
    outcome = route(*options)
    assert outcome.status == 2 and message in outcome.err


@settings(max_examples=150)
@given(
    st.from_regex(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}[T ][0-9:+Zpm -]{0,14}", fullmatch=True)
    | st.text()
)
def test_any_departure_is_read_in_the_city_zone_or_refused(city, text):
    with suppress(InputError):
        assert str(one_query(city, "45,9", "45,9", text).depart.tzinfo) == city.timezone


@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from(["45", "9", "1e400", "-1e30", '"', "", "2026-05-05T09:00"]), max_size=7
    )
)
def test_any_row_is_read_near_the_city_or_refused(city, tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_text(f"{HEADER}\n{','.join(cells)}\n")
    with suppress(InputError):
        assert all(query.origin == (45, 9) for query in read_queries(city, path))
