"""`cptg plan`: each option's meaning and default, and the keys of its JSON."""

import json
from datetime import date, datetime
from itertools import pairwise
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest

from tests.contract.harbour import TUESDAY, minutes_of, steps_of, visits_of, wall

STEP_KEYS = {"kind", "day", "start", "end", "step_free"}
LEG_KEYS = STEP_KEYS | {"from", "to", "from_name", "to_name"}
KEYS_BY_KIND = {
    "visit": STEP_KEYS | {"place", "name", "activity", "lat", "lon", "opening_hours", "hours"},
    "walk": LEG_KEYS | {"meters"},
    "ride": LEG_KEYS
    | {"mode", "line", "headsign", "trip_id", "from_stop_id", "to_stop_id"}
    | {"tight", "next_departure"},
}
DEFAULTS = (
    "--from 09:30 --to 18:00 --days 1 --pace normal --alternatives 3 --method best --seed 0 "
    "--walk-speed 4.5 --max-walk 20 --transfer-margin 2 --itinerary 1 "
    "--modes bus,tram,metro,train,ferry,cable,other"
)


@pytest.fixture
def plan(cptg, harbour):
    def run(options=""):
        return cptg("plan", harbour, "--date", TUESDAY, *options.split(), "--format", "json").json

    return run


def test_the_json_has_every_key(plan):
    answer = plan()
    assert (answer["city"], answer["date"], answer["timetable"]) == ("harbour", TUESDAY, "own")
    assert isinstance(answer["credits"], list) and answer["seconds"] >= 0
    assert any("estimated" in warning for warning in answer["warnings"])
    best = answer["itineraries"][0]
    assert (best["activities"], best["upper_bound"], best["optimal"]) == (4, 4, True)
    assert best["missed"] == ["bar"]
    assert 0 < answer["ctpls_activities"] <= best["activities"]
    assert {step["kind"] for step in best["steps"]} == set(KEYS_BY_KIND)
    assert all(KEYS_BY_KIND[step["kind"]] <= set(step) for step in best["steps"])


def test_steps_follow_on_in_local_time(plan):
    def ends(step):
        spot = [step.get("lat"), step.get("lon")]
        return step.get("from", spot), step.get("to", spot)

    steps = steps_of(plan())
    assert all(step["start"].endswith("+02:00") and step["day"] == 1 for step in steps)
    for before, after in pairwise(steps):
        assert before["end"] <= after["start"]
        assert ends(before)[1] == pytest.approx(ends(after)[0])


def test_visits_say_whether_their_hours_are_listed(plan):
    visits = visits_of(plan())
    assert (visits["inn"]["hours"], visits["inn"]["opening_hours"]) == ("listed", "11:00-23:00")
    assert (visits["green"]["hours"], visits["green"]["step_free"]) == ("assumed", None)


def test_a_ride_names_its_vehicle_and_the_next_one(plan):
    ride = steps_of(plan("--start pier --activities beach"), "ride")[0]
    assert (ride["mode"], ride["line"], ride["tight"] in (True, False)) == ("ferry", "F1", True)
    assert (ride["from_stop_id"], ride["to_stop_id"]) == ("pier", "sands")
    assert (wall(ride["start"]), wall(ride["next_departure"])) == ("10:00", "11:00")


@pytest.mark.parametrize("city", ["helsinki", "bergamo"])
def test_stating_the_defaults_changes_nothing(cptg, city):
    def itineraries(*options):
        return cptg("plan", *options, "--date", TUESDAY, "--format", "json").json["itineraries"]

    unstated = itineraries() if city == "helsinki" else itineraries(city)
    assert unstated == itineraries(city, *DEFAULTS.split())
    assert len(unstated) == 3


def test_by_default_a_day_has_each_activity_once(plan):
    visits = steps_of(plan(), "visit")
    assert sorted(visit["activity"] for visit in visits) == ["beach", "lunch", "museum", "park"]


def test_the_date_is_today_where_the_timetable_allows(cptg, harbour):
    before = datetime.now(ZoneInfo("Europe/Rome")).date()
    chosen = date.fromisoformat(cptg("plan", harbour, "--format", "json").json["date"])
    assert 0 <= (chosen - before).days <= 1


