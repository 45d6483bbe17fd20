"""The placemarks of KML and the waypoints of GPX."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

import shapely

from cptg.errors import InputError
from cptg.sources.places.feature_table import NOT_A_PLACE, Feature, feature_inside, table_of
from cptg.sources.tables.cells import parse_number
from cptg.sources.tables.list_files import check_xml_size, local_name, xml_elements, xml_within
from cptg.sources.tables.text_tables import Table


def markup_table(source: str, documents: list[str]) -> Table:
    root = re.search(r"<(?:\w+:)?(kml|gpx|Document|Folder|Placemark)[\s>/]", documents[0])
    if not root:
        raise InputError(
            f"{source} is a web page or other markup, not KML or GPX. Download the file itself."
        )
    check_xml_size(source, documents)
    if root[1] == "gpx":
        return table_of(source, "waypoint", _waypoints(source, documents[0]))
    return table_of(source, "placemark", _placemarks(source, documents))


def _placemarks(source: str, documents: Iterable[str]) -> Iterator[Feature]:
    for document in documents:
        layers: dict[Element, str] = {}
        for placemark, around in xml_within(source, document, "placemark", "name"):
            if local_name(placemark) == "name":
                if around and local_name(around[-1]) == "folder":
                    layers[around[-1]] = (placemark.text or "").strip()
                continue
            properties = {"name": _child_text(placemark, "name")}
            more = {name: _child_text(placemark, name) for name in ("address", "description")}
            more["layer"] = next((layers[part] for part in around[::-1] if part in layers), "")
            for data in _descendants(placemark, "data", "simpledata"):
                value = _child_text(data, "value") or (data.text or "").strip()
                name = data.get("name", "")
                properties[name] = properties.get(name) or value
            yield _located(placemark, {n: text for n, text in more.items() if text} | properties)


def _located(placemark: Element, properties: dict[str, str]) -> Feature:
    for point in _descendants(placemark, "point"):
        lon, lat, *_ = [*_child_text(point, "coordinates").split(","), ""]
        return Feature(lat, lon, properties)
    if rings := [_ring(part) for part in _descendants(placemark, "outerboundaryis")]:
        areas = [shapely.Polygon(ring) for ring in rings if len(ring) > 3]
        return feature_inside(shapely.MultiPolygon(areas), properties)
    is_line = bool(_descendants(placemark, "linestring", "track"))
    return Feature("", "", properties, NOT_A_PLACE if is_line else "")


def _ring(boundary: Element) -> list[tuple[float, float]]:
    corners = []
    for corner in re.sub(r",\s+", ",", "".join(boundary.itertext())).split():
        lon, lat, *_ = [*map(parse_number, corner.split(",")), None]
        if lon is not None and lat is not None:
            corners.append((lon, lat))
    return corners


def _waypoints(source: str, document: str) -> Iterator[Feature]:
    """Waypoints, and those points of a route that have names. Tracks are only counted."""
    for point in xml_elements(source, document, "wpt", "rtept", "trk"):
        properties = {name: _child_text(point, name) for name in ("name", "type")}
        links = [link.get("href", "") for link in _descendants(point, "link")]
        properties["website"] = links[0] if links else _child_text(point, "url")
        if local_name(point) == "trk":
            yield Feature("", "", properties, NOT_A_PLACE)
        elif local_name(point) == "wpt" or properties["name"]:
            yield Feature(point.get("lat", ""), point.get("lon", ""), properties)


def _descendants(element: Element, *names: str) -> list[Element]:
    return [part for part in element.iter() if local_name(part) in names]


def _child_text(element: Element, name: str) -> str:
    texts = ("".join(child.itertext()) for child in element if local_name(child) == name)
    return next(texts, "").strip()
