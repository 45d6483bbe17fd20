"""The commands beside `cptg plan`, and the environment."""

import os
import re

import pytest

from tests.contract.harbour import TUESDAY, wall
from tests.sources.gtfs.feeds import write_feed
from tests.sources.online.stand_in import MAP, stand_in

JSON = "--format", "json"
TRAVEL = "--walk-speed --max-walk --transfer-margin --modes --step-free --borrow-timetable"
OPTIONS = {
    "app": "--port --no-browser --public",
    "route": f"--start --end --at --queries {TRAVEL} --format",
    "solve": "--colors --random-colors --directed --start --end --method --time-limit --seed",
    "reproduce": "--table --snap --graphs --time-limit --seed --format",
    "city build": "--osm --gtfs --places --links --timezone --bbox --columns --encoding --format",
    "city fetch": "--feed --search --bbox --use-nominatim --format",
    "city import": "--name --format",
}


@pytest.mark.parametrize("command", OPTIONS)
def test_help_lists_every_option(cptg, command):
    status, out, _ = cptg(*command.split(), "--help")
    assert status == 0
    assert set(OPTIONS[command].split()) <= set(re.findall(r"--[a-z-]+", out))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], (None, True, "0")),
        (["app", "--port", 9000, "--no-browser"], (9000, False, "0")),
        (["app", "--public"], (None, False, "1")),
    ],
)
def test_the_dashboard_opens(cptg, monkeypatch, arguments, expected):
    calls = []
    monkeypatch.setenv("CPTG_PUBLIC", "0")
    monkeypatch.setattr(
        "cptg.ui.server.serve",
        lambda port, open_browser: calls.append((port, open_browser, os.environ["CPTG_PUBLIC"])),
    )
    assert (cptg(*arguments).status, calls) == (0, [expected])


def test_route_gives_the_first_arrival_or_null(cptg, harbour):
    ask = "route", harbour, "--start", "Inn", "--end", "45.1,9", "--at", f"{TUESDAY}T10:10", *JSON
    (journey,) = cptg(*ask).json["journeys"]
    assert journey["arrive"] == f"{TUESDAY}T11:20:00+02:00"
    assert [step["kind"] for step in journey["steps"]] == ["walk", "ride"]
    for modes in ("walk", "bus,tram", "bus tram"):
        assert cptg(*ask, "--modes", modes).json["journeys"] == [{"arrive": None, "steps": []}]


def test_route_answers_each_row_of_a_file(cptg, harbour, tmp_path):
    rows = [f"45.008,9,45.1,9,{TUESDAY}T{time}" for time in ("12:01", "08:00")]
    (tmp_path / "q.csv").write_text("\n".join(["from_lat,from_lon,to_lat,to_lon,depart", *rows]))
    journeys = cptg("route", harbour, "--queries", tmp_path / "q.csv", *JSON).json["journeys"]
    assert [wall(journey["arrive"]) for journey in journeys] == ["13:20", "08:20"]


def test_a_change_takes_two_minutes_and_other_dates_must_be_borrowed(cptg, home, tmp_path):
    runs = {"a": "A 10:00, B 10:10", "b": "B 10:11, C 10:20", "c": "B 10:12, C 10:30"}
    assert cptg("city", "build", "f", "--gtfs", write_feed(tmp_path / "f.zip", runs)).status == 0

    def route(day, *options):
        ends = "--start", "45,9", "--end", "45.04,9"
        return cptg("route", "f", *ends, "--at", f"{day}T10:00", *options, *JSON)

    def arrival(*arguments):
        return wall(route(*arguments).json["journeys"][0]["arrive"])

    assert (arrival(TUESDAY), arrival(TUESDAY, "--transfer-margin", 1)) == ("10:30", "10:20")
    assert route("2028-05-02").status == 2
    assert arrival("2028-05-02", "--borrow-timetable") == "10:30"


@pytest.fixture
def solve(cptg, tmp_path):
    (tmp_path / "edges.txt").write_text("a b 10\nc b 20\nc d 30\n")
    (tmp_path / "colors.txt").write_text("a red\nb blue\nc green\nd gold\n")

    def run(*options):
        colors = () if "--random-colors" in options else ("--colors", tmp_path / "colors.txt")
        return cptg("solve", tmp_path / "edges.txt", *colors, *options, *JSON).json

    return run


def test_solve_gives_the_path_in_the_inputs_own_terms(solve):
    answer = solve()
    expected = {"method": "best", "path": list("abcd"), "times": [10, 20, 30], "colors": 4}
    assert (expected | {"upper_bound": 4, "optimal": True}).items() <= answer.items()
    assert 0 < answer["ctpls_colors"] <= 4 and answer["seconds"] >= 0