def test_the_day_lies_within_its_window_which_may_pass_midnight(plan):
    steps = steps_of(plan("--from 12:00 --to 14:00"))
    assert "12:00" <= wall(steps[0]["start"]) < wall(steps[-1]["end"]) <= "14:00"
    night = visits_of(plan("--from 23:50 --to 01:00"))
    assert night["cellar"]["end"].startswith("2026-05-06")


def test_activities_are_ids_or_labels(plan):
    assert {v["activity"] for v in steps_of(plan("--activities Museum,park"), "visit")} == {
        "museum",
        "park",
    }


@pytest.mark.parametrize("preset", ["first-visit", "family", "rainy-day", "food", "evening"])
def test_other_options_override_a_preset(plan, preset):
    assert plan(f"--preset {preset}")["itineraries"]
    assert set(visits_of(plan(f"--preset {preset} --activities park --from 10:00"))) == {"green"}


def test_a_start_and_an_end_are_no_visits(plan):
    answer = plan("--start Pier --end 45.001,9 --activities park")
    steps = steps_of(answer)
    assert (steps[0]["from"], steps[-1]["to"]) == ([45.008, 9], [45.001, 9])
    assert answer["itineraries"][0]["activities"] == 1


def test_a_hotel_joins_the_days_between_the_start_and_the_end(plan):
    times = "--first-day-from 13:00 --last-day-to 12:00"
    steps = steps_of(plan(f"--days 2 --hotel 45.003,9 --start pier --end 45.001,9 {times}"))
    first, second = ([step for step in steps if step["day"] == day] for day in (1, 2))
    assert [first[0]["from"], first[-1]["to"]] == [[45.008, 9], [45.003, 9]]
    assert [second[0]["from"], second[-1]["to"]] == [[45.003, 9], [45.001, 9]]
    assert wall(first[0]["start"]) >= "13:00" and second[-1]["end"] <= "2026-05-06T12:00:00+02:00"
    places = [step["place"] for step in steps if step["kind"] == "visit"]
    assert len(places) == len(set(places))


def test_places_can_be_pinned_avoided_and_favoured(plan):
    assert set(visits_of(plan("--activities park --must new"))) == {"green", "new"}
    assert set(visits_of(plan("--activities museum --avoid old"))) == {"new"}
    assert set(visits_of(plan("--activities museum --keep new"))) == {"new"}
    assert set(visits_of(plan("--activities museum --keep cellar"))) == {"old"}


def test_a_must_have_outranks_the_count(plan):
    assert "sands" in visits_of(plan("--from 10:00 --to 12:00 --start old --must-activities beach"))


def test_a_booking_begins_exactly_then(plan):
    visit = visits_of(plan("--days 2 --booking new@14:10/2"))["new"]
    assert visit["start"] == "2026-05-06T14:10:00+02:00"
    assert wall(visits_of(plan("--booking new@14:10"))["new"]["start"]) == "14:10"


@pytest.mark.parametrize(("pace", "minutes"), [("relaxed", 50), ("normal", 40), ("packed", 30)])
def test_the_pace_scales_every_stay_but_those_given(plan, pace, minutes):
    visits = visits_of(plan(f"--pace {pace} --stay lunch=35"))
    assert (minutes_of(visits["green"]), minutes_of(visits["inn"])) == (minutes, 35)


def test_a_window_holds_the_whole_stay(plan):
    lunch = visits_of(plan("--window lunch=16:00-17:00"))["inn"]
    assert (wall(lunch["start"]), wall(lunch["end"])) == ("16:00", "17:00")


@pytest.mark.parametrize("when", ["12:30", "12:30/1", "12:30/1/1"])
def test_running_late_keeps_what_is_done(plan, when):
    done = [step for step in steps_of(plan()) if wall(step["start"]) < "12:30"]
    steps = steps_of(plan(f"--late 45@{when}"))
    assert done and steps[: len(done)] == done
    assert all(wall(step["start"]) >= "13:15" for step in steps[len(done) :])


