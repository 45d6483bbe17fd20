"""Timetables from the Mobility Database: which feeds serve an area, and their files."""

import csv
import math
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import tzfpy

from cptg import limits
from cptg.clock import DAY
from cptg.errors import Field, InputError
from cptg.geo import Box
from cptg.hours.holidays import country_of_zone
from cptg.progress import Progress, quiet
from cptg.sources.city_table import towns_named
from cptg.sources.online import web
from cptg.sources.online.overpass import span_km
from cptg.sources.tables.cells import parse_number, tidy, words

_CORNERS = ("minimum_longitude", "minimum_latitude", "maximum_longitude", "maximum_latitude")
# "future" and "inactive" only restate the dates of the last copy, so they cost little.
_STATUS_COST = {"future": 0.3, "development": 1.0, "inactive": 1.0}
_LARGEST_CITY_SQUARE_KM = 4000
_GOOD_FIT = 4.0
_RAILS = re.compile(r"(?i)\bm[eé]tro\b|subway|underground|u-bahn|\btram|light rail|metropolitano")
_SIDE_SHOWS = re.compile(
    r"(?i)ferr(y|ies)|shuttle|airport|universit|college|\bflex|tours?\b|taxi|coach"
)

Entry = dict[str, str]


class Feed(NamedTuple):
    id: str
    provider: str
    name: str
    municipality: str
    status: str
    is_official: bool
    licence: str  # an address, or ""
    addresses: tuple[str, ...]  # those that need no key, the mirror first
    box: Box | None
    country: str = ""
    fit: float = 0  # to the area that was asked about

    @property
    def square_km(self) -> int | None:
        return round(math.prod(span_km(self.box))) if self.box else None

    @property
    def reach(self) -> str:
        size = f"{self.square_km:,} km²" if self.box else "area not stated"
        return ", ".join(filter(None, [self.country, size]))

    @property
    def title(self) -> str:
        return f"{self.provider} ({self.name})" if self.name else self.provider

    @property
    def standing(self) -> str:
        return f"official, {self.status}" if self.is_official else self.status

    @property
    def credit(self) -> str:
        terms = self.licence or "not stated, ask the provider"
        return f"Timetable: {self.title}, through the Mobility Database (licence: {terms})"


def feeds_for(box: Box, name: str, progress: Progress = quiet) -> list[Feed]:
    """Feeds that overlap the box, or have no box and bear the name; the likeliest first."""
    entries = _catalogue(progress)
    middle = (box.west + box.east) / 2, (box.south + box.north) / 2
    country = country_of_zone(tzfpy.get_tz(*middle) or "")
    names = _spellings(name, country)

    def serves(feed: Feed) -> bool:
        return _share(feed.box, box) > 0 if feed.box else feed.country in ("", country)

    found: dict[str, Feed] = {}
    for entry in entries.values():
        feed = _feed(entry)
        if serves(feed) and (feed.box or _bears(f"{feed.municipality} {feed.title}", names)):
            found |= {now.id: now for now in _successors(entry["id"], entries) if serves(now)}
    fitted = (f._replace(fit=_fit(f, box, names, country)) for f in found.values() if f.addresses)
    return sorted(fitted, key=lambda feed: -feed.fit)


def proposed(feeds: list[Feed]) -> list[Feed]:
    """The best, and one that fits well and seems to add the rails or the buses that it lacks."""
    chosen = [feed for feed in feeds[:1] if feed.fit > 0]
    for feed in feeds[1:6] if chosen else ():
        is_new = all(_is_on_rails(feed) != _is_on_rails(other) for other in chosen)
        if is_new and feed.fit >= _GOOD_FIT and feed.status != "inactive":
            chosen.append(feed)
    return chosen


def feeds_with_id(feed_id: str, progress: Progress = quiet) -> list[Feed]:
    """The feed with this id or, if it is deprecated, those that replace it."""
    feeds = list(_successors(feed_id, _catalogue(progress)))
    if not feeds:
        raise InputError(
            f"The Mobility Database has no current timetable '{feed_id}'. Leave out ",
            Field("feed"),
            " to list those for the area.",
        )
    return feeds


