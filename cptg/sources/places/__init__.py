"""The user's own places, from CSV, TSV, xlsx, GeoJSON, KML, KMZ or GPX."""

from cptg.sources.places.columns import AmbiguousColumns, Layout, Preview
from cptg.sources.places.headings import FIELDS
from cptg.sources.places.place_list import PlaceList, parse_places, read_place_lists, read_places

__all__ = [
    "FIELDS",
    "AmbiguousColumns",
    "Layout",
    "PlaceList",
    "Preview",
    "parse_places",
    "read_place_lists",
    "read_places",
]
