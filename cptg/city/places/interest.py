"""How much a place is worth a traveller's time, from 0 to 1, judged by its map tags."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import shapely

from cptg.city.places.catalogue import Entry
from cptg.city.places.kinds import on_log_scale
from cptg.city.places.map_features import Feature, in_meters
from cptg.city.places.surroundings import Surroundings, nearness_to_the_best, parts_and_wholes

# What each sign adds at most. `python -m benchmarks.ranking` varies them, leaving out one city.
WEIGHTS = {
    "kind": 0.8,
    "article": 0.1,
    "item": 0.08,
    "old_item": 0.14,
    "languages": 0.18,
    "size": 0.14,
    "great_museum": 0.12,
    "attraction": 0.12,
    "world_heritage": 0.08,
    "heritage": 0.02,
    "historic": 0.01,
    "picture": 0.02,
    "hours": 0.03,
    "website": 0.02,
    "ticket": 0.04,
    "tags": 0.05,
    "visitors": 0.06,
    "centre": 0.12,
    "contents": 0.08,
    "namesakes": 0.06,
    "minority_faith": -0.2,
    "small_memorial": -0.12,
    "workplace": -0.12,
}
# Any one of a sign's keys counts.
_SIGN_KEYS = {
    "article": ("wikipedia",),
    "item": ("wikidata", "wikipedia"),
    "heritage": ("heritage", "heritage:operator", "listed_status"),
    "historic": ("historic",),
    "picture": ("wikimedia_commons", "image"),
    "hours": ("opening_hours",),
    "website": ("website", "contact:website", "url"),
}
_PART_OF_A_WHOLE = 0.5  # what a wing or a statue keeps, within a greater sight; or a twin
_BEST_OF_ITS_KIND = 0.15  # a share more: a guide names the best beach before the fifth museum
_MAJORITY = 1.5  # times as many places of worship as the next denomination has
_NATIONAL = re.compile(r"(?i)na[tcz]ional|nasjonal|narod|nemzeti|kansallis|rijks|национал")
_WORKPLACES = {"university", "college", "bank", "courthouse", "theatre", "concert_hall"}
_KNEE = 0.7
_NEIGHBOUR_METERS = 40
# For somewhere to eat or drink, which few encyclopedias cover, a well-kept entry is the best sign.
_CARE_SIGNS = ("cuisine", "outdoor_seating", "phone", "wheelchair", "diet:vegetarian", "start_date")
_CARE = 0.01
_LOCAL_CUISINE = 0.04
_CHAIN_BRANCHES = 3
_CHAIN_FACTOR = 0.3
_FAST_CUISINES = {"burger", "kebab", "sandwich", "chicken", "hot_dog", "donut", "bubble_tea"}
LANGUAGE_KEY = re.compile(r"name:[a-z]{2,3}(-[A-Za-z]+)?")


def signs_of(features: list[Feature], kinds: list[Entry], around: Surroundings) -> pd.DataFrame:
    """A column for each of `WEIGHTS`, given the entry of each place's main activity."""
    # In a bilingual city two translated names prove nothing.
    local_languages = float(np.median([_language_count(feature.tags) for feature in features]))
    faith = _usual_denomination(features)
    rows = [
        _own_signs(feature, local_languages, faith) | {"kind": feature.offers[kind.activity.id]}
        for feature, kind in zip(features, kinds, strict=True)
    ]
    visitors = np.log1p(around.visitors_places(features))
    signs = pd.DataFrame(rows, dtype=float).assign(
        visitors=visitors / max(visitors.max(), 1),
        contents=[on_log_scale(1 + count, 1, 10) for count in around.contents(features)],
        namesakes=[on_log_scale(1 + count, 1, 8) for count in around.namesakes(features)],
    )
    renown = signs.to_numpy() @ np.array([WEIGHTS[name] for name in signs])
    is_sight = np.array([not kind.is_business for kind in kinds])
    return signs.assign(centre=nearness_to_the_best(features, renown * is_sight))


