"""What a feed says beyond its times, from the file to the journey."""

import datetime as dt

import numpy as np
import pytest

from cptg import Request, Travel, build_city, plan
from cptg.city.storage.store import open_city
from cptg.routing import day_router, least_seconds
from cptg.sources.gtfs import transfers
from tests.sources.gtfs.feeds import CALENDAR, STOP_TIMES, STOPS, write_feed

RULES = (
    "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id,from_route_id"
)
RUNS = {"in": "A 10:00, B 10:10", "out": "B 10:10, C 10:20", "next": "B 11:10, C 11:20"}
BLOCK = ["trip_id,route_id,service_id,block_id", "in,r,daily,k", "out,r,daily,k", "next,r,daily,"]


@pytest.fixture
def route(cptg, home, tmp_path):
    def run(runs=RUNS, at="2026-05-05T09:55", end="C", output="json", **tables):
        build_city("f", gtfs=write_feed(tmp_path / "f.zip", runs, **tables))
        ends = "--start", "Stop A", "--end", f"Stop {end}"
        outcome = cptg("route", "f", *ends, "--at", at, "--format", output)
        return outcome.json["journeys"][0] if output == "json" else outcome

    return run


def arrival(journey):
    return journey["arrive"] and journey["arrive"][11:16]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ([], "11:20"),
        (["B,B,1"], "10:20"),
        (["B,B,1,,in,out"], "10:20"),
        (["B,B,1,,,,r"], "10:20"),
        (["B,B,1,,next,out"], "11:20"),
        (["B,B,3", "B,B,1,,in,out"], "10:20"),
        (["B,B,1", "B,B,3,,in,out"], "11:20"),
        (["B,B,3,,next,out"], "11:20"),
        (["B,B,2,7200", "B,B,2,60,in,next"], "11:20"),
        ([",,4,,in,out", "B,B,3"], "10:20"),
    ],
)
def test_the_most_particular_rule_decides_a_change(route, rules, expected):
    assert arrival(route(transfers=[RULES, *rules])) == expected


def test_too_many_particular_rules_never_invent_a_change(route, monkeypatch):
    monkeypatch.setattr(transfers, "MOST_COPIES", 0)
    assert arrival(route(transfers=[RULES, "B,B,1,,in,out"])) == "11:20"
    assert arrival(route(transfers=[RULES, "B,B,1", "B,B,2,600,in,out"])) == "11:20"


def test_a_rider_stays_seated_into_the_blocks_next_trip(route, cptg):
    first, second = route(trips=BLOCK)["steps"]
    assert (first["trip_id"], first["to_stop_id"], first["end"][11:16]) == ("in", "B", "10:10")
    assert (second["trip_id"], second["boarding"], second["tight"]) == ("out", "seated", False)
    report = cptg("city", "info", "f", "--format", "json").json
    assert (report["trips"], report["stops"]) == (3, 3)
    assert arrival(route(trips=BLOCK, transfers=[RULES, ",,5,,in,out"])) == "11:20"


def test_staying_seated_needs_both_trips_to_run(route):
    calendar = [
        CALENDAR,
        "daily,1,1,1,1,1,1,1,20260101,20261231",
        "mon,1,0,0,0,0,0,0,20260101,20261231",
    ]
    trips = [row.replace("out,r,daily", "out,r,mon") for row in BLOCK]
    assert arrival(route(trips=trips, calendar=calendar)) == "11:20"
    assert arrival(route(trips=trips, calendar=calendar, at="2026-05-04T09:55")) == "10:20"


@pytest.mark.parametrize("tables", [{"trips": BLOCK}, {"transfers": [RULES, "B,B,1,,in,out"]}])
def test_links_and_least_times_know_of_such_connections(route, tables):
    route(**tables)
    city, ends = open_city("f"), np.array([STOPS["A"], STOPS["C"]])
    links = day_router(city, dt.date(2026, 5, 5), Travel(), (0, 86_400)).links(ends[:1], ends[1:])
    assert (links.arrives - links.departs).min() == 1200
    assert least_seconds(city, Travel(), ends[:1], ends[1:]) == 1200


def test_a_ride_shows_the_sign_at_its_stop_and_what_must_be_booked(route):
    stop_times = [
        f"{STOP_TIMES},stop_headsign,pickup_type,drop_off_type",
        "in,9:50:00,9:50:00,D,1,Ring east,0,0",
        "in,10:00:00,10:00:00,A,2,Ring west,2,0",
        "in,10:10:00,10:10:00,C,3,,0,3",
    ]
    (ride,) = route({"in": "A"}, stop_times=stop_times)["steps"]
    assert (ride["headsign"], ride["pickup"], ride["drop_off"]) == ("Ring west", "phone", "driver")
    assert "Book ahead" in route({"in": "A"}, stop_times=stop_times, output="text").out


@pytest.mark.parametrize(("exact", "is_said"), [("", True), ("0", True), ("1", False)])
def test_a_headway_service_is_not_shown_as_exact(route, exact, is_said):
    rows = [
        "trip_id,start_time,end_time,headway_secs,exact_times",
        f"in,8:00:00,20:00:00,600,{exact}",
    ]
    assert ("about every 10 min" in route(end="B", frequencies=rows, output="text").out) == is_said


@pytest.mark.parametrize("route_type", [712, 715])
def test_school_and_on_demand_buses_are_left_out(route, route_type):
    routes = ["route_id,route_short_name,route_type", "r,1,3", f"s,2,{route_type}"]
    trips = ["trip_id,route_id,service_id", "in,s,daily", "slow,r,daily"]
    runs = {"in": "A 10:00, B 10:10", "slow": "A 12:00, B 12:10"}
    assert arrival(route(runs, end="B", routes=routes, trips=trips)) == "12:10"


def test_a_date_after_the_feeds_own_end_gets_a_warning(route):
    info = ["feed_publisher_name,feed_end_date", "Us,20260504"]
    assert "only until 4 May 2026" in route(feed_info=info, output="text").err
    assert "only until" not in route(feed_info=info, at="2026-05-04T09:55", output="text").err


@pytest.mark.parametrize("date", [dt.date(2026, 3, 29), dt.date(2026, 10, 25)])
def test_own_times_keep_to_the_wall_clock_when_the_clocks_change(tmp_path, date):
    (tmp_path / "p.csv").write_text("id,name,activity,lat,lon\na,A,none,45,9\nb,B,night,45.2,9")
    (tmp_path / "l.csv").write_text("from,to,depart,arrive\na,b,00:40,01:10\na,b,06:00,06:30")
    city = build_city("own", places=tmp_path / "p.csv", links=tmp_path / "l.csv", store=False)
    for begin, departure in ((dt.time(0), "00:40"), (dt.time(4), "06:00")):
        request = Request(date=date, from_time=begin, to_time=dt.time(9), start="a")
        assert f"{plan(city, request).itineraries[0].steps[0].start:%H:%M}" == departure
