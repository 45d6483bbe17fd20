"""Each export, read back by a reader that shares no code with its writer."""

import html
import io
import json
import re
from datetime import UTC, datetime
from html.parser import HTMLParser
from urllib.parse import parse_qs, urlsplit
from xml.dom import minidom

import gpxpy
import pandas as pd
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cptg.export.formats import FORMATS
from cptg.export.web_links import directions_link, safe_link
from tests.export.tours import CAVEAT, CREDIT, MUSEUM, NASTY, PARK, STOP, at, tour


def export(name, *arguments, **options):
    return FORMATS[name].write(*tour(*arguments, **options))


def ics_events(data):
    """RFC 5545 by hand, since the one library at hand is the writer."""
    assert all(len(line) <= 75 and b"\n" not in line for line in data.split(b"\r\n"))
    lines = data.decode().replace("\r\n ", "").split("\r\n")
    assert (lines[0], lines[-2]) == ("BEGIN:VCALENDAR", "END:VCALENDAR")
    events = []
    for name, _, value in (line.partition(":") for line in lines):
        if (name, value) == ("BEGIN", "VEVENT"):
            events.append({})
        elif events:
            if name in ("SUMMARY", "DESCRIPTION"):
                assert not re.search("[;,]", re.sub(r"\\.", "", value))
            events[-1][name] = re.sub(r"\\(.)", lambda m: "\n" if m[1] in "nN" else m[1], value)
    return events


def xml_texts(data, tag):
    nodes = minidom.parseString(data).getElementsByTagName(tag)
    return ["".join(child.data for child in node.childNodes) for node in nodes]


def spreadsheet(data):
    return pd.read_csv(io.BytesIO(data), keep_default_na=False, dtype=str)


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


ALL_TEXT = {
    "ics": lambda data: " ".join(" ".join(event.values()) for event in ics_events(data)),
    "gpx": lambda data: " ".join(xml_texts(data, "desc") + xml_texts(data, "name")),
    "kml": lambda data: html.unescape(" ".join(xml_texts(data, "description"))),
    "geojson": lambda data: " ".join(
        str(value)
        for part in [json.loads(data)]
        for value in [*part["caveats"], *part["credits"], *part["features"]]
    ),
    "csv": lambda data: " ".join(spreadsheet(data).to_numpy().ravel()),
    "html": lambda data: " ".join([Page(data).text, *Page(data).values("href")]),
}


@pytest.mark.parametrize("name", FORMATS)
def test_export_carries_credits_labels_and_directions(name):
    text = ALL_TEXT[name](export(name))
    for expected in (
        NASTY,
        CAVEAT,
        CREDIT,
        "(estimated)",
        "Hours assumed",
        "Tight connection",
    ):
        assert expected in text
    for leg in (step for step in tour()[2].steps if hasattr(step, "origin")):
        assert directions_link(leg) in text
    assert "javascript:" not in text


@settings(max_examples=12)
@given(st.text(st.characters(exclude_categories=())))
@example("a\0\x0b\r\nEND:VEVENT\x85\u2028\ud800\uffffb")
def test_any_name_leaves_every_export_readable(name):
    words = re.findall("[A-Za-z]+", name)
    for key, read in ALL_TEXT.items():
        text = read(export(key, name))
        assert all(word in text for word in words)
        assert not re.search("[\0-\x08\x0b-\x1f]", text)


def test_calendar_has_true_instants_across_a_clock_change():
    events = ics_events(export("ics"))
    spans = [
        [datetime.strptime(event[key], "%Y%m%dT%H%M%S%z") for key in ("DTSTART", "DTEND")]
        for event in events
    ]
    minutes = [(0, 5), (5, 50), (50, 70), (70, 100), (1900, 1960)]
    assert spans == [[at(minute).astimezone(UTC) for minute in span] for span in minutes]
    assert events[1]["SUMMARY"] == NASTY
    assert events[2]["SUMMARY"] == f"Tram {NASTY} to Park gate (estimated)"
    assert len({event["UID"] for event in events}) == 5


