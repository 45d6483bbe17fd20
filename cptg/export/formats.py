"""The formats that an itinerary can be written in. Their libraries are slow to import."""

from collections.abc import Callable
from typing import NamedTuple

from cptg.city.model import City
from cptg.export.csv import write_csv
from cptg.export.geojson import write_geojson
from cptg.export.gpx import write_gpx
from cptg.export.html import write_html
from cptg.export.ics import write_ics
from cptg.export.kml import write_kml
from cptg.tour.itinerary import Itinerary, Plan


class Format(NamedTuple):
    label: str
    suffix: str
    mime: str
    write: Callable[[City, Plan, Itinerary], bytes]


FORMATS = {
    "html": Format("Page to print or read offline", ".html", "text/html", write_html),
    "ics": Format("Calendar (ICS)", ".ics", "text/calendar", write_ics),
    "gpx": Format("GPX for OsmAnd", ".gpx", "application/gpx+xml", write_gpx),
    "kml": Format(
        "KML for Organic Maps", ".kml", "application/vnd.google-earth.kml+xml", write_kml
    ),
    "geojson": Format("GeoJSON", ".geojson", "application/geo+json", write_geojson),
    "csv": Format("Spreadsheet (CSV)", ".csv", "text/csv", write_csv),
}
