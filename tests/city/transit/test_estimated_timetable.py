from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg.city.transit.estimated_timetable import estimated_timetable
from cptg.city.transit.ride_shapes import ride_shape
from cptg.city.transit.service_calendar import covered_dates, runs_between
from cptg.clock import DAY, HOUR, Clock
from cptg.sources.osm.route_relations import OsmRoute, OsmStop

STOPS = [OsmStop(f"node/{n}", f"Stop {n}", 45 + n / 100, 9) for n in range(3)]
TUESDAY, SUNDAY = date(2026, 5, 5), date(2026, 5, 10)


def route(mode="bus", ref="1", name="", ways=(), **tags):
    return OsmRoute("relation/1", mode, ref, name, "", "", tags, STOPS, list(map(np.array, ways)))


def estimate(*routes):
    return estimated_timetable(list(routes), "Europe/Rome")


def starts(timetable, day=TUESDAY):
    shifts = runs_between(timetable, Clock(day, ZoneInfo("Europe/Rome")), 0, DAY).shift
    return np.sort(shifts[shifts >= 0])


def test_untagged_line_runs_by_day_at_a_typical_headway_and_speed():
    timetable = estimate(route("tram"))
    times = starts(timetable)
    assert (timetable.kind, covered_dates(timetable)) == ("estimated", None)
    assert set(np.diff(times)) == {600}
    assert 6 * HOUR <= times[0] < times[-1] < 23 * HOUR
    assert 10 < 2.2 / (timetable.calls.arrive[-1] / HOUR) < 20


@pytest.mark.parametrize(
    ("interval", "minutes"),
    [("7", 7), ("00:12", 12), ("01:30:00", 90), ("10-15 min", 15), ("often", 20), ("0", 20)],
)
def test_interval_tag_sets_the_headway(interval, minutes):
    assert set(np.diff(starts(estimate(route(interval=interval))))) == {minutes * 60}


def test_variants_of_a_line_share_its_vehicles():
    assert set(estimate(*[route()] * 4).frequencies["headway"]) == {40 * 60}


def test_duration_tag_holds_unless_the_map_has_only_part_of_the_line():
    assert estimate(route(duration="00:10")).calls.arrive.tolist() == [0, 300, 600]
    assert estimate(route(duration="01:30")).calls.arrive[-1] == estimate(route()).calls.arrive[-1]


def test_opening_hours_set_the_days_and_hours():
    timetable = estimate(route(opening_hours="Mo-Fr 07:00-09:00"))
    assert 7 * HOUR <= starts(timetable)[0] < starts(timetable)[-1] < 9 * HOUR
    assert len(starts(timetable, SUNDAY)) == 0


@pytest.mark.parametrize(
    "line",
    [
        route(ref="N5"),
        route(name="Nachtbus 3"),
        route(by_night="only"),
        route("train", service="long_distance"),
        route(name="Hop-on Hop-off Red Route"),
        route(tourism="yes"),
        route("ferry", opening_hours="Jun-Aug 10:00-18:00"),
    ],
)
def test_lines_that_a_day_cannot_count_on_are_left_out(line):
    assert estimate(line) is None


def test_night_line_with_listed_hours_runs_only_then():
    times = starts(estimate(route(ref="N5", opening_hours="23:00-04:00")))
    assert len(times) > 10
    assert not ((times > 4 * HOUR) & (times < 23 * HOUR)).any()


def test_ferry_mapped_once_also_comes_back():
    assert estimate(route("ferry")).calls.stop.tolist() == [0, 1, 2, 2, 1, 0]


def test_shape_follows_ways_drawn_in_either_direction():
    ways = [[(45.005, 9.002), (45, 9)], [(45.005, 9.002), (45.01, 9)], [(45.02, 9), (45.01, 9)]]
    points = np.round(ride_shape(estimate(route(ways=ways)), 0, 0, 2), 4).tolist()
    assert list(dict.fromkeys(map(tuple, points))) == [
        (45, 9),
        (45.005, 9.002),
        (45.01, 9),
        (45.02, 9),
    ]


@settings(max_examples=25)
@given(st.text("0159:-; min٣", max_size=9), st.text("MoSu-0124:,; +", max_size=14))
def test_any_tags_give_a_sound_timetable_or_none(time, hours):
    timetable = estimate(route(interval=time, duration=time, opening_hours=hours))
    assert timetable is None or (timetable.frequencies["headway"] >= 60).all()
