"""format_1.cptg was written by the release of that format. Never write it again."""

import hashlib
import shutil
from pathlib import Path

import pytest

from tests.contract.harbour import TUESDAY, wall

FORMAT_1 = Path(__file__).with_name("format_1.cptg")
JSON = "--format", "json"


@pytest.fixture(params=["stored", "imported", "exported again"])
def millbrook(request, cptg, home, tmp_path):
    if request.param == "stored":
        (home / "cities").mkdir(parents=True)
        shutil.copy(FORMAT_1, home / "cities" / "millbrook.cptg")
    else:
        assert cptg("city", "import", FORMAT_1).status == 0
    if request.param == "exported again":
        assert cptg("city", "export", "millbrook", tmp_path / "again.cptg").status == 0
        assert cptg("city", "import", tmp_path / "again.cptg", "--name", "millbrook").status == 0
    return "millbrook"


def test_the_fixture_is_the_released_file():
    assert hashlib.sha256(FORMAT_1.read_bytes()).hexdigest().startswith("cd3a843bcff0ce37")


def test_all_that_it_holds_is_reported(cptg, millbrook):
    report = cptg("city", "info", millbrook, *JSON).json
    expected = {"title": "Millbrook", "timezone": "Europe/Rome", "timetable": "official"}
    expected |= {"places": 7, "places_with_hours": 1, "stops": 3, "trips": 2, "street_km": 2.1}
    assert (expected | {"dates": ["2026-01-01", "2026-12-31"]}).items() <= report.items()
    assert report["left_out"][0]["reason"] == "has no name"
    assert any("OpenStreetMap" in credit for credit in report["credits"])
    places = {p["name"]: p for p in cptg("city", "places", millbrook, *JSON).json["places"]}
    museum = {"opening_hours": "Tu-Su 10:00-17:00", "website": "https://www.example.org"}
    museum |= {"wikipedia": "https://fr.wikipedia.org/wiki/Moulin", "step_free": 1}
    assert museum.items() <= places["Musée du Moulin"].items()
    assert places["The Mill"]["hours_note"] == "when we like"
    assert places["Cellar"]["activities"] == ["wine tasting"]


def test_it_plans_by_its_other_names_spots_and_own_activities(cptg, millbrook):
    wishes = "--must", "Mill Museum", "--hotel", "Hotel Post", "--activities", "Wine tasting"
    best = cptg("plan", millbrook, "--date", TUESDAY, *wishes, *JSON).json["itineraries"][0]
    names = {step["name"] for step in best["steps"] if step["kind"] == "visit"}
    assert (names, best["optimal"]) == ({"Musée du Moulin", "Cellar"}, True)
    assert "<svg" in cptg("plan", millbrook, "--date", TUESDAY, "--format", "html").out


def test_its_frequencies_and_exceptions_run(cptg, millbrook):
    ends = "route", millbrook, "--start", "Stop A", "--end", "Stop C", *JSON
    (journey,) = cptg(*ends, "--at", f"{TUESDAY}T14:01").json["journeys"]
    assert wall(journey["arrive"]) == "14:20"
    assert cptg(*ends, "--at", "2026-12-25T14:01").status == 2
