"""Maps in the browser: mounting one, and what every map is told about its city."""

import pandas as pd

from cptg.city.model import City
from cptg.geo import Box, Point
from cptg.ui import server, warmup
from cptg.ui.components import Json, mount

MOST_DOTS = 20_000
WHOLE_WORLD = Box(-170, -55, 170, 70)


def overview_map(
    city: City | None, points: pd.DataFrame, box: Box | None = None, key: str = "overview"
) -> None:
    """Points (lat, lon, name, color as "#rrggbb") on a city's basemap, and a box's outline."""
    shown = points.iloc[:: len(points) // MOST_DOTS + 1].itertuples()
    dots = [
        {"point": lon_lat(Point(row.lat, row.lon)), "name": row.name, "color": row.color}
        for row in shown
    ]
    bounds = box or bounds_of([dot["point"] for dot in dots]) or (city.box if city else WHOLE_WORLD)
    mount("overview", map_scene(city, bounds, dots) | {"outline": box}, key)


def map_scene(city: City | None, bounds: Box, dots: list[Json]) -> Json:
    return {
        "area": city.fingerprint if city else str(bounds),
        "basemap": city and server.basemap_url(city),
        "hasOsm": bool(city and city.basemap and not city.illustrative),
        "onlineStyle": warmup.online_style(),
        "bounds": bounds,
        "dots": dots,
    }


def lon_lat(point: Point) -> tuple[float, float]:
    return round(float(point.lon), 5), round(float(point.lat), 5)


def bounds_of(positions: list[tuple[float, float]]) -> Box | None:
    if not positions:
        return None
    lons, lats = zip(*positions, strict=True)
    return Box(min(lons), min(lats), max(lons), max(lats))
