"""How much a place is worth a traveller's time, from 0 to 1, judged by its map tags."""

import math
import re
from collections import Counter

import numpy as np
import shapely

from cptg.city.places.catalogue import Entry
from cptg.city.places.map_features import Feature, in_meters

# What each sign of renown adds, at most. Any one of a group's keys counts.
_SIGNS = {
    ("wikipedia",): 0.14,
    ("wikidata", "wikipedia"): 0.08,
    ("heritage", "heritage:operator", "listed_status"): 0.06,
    ("historic",): 0.03,
    ("wikimedia_commons", "image"): 0.02,
    ("opening_hours",): 0.02,
    ("website", "contact:website", "url"): 0.02,
}
_ATTRACTION = 0.1
_WORLD_HERITAGE = 0.1
_OLD_WIKIDATA_ITEM = 0.14
_LANGUAGES = 0.18
_SIZE = 0.12
_KNEE = 0.7
_NEIGHBOUR_METERS = 40
# For somewhere to eat or drink, which few encyclopedias cover, a well-kept entry is the best sign.
_CARE_SIGNS = ("cuisine", "outdoor_seating", "phone", "wheelchair", "diet:vegetarian", "start_date")
_CARE = 0.01
_LOCAL_CUISINE = 0.04
_CHAIN_BRANCHES = 3
_CHAIN_FACTOR = 0.3
_FAST_CUISINES = {"burger", "kebab", "sandwich", "chicken", "hot_dog", "donut", "bubble_tea"}
_LANGUAGE_KEY = re.compile(r"name:[a-z]{2,3}(-[A-Za-z]+)?")


def interests_of(features: list[Feature], kinds: list[Entry]) -> list[float]:
    """The interest of each place, given the entry of its main activity."""
    if not features:
        return []
    # In a bilingual city two translated names prove nothing.
    local_languages = float(np.median([_language_count(feature.tags) for feature in features]))
    places = list(zip(features, kinds, strict=True))
    branches = Counter(feature.key for feature, kind in places if kind.is_business)
    totals = np.zeros(len(places))
    for index, (feature, kind) in enumerate(places):
        total = feature.offers[kind.activity.id] + _renown(feature, local_languages)
        is_chain = branches[feature.key] >= _CHAIN_BRANCHES
        totals[index] = _of_business(total, feature.tags, is_chain) if kind.is_business else total
    interests = _below_one(totals.clip(min=0))
    shares = np.array([kind.share_of_neighbour for kind in kinds])
    leads = _best_neighbours(features, np.where(shares, 0, interests), shares > 0) - interests
    gains = (shares * leads).clip(0, 2 * interests)  # a bare corner stays below the main square
    return (interests + gains).round(3).tolist()


def _best_neighbours(features: list[Feature], worth: np.ndarray, asks: np.ndarray) -> np.ndarray:
    """The worth of the best place beside each that asks: a square is its palace or cathedral."""
    shapes, rows = in_meters(features), np.flatnonzero(asks)
    asker, neighbour = shapely.STRtree(shapes).query(shapes[rows], "dwithin", _NEIGHBOUR_METERS)
    best = np.zeros(len(features))
    np.maximum.at(best, rows[asker], worth[neighbour])
    return best


def _renown(feature: Feature, local_languages: float) -> float:
    tags = feature.tags
    signs = sum(worth for keys, worth in _SIGNS.items() if not tags.keys().isdisjoint(keys))
    return (
        signs
        + _ATTRACTION * (tags.get("tourism") == "attraction")
        + _WORLD_HERITAGE * (tags.get("heritage") == "1")
        + _OLD_WIKIDATA_ITEM * _wikidata_age(tags.get("wikidata", ""))
        + _LANGUAGES * _on_log_scale(1 + _language_count(tags) - local_languages, 1, 12)
        + _SIZE * _size(tags, feature.square_meters)
    )


def _below_one(totals: np.ndarray) -> np.ndarray:
    """Ever flatter above the knee, so that the most famous places never tie at 1."""
    return totals.clip(max=_KNEE) + (1 - _KNEE) * np.tanh(
        (totals - _KNEE).clip(min=0) / (1 - _KNEE)
    )


def _of_business(interest: float, tags: dict[str, str], is_chain: bool) -> float:
    """The interest of a café, restaurant or bar. A chain's fame is not that of its branch."""
    cuisines = set(tags.get("cuisine", "").split(";"))
    care = _CARE * sum(tags.get(key, "no") != "no" for key in _CARE_SIGNS)
    # Even a famous restaurant should not draw the day away from the sights.
    interest = min(interest, 0.13 + interest / 3) + care
    interest += _LOCAL_CUISINE * bool(cuisines & {"regional", "local"})
    is_plain = is_chain or "brand:wikidata" in tags or "brand" in tags or cuisines <= _FAST_CUISINES
    return interest * _CHAIN_FACTOR if is_plain else interest


def _language_count(tags: dict[str, str]) -> int:
    return sum(key.startswith("name:") and bool(_LANGUAGE_KEY.fullmatch(key)) for key in tags)


def _wikidata_age(item: str) -> float:
    """Wikidata began with what many Wikipedias cover, so a low number is a sign of fame."""
    match = re.fullmatch(r"Q([0-9]{1,12})", item)
    return 1 - _on_log_scale(int(match[1]), 300_000, 20_000_000) if match else 0


def _size(tags: dict[str, str], square_meters: float) -> float:
    low, high = (200, 5000) if "building" in tags else (2000, 50_000)
    return _on_log_scale(square_meters, low, high)


def _on_log_scale(value: float, low: float, high: float) -> float:
    """0 at `low` or less, 1 at `high` or more."""
    return math.log(min(max(value, low), high) / low) / math.log(high / low)
