"""Lists of places in GeoJSON, KML, KMZ and GPX."""

import pytest
import shapely

from cptg.errors import InputError
from cptg.sources.places import AmbiguousColumns, Layout, parse_places
from tests.sources.list_samples import (
    GEOJSON,
    GPX,
    HORSESHOE,
    KML,
    collection,
    feature,
    without_a_map,
    zipped,
)


def read(content, columns=""):
    data = content if isinstance(content, bytes) else content.encode()
    return without_a_map(parse_places("list", data, Layout.from_option(columns)))


def rows(places, *columns):
    return places.table[list(columns)].values.tolist()


@pytest.mark.parametrize(
    "content",
    [
        KML,
        "\n" + KML,
        KML.encode("utf-16"),
        KML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        zipped({"images/icon.png": b"\x89PNG", "../doc.kml": KML}),
    ],
    ids=["plain", "blank line", "utf-16", "latin-1", "kmz"],
)
def test_placemarks_are_places_and_lines_are_reported(content):
    places = read(content)
    assert rows(places, "name", "activity", "lat", "lon") == [
        ["<b>Café</b> & co", "cafe", 48.86, 2.33],
        ["Garden", "", 48.25, 2.25],
    ]
    assert [reject.item for reject in places.rejects] == ["placemark 3 (Walk)"]


def test_waypoints_and_named_route_points_are_places():
    places = read(GPX)
    assert rows(places, "name", "activity", "lat", "website") == [
        ["Louvre", "museum", 48.86, "https://louvre.example/"],
        ["Notre-Dame", "", 48.85, ""],
    ]
    assert "track" in places.rejects[0].reason


def test_geojson_properties_are_read_like_columns():
    places = read(GEOJSON)
    assert rows(places, "name", "activity", "lat", "interest")[0] == [
        "Louvre",
        "museum;art",
        48.86,
        0.8,
    ]
    assert [reject.item for reject in places.rejects] == [
        "feature 3 (Walk)",
        "feature 4 (Nowhere)",
        "feature 5 (Broken)",
    ]


def test_a_polygon_is_placed_inside_itself():
    park = read(GEOJSON).table.iloc[1]
    assert shapely.Polygon(HORSESHOE).contains(shapely.Point(park.lon, park.lat))


def test_both_layouts_of_google_takeout_load():
    old = {"Google Maps URL": "http://maps.example/?cid=1", "Title": "Louvre"}
    old["Location"] = {"Geo Coordinates": {"Latitude": "48.86", "Longitude": "2.33"}}
    location = {"address": "1 Rue de la Légion", "name": "Orsay"}
    places = read(
        collection(
            feature("Point", [0, 0], **old),
            feature("Point", [2.32, 48.85], google_maps_url="http://x/", location=location),
            feature("Point", [0, 0], google_maps_url="http://maps.example/?q=48.8,2.3"),
            feature("Point", [0, 0], google_maps_url="http://maps.example/?cid=2"),
        )
    )
    assert rows(places, "name", "lat", "lon") == [
        ["Louvre", 48.86, 2.33],
        ["Orsay", 48.85, 2.32],
        ["Pin 48.8, 2.3", 48.8, 2.3],
    ]
    assert "no position" in places.rejects[0].reason


def test_a_property_that_is_not_known_can_be_mapped():
    content = collection(feature("Point", [2.33, 48.86], lbl="Louvre"))
    with pytest.raises(AmbiguousColumns, match="columns='name=3"):
        read(content)
    assert rows(read(content, "name=lbl"), "name") == [["Louvre"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (KML[:400], "not valid XML"),
        (GEOJSON[:200], "not valid JSON"),
        ('{"error": "not found"}', "no GeoJSON features"),
        ("<kml/>", "no placemarks"),
        ("<html><body>404</body></html>", "web page"),
        (zipped({"doc.kml": KML})[:200], "cut short"),
        (zipped({"stops.txt": "a,b"}), "not a readable xlsx"),
    ],
    ids=range(7),
)
def test_a_cut_or_wrong_file_gets_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)
