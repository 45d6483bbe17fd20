"""The places worth visiting on a map."""

import re
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pandas as pd

from cptg.city.map.streets import wheelchair_access
from cptg.city.model import Streets, places_table, translations_table
from cptg.city.places import strolls
from cptg.city.places.about import about
from cptg.city.places.arrival import Arrivals
from cptg.city.places.catalogue import Entry, load_entries
from cptg.city.places.interest import LANGUAGE_KEY, interests_of, signs_of
from cptg.city.places.kinds import visiting, with_facade
from cptg.city.places.map_features import Feature, duplicate_groups, find_features, merged
from cptg.city.places.place_names import is_marked_closed
from cptg.city.places.surroundings import Surroundings, parts_and_wholes
from cptg.city.places.tag_rules import any_holds, parse_rule
from cptg.hours.syntax import mapped_hours
from cptg.sources.osm.map_tables import OsmMap
from cptg.sources.rejects import Reject

_PRIVATE = {"private", "no", "members", "military", "employees", "students", "residents"}
_GONE = ("disused", "abandoned", "closed", "demolished", "razed")
_OTHER_NAME_KEYS = ("name:en", "int_name", "alt_name", "official_name", "short_name", "loc_name")


_FINE_DINING = tuple(
    map(
        parse_rule,
        (
            "stars|award:michelin|michelin:stars|stars:michelin~^[1-5]",
            "cuisine~fine_dining|gourmet|gastronomi|haute",
            "description|note|award~michelin",
        ),
    )
)


class MapPlaces(NamedTuple):
    table: pd.DataFrame  # PLACE_COLUMNS, the most interesting first
    other_names: dict[str, list[str]]
    translations: pd.DataFrame  # TRANSLATION_COLUMNS
    rejects: list[Reject]


class Candidates(NamedTuple):
    """A map's places before they are ranked."""

    features: list[Feature]
    activities: list[list[str]]  # the main one first
    kinds: list[Entry]  # of that one
    signs: pd.DataFrame
    left_out: list[tuple[Feature, str]]


def map_places(osm: OsmMap, streets: Streets | None) -> MapPlaces:
    features, offers, kinds, signs, left_out = candidates_of(osm)
    interests = interests_of(features, kinds, signs) if features else []
    arrivals = Arrivals(osm, streets)

    for part, whole in parts_and_wholes(features) if features else ():
        # A palace that houses a greater museum is entered as that museum.
        is_wing = (
            features[part].tags.get("tourism") == "museum" and interests[part] < interests[whole]
        )
        features[whole].has_museum |= is_wing

    rows, other_names, translations = [], {}, []
    for feature, offered, interest in zip(features, offers, interests, strict=True):
        activities = with_facade(offered, interest)
        point = arrivals.at(feature)
        if osm.box and not osm.box.contains(*np.array(point)):
            left_out.append((feature, "outside the area"))
            continue
        place = {"id": feature.id, "activities": ";".join(activities), "interest": interest}
        place |= point._asdict() | _details(feature.tags)
        rows.append(place | _how_to_visit(feature, activities, interest))
        if names := _other_names(feature.tags):
            other_names[feature.id] = names
        translations += [
            (feature.id, key.removeprefix("name:").lower(), " ".join(name.split()))
            for key, name in feature.tags.items()
            if LANGUAGE_KEY.fullmatch(key) and name.strip()
        ]

    table = places_table(pd.DataFrame(rows))
    table = table.sort_values("interest", ascending=False, kind="stable", ignore_index=True)
    rejects = [Reject(osm.source, _described(feature), reason) for feature, reason in left_out]
    return MapPlaces(table, other_names, translations_table(translations), rejects)


def candidates_of(osm: OsmMap) -> Candidates:
    entries, around = load_entries(), Surroundings(osm)
    found = find_features(osm, entries)
    if strolls.ACTIVITY in entries:
        found += strolls.stroll_features(osm, around, found)
    features, left_out = _usable_features(found, entries)
    if not features:
        return Candidates([], [], [], pd.DataFrame(), left_out)
    offers = [_activities(feature, entries) for feature in features]
    kinds = [entries[names[0]] for names in offers]
    return Candidates(features, offers, kinds, signs_of(features, kinds, around), left_out)


def _usable_features(
    found: list[Feature], entries: dict[str, Entry]
) -> tuple[list[Feature], list[tuple[Feature, str]]]:
    """One feature for each place, and the features left out, each with the reason."""
    left_out, in_use = [], []
    for feature in found:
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
    if any(key.startswith("closed:") for key in tags) or is_marked_closed(tags.get("name", "")):
        return "closed"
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
    # A restaurant that people come to see is ranked as a sight.
    return sorted(kept, key=lambda name: (entries[name].is_business, -feature.offers[name]))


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
        "wikidata": tags.get("wikidata", ""),
        "step_free": wheelchair_access(tags.get("wheelchair", "")),
    }


def _how_to_visit(feature: Feature, activities: list[str], interest: float) -> dict[str, Any]:
    visit = visiting(feature, activities, interest)
    return {
        "about": about(visit.label, feature.tags),
        "stay_minutes": visit.stay_minutes,
        "outdoors": ";".join(visit.outdoors),
        "outdoor_minutes": visit.outdoor_minutes,
        "is_stroll": visit.is_stroll,
        "is_upscale": feature.tags.get("amenity") == "restaurant"
        and any_holds(_FINE_DINING, feature.tags),
    }


def _wikipedia_address(tag: str) -> str:
    if re.match(r"https?://[a-z.-]+\.wikipedia\.org/", tag):
        return tag
    match = re.fullmatch(r"([a-z]{2,3}(?:-[a-z]+)*):(?!//)\s*(.+)", tag)
    if not match:
        return ""
    return f"https://{match[1]}.wikipedia.org/wiki/{quote(match[2].replace(' ', '_'), safe='/#')}"
