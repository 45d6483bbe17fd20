"""How much a place is worth a traveller's time, from 0 to 1, judged by its map tags."""

import math
import re

# What each sign of renown adds, at most. Any one of a group's keys counts.
_SIGNS = {
    ("wikipedia",): 0.12,
    ("wikidata", "wikipedia"): 0.12,
    ("heritage", "heritage:operator", "listed_status", "historic"): 0.06,
    ("wikimedia_commons", "image"): 0.02,
    ("opening_hours",): 0.03,
    ("website", "contact:website", "url"): 0.03,
}
_ATTRACTION = 0.14
_WORLD_HERITAGE = 0.1
_OLD_WIKIDATA_ITEM = 0.1
_LANGUAGES = 0.2
_SIZE = 0.08
# For somewhere to eat or drink, which few encyclopedias cover, a well-kept entry is the best sign.
_CARE_SIGNS = ("cuisine", "outdoor_seating", "phone", "wheelchair", "diet:vegetarian", "start_date")
_CARE = 0.015
_LOCAL_CUISINE = 0.04
_CHAIN_FACTOR = 0.3
_FAST_CUISINES = {"burger", "kebab", "sandwich", "chicken", "hot_dog", "donut", "bubble_tea"}
_LANGUAGE_KEY = re.compile(r"name:[a-z]{2,3}(-[A-Za-z]+)?")


def interest_of(
    tags: dict[str, str], kind_interest: float, square_meters: float, local_languages: float
) -> float:
    """The interest of being that kind of place, plus that of each sign of renown.

    `local_languages` is how many translated names are usual here: in a bilingual city two
    prove nothing.
    """
    signs = sum(worth for keys, worth in _SIGNS.items() if not tags.keys().isdisjoint(keys))
    total = (
        kind_interest
        + signs
        + _ATTRACTION * (tags.get("tourism") == "attraction")
        + _WORLD_HERITAGE * (tags.get("heritage") == "1")
        + _OLD_WIKIDATA_ITEM * _wikidata_age(tags.get("wikidata", ""))
        + _LANGUAGES * _on_log_scale(1 + language_count(tags) - local_languages, 1, 12)
        + _SIZE * _size(tags, square_meters)
    )
    # Straight up to a half, then ever flatter: the most famous places never tie at 1.
    return total if total < 0.5 else 0.5 + math.tanh(2 * total - 1) / 2


def business_interest(interest: float, tags: dict[str, str], is_chain: bool) -> float:
    """The interest of a café, restaurant or bar. A chain's fame is not that of its branch."""
    cuisines = set(tags.get("cuisine", "").split(";"))
    care = _CARE * sum(tags.get(key, "no") != "no" for key in _CARE_SIGNS)
    # Even a famous restaurant should not draw the day away from the sights.
    interest = min(interest, 0.15 + interest / 2) + care
    interest += _LOCAL_CUISINE * bool(cuisines & {"regional", "local"})
    is_plain = is_chain or "brand:wikidata" in tags or "brand" in tags or cuisines <= _FAST_CUISINES
    return interest * _CHAIN_FACTOR if is_plain else interest


def language_count(tags: dict[str, str]) -> int:
    return sum(key.startswith("name:") and bool(_LANGUAGE_KEY.fullmatch(key)) for key in tags)


def _wikidata_age(item: str) -> float:
    """Wikidata began with what many Wikipedias cover, so a low number is a sign of fame."""
    match = re.fullmatch(r"Q([0-9]{1,12})", item)
    return 1 - _on_log_scale(int(match[1]), 300_000, 20_000_000) if match else 0


def _size(tags: dict[str, str], square_meters: float) -> float:
    low, high = (200, 5000) if "building" in tags else (2000, 100_000)
    return _on_log_scale(square_meters, low, high)


def _on_log_scale(value: float, low: float, high: float) -> float:
    """0 at `low` or less, 1 at `high` or more."""
    return math.log(min(max(value, low), high) / low) / math.log(high / low)
