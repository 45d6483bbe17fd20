import pytest

from tests.city.made_up import write_sources


@pytest.fixture
def sources(cptg, home, tmp_path):
    sources = write_sources(tmp_path)
    built = cptg("city", "build", "mill", "--osm", sources.osm, "--gtfs", *sources.gtfs)
    assert "Timetable: official, 1 line" in built.out
    assert "village.osm: has no name" in built.out
    return sources


def test_built_city_is_listed_and_described(cptg, sources):
    assert "mill" in cptg("city", "list", "--format", "json").json["cities"]
    report = cptg("city", "info", "mill", "--format", "json").json
    assert (report["places"], report["places_with_hours"], report["stops"]) == (6, 1, 3)
    assert {"id": "cafe", "label": "Café", "places": 2, "with_hours": 0} in report["activities"]
    places = cptg("city", "places", "mill", "--format", "json").json["places"]
    restaurant = next(place for place in places if place["name"] == "The Mill")
    assert (restaurant["activity"], restaurant["stay_minutes"]) == ("lunch", None)
    assert "The Mill" in cptg("city", "places", "mill").out


def test_failed_build_exits_2_and_leaves_the_stored_city(cptg, sources, home):
    before = (home / "cities" / "mill.cptg").read_bytes()
    for options in (["--osm", "missing.pbf"], ["--osm", *sources.gtfs], ["--bbox", "1,2,3"], []):
        failed = cptg("city", "build", "mill", *options)
        assert (failed.status, failed.out, failed.err.count("\n")) == (2, "", 1)
    assert (home / "cities" / "mill.cptg").read_bytes() == before


def test_export_imports_again_but_replaces_a_city_only_by_name(cptg, sources, tmp_path):
    file = tmp_path / "mill.cptg"
    assert cptg("city", "export", "mill", file).status == 0
    assert "stored already" in cptg("city", "import", file).err
    assert cptg("city", "import", file, "--name", "mill").status == 0
    assert cptg("city", "remove", "mill", "--format", "json").json == {"removed": "mill"}
    assert cptg("city", "import", file, "--format", "json").json["places"] == 6
    assert "exists already" in cptg("city", "export", "mill", sources.osm).err


def test_places_list_their_hours_on_a_date(cptg, sources):
    def on(date):
        places = cptg("city", "places", "mill", "--date", date, "--format", "json").json["places"]
        return {place["name"]: (place["hours"], place["open"]) for place in places}

    assert on("2026-05-05")["Musée du Moulin"] == ("listed", [["10:00", "17:00"]])
    assert on("2026-05-04")["Musée du Moulin"] == ("listed", [])
    assert on("2026-05-04")["Corner"] == ("assumed", [["09:00", "18:00"]])
    assert "--date" in cptg("city", "places", "mill", "--date", "May").err
