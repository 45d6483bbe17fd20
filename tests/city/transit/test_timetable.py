import pytest

from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.city.transit.ride_shapes import ride_shape
from cptg.city.transit.timetable import Timetable
from cptg.errors import InputError
from tests.sources.gtfs.feeds import write_feed
from tests.sources.gtfs.gtfs_views import load, rides


def shaped(*points):
    rows = [f"s,{lat},{lon},{index}" for index, (lat, lon) in enumerate(points)]
    return {
        "trips": ["trip_id,route_id,service_id,shape_id", "t,r,daily,s"],
        "shapes": ["shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", *reversed(rows)],
    }


def corners(timetable, trip, from_call, to_call):
    points = ride_shape(timetable, trip, from_call, to_call)
    return list(dict.fromkeys((round(lat, 3), round(lon, 3)) for lat, lon in points))


@pytest.fixture(scope="module")
def merged(tmp_path_factory):
    """Two feeds that use the same ids, and one with nothing to ride."""
    folder = tmp_path_factory.mktemp("feeds")
    west = write_feed(folder / "west.zip", {"t": "A 9:00, B 9:30"}, **shaped((45, 9), (45.02, 9)))
    east = write_feed(
        folder / "east.zip",
        {"t": "A 10:00, B 10:30"},
        positions={"A": (46, 10), "B": (46.2, 10)},
        frequencies=["trip_id,start_time,end_time,headway_secs", "t,8:00:00,9:00:00,600"],
        transfers=["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "A,B,2,60"],
        **shaped((46, 10), (46.1, 10.1), (46.2, 10)),
    )
    return timetable_from_feeds([west, east, west, write_feed(folder / "none.zip", {"t": "A, B"})])


def test_feeds_with_the_same_ids_stay_apart(merged):
    timetable = merged.timetable
    assert rides(timetable) == {"A 9:00 B 9:30", "A 10:00 B 10:30"}
    assert timetable.calls.stop.tolist() == [0, 1, 2, 3]
    assert timetable.transfers.to_numpy().tolist() == [[2, 3, 60, False]]
    assert timetable.frequencies["trip"].tolist() == [1]
    assert corners(timetable, 1, 2, 3) == [(46, 10), (46.1, 10.1), (46.2, 10)]


def test_feed_with_nothing_to_ride_is_reported_beside_good_ones(merged):
    assert [reject[:2] for reject in merged.rejects] == [("none.zip", "the whole feed")]


def test_timetable_survives_its_tables(merged):
    tables = merged.timetable.to_tables()
    again = Timetable.from_tables("official", tables).to_tables()
    assert all(again[name].equals(table) for name, table in tables.items())


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("calls", "stop", 4),
        ("calls", "stop", -1),
        ("calls", "arrive", 0),
        ("calls", "depart", 2_000_000_000),
        ("trips", "calls", 3),
        ("trips", "service", 9),
        ("stops", "lat", float("nan")),
        ("lines", "color", "red;x"),
        ("frequencies", "headway", 0),
        ("transfers", "seconds", -5),
        ("services", "timezone", "../x"),
        ("services", "first_day", "soon"),
    ],
)
def test_inconsistent_tables_are_refused(merged, table, column, value):
    tables = merged.timetable.to_tables()
    tables[table] = tables[table].assign(**{column: value})
    with pytest.raises(InputError, match="damaged"):
        Timetable.from_tables("official", tables)


def test_ride_follows_the_right_pass_of_a_line_that_doubles_back(tmp_path):
    line = shaped(
        (45, 9), (45.02, 9), (45.03, 9.01), (45.04, 9), (45.02, 9), (45.01, 8.99), (45, 9)
    )
    timetable = load(tmp_path, {"t": "A 9:00, B 9:10, C 9:20, B 9:30, A 9:40"}, **line).timetable
    assert corners(timetable, 0, 1, 2) == [(45.02, 9), (45.03, 9.01), (45.04, 9)]
    assert corners(timetable, 0, 3, 4) == [(45.02, 9), (45.01, 8.99), (45, 9)]


@pytest.mark.parametrize("shape", [{}, shaped((10, 10), (11, 11)), {"shapes": "no,header"}])
def test_ride_without_a_fitting_shape_goes_from_stop_to_stop(tmp_path, shape):
    timetable = load(tmp_path, {"t": "A 9:00, B 9:10, C 9:20"}, **shape).timetable
    assert ride_shape(timetable, 0, 0, 2) == ((45, 9), (45.02, 9), (45.04, 9))
