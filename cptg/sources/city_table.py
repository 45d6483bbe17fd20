"""The world's cities of over 15,000 people, by name (data/cities.tsv.gz). It needs no network."""

import functools
import gzip
from typing import NamedTuple

from anyascii import anyascii

from cptg import settings
from cptg.geo import Point
from cptg.sources.tables.cells import key

CREDIT = "Cities from GeoNames (CC BY 4.0)"
# People, and the kilometres across that hold the sights of such a city.
_SPANS = ((1_000_000, 12), (200_000, 10), (50_000, 7), (0, 5))
_COUNTRY_CODES = {"uk": "gb", "england": "gb", "scotland": "gb", "wales": "gb", "usa": "us"}


class Town(NamedTuple):
    name: str
    region: str  # a state of the United States, else ""
    country_code: str
    country: str
    centre: Point
    people: int

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.name, self.region, self.country)))

    @property
    def span_km(self) -> int:
        return next(span for people, span in _SPANS if self.people >= people)


def towns_named(text: str) -> list[Town]:
    """Those with this very name, in any language, the likeliest first. ", Country" narrows it."""
    name, where = _parts(text)
    own, other = _index()
    # Rome is Italy's although others are called so, and "Roma" too, though that is a translation.
    weighed = [(town.people, town) for town in own.get(name, ())]
    weighed += [(town.people // 10, town) for town in other.get(name, ())]
    return _within([town for _, town in sorted(weighed, reverse=True)], where)


def suggested_towns(text: str, most: int = 6) -> list[Town]:
    """For a name that is half typed or misspelt."""
    from rapidfuzz import distance, process

    name, where = _parts(text)
    own, other = _index()
    found = towns_named(text)
    begun = [town for known in own if name and known.startswith(name) for town in own[known]]
    found += _within(sorted(begun, key=lambda town: -town.people), where)
    if not found and len(name) > 3:
        near = process.extract(name, [*own, *other], scorer=distance.OSA.distance, score_cutoff=2)
        found = _within(
            [town for known, _, _ in near for town in own.get(known) or other[known]], where
        )
    return list(dict.fromkeys(found))[:most]


def _parts(text: str) -> tuple[str, list[str]]:
    name, *where = (key(anyascii(part)) for part in text[:200].split(","))
    return name, [_COUNTRY_CODES.get(part, part) for part in where if part]


def _within(towns: list[Town], where: list[str]) -> list[Town]:
    def lies_in(town: Town, part: str) -> bool:
        return part in (key(town.region), key(town.country_code)) or key(town.country).startswith(
            part
        )

    return [town for town in dict.fromkeys(towns) if all(lies_in(town, part) for part in where)]


@functools.cache
def _index() -> tuple[dict[str, list[Town]], dict[str, list[Town]]]:
    """By their own names, and by their others."""
    own: dict[str, list[Town]] = {}
    other: dict[str, list[Town]] = {}
    text = gzip.decompress((settings.DATA_DIR / "cities.tsv.gz").read_bytes()).decode()
    for line in text.split("\n"):
        name, region, code, country, lat, lon, people, others = line.split("\t")
        town = Town(name, region, code, country, Point(float(lat), float(lon)), int(people))
        own.setdefault(_letters(anyascii(name)), []).append(town)
        for spelling in filter(None, map(_letters, others.split("|"))):
            other.setdefault(spelling, []).append(town)
    return own, other


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
