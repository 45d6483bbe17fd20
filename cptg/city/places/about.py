"""One line on why a place is worth a stop, from its tags alone."""

import re

_MOST_LETTERS = 60
_YEAR = re.compile(r"(~|c\.? ?|before )?(1\d{3}|20\d\d|[2-9]\d\d)(s)?\b")
_CENTURY = re.compile(r"(?:early |mid |late )?C(\d\d?)")
_HERITAGE_KEYS = ("heritage", "heritage:operator", "listed_status")


def about(kind: str, tags: dict[str, str]) -> str:
    """Such as "Cathedral, 1852, by Carl Ludvig Engel, listed heritage"."""
    maker = _text(tags.get("architect") or tags.get("artist_name", ""))
    facts = (
        _cuisine(tags) if not kind else "",
        _text(tags.get("building:architecture", "").replace("_", " ")),
        _age(tags.get("start_date") or tags.get("year_of_construction", "")),
        maker and f"by {maker}",
        _heritage(tags),
        "outdoor seating" if not kind and tags.get("outdoor_seating") == "yes" else "",
    )
    line = ", ".join(filter(None, (kind, *facts)))
    return line[:1].upper() + line[1:]


def _text(value: str) -> str:
    """The first two of a tag's values, unless that is too long for a line."""
    text = " and ".join(" ".join(part.split()) for part in value.split(";")[:2])
    return text if len(text) <= _MOST_LETTERS else ""


def _cuisine(tags: dict[str, str]) -> str:
    cuisine = _text(tags.get("cuisine", "").replace("_", " "))
    is_restaurant = tags.get("amenity") == "restaurant"
    return f"{cuisine} cooking" if cuisine and is_restaurant else cuisine


def _age(date: str) -> str:
    if match := _CENTURY.match(date):
        number = int(match[1])
        ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 20, "th")
        return f"from the {number}{ending} century"
    if match := _YEAR.match(date):
        return f"from {'about ' if match[1] or match[3] else ''}{match[2]}"
    return ""


def _heritage(tags: dict[str, str]) -> str:
    if tags.get("heritage") == "1":
        return "World Heritage"
    return "listed heritage" if any(tags.get(key, "no") != "no" for key in _HERITAGE_KEYS) else ""
