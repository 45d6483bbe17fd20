import random
from dataclasses import replace

import pytest

from cptg import limits
from cptg.city.build import Sources, assemble_city, with_feeds
from cptg.city.storage.bundle_checks import check_city
from cptg.city.storage.store import open_city
from cptg.errors import InputError
from cptg.geo import Box
from tests.city.made_up import write_sources
from tests.city.maps import Map, point, tangle
from tests.sources.gtfs.feeds import write_feed

FAR_STOPS = {"A": (10, 10), "B": (10.1, 10)}


@pytest.fixture
def sources(tmp_path):
    return write_sources(tmp_path)


def test_map_alone_gives_an_estimated_timetable_and_the_zone_of_its_position(sources):
    steps = []
    city = assemble_city("mill_brook", Sources(sources.osm), lambda done, _: steps.append(done))
    assert (city.title, city.timezone) == ("Mill Brook", "Europe/Rome")
    assert city.timetable.kind == "estimated"
    assert city.default_activities == ("museum", "church", "park", "cafe", "lunch")
    assert "OpenStreetMap" in city.credits[0]
    assert steps == sorted(steps) and 0 <= steps[0] < steps[-1] <= 1


def test_feed_alone_gives_a_city_of_stops(sources):
    city = assemble_city("a", Sources(gtfs=sources.gtfs))
    assert city.places.empty and city.streets is None and city.basemap == b""
    assert (city.box.west, city.box.east) == (point(0, 0).lon, point(2000, 0).lon)


def test_own_list_on_a_map_sets_the_default_activities(sources):
    city = assemble_city("a", sources)
    assert city.default_activities == ("wine tasting",)
    assert {"Cellar", "Mill Park"} <= set(city.places["name"])


def test_feed_is_cut_to_the_map_with_a_margin(sources, tmp_path):
    positions = {"A": point(0, 0), "B": point(0, 3000), "C": point(0, 30_000)}
    feed = write_feed(tmp_path / "b.zip", {"t": "A 10:00, B 10:10, C 11:00"}, positions=positions)
    city = assemble_city("a", Sources(sources.osm, (feed,)))
    assert city.timetable.stops["id"].tolist() == ["A", "B"]


def test_feed_of_another_city_is_said_and_the_timetable_estimated(sources, tmp_path):
    feed = write_feed(tmp_path / "b.zip", {"t": "A 10:00, B 10:10"}, positions=FAR_STOPS)
    city = assemble_city("a", Sources(sources.osm, (feed,)))
    assert city.timetable.kind == "estimated"
    assert "b.zip" in city.notes[0]
    official = with_feeds(city, sources.gtfs)
    assert (official.timetable.kind, official.notes) == ("official", ())
    assert official.fingerprint != city.fingerprint


def test_city_keeps_its_own_clock_when_a_coach_feed_counts_in_utc(sources, tmp_path):
    feed = write_feed(tmp_path / "b.zip", {"t": "A 10:00, B 10:10"}, timezone="UTC")
    assert assemble_city("a", Sources(sources.osm, (feed,))).timezone == "Europe/Rome"


def test_zone_of_a_list_over_two_islands_is_not_that_of_the_sea_between(tmp_path):
    (tmp_path / "a.csv").write_text(
        "name,lat,lon\nFaial,38.54,-28.65\nSão Miguel,37.78,-25.5\n", "utf-8"
    )
    assert assemble_city("a", Sources(places=(tmp_path / "a.csv",))).timezone == "Atlantic/Azores"


def test_box_keeps_only_what_lies_in_it(sources):
    box = Box(*point(-50, -50)[::-1], *point(700, 200)[::-1])
    city = assemble_city("a", replace(sources, box=box))
    assert set(city.places["name"]) == {"Musée du Moulin", "St Anne", "The Mill"}
    assert ("own.csv", "Cellar", "outside the area") in city.rejects


def test_map_without_streets_says_so(tmp_path):
    town = Map()
    town.node(0, 0, tourism="museum", name="Alone")
    city = assemble_city("a", Sources(town.write(tmp_path / "a.osm")))
    assert city.streets is None and city.timetable is None
    assert "no streets" in city.notes[0]


def test_fingerprint_follows_the_content(sources):
    first, again = (assemble_city("a", sources).fingerprint for _ in range(2))
    sources.osm.write_text(sources.osm.read_text("utf-8").replace("17:00", "18:00"), "utf-8")
    assert first == again != assemble_city("a", sources).fingerprint


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"osm": None}, "needs a source"),
        ({"osm": None, "links": ("links.csv",)}, "Add places"),
        ({"timezone": "../Mars"}, "timezone .* is unknown"),
        ({"box": Box(9, 46, 10, 45)}, "is no area"),
        ({"box": Box(45, 9, 46, 10)}, "no named place to visit within bbox"),
    ],
)
def test_unusable_sources_are_refused(sources, changes, message):
    with pytest.raises(InputError, match=message):
        assemble_city("a", replace(Sources(sources.osm), **changes))


def test_too_many_places_are_refused(sources, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PLACES", 3)
    with pytest.raises(InputError, match="over the limit of 3"):
        assemble_city("a", sources)


@pytest.mark.parametrize("seed", range(4))  # 3 has a relation whose outline has no length
def test_tangled_map_builds_a_city_that_can_be_stored(tmp_path, seed):
    town, cut_off = tangle(random.Random(seed))
    town.node(50, 50, tourism="viewpoint", name="Lookout")
    city = assemble_city("a", Sources(town.write(tmp_path / "a.osm", cut_off)))
    check_city(city)
    assert "Lookout" in set(city.places["name"])


def test_default_day_leaves_two_hours_for_travel():
    city = open_city("helsinki")
    assert {"lunch", "cafe", "museum", "church"} <= set(city.default_activities)
    assert sum(city.activities[name].stay_minutes for name in city.default_activities) <= 390


@pytest.mark.parametrize(
    ("folder", "sights"),
    [
        ("monaco", ["Palais princier", "Casino de Monte", "Cathédrale", "Musée Océanographique"]),
        ("las_palmas", ["Catedral de Santa Ana", "Casa de Colón", "Playa de Las Canteras"]),
    ],
)
def test_famous_sights_are_among_a_real_citys_best_six(shared, folder, sights):
    city = assemble_city("a", Sources(shared / "data" / "cities" / folder / "map.osm.pbf"))
    best = " ".join(city.places.nlargest(6, "interest")["name"])
    assert [sight for sight in sights if sight not in best] == []
