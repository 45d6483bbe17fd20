"""KML 2.2: a folder for each day, with a point for each visit and a line for each leg."""

from html import escape
from itertools import groupby
from xml.etree.ElementTree import Element

from cptg.city.model import City
from cptg.export.markup import add, document
from cptg.export.outline import Entry, outline
from cptg.tour.itinerary import Itinerary, Plan


def write_kml(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    description = _description([tour.summary, *tour.small_print])
    body = add(root, "Document", name=tour.title, description=description)
    for color in sorted({entry.color for entry in tour.entries}):
        _style(body, color)
    for day, entries in groupby(tour.entries, lambda entry: entry.step.day):
        folder = add(body, "Folder", name=f"Day {day}") if tour.has_several_days else body
        for entry in entries:
            _placemark(folder, tour.map_name(entry), entry)
    return document(root)


def _description(lines: list[str]) -> str:
    """Viewers read a description as HTML, so it is escaped once more than the XML needs."""
    return "<br>".join(escape(line, quote=False) for line in lines)


def _style(body: Element, color: str) -> None:
    alpha_blue_green_red = f"ff{color[5:7]}{color[3:5]}{color[1:3]}"
    style = add(body, "Style")
    style.set("id", f"color-{color[1:]}")
    add(style, "IconStyle", color=alpha_blue_green_red)
    add(style, "LineStyle", color=alpha_blue_green_red, width="4")


def _placemark(folder: Element, name: str, entry: Entry) -> None:
    placemark = add(folder, "Placemark", name=name, description=_description(entry.details))
    add(placemark, "styleUrl").text = f"#color-{entry.color[1:]}"
    coordinates = " ".join(f"{point.lon:.6f},{point.lat:.6f}" for point in entry.points)
    if entry.kind == "visit":
        add(placemark, "Point", coordinates=coordinates)
    else:
        add(placemark, "LineString", tessellate="1", coordinates=coordinates)
