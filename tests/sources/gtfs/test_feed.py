"""What a feed's tables mean."""

import random
import runpy
from datetime import date
from zoneinfo import ZoneInfo

import pytest

from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.city.transit.service_calendar import default_date, runs_between
from cptg.city.transit.timetable import FORBIDDEN
from cptg.clock import DAY, Clock
from cptg.geo import Box
from cptg.sources.gtfs import stop_times
from cptg.sources.gtfs.feed import NothingToRide
from tests.sources.gtfs.feeds import CALENDAR, STOP_TIMES, write_feed
from tests.sources.gtfs.gtfs_views import clock, load, reasons, ride_calls, rides

AROUND_B_AND_C = Box(8.9, 45.01, 9.1, 45.05)
FREQUENCIES = "trip_id,start_time,end_time,headway_secs"


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        ("A 9:58/10:00, B 10:10/10:12", "A 10:00 B 10:10"),
        ("A /10:00, B 10:10/", "A 10:00 B 10:10"),
        ("A 23:50, B 35:10", "A 23:50 B 35:10"),
        ("A 23:50, B 00:10", "A 23:50 B 24:10"),
        ("A 10:00, B, E 10:40", "A 10:00 B 10:10; A 10:00 E 10:40; B 10:10 E 10:40"),
        ("A 23:50, B, C 0:10", "A 23:50 B 24:00; A 23:50 C 24:10; B 24:00 C 24:10"),
        ("A, B 10:00, C 10:10, D", "B 10:00 C 10:10"),
        ("A 16:12, B 16:05, C 16:52", "A 16:12 C 16:52; B 16:05 C 16:52"),
        ("A 10:00, B 10:11/10:09, C 10:20", "A 10:00 B 10:11; A 10:00 C 10:20; B 10:09 C 10:20"),
        ("A 10:00, B 10:61, C 10:20", "A 10:00 C 10:20"),
        ("A 10:00, nowhere 10:10, C 10:20", "A 10:00 C 10:20"),
    ],
)
def test_trip_offers_the_rides_that_its_times_allow(tmp_path, calls, expected):
    assert rides(load(tmp_path, {"t": calls}).timetable) == set(expected.split("; "))


def test_interpolated_times_are_admitted_in_the_credit(tmp_path):
    assert load(tmp_path, {"t": "A 10:00, C 10:20"}).credits == ("Timetable: Test Transit",)
    assert "estimated" in load(tmp_path, {"t": "A 10:00, B, C 10:20"}).credits[0]


def test_pickup_and_drop_off_rules_hold_whatever_the_order_of_rows(tmp_path):
    rows = [
        "t,10:20:00,,C,100,,",
        "t,10:10:00,,B,20,1,3",
        "t,10:00:00,,A,3,,",
        "t,10:30:00,,D,101,,1",
    ]
    table = [f"{STOP_TIMES},pickup_type,drop_off_type", *rows]
    timetable = load(tmp_path, {"t": ""}, stop_times=table).timetable
    assert rides(timetable) == {"A 10:00 B 10:10", "A 10:00 C 10:20"}


def test_ids_stay_text(tmp_path):
    positions = {"NA": (45, 9), "007": (45.1, 9), "7": (45.2, 9)}
    timetable = load(tmp_path, {"1.0": "NA 10:00, 007 10:10"}, positions=positions).timetable
    assert (rides(timetable), timetable.trips["id"][0]) == ({"NA 10:00 007 10:10"}, "1.0")


def test_each_row_left_out_has_its_reason(tmp_path):
    imported = load(
        tmp_path,
        {"t": "A 10:00, B noon, Z 10:15, C 10:20, D", "lone": "A 9:00", "x": "", "y": ""},
        positions={"A": (45, 9), "B": (45, 9), "C": (45, 9), "D": (45, 9), "Z": (0, 0)},
        trips=["trip_id,route_id,service_id", "t,r,daily", "lone,r,daily", "x,?,daily", "y,r,?"],
        calendar_dates=["service_id,date,exception_type", "daily,20260231,2"],
    )
    assert reasons(imported) == {
        "stops.txt row 6": "it has no valid position",
        "trips.txt row 3": "it has fewer than two timed stops",
        "trips.txt row 4": "its route is not in routes.txt",
        "trips.txt row 5": "no calendar gives its service a date",
        "stop_times.txt row 3": "its time is not H:MM:SS within a week",
        "stop_times.txt row 4": "its stop is not in stops.txt, or has no position",
        "stop_times.txt row 6": "it has no time, and is not between timed stops",
        "calendar_dates.txt row 2": "its date is not YYYYMMDD, or its exception_type is not 1 or 2",
    }


