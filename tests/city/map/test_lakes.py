import gzip
import json

import shapely

from cptg import build_city
from tests.city.maps import Map, point


def test_a_lake_that_reaches_beyond_the_box_does_not_flood_the_town(tmp_path):
    town = Map()
    # The town is a cape, with the lake on three sides and far beyond the box.
    cape = [(-400, -900), (-400, 0), (-300, 400), (300, 400), (400, 0), (400, -900)]
    shore = town.way([*cape, (9000, -9000), (9000, 9000), (-9000, 9000), (-9000, -9000), cape[0]])
    town.relation([(shore, "outer")], type="multipolygon", natural="water")
    town.way([(0, y) for y in range(-800, 400, 100)], highway="residential")
    for x in (-950, 950):
        town.node(x, x, tourism="viewpoint", name=f"Buoy {x}")
    (south, west), (north, east) = point(-1000, -1000), point(1000, 1000)
    city = build_city(
        "cape", osm=town.write(tmp_path / "a.osm"), bbox=(west, south, east, north), store=False
    )
    rings = [polygon[0] for polygon in json.loads(gzip.decompress(city.basemap))["water"]]
    water = shapely.MultiPolygon(
        [shapely.Polygon(list(zip(r[::2], r[1::2], strict=True))) for r in rings]
    )
    is_wet = [
        water.contains(shapely.Point(point(*at)[::-1])) for at in ((0, 0), (700, 0), (0, 700))
    ]
    assert is_wet == [False, True, True]
