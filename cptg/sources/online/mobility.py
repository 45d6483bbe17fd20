"""Timetables from the Mobility Database: which feeds serve an area, and their files."""

import csv
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cptg import limits
from cptg.clock import DAY
from cptg.errors import Field, InputError
from cptg.geo import Box
from cptg.progress import Progress, quiet
from cptg.sources.online import web
from cptg.sources.tables.cells import parse_number, tidy, words

_CORNERS = ("minimum_longitude", "minimum_latitude", "maximum_longitude", "maximum_latitude")
_STATUS_ORDER = {"active": 0, "future": 1, "development": 2, "inactive": 3}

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
    found: dict[str, Feed] = {}
    for entry in entries.values():
        feed = _feed(entry)
        if _overlap(feed.box, box) > 0 if feed.box else _bears(feed, name):
            found |= {current.id: current for current in _successors(entry["id"], entries)}
    return sorted(
        (feed for feed in found.values() if feed.addresses),
        key=lambda feed: (
            _STATUS_ORDER.get(feed.status, 0),
            not _bears(feed, name),
            not feed.is_official,
            -_overlap(feed.box, box),
        ),
    )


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
    )


def _bears(feed: Feed, name: str) -> bool:
    wanted = set(words(name.partition(",")[0]))
    return bool(wanted) and wanted <= set(words(f"{feed.municipality} {feed.title}"))


def _overlap(feed_box: Box | None, box: Box) -> float:
    """The shared area over that of both, so that a local feed beats a national one."""
    if feed_box is None:
        return 0
    width = min(feed_box.east, box.east) - max(feed_box.west, box.west)
    height = min(feed_box.north, box.north) - max(feed_box.south, box.south)
    if width <= 0 or height <= 0:
        return 0
    areas = sum((one.east - one.west) * (one.north - one.south) for one in (feed_box, box))
    return width * height / areas
