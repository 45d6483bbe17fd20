import gzip
import json

import pytest
import shapely

from cptg.city.build import Sources, assemble_city
from cptg.city.map import basemap
from tests.city.maps import point, rectangle, village


@pytest.fixture
def basemap_of(tmp_path):
    def draw(town):
        town.way([(0, 0), (0, -1000), (2000, -1000)], highway="path")
        city = assemble_city("a", Sources(town.write(tmp_path / "a.osm")))
        return json.loads(gzip.decompress(city.basemap))

    return draw


def covers(polygons, east, north):
    shapes = [
        [list(zip(ring[::2], ring[1::2], strict=True)) for ring in rings] for rings in polygons
    ]
    where = shapely.Point(point(east, north)[::-1])
    return any(shapely.Polygon(rings[0], rings[1:]).contains(where) for rings in shapes)


def test_layers_hold_flat_coordinates_and_labels(basemap_of):
    layers = basemap_of(village())
    assert covers(layers["green"], 1850, 50)
    assert covers(layers["buildings"], 410, 20)
    assert layers["streets"] == [[9, 45, round(point(2000, 0).lon, 5), 45]]
    assert [text for _, _, text in layers["labels"]] == ["Millbrook"]
    assert layers["sea"] == layers["water"] == layers["sand"] == layers["rail"] == []


@pytest.mark.parametrize(
    "coasts",
    [
        [[(-500, -300), (2500, -300)]],
        [[(50, -300), (1000, -300)], [(1000, -300), (1950, -300)]],
        [[(-500, -300), (900, -300)], [(1000, -300), (2500, -300)]],
    ],
    ids=["crossing", "cut short", "with a gap"],
)
def test_sea_lies_right_of_the_coast_and_around_islands(basemap_of, coasts):
    town = village()
    for coast in [*coasts, rectangle(500, -800, 200, 200)]:
        town.way(coast, natural="coastline")
    sea = basemap_of(town)["sea"]
    assert covers(sea, 1000, -500)
    assert covers(sea, 1000, -1500)
    assert not covers(sea, 1000, -100)
    assert not covers(sea, 600, -700)


def test_crowded_layer_keeps_what_is_near_the_places(basemap_of, monkeypatch):
    monkeypatch.setitem(basemap._MOST_WAYS, "buildings", 1)
    town = village()
    town.way(rectangle(1000, -900, 20, 20), building="yes")
    buildings = basemap_of(town)["buildings"]
    assert len(buildings) == 1
    assert covers(buildings, 410, 20)
