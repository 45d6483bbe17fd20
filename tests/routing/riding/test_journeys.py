from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from cptg.city.model import ACCESS_NO, ACCESS_UNKNOWN, ACCESS_YES
from cptg.city.transit.timetable import FORBIDDEN
from cptg.clock import DAY, HOUR, NEVER
from cptg.routing import Router, least_seconds
from cptg.routing.legs import Ride
from cptg.routing.riding import stop_walks
from cptg.routing.travel import Travel
from tests.routing.towns import DATE, at, clock, random_case, router, timetable, town

A, B, C, D = range(4)
FAR_APART = [at(10_000 * stop) for stop in range(4)]
FIRST_RIDE = [(A, "09:00"), (B, "09:30")]


def far_town(*trips, **options):
    return town(timetable=timetable(FAR_APART, trips, **options))


def rides(city, origin, target, ready="08:00", **options):
    journey = router(city, **options).journey(FAR_APART[origin], FAR_APART[target], clock(ready))
    return journey and [leg for leg in journey if isinstance(leg, Ride)]


def times(legs):
    return [f"{leg.start:%H:%M}" for leg in legs]


def with_onward_rides(**options):
    onward = ([(B, leaves), (C, f"1{leaves[1:]}")] for leaves in ("09:30", "09:32", "09:40"))
    return far_town(FIRST_RIDE, *onward, **options)


@pytest.mark.parametrize(
    ("margin", "leaves", "is_tight"), [(0, "09:30", True), (2, "09:32", True), (3, "09:40", False)]
)
def test_margin_is_kept_at_changes_and_not_before_the_first_ride(margin, leaves, is_tight):
    found = rides(with_onward_rides(), A, C, "09:00", transfer_margin_minutes=margin)
    assert times(found) == ["09:00", leaves]
    assert [ride.is_tight for ride in found] == [False, is_tight]


def test_timetable_minimum_lengthens_a_change_and_makes_it_tight():
    found = rides(with_onward_rides(transfers=[(B, B, 540)]), A, C)
    assert times(found) == ["09:00", "09:40"]
    assert found[1].is_tight


def test_forbidden_change_is_not_made():
    assert rides(with_onward_rides(transfers=[(B, B, FORBIDDEN)]), A, C) is None


def test_two_walks_in_a_row_do_not_dodge_the_limit():
    city = town(timetable=timetable([at(1000), at(9000)], [[(0, "09:00"), (1, "09:30")]]))
    assert router(city).journey(at(0), at(1000), 0) is not None
    assert router(city).journey(at(0), at(2000), 0) is None
    found = router(city).links(np.array([at(0)]), np.array([at(2000)]))
    assert found.walk[0, 0] == NEVER and not len(found.departs)


def test_rides_that_take_no_time_chain_but_never_run_backwards():
    city = far_town([(C, "09:00"), (D, "09:00")], [(A, "09:00"), (B, "09:00"), (C, "09:00")])
    points = np.array(FAR_APART)
    found = router(city, max_walk_minutes=0, transfer_margin_minutes=0).links(points, points)
    assert (found.last - found.first == np.triu(np.ones((4, 4)), 1)).all()


def test_traveller_boards_at_the_nearest_stop_and_leaves_no_sooner_than_needed():
    line = [(0, "09:00"), (1, "09:02"), (2, "09:04"), (3, "09:30")]
    city = town(timetable=timetable([at(-600), at(100), at(700), at(9000)], [line]))
    walk, ride = router(city).journey(at(0), at(9000), clock("08:00"))
    assert (ride.from_stop_id, ride.stops, walk.target_name) == ("1", 2, "1")
    assert (ride.start - walk.end).seconds == Travel().margin_seconds


def test_modes_choose_the_vehicles():
    city = far_town(FIRST_RIDE, [(A, "10:00"), (B, "10:30")], modes=[0, 1])
    assert [ride.mode for ride in rides(city, A, B, modes=("tram",))] == ["tram"]
    assert rides(city, A, B, modes=("ferry",)) is None
    assert rides(city, A, B, modes=()) is None
    points = np.array(FAR_APART)
    assert not len(router(city, modes=("ferry",)).links(points, points).departs)
    assert least_seconds(city, Travel(modes=("ferry",)), points, points)[A, B] == 65_535


