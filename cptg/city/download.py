"""A city, or its timetable, from the online services."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cptg.city.area import check_box
from cptg.city.build import Sources, assemble_city, with_feeds
from cptg.city.city_names import checked_name
from cptg.city.model import City
from cptg.city.storage.bundle import fingerprinted
from cptg.errors import InputError
from cptg.geo import Box
from cptg.progress import Progress, part_of, quiet
from cptg.sources.online import wikidata
from cptg.sources.online.mobility import Feed, fetch_feed
from cptg.sources.online.overpass import check_area, fetch_map

_MOST_ITEMS = 500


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


def with_wikidata(
    city: City, language: str, contact: str | None, progress: Progress = quiet
) -> City:
    """For the most interesting places. Their editions then help to rank them."""
    places = city.places.copy()
    asked = places[places["wikidata"].str.fullmatch(r"Q\d{1,12}")].nlargest(_MOST_ITEMS, "interest")
    if asked.empty:
        raise InputError(
            f"No place of {city.title} names a Wikidata item. Build it again from a map."
        )
    facts = wikidata.facts_of(sorted(set(asked["wikidata"])), language, contact, progress)
    known = pd.DataFrame(
        [facts.get(item, wikidata.Facts()) for item in asked["wikidata"]], asked.index
    )
    places.loc[asked.index, list(known)] = known
    sights = asked[~asked["is_own"] & asked["editions"].isna()]
    # Each moves half way to the interest that its rank by editions has, so the scale stays.
    by_editions = known["editions"][sights.index].sort_values(ascending=False, kind="stable").index
    deserved = pd.Series(sights["interest"].to_numpy(), by_editions)
    places.loc[sights.index, "interest"] = (sights["interest"] + deserved) / 2
    credits = tuple(dict.fromkeys([*city.credits, wikidata.CREDIT]))
    return fingerprinted(replace(city, places=places, credits=credits))


def _download(feeds: Sequence[Feed], progress: Progress) -> tuple[Path, ...]:
    return tuple(
        fetch_feed(feed, part_of(progress, done / len(feeds), (done + 1) / len(feeds)))
        for done, feed in enumerate(feeds)
    )
