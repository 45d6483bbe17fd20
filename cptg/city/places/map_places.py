"""The places worth visiting on a map."""

import re
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pandas as pd

from cptg.city.map.streets import wheelchair_access
from cptg.city.model import PLACE_COLUMNS, Streets
from cptg.city.places.arrival import Arrivals
from cptg.city.places.catalogue import Entry, load_entries
from cptg.city.places.interest import interests_of
from cptg.city.places.map_features import Feature, duplicate_groups, find_features, merged
from cptg.hours.syntax import mapped_hours
from cptg.sources.osm.map_tables import OsmMap
from cptg.sources.rejects import Reject

_PRIVATE = {"private", "no", "members", "military", "employees", "students", "residents"}
_GONE = ("disused", "abandoned", "closed", "demolished", "razed")
_OTHER_NAME_KEYS = ("name:en", "int_name", "alt_name", "official_name", "short_name", "loc_name")


class MapPlaces(NamedTuple):
    table: pd.DataFrame  # PLACE_COLUMNS, the most interesting first
    other_names: dict[str, list[str]]
    rejects: list[Reject]


def map_places(osm: OsmMap, streets: Streets | None) -> MapPlaces:
    entries = load_entries()
    features, left_out = _usable_features(osm, entries)
    offers = [_activities(feature, entries) for feature in features]
    interests = interests_of(features, [entries[names[0]] for names in offers])
    arrivals = Arrivals(osm, streets)

    rows, other_names = [], {}
    for feature, activities, interest in zip(features, offers, interests, strict=True):
        point = arrivals.at(feature)
        if osm.box and not osm.box.contains(*np.array(point)):
            left_out.append((feature, "outside the area"))
            continue
        place = {"id": feature.id, "activities": ";".join(activities), "interest": interest}
        rows.append(place | point._asdict() | _details(feature.tags))
        if names := _other_names(feature.tags):
            other_names[feature.id] = names

    table = pd.DataFrame(rows, columns=list(PLACE_COLUMNS)).astype(PLACE_COLUMNS)
    table = table.sort_values("interest", ascending=False, kind="stable", ignore_index=True)
    rejects = [Reject(osm.source, _described(feature), reason) for feature, reason in left_out]
    return MapPlaces(table, other_names, rejects)


def _usable_features(
    osm: OsmMap, entries: dict[str, Entry]
) -> tuple[list[Feature], list[tuple[Feature, str]]]:
    """One feature for each place, and the features left out, each with the reason."""
    left_out, in_use = [], []
    for feature in find_features(osm, entries):
        if not (reason := _why_not_open(feature.tags)):
            in_use.append(feature)
        elif feature.offers:
            left_out.append((feature, reason))
    usable = []
    businesses = {name for name, entry in entries.items() if entry.is_business}
    for group in duplicate_groups(in_use, businesses):
        feature = merged(group)
        if not feature.offers:
            continue
        left_out += [(other, "merged with its duplicate") for other in group[1:] if other.offers]
        name = _name(feature.tags)
        if not name:
            left_out.append((feature, "has no name"))
        elif not _activities(feature, entries):
            left_out.append((feature, "too small to visit"))
        else:
            feature.tags["name"] = name
            usable.append(feature)
    return usable, left_out


def _why_not_open(tags: dict[str, str]) -> str:
    if tags.get("access") in _PRIVATE and tags.get("foot") not in ("yes", "permissive"):
        return "private"
    is_gone = any(tags.get(key) == "yes" for key in _GONE) and "historic" not in tags
    if is_gone or tags.get("opening_hours", "").strip().lower() in ("closed", "off"):
        return "disused"
    return "under construction" if tags.get("building") == "construction" else ""


def _activities(feature: Feature, entries: dict[str, Entry]) -> list[str]:
    """What a place is visited for, the main thing first."""
    offered = [
        name
        for name, entry in entries.items()
        if name in feature.offers and not _is_too_small(feature, entry)
    ]

    def yields(name: str) -> bool:
        others = {other for other in offered if other != name}
        stronger = {other for other in others if feature.offers[other] >= feature.offers[name]}
        yields_to = entries[name].yields_to
        if "*" in yields_to:
            return any(f"!{other}" not in yields_to for other in stronger)
        return not others.isdisjoint(yields_to)

    kept = [name for name in offered if not yields(name)] or offered[:1]
    return sorted(kept, key=lambda name: -feature.offers[name])


def _is_too_small(feature: Feature, entry: Entry) -> bool:
    is_known = "wikipedia" in feature.tags or "tourism" in feature.tags
    return 0 < feature.square_meters < entry.least_square_meters and not is_known


def _name(tags: dict[str, str]) -> str:
    return " ".join((tags.get("name") or tags.get("name:en", "")).split())


def _other_names(tags: dict[str, str]) -> list[str]:
    names = (name.strip() for key in _OTHER_NAME_KEYS for name in tags.get(key, "").split(";"))
    return [name for name in dict.fromkeys(names) if name and name != tags["name"]]


def _described(feature: Feature) -> str:
    name = _name(feature.tags)
    return f"{feature.id} ({name})" if name else feature.id


def _details(tags: dict[str, str]) -> dict[str, Any]:
    hours = tags.get("opening_hours", "").strip()
    listed = mapped_hours(hours)
    website = tags.get("website") or tags.get("contact:website") or tags.get("url", "")
    return {
        "name": tags["name"],
        "opening_hours": listed,
        "hours_note": "" if listed else hours,
        "website": f"https://{website}" if website.startswith("www.") else website,
        "wikipedia": _wikipedia_address(tags.get("wikipedia", "")),
        "step_free": wheelchair_access(tags.get("wheelchair", "")),
    }


def _wikipedia_address(tag: str) -> str:
    if re.match(r"https?://[a-z.-]+\.wikipedia\.org/", tag):
        return tag
    match = re.fullmatch(r"([a-z]{2,3}(?:-[a-z]+)*):(?!//)\s*(.+)", tag)
    if not match:
        return ""
    return f"https://{match[1]}.wikipedia.org/wiki/{quote(match[2].replace(' ', '_'), safe='/#')}"