@pytest.mark.parametrize(("stop", "shown"), [(ACCESS_YES, True), (ACCESS_UNKNOWN, None)])
def test_step_free_rides_skip_inaccessible_trips_and_show_what_is_unknown(stop, shown):
    later = [(A, "10:00"), (B, "10:30")]
    city = far_town(FIRST_RIDE, later, trip_access=[ACCESS_NO, ACCESS_YES], stop_access=stop)
    assert rides(city, A, B)[0].step_free is False
    [ride] = rides(city, A, B, step_free=True)
    assert (times([ride]), ride.step_free) == (["10:00"], shown)


def test_next_departure_may_be_on_another_line_beyond_the_span_and_after_midnight():
    passes_by = [(A, "10:00"), (C, "10:30")]
    city = far_town(FIRST_RIDE, passes_by, [(D, "28:00"), (A, "28:30"), (B, "29:00")])
    [ride] = rides(city, A, B, span=(6 * HOUR, 12 * HOUR))
    assert f"{ride.next_departure:%d %H:%M}" == "06 04:30"


def test_last_departure_of_the_day_has_no_next_though_one_goes_tomorrow():
    city = far_town(FIRST_RIDE, [(A, "18:00"), (B, "18:30")])
    assert rides(city, A, B, "12:00", span=(0, 2 * DAY))[0].next_departure is None


def test_service_that_goes_on_past_midnight_has_no_last_departure():
    city = far_town([(A, "00:10"), (B, "00:40")], [(A, "23:40"), (B, "24:10")])
    assert f"{rides(city, A, B, '23:00')[0].next_departure:%H:%M}" == "00:10"


def test_runs_of_a_frequency_share_a_service_day():
    table = timetable(FAR_APART, [[(A, "00:00"), (B, "00:30")]])
    every = {"trip": [0], "start": 6 * HOUR, "end": 23 * HOUR, "headway": 8 * HOUR}
    city = town(
        timetable=replace(
            table, frequencies=pd.DataFrame(every, dtype="int32").assign(is_exact=True)
        )
    )
    nexts = [rides(city, A, B, ready)[0].next_departure for ready in ("05:00", "13:00", "21:00")]
    assert [moment and moment.hour for moment in nexts] == [14, 22, None]


def test_ride_through_a_clock_change_takes_the_time_that_elapses():
    table = timetable(FAR_APART, [[(A, "25:30"), (B, "26:30")]])
    table = replace(table, services=table.services.assign(timezone="Europe/Rome"))
    city = replace(town(timetable=table), timezone="Europe/Rome")
    night = Router(city, date(2026, 3, 29), Travel(), (0, DAY), borrow=False)
    [ride] = night.journey(FAR_APART[A], FAR_APART[B], 0)
    assert (f"{ride.start:%H:%M} {ride.end:%H:%M}", ride.seconds) == ("01:30 03:30", HOUR)


def test_least_seconds_join_the_fastest_rides_of_any_hour_with_no_wait():
    city = far_town(FIRST_RIDE, [(A, "20:00"), (B, "20:20")], [(B, "06:00"), (C, "06:10")])
    points = np.array(FAR_APART)
    assert least_seconds(city, Travel(), points, points)[A].tolist() == [0, 1200, 1920, 65_535]


def test_city_with_too_many_pairs_of_stops_changes_between_near_ones(monkeypatch):
    monkeypatch.setattr(stop_walks, "MAX_STOP_PAIRS", 12)
    places = [at(east) for east in (0, 50, 9000, 9050, 9900, 9950)]
    table = timetable(places, [[(0, "09:00"), (2, "09:30")]])
    changes = stop_walks.Stops(town(timetable=table), table, Travel()).changes
    assert changes.of_source(2).tolist() == [2, 3]


@pytest.mark.parametrize(("origins", "targets"), [(0, 3), (3, 0), (0, 0)])
def test_no_points_give_empty_tables(origins, targets):
    city, travel, points = random_case(1)
    ends = np.array(points)[:origins], np.array(points)[:targets]
    assert router(city).links(*ends).first.shape == (origins, targets)
    assert least_seconds(city, travel, *ends).shape == (origins, targets)


def test_threads_that_share_a_router_get_the_answers_of_one_alone():
    city, _, points = random_case(3)
    alone, shared = (Router(city, DATE, Travel(), (0, DAY), borrow=False) for _ in range(2))
    queries = list(product(points, points, (8 * HOUR, 8 * HOUR + 900)))
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda query: shared.journey(*query), queries))
    assert found == [alone.journey(*query) for query in queries]
