"""Whose holidays a city keeps."""

import re
from typing import TYPE_CHECKING

import pandas as pd

from cptg.geo import Box, Point, meters_between
from cptg.hours.holidays import Region, country_of_zone, subdivisions_of

if TYPE_CHECKING:  # opening a city needs no reader of maps
    from cptg.sources.osm.map_tables import OsmMap


def middle_of(box: Box, places: pd.DataFrame) -> Point:
    """The most central place, since the middle itself may be open sea."""
    middle = Point((box.south + box.north) / 2, (box.west + box.east) / 2)
    if places.empty:
        return middle
    nearest = places.iloc[meters_between(*middle, places["lat"], places["lon"]).argmin()]
    return Point(float(nearest["lat"]), float(nearest["lon"]))


def zone_at(point: Point) -> str:
    import tzfpy  # its borders take a while to load, and planning needs none

    return tzfpy.get_tz(point.lon, point.lat) or "UTC"


def region_of(middle: Point, osm: "OsmMap | None" = None) -> Region:
    """The country by the map's addresses or else the time zone; the region by its boundaries."""
    country = _addressed_country(osm) if osm else ""
    country = country or country_of_zone(zone_at(middle))
    codes = set(osm.relations.tags.column("ISO3166-2")) if osm else set()
    named = {code.removeprefix(f"{country}-") for code in codes if code.startswith(f"{country}-")}
    # A map that reaches a border has the regions of both sides, and then neither is certain.
    known = named & set(subdivisions_of(country)) if named else named
    return Region(country, known.pop() if len(known) == 1 else "")


def _addressed_country(osm: "OsmMap") -> str:
    """Only where nearly all of many addresses agree: an embassy's is no guide."""
    codes = pd.concat(pd.Series(part.tags.column("addr:country")) for part in (osm.nodes, osm.ways))
    counts = codes[codes != ""].str.upper().value_counts()
    is_clear = counts.sum() >= 20 and counts.iloc[0] >= 0.95 * counts.sum()
    return counts.index[0] if is_clear and re.fullmatch("[A-Z]{2}", counts.index[0]) else ""