def test_trip_that_leaves_the_area_and_returns_keeps_true_times(tmp_path):
    runs = {"loop": "A 23:40, B, C 0:00, H 0:30, C 1:00", "far": "C 9:00, G 9:30, H 9:40"}
    imported = load(tmp_path, runs, AROUND_B_AND_C)
    assert rides(imported.timetable) == {"B 23:50 C 24:00", "B 23:50 C 25:00", "C 24:00 C 25:00"}
    assert imported.timetable.stops["id"].tolist() == ["B", "C"]
    assert set(reasons(imported)) == {"stops.txt, 6 rows", "trips.txt, 1 row"}


def test_cut_frequency_trip_keeps_its_offset_from_its_first_stop(tmp_path):
    frequencies = [FREQUENCIES, "t,08:00:00,08:40:00,1200"]
    runs = {"t": "A 0:00, B 0:07, C 0:15"}
    timetable = load(tmp_path, runs, AROUND_B_AND_C, frequencies=frequencies).timetable
    shifts = runs_between(timetable, Clock(date(2026, 5, 5), ZoneInfo("Europe/Rome")), 0, DAY).shift
    assert [clock(timetable.calls.depart[0] + shift) for shift in shifts] == ["8:07", "8:27"]


def test_pattern_with_no_valid_frequency_does_not_run_at_its_own_times(tmp_path):
    runs = {"t": "A 0:00, B 0:07", "u": "B 9:00, C 9:10"}
    imported = load(tmp_path, runs, frequencies=[FREQUENCIES, "t,08:00:00,09:00:00,0"])
    assert rides(imported.timetable) == {"B 9:00 C 9:10"}
    assert set(reasons(imported)) == {"frequencies.txt row 2", "trips.txt row 2"}


def test_route_types_names_and_colors(tmp_path):
    codes = {0: "tram", 7: "cable", 109: "train", 401: "metro", 704: "bus", 1200: "ferry"}
    codes |= {1100: "other", "": "other"}
    timetable = load(
        tmp_path,
        {f"t{code}": "A 10:00, B 10:10" for code in codes},
        routes=[
            "route_id,route_long_name,route_type,route_color",
            *(f"r{code},Long,{code},{'E2001A' if code == 0 else 'red'}" for code in codes),
        ],
        trips=["trip_id,route_id,service_id", *(f"t{code},r{code},daily" for code in codes)],
    ).timetable
    assert timetable.lines["mode"].tolist() == list(codes.values())
    assert timetable.lines["color"].tolist()[:2] == ["#e2001a", ""]
    assert (timetable.lines["name"][0], timetable.trips["headsign"][0]) == ("Long", "Stop B")


STATION = [
    "stop_id,stop_name,stop_lat,stop_lon,parent_station,wheelchair_boarding,location_type",
    "S,Central,45,9,,1,1",
    "A,,45,9,S,,",
    "B,Central 2,45,9,S,2,",
    "C,Quay,45.1,9,,,",
]


def test_platforms_inherit_a_name_and_step_free_access(tmp_path):
    trips = ["trip_id,route_id,service_id,wheelchair_accessible", "t,r,daily,2"]
    timetable = load(
        tmp_path, {"t": "A 9:00, B 9:05, C 9:10"}, stops=STATION, trips=trips
    ).timetable
    assert timetable.stops["name"].tolist() == ["Central", "Central 2", "Quay"]
    assert timetable.stops["step_free"].tolist() == [1, 2, 0]
    assert timetable.trips["step_free"].tolist() == [2]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (["S,S,2,300"], {"AA": 300, "AB": 300, "BA": 300, "BB": 300}),
        (["S,S,2,300", "A,B,2,60", "A,A,0,"], {"AB": 60, "BA": 300, "BB": 300}),
        (["S,C,3,"], {"AC": FORBIDDEN, "BC": FORBIDDEN}),
        (["A,B,3,,elsewhere", "A,gone,2,60", ",,4,,t"], {}),
    ],
)
def test_transfer_rules_reach_platforms(tmp_path, rules, expected):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id"
    runs = {"t": "A 9:00, B 9:05, C 9:10"}
    transfers = load(tmp_path, runs, stops=STATION, transfers=[header, *rules]).timetable.transfers
    assert {"ABC"[a] + "ABC"[b]: seconds for a, b, seconds, _ in transfers.to_numpy()} == expected


