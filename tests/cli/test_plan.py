import json
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from icalendar import Calendar

DAY = "--date", "2026-05-05"


def test_json_has_the_documented_shape(cptg):
    answer = cptg("plan", *DAY, "--alternatives", 1, "--format", "json").json
    assert (answer["city"], answer["timetable"]) == ("helsinki", "estimated")
    assert any("estimated" in warning for warning in answer["warnings"])
    (itinerary,) = answer["itineraries"]
    visits = [step for step in itinerary["steps"] if step["kind"] == "visit"]
    assert len(visits) == itinerary["activities"] <= itinerary["upper_bound"]
    assert visits[0]["start"].endswith("+03:00")
    assert {"place", "name", "activity", "lat", "lon", "opening_hours", "hours"} <= set(visits[0])


def test_text_says_how_good_the_plan_is(cptg):
    outcome = cptg("plan", *DAY, "--activities", "Museum,park", "--curve")
    assert "2 of 2 activities, and no plan fits more" in outcome.out
    assert "Activities by finishing time" in outcome.out


def test_the_options_of_a_cure_give_a_plan_with_the_missed_activity(cptg):
    answer = cptg("plan", *DAY, "--activities", "park,dinner", "--explain", "--format", "json").json
    (reason,) = answer["reasons"]
    cured = cptg("plan", *reason["cures"][0]["options"], "--format", "json").json
    assert (reason["subject"], cured["itineraries"][0]["missed"]) == ("dinner", [])


def test_nothing_fitting_is_no_error(cptg):
    outcome = cptg("plan", *DAY, "--from", "03:00", "--to", "03:05", "--format", "json")
    assert outcome.json["itineraries"] == []
    assert outcome.json["warnings"][0] in outcome.err


def test_an_export_goes_to_standard_output(cptg):
    assert json.loads(cptg("plan", *DAY, "--format", "geojson").out)["type"] == "FeatureCollection"


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["atlantis"], "atlantis"),
        (["--date", "5 May"], "YYYY-MM-DD"),
        (["--from", "25:00"], "HH:MM"),
        (["--activities", "skiing"], "skiing"),
        (["--start", "48.85,2.35"], "far from"),
        (["--booking", "Ateneum"], "PLACE@HH:MM"),
        (["--walk-speed", "0"], "--walk-speed"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--preset", "spa-day"], "rainy-day"),
        (["--itinerary", "9"], "--itinerary"),
    ],
)
def test_bad_input_exits_2_with_one_message(cptg, arguments, phrase):
    status, out, err = cptg("plan", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert phrase in err


@pytest.mark.parametrize(
    ("name", "date"),
    [("las_palmas", "2023-04-12"), ("helsinki", "2022-02-22"), ("monaco", "2026-01-09")],
)
def test_plans_in_real_cities_pass_the_independent_check(cptg, shared, home, tmp_path, name, date):
    folder = shared / "data" / "cities" / name
    feed = folder / "gtfs.zip"
    assert (
        cptg("city", "build", "real", "--osm", folder / "map.osm.pbf", "--gtfs", feed).status == 0
    )
    hotel = cptg("city", "places", "real", "--format", "json").json["places"][0]["id"]
    trips = [
        ["--method", "ctpls"],
        ["--max-walk", "8"],
        ["--aim", "full"],
        ["--aim", "highlights", "--times", "museum=2"],
    ]
    if name == "las_palmas":
        trips.append(["--days", "3", "--hotel", hotel])
    itineraries = [
        itinerary
        for options in trips
        for itinerary in cptg("plan", "real", "--date", date, *options, "--format", "json").json[
            "itineraries"
        ]
    ]
    assert any(step["kind"] == "ride" for it in itineraries for step in it["steps"])
    (tmp_path / "plan.json").write_text(json.dumps({"itineraries": itineraries}))
    check = [
        sys.executable,
        shared / "tools" / "check_plan.py",
        tmp_path / "plan.json",
        "--gtfs",
        feed,
    ]
    assert subprocess.run(check, capture_output=True, text=True).stdout == "0 faults\n"
    assert cptg("plan", "real", "--date", "2031-01-01").status == 2


def test_text_says_when_much_of_the_day_is_unused_and_names_the_cure(cptg):
    assert "--aim full" in cptg("plan", *DAY, "--activities", "museum,park").out
    assert "--aim full" not in cptg("plan", *DAY, "--aim", "full").out


def test_a_list_of_museums_fills_the_day_and_names_those_left_out(cptg, home, tmp_path):
    rows = [f"Museum {n},museum,45,{9 + n / 2000},40" for n in range(60)]
    (tmp_path / "own.csv").write_text("\n".join(["name,activity,lat,lon,stay_minutes", *rows]))
    assert cptg("city", "build", "own", "--places", tmp_path / "own.csv").status == 0
    ask = "plan", "own", *DAY, "--aim", "highlights", "--alternatives", 1
    (best,) = cptg(*ask, "--format", "json").json["itineraries"]
    extras = [step["extra"] for step in best["steps"] if step["kind"] == "visit"]
    assert (extras, best["activities"], len(best["left_out"])) == ([False] + [True] * 9, 1, 50)
    assert best["left_out"][0]["name"] in cptg(*ask).out.partition("Left out of your list")[2]


def test_a_museum_is_not_visited_after_its_list_of_days_closes(cptg):
    evening = "--date", "2027-06-08", "--from", "20:30", "--to", "22:00", "--activities", "museum"
    assert "Ateneum" not in cptg("plan", *evening).out


def test_the_options_of_a_conflicts_cure_give_a_plan(cptg):
    answer = cptg(
        "plan", *DAY, "--to", "11:00", "--booking", "Ateneum@15:00", "--format", "json"
    ).json
    assert "the day ends at 11:00" in answer["warnings"][0]
    assert cptg("plan", *answer["cures"][0]["options"], "--format", "json").json["itineraries"]


def test_calendar_events_keep_their_ids_when_running_late(cptg):
    def events(*options):
        booking = "--booking", "Ateneum@15:00"
        return Calendar.from_ical(
            cptg("plan", *DAY, *booking, *options, "--format", "ics").out
        ).events

    before, after = events(), events("--late", "5@10:00")
    ids = {
        event["SUMMARY"]: event["UID"]
        for event in before
        if not event["SUMMARY"].startswith("Walk")
    }
    kept = [event for event in after if event["SUMMARY"] in ids and "Tram" not in event["SUMMARY"]]
    assert len(kept) >= 6 and all(event["UID"] == ids[event["SUMMARY"]] for event in kept)
    assert len({event["UID"] for event in after}) == len(after)
    (museum,) = (event for event in after if event["SUMMARY"] == "Ateneum")
    assert museum["LOCATION"].startswith("Ateneum") and "Booked" in museum["DESCRIPTION"]
    assert abs(museum["DTSTAMP"].dt - datetime.now(UTC)) < timedelta(hours=1)


@pytest.mark.parametrize("format", ["text", "json", "ics", "gpx", "kml", "geojson", "csv", "html"])
def test_a_delay_that_leaves_nothing_of_the_day_still_prints(cptg, format):
    outcome = cptg("plan", *DAY, "--late", "600@09:30", "--format", format)
    assert outcome.status == 0 and "goes without" in outcome.err