def test_gpx_has_a_waypoint_for_each_visit_and_a_track_for_each_leg():
    gpx = gpxpy.parse(export("gpx").decode())
    assert [(point.name, point.latitude, point.longitude) for point in gpx.waypoints] == [
        (f"Day 1, 1. {NASTY}", *MUSEUM),
        ("Day 1, 2. Park", *PARK),
        ("Day 2, 1. Castle", *STOP),
    ]
    assert gpx.waypoints[0].time == at(5).astimezone(UTC)
    assert [track.type for track in gpx.tracks] == ["walk", "walk", "ride"]
    assert [(p.latitude, p.longitude) for p in gpx.tracks[2].segments[0].points] == [STOP, PARK]


def test_kml_has_longitude_first_and_no_markup_from_names():
    data = export("kml")
    assert xml_texts(data, "name")[1:4:2] == ["Day 1", f"Day 1, 1. {NASTY}"]
    assert xml_texts(data, "coordinates")[3] == "-9.000000,45.003000 -9.010000,45.010000"
    assert {tag for tag, _ in Page("".join(xml_texts(data, "description")).encode()).tags} == {"br"}


def test_geojson_has_valid_shapes_and_the_steps_own_fields():
    data = export("geojson")
    shapes = shapely.from_geojson(data).geoms
    assert [shape.geom_type[0] for shape in shapes] == list("LPLLPP")
    assert (shapes[1].y, shapes[1].x) == MUSEUM
    visit = json.loads(data)["features"][1]["properties"]
    assert (visit["name"], visit["end"]) == (NASTY, "2026-10-25T02:20:00+01:00")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " \r=1"])
def test_spreadsheet_cells_never_begin_a_formula(name):
    table = spreadsheet(export("csv", name))
    assert table["name"][1] == table["activity"][1] == f"'{name.strip()}"
    assert table["lon"][1] == "-9"
    texts = table.drop(columns=["lon", "to_lon"]).to_numpy().ravel()
    assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in texts)


def test_page_needs_nothing_else_and_names_add_no_markup():
    page, plain = Page(export("html")), Page(export("html", "Plain"))
    assert [tag for tag, _ in page.tags] == [tag for tag, _ in plain.tags]
    assert [tag for tag, _ in page.tags if tag in ("script", "i")] == ["script"]  # its own
    assert page.values("src") == []
    assert all(re.match("https://|#day|data:,$", link) for link in page.values("href"))


def test_page_tells_waits_and_the_hours_of_that_day():
    text = Page(export("html")).text
    assert "Wait 8 min" in text
    assert "Hours: 08:00–17:00" in text


def test_page_has_a_map_for_each_day_cropped_to_the_tour():
    page = Page(export("html"))
    assert len(page.values("viewbox")) == 2
    assert {"water", "streets", "ride-line", "walk-line"} <= set(page.values("class"))
    assert "green" not in page.values("class")


def test_city_without_a_basemap_still_gets_its_tour_drawn():
    classes = Page(export("html", basemap=None)).values("class")
    assert (classes.count("marker"), classes.count("streets")) == (4, 0)


@pytest.mark.parametrize(
    "url",
    [
        "javascript:alert(1)",
        "data:text/html,x",
        "//x.org",
        "x.org",
        "http://",
        "http://[",
        "http://a\nb",
    ],
)
def test_only_web_addresses_become_links(url):
    assert safe_link(url) is None


def test_link_cannot_break_out_of_an_attribute_or_markdown():
    assert safe_link(' HTTPS://x.org/a%20b_(c)?q="<d>&e ') == (
        "https://x.org/a%20b_%28c%29?q=%22%3Cd%3E&e"
    )


def test_directions_name_both_ends_and_the_way_to_travel():
    query = parse_qs(urlsplit(directions_link(tour()[2].steps[3])).query)
    assert query["origin"] + query["destination"] == ["45.003000,-9.000000", "45.010000,-9.010000"]
    assert query["travelmode"] == ["transit"]