def interests_of(
    features: list[Feature],
    kinds: list[Entry],
    signs: pd.DataFrame,
    weights: dict[str, float] = WEIGHTS,
) -> list[float]:
    totals = signs[list(weights)].to_numpy() @ np.array(list(weights.values()))
    places = list(zip(features, kinds, strict=True))
    branches = Counter(feature.key for feature, kind in places if kind.is_business)
    for index, (feature, kind) in enumerate(places):
        if kind.is_business:
            is_chain = branches[feature.key] >= _CHAIN_BRANCHES
            totals[index] = _of_business(totals[index], feature.tags, is_chain)
    alone = totals.copy()
    for part, whole in parts_and_wholes(features):
        if alone[part] < alone[whole] and not kinds[part].is_business:
            totals[part] = _PART_OF_A_WHOLE * alone[part]
    items = pd.Series([feature.tags.get("wikidata") for feature in features])
    totals[pd.Series(alone).groupby(items).rank(method="first", ascending=False) > 1] *= (
        _PART_OF_A_WHOLE
    )
    by_activity = pd.Series(totals).groupby([kind.activity.id for kind in kinds])
    is_sight = np.array([kind.activity.is_default and not kind.is_business for kind in kinds])
    totals += _BEST_OF_ITS_KIND * is_sight * totals / by_activity.rank(ascending=False).to_numpy()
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


def _own_signs(feature: Feature, local_languages: float, faith: str) -> dict[str, float]:
    tags = feature.tags
    denomination = _denomination(tags)
    is_memorial = "memorial" in tags or "artwork_type" in tags or tags.get("historic") == "memorial"
    is_attraction = tags.get("tourism") == "attraction"
    return {name: not tags.keys().isdisjoint(keys) for name, keys in _SIGN_KEYS.items()} | {
        "old_item": _wikidata_age(tags.get("wikidata", "")),
        "languages": on_log_scale(1 + _language_count(tags) - local_languages, 1, 12),
        "size": _size(tags, feature.square_meters),
        "great_museum": _greatness(feature) * (tags.get("tourism") == "museum"),
        "attraction": is_attraction,
        "world_heritage": tags.get("heritage") == "1",
        "ticket": tags.get("fee", "no") != "no",
        "tags": on_log_scale(sum(not key.startswith(("name", "addr")) for key in tags), 4, 25),
        "minority_faith": bool(faith and denomination and denomination != faith)
        and not is_attraction,
        "small_memorial": (is_memorial or tags.get("amenity") == "fountain")
        and feature.square_meters < 100,
        "workplace": not is_attraction
        and ("office" in tags or "shop" in tags or tags.get("amenity") in _WORKPLACES),
    }


def _greatness(museum: Feature) -> float:
    """Half for being a country's own, and half for being vast."""
    is_national = _NATIONAL.search(f"{museum.key} {museum.tags.get('name:en', '')}")
    return (bool(is_national) + on_log_scale(museum.square_meters, 3000, 15_000)) / 2


def _denomination(tags: dict[str, str]) -> str:
    """Its family: the last word of `roman_catholic` or `russian_orthodox`."""
    family = tags.get("denomination", "").lower().rpartition("_")[2]
    return "protestant" if family in ("lutheran", "evangelical", "reformed") else family


def _usual_denomination(features: list[Feature]) -> str:
    """That of the most places of worship, if it is clearly ahead. Its great church is theirs."""
    counts = Counter(filter(None, (_denomination(feature.tags) for feature in features)))
    (usual, most), (_, next_most) = [*counts.most_common(2), ("", 0), ("", 0)][:2]
    return usual if most >= _MAJORITY * next_most else ""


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
    return sum(key.startswith("name:") and bool(LANGUAGE_KEY.fullmatch(key)) for key in tags)


def _wikidata_age(item: str) -> float:
    """Wikidata began with what many Wikipedias cover, so a low number is a sign of fame."""
    match = re.fullmatch(r"Q([0-9]{1,12})", item)
    return 1 - on_log_scale(int(match[1]), 300_000, 20_000_000) if match else 0


def _size(tags: dict[str, str], square_meters: float) -> float:
    low, high = (200, 5000) if "building" in tags else (2000, 50_000)
    return on_log_scale(square_meters, low, high)