def test_feed_with_nothing_to_ride_says_why(tmp_path):
    on_demand = [f"{STOP_TIMES},start_pickup_drop_off_window", "t,,,A,1,8:00:00", "t,,,B,2,8:00:00"]
    never = [CALENDAR, "daily,0,0,0,0,0,0,0,20260101,20261231"]
    for options, message in (
        ({"stop_times": on_demand}, "no timed trips.*on demand"),
        ({"box": Box(0, 0, 1, 1)}, "no stop in the city's area"),
        ({"calendar": never}, "runs on any date"),
    ):
        with pytest.raises(NothingToRide, match=message):
            load(tmp_path, {"t": "A 10:00, B 10:10"}, **options)


def faulty_rides(shared, path, imported, day, choose=list):
    """How many rides were checked, and those that the independent checker does not find."""
    feed = runpy.run_path(shared / "tools" / "check_plan.py")["Feed"](path)
    timetable, today = imported.timetable, Clock(day, ZoneInfo(imported.timezone))
    calls, stops = timetable.calls, timetable.stops.to_numpy()
    offered = [
        (trip, shift, board, alight)
        for trip, shift in choose(list(zip(*runs_between(timetable, today, 0, DAY), strict=True)))
        for board, alight in choose(ride_calls(timetable, trip))
    ]
    steps = [
        {
            "trip_id": timetable.trips["id"][trip],
            "start": today.moment(calls.depart[board] + shift).isoformat(),
            "end": today.moment(calls.arrive[alight] + shift).isoformat(),
            "from_stop_id": stops[calls.stop[board], 0],
            "to_stop_id": stops[calls.stop[alight], 0],
            "from": stops[calls.stop[board], 2:4],
            "to": stops[calls.stop[alight], 2:4],
        }
        for trip, shift, board, alight in offered
    ]
    return len(steps), [step for step in steps if not feed.has_ride(step)]


def messy_trip(rng):
    minutes, calls = rng.randrange(26 * 60), []
    for index in range(rng.randint(2, 7)):
        times = []
        for _ in range(2):
            minutes = max(minutes + rng.choice([0, 0, 3, 9, 40, -5]), 0)
            shown = minutes % 1440 if rng.random() < 0.7 else minutes
            times.append(f"{shown // 60}:{shown % 60:02}")
        is_blank = index > 0 and rng.random() < 0.3
        calls.append(f"{rng.choice('ABCDE')} {'' if is_blank else '/'.join(times)}")
    return ", ".join(calls)


@pytest.mark.parametrize("box", [None, AROUND_B_AND_C])
@pytest.mark.parametrize("day", [date(2026, 3, 29), date(2026, 10, 25)])
def test_every_ride_of_a_messy_feed_is_one_that_the_feed_states(
    shared, tmp_path, monkeypatch, box, day
):
    monkeypatch.setattr(stop_times, "CALLS_AT_ONCE", 200)
    rng = random.Random(day.month)
    runs = {f"t{number}": messy_trip(rng) for number in range(150)}
    frequencies = [FREQUENCIES, *(f"t{number},1:30:00,3:40:00,3000" for number in range(30))]
    path = write_feed(tmp_path / "feed.zip", runs, frequencies=frequencies)
    count, faults = faulty_rides(shared, path, timetable_from_feeds([path], box), day)
    assert count > 100
    assert faults == []


@pytest.mark.parametrize(
    "name",
    [
        "amazon_shuttle",
        "atb_nord_not_utf8",
        "caltrain_2012_bom",
        "caltrain_2017_nested",
        "israel_route_2126",
        "porto_alegre_blank_times",
        "sao_paulo_frequencies",
    ],
)
def test_rides_of_real_feeds_are_ones_that_they_state(shared, name):
    path, rng = shared / "data" / "gtfs" / f"{name}.zip", random.Random(0)
    imported = timetable_from_feeds([path])
    day = default_date(imported.timetable, date(2000, 1, 1))
    count, faults = faulty_rides(
        shared, path, imported, day, lambda items: rng.sample(items, min(len(items), 10))
    )
    assert count >= 10
    assert faults == []