def fetch_feed(feed: Feed, progress: Progress = quiet) -> Path:
    if not feed.addresses:
        raise InputError(
            f"{feed.title} can be downloaded only with a key. Get the file from its provider, "
            "then use ",
            Field("build_city"),
            " with ",
            Field("gtfs", "FILE"),
            ".",
        )

    def fetch(path: Path) -> None:
        for address in feed.addresses:
            try:
                web.download(feed.title, address, path, limits.MAX_FEED_BYTES, progress)
                if zipfile.is_zipfile(path):
                    return
                raise web.ServiceError(feed.title, "sent something other than a GTFS zip file")
            except web.ServiceError:
                if address == feed.addresses[-1]:
                    raise

    name = re.sub(r"[^A-Za-z0-9-]", "_", feed.id)[:80]
    return web.cached(f"{name}.zip", " ".join(feed.addresses), DAY, fetch)


def _catalogue(progress: Progress) -> dict[str, Entry]:
    name, address = web.MOBILITY_DATABASE.name, web.MOBILITY_DATABASE.address
    path = web.cached(
        "feeds.csv",
        address,
        DAY,
        lambda path: web.download(name, address, path, limits.MAX_LIST_BYTES, progress),
    )
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            rows = csv.DictReader(file, restval="")
            entries = {row["id"]: row for row in rows if row["data_type"] == "gtfs"}
    except (KeyError, csv.Error):
        entries = {}
    if not entries:
        path.unlink()
        raise web.ServiceError(name, "sent something other than its list of feeds")
    return entries


def _successors(feed_id: str, entries: dict[str, Entry]) -> Iterator[Feed]:
    waiting, seen = [feed_id], set()
    while waiting:
        current = waiting.pop(0).strip()
        if current in entries and current not in seen:
            seen.add(current)
            if entries[current].get("status") == "deprecated":
                waiting += entries[current].get("redirect.id", "").split("|")
            else:
                yield _feed(entries[current])


def _feed(entry: Entry) -> Feed:
    def cell(column: str) -> str:
        return tidy(entry.get(column, ""))

    is_open = not parse_number(cell("urls.authentication_type"))
    addresses = cell("urls.latest"), cell("urls.direct_download") if is_open else ""
    sides = [parse_number(cell(f"location.bounding_box.{corner}")) for corner in _CORNERS]
    known = [side for side in sides if side is not None]
    return Feed(
        entry["id"],
        cell("provider") or cell("id"),
        cell("name"),
        cell("location.municipality"),
        cell("status") or "active",
        cell("is_official").lower() == "true",
        cell("urls.license"),
        tuple(filter(re.compile("https?://").match, dict.fromkeys(addresses))),
        Box(*known) if len(known) == len(sides) else None,
        cell("location.country_code"),
    )


def _fit(feed: Feed, box: Box, names: list[set[str]], country: str) -> float:
    """A city's own network covers it, is about its size, and often bears its name."""
    fit = 2.0 * _bears(feed.municipality, names) + 1.0 * _bears(feed.title, names)
    fit -= 4.0 * (bool(feed.country and country) and feed.country != country)
    fit += 0.5 * feed.is_official - _STATUS_COST.get(feed.status, 0)
    fit -= 2.0 * bool(_SIDE_SHOWS.search(feed.title))
    if feed.box is None:
        return fit + 0.5
    too_large = math.log10(
        max(feed.square_km or 1, _LARGEST_CITY_SQUARE_KM) / _LARGEST_CITY_SQUARE_KM
    )
    return fit + 4 * math.sqrt(_share(feed.box, box)) - 1.5 * too_large


def _spellings(name: str, country: str) -> list[set[str]]:
    """The words of the name as it was typed, and as the table of cities has it."""
    typed = name.partition(",")[0]
    known = [town.name for town in towns_named(typed) if town.country_code == country]
    return [set(words(text)) - {"city"} for text in (typed, *known[:1])]


def _bears(text: str, names: list[set[str]]) -> bool:
    return any(name and name <= set(words(text)) for name in names)


def _is_on_rails(feed: Feed) -> bool:
    return bool(_RAILS.search(feed.title)) and not re.search(r"(?i)bus", feed.title)


def _share(feed_box: Box, box: Box) -> float:
    """How much of the box lies in the feed's."""
    width = min(feed_box.east, box.east) - max(feed_box.west, box.west)
    height = min(feed_box.north, box.north) - max(feed_box.south, box.south)
    return max(width, 0) * max(height, 0) / ((box.east - box.west) * (box.north - box.south) or 1)
