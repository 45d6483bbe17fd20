"""Public holidays, national and regional. Where the region is not known, a day may be one."""

import functools
import json
from collections import Counter
from datetime import date
from importlib import metadata, resources
from typing import NamedTuple

import numpy as np

from cptg.cache import stored_arrays

# Days on which many places shut, in the countries that have such a category.
_HALF_OFFICIAL = ("catholic", "de_facto")
# Of the regions a city may be in. Else a hundred towns' saints would put every third day in doubt.
_LEAST_SHARE = 0.03


class Region(NamedTuple):
    country: str = ""  # ISO 3166-1
    subdivision: str = ""  # ISO 3166-2, without the country; "" if it is not known


class Holiday(NamedTuple):
    name: str
    is_certain: bool  # False: it is one in some of the places that the city may be in


def country_of_zone(timezone: str) -> str:
    table = resources.files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return next((row[0] for row in rows if row[2] == timezone), "")


def subdivisions_of(country: str) -> tuple[str, ...]:
    """Those with holidays of their own."""
    import holidays

    try:
        return tuple(holidays.country_holidays(country).subdivisions)
    except NotImplementedError:
        return ()


def holiday_on(day: date, region: Region) -> Holiday | None:
    return _year(region, day.year).get(day.isoformat())


@functools.lru_cache(64)
def _year(region: Region, year: int) -> dict[str, Holiday]:
    """Kept on disk, since importing every country's rules takes longer than planning a day."""

    def encoded() -> dict[str, np.ndarray]:
        return {"json": np.frombuffer(json.dumps(_listed(region, year)).encode(), np.uint8)}

    if not region.country:
        return {}
    stored = stored_arrays(f"holidays {metadata.version('holidays')} {region} {year}", encoded)
    return {day: Holiday(*row) for day, row in json.loads(stored["json"].tobytes()).items()}


def _listed(region: Region, year: int) -> dict[str, Holiday]:
    import holidays

    try:
        rules = holidays.country_holidays(region.country)
    except NotImplementedError:
        return {}
    language = "en_US" if "en_US" in rules.supported_languages else None

    def days(subdivision: str | None, categories: list[str]) -> dict[date, str]:
        found = holidays.country_holidays(
            region.country, subdivision, year, language=language, categories=categories
        )
        # One country's law makes every Sunday a holiday, and its shops do not.
        return {day: name for day, name in found.items() if name != "Sunday"}

    is_known = region.subdivision in rules.subdivisions
    possible = [region.subdivision] if is_known else [None, *rules.subdivisions]
    official = [days(subdivision, ["public"]) for subdivision in possible]
    further = [name for name in _HALF_OFFICIAL if name in rules.supported_categories]
    others = [days(subdivision, further) for subdivision in possible if further]
    held_in = Counter(day for listed in [*official, *others] for day in listed)
    return {
        day.isoformat(): Holiday(name, all(day in listed for listed in official))
        for listed in reversed([*official, *others])
        for day, name in listed.items()
        if held_in[day] >= _LEAST_SHARE * len(possible)
    }
