"""GPX 1.1: a waypoint for each visit and a track for each leg."""

from datetime import UTC
from xml.etree.ElementTree import Element, SubElement

from cptg.city.model import City
from cptg.export.markup import add, document, fill
from cptg.export.outline import Entry, Outline, outline
from cptg.geo import Point
from cptg.tour.itinerary import Itinerary, Plan


def write_gpx(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    root = Element("gpx", version="1.1", creator="cptg", xmlns="http://www.topografix.com/GPX/1/1")
    add(root, "metadata", name=tour.title, desc="\n".join([tour.summary, *tour.small_print]))
    # The schema fixes the order of elements: all waypoints come before the tracks.
    for visit in (entry for entry in tour.entries if entry.kind == "visit"):
        waypoint = _point(root, "wpt", visit.points[0])
        fill(waypoint, time=f"{visit.step.start.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}")
        _describe(waypoint, tour, visit)
    for leg in (entry for entry in tour.entries if entry.kind != "visit"):
        track = add(root, "trk")
        _describe(track, tour, leg)
        segment = add(track, "trkseg")
        for point in leg.points:
            _point(segment, "trkpt", point)
    return document(root)


def _point(parent: Element, tag: str, point: Point) -> Element:
    return SubElement(parent, tag, lat=f"{point.lat:.6f}", lon=f"{point.lon:.6f}")


def _describe(element: Element, tour: Outline, entry: Entry) -> None:
    fill(element, name=tour.map_name(entry), desc="\n".join(entry.details))
    for label, url in entry.links.items():
        add(element, "link", text=label).set("href", url)
    fill(element, type=entry.activity or entry.kind)
