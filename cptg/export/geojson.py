"""GeoJSON: a point for each visit and a line for each leg, with the fields of the plan's JSON."""

import json
from typing import Any

from cptg.city.model import City
from cptg.export.outline import Entry, outline, text
from cptg.tour.itinerary import Itinerary, Plan, Visit

POSITION_FIELDS = ("lat", "lon", "from", "to")


def write_geojson(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    collection = {
        "type": "FeatureCollection",
        "name": tour.title,
        "summary": tour.summary,
        "caveats": tour.caveats,
        "credits": tour.credits,
        "features": [_feature(entry) for entry in tour.entries],
    }
    return json.dumps(collection, ensure_ascii=False).encode() + b"\n"


def _feature(entry: Entry) -> dict[str, Any]:
    positions = [[round(point.lon, 6), round(point.lat, 6)] for point in entry.points]
    properties = {
        key: text(value) if isinstance(value, str) else value
        for key, value in entry.step.to_json().items()
        if key not in POSITION_FIELDS
    }
    properties |= {
        "name": text(entry.step.name) if isinstance(entry.step, Visit) else entry.title,
        "notes": "; ".join(entry.cautions),
    }
    properties |= {label.lower(): url for label, url in entry.links.items()}
    geometry: dict[str, Any]
    if entry.kind == "visit":
        geometry = {"type": "Point", "coordinates": positions[0]}
        properties |= {"number": entry.number, "marker-color": entry.color}
    else:
        geometry = {"type": "LineString", "coordinates": positions}
        properties |= {"time_label": entry.time_label, "stroke": entry.color}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
