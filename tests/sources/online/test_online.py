"""The online services and `cptg city fetch`, against a stand-in on loopback."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from cptg import limits, open_city
from cptg.errors import InputError
from cptg.geo import Box
from cptg.sources.city_table import suggested_towns
from cptg.sources.online import basemap_style, mobility, nominatim, overpass, web
from tests.sources.online.stand_in import FEED, MAP, Answer, stand_in

BOX = Box(-8.65, 41.13, -8.58, 41.17)
BBOX = "--bbox=-8.65,41.13,-8.58,41.17"
TIMED_OUT = MAP.replace(b"</osm>", b"<remark> runtime error: Query timed out </remark></osm>")
CALLS = {
    "name": lambda: nominatim.find_areas("Porto", is_chosen=True),
    "map": lambda: overpass.fetch_map(BOX),
    "feeds": lambda: mobility.feeds_for(BOX, "Porto"),
}


@pytest.fixture
def pauses(monkeypatch):
    """The pauses that were asked for, which take no time."""
    asked = []
    clock = SimpleNamespace(time=time.time, monotonic=time.monotonic, sleep=asked.append)
    monkeypatch.setattr(web, "time", clock)
    return asked


@pytest.fixture
def services(home, monkeypatch, pauses):
    with stand_in() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("switch", ["CPTG_OFFLINE", "CPTG_PUBLIC"])
def test_offline_and_in_public_nothing_is_asked(services, monkeypatch, switch, call):
    monkeypatch.setenv(switch, "1")
    with pytest.raises(InputError, match="files"):
        CALLS[call]()
    assert services.asked == []


@pytest.mark.parametrize("call", CALLS)
def test_no_network_points_to_the_file_route_without_waiting(services, pauses, call):
    services.shutdown()
    services.server_close()
    with pytest.raises(InputError, match=r"no network.*build_city"):
        CALLS[call]()
    assert pauses == []


@pytest.mark.parametrize("call", CALLS)
def test_an_answer_is_asked_for_once(services, call):
    assert CALLS[call]() == CALLS[call]()
    assert len(services.asked) == 1


@pytest.mark.parametrize(
    ("call", "path"), list(zip(CALLS, ["/search", "/interpreter", "/feeds.csv"], strict=True))
)
@pytest.mark.parametrize(
    "failure",
    [
        Answer(status=503),
        Answer(b"<html>Sign in to the hotel's network</html>"),
        Answer(b'{"message": "moved"}'),
        Answer(b"id,data", headers=(("Content-Length", 999),)),
    ],
)
def test_a_failure_is_said_and_never_cached(services, call, path, failure):
    services.answers[path].insert(0, failure)
    with pytest.raises(web.ServiceError):
        CALLS[call]()
    assert CALLS[call]()


def test_nominatim_is_off_until_it_is_chosen(services, monkeypatch):
    with pytest.raises(InputError, match=re.escape(nominatim.POLICY)):
        nominatim.find_areas("Porto")
    assert services.asked == []
    monkeypatch.setenv("CPTG_NOMINATIM", "1")
    assert nominatim.find_areas("Porto")[0].name == "Porto, Portugal"


def test_searches_from_several_threads_are_a_second_apart(services, monkeypatch, pauses):
    monkeypatch.setattr(web.time, "time", lambda now=time.time(): now)  # noqa: B008
    with ThreadPoolExecutor() as pool:
        list(pool.map(nominatim.find_areas, "abc", [True] * 3))
    assert pauses == pytest.approx([1, 1], abs=0.01)


def test_an_unknown_name_is_no_outage(services):
    services.answers["/search"] = [Answer(b"[]")]
    with pytest.raises(InputError, match="knows no 'Porto'"):
        CALLS["name"]()


def test_bounds_that_reach_far_are_cut_around_the_centre(services):
    box = CALLS["name"]()[0].box()
    assert (box.south, box.east, box.north) == (41.13, -8.55, 41.19)
    assert box.west == pytest.approx(-8.68, abs=0.01)


def test_after_429_overpass_is_left_alone_for_30_seconds(services, pauses):
    services.answers["/interpreter"].insert(0, Answer(status=429))
    assert overpass.fetch_map(BOX).read_bytes() == MAP
    assert pauses == pytest.approx([30], abs=2)


def test_a_long_retry_after_is_obeyed_without_hanging(services):
    services.answers["/interpreter"].insert(0, Answer(b"", 429, (("Retry-After", 3600),)))
    with pytest.raises(InputError, match="60 minutes"):
        overpass.fetch_map(BOX)
    assert len(services.asked) == 1


def test_after_504_overpass_is_asked_for_less_and_not_for_ever(services):
    services.answers["/interpreter"] = [Answer(status=504)]
    with pytest.raises(InputError, match="504"):
        overpass.fetch_map(BOX)
    queries = services.queries("/interpreter")
    assert [re.search(r"timeout:(\d+)", query)[1] for query in queries] == ["300", "180", "90"]
    assert "41.13000,-8.65000,41.17000,-8.58000" in queries[0]


def test_a_time_out_that_comes_as_200_is_a_failure(services):
    services.answers["/interpreter"].insert(0, Answer(TIMED_OUT))
    with pytest.raises(InputError, match="Query timed out"):
        overpass.fetch_map(BOX)
    assert overpass.fetch_map(BOX).read_bytes() == MAP


def test_a_large_area_is_pointed_to_an_extract(services):
    with pytest.raises(InputError, match="extract file"):
        overpass.fetch_map(Box(-9, 41, -8, 42))
    assert services.asked == []


def test_feeds_are_open_current_and_the_likeliest_first(services):
    assert [feed.id for feed in CALLS["feeds"]()] == ["007", "rail", "stale", "new"]


@pytest.mark.parametrize("mirror", [Answer(status=404), Answer(b"<html>Gone</html>")])
def test_a_failing_mirror_gives_way_to_the_provider(services, mirror):
    services.answers |= {"/mirror.zip": [mirror], "/direct.zip": [Answer(FEED)]}
    assert mobility.fetch_feed(*mobility.feeds_with_id("007")).read_bytes() == FEED


def test_a_download_stops_at_its_limit(services, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FEED_BYTES", 100)
    services.answers["/direct.zip"] = [Answer(FEED)]
    with pytest.raises(InputError, match="more than the limit"):
        mobility.fetch_feed(*mobility.feeds_with_id("007"))


def test_the_online_basemap_is_used_only_if_it_answers(services, monkeypatch):
    services.answers["/style"].insert(0, Answer(b"<html>"))
    assert [basemap_style.reachable_style() for _ in range(2)] == [None, f"{services.url}/style"]
    monkeypatch.setenv("CPTG_OFFLINE", "1")
    assert basemap_style.reachable_style() is None
    assert len(services.asked) == 2


def test_fetch_shows_the_area_and_the_feeds_before_it_downloads(services, cptg):
    shown = cptg("city", "fetch", "porto", "--use-nominatim")
    assert "STCP (Buses) [official, active]" in shown.out
    assert "OpenStreetMap" in shown.err
    assert [path for path, _ in services.asked] == ["/search", "/feeds.csv"]


def test_fetch_builds_a_city_with_the_chosen_feed_and_its_licence(services, cptg):
    report = cptg("city", "fetch", "porto", BBOX, "--feed", "007", "--format", "json").json
    assert (report["places"], report["timetable"]) == (2, "official")
    assert any("http://x/terms" in credit for credit in report["credits"])


def test_a_city_gets_a_timetable_later_and_survives_a_failed_try(services, cptg):
    assert cptg("city", "fetch", "porto", BBOX, "--feed", "none").status == 0
    for feed, message in {"rail": "404", "keyed": "only with a key", "x": "no current"}.items():
        failed = cptg("city", "fetch", "porto", "--feed", feed)
        assert (failed.status, message in failed.err) == (2, True)
    assert cptg("city", "info", "porto", "--format", "json").json["timetable"] == "none"
    report = cptg("city", "fetch", "porto", "--feed", "007", "--format", "json").json
    assert report["dates"] == ["2026-05-06", "2026-05-06"]
    assert len(services.queries("/interpreter")) == 1


def test_a_city_is_found_by_name_without_nominatim(services, cptg):
    shown = cptg("city", "fetch", "oporto", "--format", "json")
    assert (shown.json["proposed"], "Porto, Portugal" in shown.err) == (["007"], True)
    assert [path for path, _ in services.asked] == ["/feeds.csv"]


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("London", "London, United Kingdom"),
        ("london, canada", "London, Canada"),
        ("München", "Munich, Germany"),
        ("Portland, ME", "Portland, ME, United States"),
        ("Barcelna", "Barcelona, Spain"),
        ("Helsi", "Helsinki, Finland"),
    ],
)
def test_the_table_of_cities_suggests_the_likeliest_first(typed, title):
    assert suggested_towns(typed)[0].title == title


def test_a_large_area_comes_in_pieces_and_a_busy_server_costs_one(services, cptg):
    services.answers["/interpreter"] = [Answer(MAP), Answer(TIMED_OUT), Answer(MAP)]
    command = (
        "city",
        "fetch",
        "porto",
        "--bbox=-8.68,41.10,-8.55,41.20",
        "--feed=none",
        "--format=json",
    )
    failed = cptg(*command)
    assert ("3 of the map's 4 pieces" in failed.err, "smaller" in failed.err) == (True, False)
    assert cptg(*command).json["places"] == 2
    assert len(services.queries("/interpreter")) == 5


def test_wikidata_adds_words_and_a_credited_picture(services, cptg, monkeypatch):
    claim = {"rank": "normal", "mainsnak": {"datavalue": {"value": "Old_mill.jpg"}}}
    entity = {
        "descriptions": {"en": {"language": "en", "value": "river museum"}},
        "sitelinks": {site: {} for site in ("enwiki", "ptwiki", "commonswiki", "enwikivoyage")},
        "claims": {"P18": [claim]},
    }
    about = {"Artist": {"value": "<a href='x'>A &amp; B</a>"}, "LicenseShortName": {"value": "CC0"}}
    page = {
        "title": "File:Old mill.jpg",
        "imageinfo": [{"thumburl": "http://x/m.jpg", "extmetadata": about}],
    }
    normalized = [{"from": "File:Old_mill.jpg", "to": "File:Old mill.jpg"}]
    services.answers |= {
        "/interpreter": [
            Answer(MAP.replace(b'<tag k="tourism"', b'<tag k="wikidata" v="Q7"/><tag k="tourism"'))
        ],
        "/items": [
            Answer(b"<html>", 429, (("Retry-After", 40),)),
            Answer(json.dumps({"entities": {"Q7": entity}}).encode()),
        ],
        "/files": [
            Answer(json.dumps({"query": {"normalized": normalized, "pages": {"1": page}}}).encode())
        ],
    }
    monkeypatch.setenv("CPTG_WIKIDATA_URL", f"{services.url}/items")
    monkeypatch.setenv("CPTG_COMMONS_URL", f"{services.url}/files")
    assert cptg("city", "fetch", "porto", BBOX, "--feed", "none").status == 0
    assert "--contact" in cptg("city", "wikidata", "porto").err
    assert cptg("city", "wikidata", "porto", "--contact", "me@example.org").status == 0
    museum = open_city("porto").places.iloc[0]
    assert (museum.description, museum.editions) == ("river museum", 2)
    assert (museum.picture, museum.picture_credit) == ("http://x/m.jpg", "A & B, CC0")
