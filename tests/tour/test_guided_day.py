"""What a day on a real map says and does, beside its choice of stops."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import pytest

from cptg import Request, build_city, open_city, plan
from cptg.city.places.place_names import legible
from cptg.city.storage.bundle import read_bundle
from cptg.routing.legs import Walk
from cptg.tour.request import AIMS
from tests.city.made_up import FORMAT_1
from tests.city.maps import Map, rectangle

DAY = Request(date=dt.date(2026, 5, 5), alternatives=1)
FAMOUS = {"wikipedia": "en:Famous", "wikidata": "Q1234", "tourism": "attraction"}


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """Two parallel streets between a museum and a park. The longer one has a statue."""
    town = Map()
    town.way([(east, 0) for east in range(0, 801, 100)], highway="residential")
    town.way([(100, 0), (100, 70), (400, 70), (700, 70), (700, 0)], highway="residential")
    town.node(0, 5, tourism="museum", name="Музей воды", name__de="Wassermuseum")
    town.way(rectangle(800, 5, 60, 60), leisure="park", name="Летний сад")
    town.node(400, 75, name="Всадник", name__de="Reiter", historic="monument", **FAMOUS)
    opera = {"amenity": "theatre", "building": "yes", "opening_hours": "Tu-Sa 19:00-23:00"}
    town.way(rectangle(-190, -190, 60, 60), name="Opera", **opera, **FAMOUS | {"wikidata": "Q9"})
    town.node(300, -5, amenity="restaurant", name="Three Stars", stars="3", wikipedia="en:Stars")
    town.node(600, -5, amenity="restaurant", name="Corner Inn")
    file = town.write(Path(tmp_path_factory.mktemp("guided")) / "town.osm")
    return build_city("guided", osm=file, store=False)


def visits(city, **settings):
    return plan(city, replace(DAY, **settings)).itineraries[0].visits


def test_a_pinned_opera_house_is_seen_by_daylight_whatever_its_hours(city):
    (visit,) = visits(city, activities=[], must=["Opera"], from_time=dt.time(6, 30))
    step = visit.to_json()
    assert (step["activity"], step["manner"], step["hours"]) == ("landmark", "outside", "assumed")
    assert visit.start.time() == dt.time(6, 30)


def test_a_walk_goes_a_little_out_of_its_way_for_a_sight_and_names_it(city):
    request = replace(DAY, activities=["museum", "park"], language="de")
    (walk,) = (step for step in plan(city, request).itineraries[0].steps if isinstance(step, Walk))
    assert [sight["name"] for sight in walk.to_json()["passes"]] == ["Reiter"]
    hurried = replace(request, from_time=dt.time(10), to_time=dt.time(11, 16))
    assert plan(city, hurried).itineraries[0].walk_meters < walk.meters


def test_names_are_translated_or_else_transliterated_with_the_local_one_beside(city):
    def named(language):
        return {
            (v.name, v.local_name)
            for v in visits(city, activities=["museum", "park"], language=language)
        }

    assert named("de-AT") == {("Wassermuseum", "Музей воды"), ("Letniy sad", "Летний сад")}
    assert named(None) == named("uk") == {("Музей воды",) * 2, ("Летний сад",) * 2}
    assert legible("Café Łąka", "en") == "Café Łąka"
    assert visits(city, activities=[], must=["Wassermuseum"])[0].name == "Музей воды"


@pytest.mark.parametrize("aim", AIMS)
def test_a_starred_restaurant_is_for_those_who_ask(city, aim):
    assert [visit.name for visit in visits(city, aim=aim, activities=["lunch"])] == ["Corner Inn"]
    assert (
        visits(city, aim=aim, activities=["lunch"], must=["Three Stars"])[0].name == "Three Stars"
    )


@pytest.mark.parametrize(
    ("aim", "has_dinner"), [("variety", False), ("full", True), ("highlights", True)]
)
def test_a_day_into_the_evening_has_dinner_under_the_new_aims(aim, has_dinner):
    had = {visit.activity for visit in visits(open_city(), aim=aim, to_time=dt.time(22))}
    assert ("lunch" in had, "dinner" in had) == (True, has_dinner)


def test_every_stop_says_why_and_every_alternative_how_it_differs():
    first, *others = plan(open_city(), replace(DAY, aim="full", alternatives=3)).itineraries
    assert all(visit.about for visit in first.visits)
    assert len({first.title, *(other.title for other in others)}) == 3
    for other in others:
        new = {visit.name for visit in other.visits} - {visit.name for visit in first.visits}
        assert any(name in other.title for name in new)


@pytest.mark.parametrize("aim", AIMS)
def test_a_bundle_of_format_1_plans_under_every_aim(aim):
    old = read_bundle(FORMAT_1)
    assert old.places["name"][old.places.is_own].tolist() == ["Cellar"]
    assert "Cellar" in {visit.name for visit in visits(old, aim=aim, language="en")}
