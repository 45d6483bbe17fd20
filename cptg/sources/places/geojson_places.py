"""Places in JSON: GeoJSON, Google Takeout's saved places, Overpass's answers, and plain lists."""

from collections.abc import Iterator
from typing import Any

import shapely
from shapely.geometry import shape

from cptg.errors import InputError
from cptg.sources.places.derived import position_in_link
from cptg.sources.places.feature_table import Feature, feature_inside, table_of
from cptg.sources.places.headings import field_headed
from cptg.sources.tables.list_files import load_json
from cptg.sources.tables.text_tables import Table


def geojson_table(source: str, text: str) -> Table:
    return table_of(source, "feature", map(_feature, _members(source, load_json(source, text))))


def _members(source: str, document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    document = _lowercase(document)
    if isinstance(document.get("features"), list):
        return document["features"]
    if "geometry" in document:
        return [document]
    lists = [v for v in document.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    if "elements" in document and lists:  # the untagged ones are only corners of the others
        return [element for element in max(lists, key=len) if _lowercase(element).get("tags")]
    if len(lists) == 1:
        return lists[0]
    raise InputError(f"{source} is JSON but has no GeoJSON features. Export it as GeoJSON or CSV.")


def _feature(member: Any) -> Feature:
    if isinstance(member, dict) and not _lowercase(member).keys() & {"geometry", "properties"}:
        return _plain(member)
    member = _lowercase(member)
    properties = dict(_flattened(member.get("properties")))
    if isinstance(member.get("id"), str | int):
        properties.setdefault("id", str(member["id"]))
    geometry = _lowercase(member.get("geometry"))
    if any(name.lower().replace(" ", "_") == "google_maps_url" for name in properties):
        return _saved_place(geometry, properties)
    return _located(geometry, properties)


def _plain(member: dict[str, Any]) -> Feature:
    properties = dict(_flattened(member))
    if member.get("type") in ("node", "way", "relation"):
        properties |= {"id": f"{properties.pop('type')}/{member.get('id')}"}
    found = {name: field_headed(name) or ("", 0) for name in properties}
    best = {found[name][0]: properties[name] for name in sorted(found, key=lambda n: -found[n][1])}
    for name, value in member.items():
        field = (field_headed(name) or ("", 0))[0]
        if field in ("lat_lon", "lon_lat") and isinstance(value, list) and len(value) == 2:
            properties[name] = str(value)
    return Feature(best.get("lat", ""), best.get("lon", ""), properties)


def _located(geometry: dict[str, Any], properties: dict[str, str]) -> Feature:
    match geometry:
        case {"coordinates": [int() | float() | str() as lon, int() | float() | str() as lat, *_]}:
            return Feature(str(lat), str(lon), properties)
        case {"type": str()}:
            try:
                return feature_inside(shape(geometry), properties)
            except (shapely.errors.ShapelyError, *_SHAPE_FAULTS):
                return Feature("", "", properties, "its shape cannot be read")
    return Feature("", "", properties)


# shapely passes on whatever Python raises for coordinates of the wrong form.
_SHAPE_FAULTS = (ValueError, TypeError, LookupError, AttributeError, OverflowError)


def _saved_place(geometry: dict[str, Any], properties: dict[str, str]) -> Feature:
    """Takeout has had two layouts. Both write 0, 0 for a position that they do not give."""
    known = {name.lower().replace(" ", "_"): value for name, value in properties.items()}
    address = known.get("google_maps_url", "")
    names = (known.get(name) for name in ("title", "name", "business_name", "address"))
    kept = {"name": next(filter(None, names), ""), "website": address}
    if geometry.get("coordinates") not in (None, [0, 0]):
        return _located(geometry, kept)
    if pin := position_in_link(address):
        return Feature(*pin, kept | {"name": kept["name"] or f"Pin {', '.join(pin)}"})
    return Feature(known.get("latitude", ""), known.get("longitude", ""), kept)


def _flattened(properties: Any) -> Iterator[tuple[str, str]]:
    """Nested properties come first, so that one of the same name further out overrules them."""
    if not isinstance(properties, dict):
        return
    for value in properties.values():
        yield from _flattened(value)
    for name, value in properties.items():
        if isinstance(value, list):
            yield name, ";".join(part for part in value if isinstance(part, str))
        elif not isinstance(value, dict):
            yield name, "" if value is None else str(value)


def _lowercase(value: Any) -> dict[str, Any]:
    return {name.lower(): part for name, part in value.items()} if isinstance(value, dict) else {}
