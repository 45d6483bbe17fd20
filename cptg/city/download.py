"""A city, or its timetable, from the online services."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cptg.city.area import check_box
from cptg.city.build import Sources, assemble_city, with_feeds
from cptg.city.city_names import checked_name
from cptg.city.model import City
from cptg.city.storage.bundle import fingerprinted
from cptg.geo import Box
from cptg.progress import Progress, part_of, quiet
from cptg.sources.online.mobility import Feed, fetch_feed
from cptg.sources.online.overpass import check_area, fetch_map


def fetch_city(name: str, box: Box, feeds: Sequence[Feed], progress: Progress = quiet) -> City:
    """With no feed, the timetable is estimated from the map. Nothing is stored."""
    # Whatever can fail early does so before Overpass is put to work.
    name = checked_name(name)
    check_box(box)
    check_area(box)
    gtfs = _download(feeds, part_of(progress, 0, 0.25))
    osm = fetch_map(box, part_of(progress, 0.25, 0.6))
    sources = Sources(osm=osm, gtfs=gtfs, box=box, credits=tuple(feed.credit for feed in feeds))
    return assemble_city(name, sources, part_of(progress, 0.6, 1))


def with_fetched_feeds(city: City, feeds: Sequence[Feed], progress: Progress = quiet) -> City:
    city = with_feeds(city, _download(feeds, part_of(progress, 0, 0.5)), part_of(progress, 0.5, 1))
    return fingerprinted(replace(city, credits=(*city.credits, *(feed.credit for feed in feeds))))


def _download(feeds: Sequence[Feed], progress: Progress) -> tuple[Path, ...]:
    return tuple(
        fetch_feed(feed, part_of(progress, done / len(feeds), (done + 1) / len(feeds)))
        for done, feed in enumerate(feeds)
    )