def test_alternatives_come_best_first(cptg):
    answer = cptg("plan", "--date", TUESDAY, "--alternatives", 2, "--format", "json").json
    first, second = answer["itineraries"]
    assert first["activities"] >= second["activities"]


def test_a_search_repeats_and_takes_a_method_a_limit_and_a_seed(plan):
    assert plan("--seed 3")["itineraries"] == plan("--seed 3")["itineraries"]
    assert plan("--time-limit 0.2")["itineraries"][0]["activities"] == 4
    assert 0 < plan("--method ctpls")["itineraries"][0]["activities"] <= 4


def test_the_way_of_travelling_is_obeyed(plan):
    stroll = "--start old --activities park"
    usual, slow = (steps_of(plan(f"{stroll} --walk-speed {kmh}"))[0] for kmh in (4.5, 2.25))
    assert minutes_of(slow) == pytest.approx(2 * minutes_of(usual), abs=0.1)
    assert plan(f"{stroll} --max-walk 5")["itineraries"] == []
    for modes in ("walk", "bus,tram"):
        assert steps_of(plan(f"--modes {modes}"), "ride") == []
    assert steps_of(plan("--modes ferry --step-free --borrow-timetable"), "ride")


def test_advice_comes_with_the_options_that_apply_it(cptg, plan):
    answer = plan("--explain --why new --swap old --curve")
    assert [reason["subject"] for reason in answer["reasons"]] == ["bar", "new"]
    cure, (swap,) = answer["reasons"][0]["cures"][0], answer["swaps"]
    assert answer["reasons"][0]["reason"] and cure["label"] and swap["cost"]
    assert (swap["stop"], swap["place"], swap["name"]) == ("old", "new", "New Museum")
    for options, place in ((cure["options"], "cellar"), (swap["options"], "new")):
        assert place in visits_of(cptg("plan", "harbour", *options, "--format", "json").json)
    by_finish = {wall(point["finish"]): point["activities"] for point in answer["curve"]}
    assert (by_finish["18:00"], by_finish["22:00"]) == (4, 5)


def test_every_export_goes_to_standard_output(cptg, harbour):
    def export(name):
        return cptg("plan", harbour, "--date", TUESDAY, "--format", name).out

    assert export("ics").startswith("BEGIN:VCALENDAR")
    assert json.loads(export("geojson"))["type"] == "FeatureCollection"
    for name in ("gpx", "kml"):
        assert ElementTree.fromstring(export(name)).tag.endswith(name)
    for name in ("csv", "html", "text"):
        assert "Old Museum" in export(name)


def test_the_chosen_itinerary_is_exported(cptg):
    day = "plan", "--date", TUESDAY
    second = visits_of(cptg(*day, "--format", "json").json, 1)
    features = json.loads(cptg(*day, "--itinerary", 2, "--format", "geojson").out)["features"]
    assert {feature["properties"].get("place") for feature in features} - {None} == set(second)


def test_nothing_fitting_exits_0_with_a_warning(cptg, harbour):
    outcome = cptg("plan", harbour, "--from", "03:00", "--to", "03:10", "--format", "json")
    assert outcome.json["itineraries"] == []
    assert outcome.json["warnings"][0] in outcome.err


@pytest.mark.parametrize(
    "option",
    [
        "--days=9",
        "--date=soon",
        "--from=25:00",
        "--to=09:30",
        "--first-day-from=x",
        "--last-day-to=x",
        "--pace=fast",
        "--preset=spa",
        "--alternatives=0",
        "--time-limit=0",
        "--booking=old",
        "--stay=park=0",
        "--window=lunch",
        "--late=5@12:00/3",
        "--walk-speed=0",
        "--max-walk=-1",
        "--transfer-margin=500",
        "--modes=camel",
        "--itinerary=9",
    ],
)
def test_bad_input_exits_2_with_one_message_that_names_its_flag(cptg, harbour, option):
    status, out, err = cptg("plan", harbour, option)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert option.partition("=")[0] in err