def test_solve_obeys_its_options(solve):
    assert solve("--directed")["colors"] == 2
    assert solve("--start", "b", "--end", "c")["path"] == ["b", "c"]
    assert solve("--random-colors", 1, "--seed", 5, "--time-limit", 1)["colors"] == 1
    assert solve("--method", "ctpls")["method"] == "ctpls"


def test_reproduce_runs_the_table_that_is_asked_for(cptg, tmp_path):
    (tmp_path / "net.txt").write_text("".join(f"{n} {n + 1} {n}\n" for n in range(120)))
    answer = cptg("reproduce", "--table", 2, "--snap", tmp_path / "net.txt", *JSON).json
    assert list(answer) == ["table_2"] and answer["table_2"]


def test_cities_are_listed_described_exchanged_and_removed(cptg, harbour, home, tmp_path):
    def city(*arguments):
        return cptg("city", *arguments, *JSON).json

    assert (home / "cities" / "harbour.cptg").is_file()
    assert city("list") == {"cities": ["helsinki", "bergamo", "harbour"]}
    report = city("info", harbour)
    assert (report["places"], report["timetable"], report["timezone"]) == (7, "own", "Europe/Rome")
    keys = (
        "name title box illustrative places_with_hours activities default_activities street_km "
        "stops trips lines dates credits notes left_out"
    )
    assert set(keys.split()) <= set(report)
    place = city("places", harbour)["places"][0]
    expected = {"id": "old", "name": "Old Museum", "activity": "museum", "lat": 45, "lon": 9}
    expected |= {"activities": ["museum"], "stay_minutes": 60, "interest": 0.9}
    assert (expected | {"opening_hours": "Tu-Su 10:00-17:00"}).items() <= place.items()
    assert {"hours_note", "website", "wikipedia", "step_free"} <= set(place)
    file = tmp_path / "copy.cptg"
    assert city("export", harbour, file) == {"exported": harbour, "file": str(file)}
    assert city("remove", harbour) == {"removed": harbour}
    assert cptg("city", "info", harbour).status == 2
    assert city("import", file) == report
    assert city("import", file, "--name", "twin")["name"] == "twin"


def test_build_takes_a_map_a_box_columns_and_an_encoding(cptg, home, tmp_path):
    (tmp_path / "map.osm").write_bytes(MAP)
    (tmp_path / "own.csv").write_bytes("Łąka;-8.609;41.151\nFar;-8.4;41.3\n".encode("cp1250"))
    files = "--osm", tmp_path / "map.osm", "--places", tmp_path / "own.csv"
    reading = "--columns", "name=1,lon=2,lat=3", "--encoding", "windows-1250"
    report = cptg("city", "build", "p", *files, *reading, "--bbox=-8.7,41.1,-8.5,41.2", *JSON).json
    places = cptg("city", "places", "p", *JSON).json["places"]
    assert report["timezone"] == "Europe/Lisbon"
    assert {place["name"] for place in places} == {"Łąka", "Museu do Rio", "Majestic"}


@pytest.mark.parametrize(
    ("arguments", "flag"),
    [
        ("city build x", "--osm"),
        ("city build x --osm missing.pbf", "--osm"),
        ("city build x --osm m.pbf --bbox 1,2,3", "--bbox"),
        ("city build x --osm m.pbf --timezone Mars", "--timezone"),
        ("city build x --links l.csv", "--places"),
        ("city build x --columns name=1", "--columns"),
        ("route helsinki", "--start"),
        ("solve edges.txt", "--random-colors"),
        ("reproduce --table 2", "--snap"),
    ],
)
def test_bad_input_exits_2_with_one_message_that_names_a_flag(cptg, home, arguments, flag):
    status, out, err = cptg(*arguments.split())
    assert (status, out, err.count("\n"), flag in err) == (2, "", 1, True)


def test_the_environment_names_the_services_and_can_forbid_them(cptg, home, monkeypatch):
    with stand_in() as server:
        for name, value in (server.settings | {"CPTG_NOMINATIM": "1"}).items():
            monkeypatch.setenv(name, value)
        offered = cptg("city", "fetch", "p", "--search", "Riverside", *JSON).json
        assert len(offered["box"]) == 4
        assert {"id", "provider", "name", "status", "is_official", "licence"} <= set(
            offered["feeds"][0]
        )
        box = "--bbox=-8.65,41.13,-8.58,41.17"
        assert cptg("city", "fetch", "p", box, "--feed", "007", *JSON).json["trips"] == 1
        asked = [path for path, _ in server.asked]
        assert {"/search", "/feeds.csv", "/interpreter"} <= set(asked)
        monkeypatch.setenv("CPTG_OFFLINE", "1")
        assert cptg("city", "fetch", "q", "--search", "Lakeside").status == 2
        assert len(server.asked) == len(asked)


def test_a_public_server_changes_no_stored_city(cptg, harbour, monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    assert cptg("city", "remove", harbour).status == 2
