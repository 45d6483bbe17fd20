"""The user's own places, alone or laid over the map's."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg import limits
from cptg.city.model import ACCESS_UNKNOWN, Activity, places_table
from cptg.city.places.catalogue import activity_named, folded
from cptg.city.places.own.activity_words import NO_VISIT
from cptg.city.places.own.matching import NO_MATCH, match_places, suggested_by_name
from cptg.geo import Box
from cptg.sources.places import AmbiguousColumns, PlaceList
from cptg.sources.rejects import Reject
from cptg.sources.tables.cells import shortened, words
from cptg.sources.tables.list_files import check_count

# For a place that has no activity and that neither the map nor its name can give one.
SIGHT = Activity("sight", "Sight", "#5b5f97", "star", 30)
SHORT_LIST_PLACES = 25
# Somebody chose these places, so unrated ones rank above most of the map's.
UNRATED_INTEREST = 0.8


class OwnPlaces(NamedTuple):
    places: pd.DataFrame  # the lists' places, then those of the map that they do not replace
    new_activities: dict[str, Activity]
    default_activities: tuple[str, ...]
    twins: dict[str, str]  # by the id of a map's place: that of the own one that replaces it
    rejects: list[Reject]


class _Activities:
    """Turns activities as written into ids, and collects those that the catalogue lacks."""

    def __init__(self, catalogue: dict[str, Activity]) -> None:
        self._catalogue = catalogue
        self._by_text = {SIGHT.id: catalogue.get(SIGHT.id, SIGHT)}
        self.new: dict[str, Activity] = {}

    def ids(self, source: str, written: str) -> str:
        texts = [
            text for text in written.split(";") if folded(text).strip(", ") not in ("", NO_VISIT)
        ]
        return ";".join(dict.fromkeys(self._named(source, text).id for text in texts))

    def _named(self, source: str, text: str) -> Activity:
        if folded(text) not in self._by_text:
            check_count(source, len(self._by_text), limits.MAX_ACTIVITIES, "different activities")
            self._by_text[folded(text)] = activity_named(text, self._catalogue)
        activity = self._by_text[folded(text)]
        if activity.id not in self._catalogue:
            self.new.setdefault(activity.id, activity)
        return activity


def add_own_places(
    lists: Sequence[PlaceList],
    map_places: pd.DataFrame,
    catalogue: dict[str, Activity],
    other_names: Mapping[str, list[str]] | None = None,
    each_its_own_activity: bool = True,
) -> OwnPlaces:
    """An own place replaces the same place on the map, and takes from it what the list omits."""
    activities = _Activities(catalogue)
    tables, defaults, taken_ids = [], [], set[str]()
    twins: dict[str, str] = {}
    is_replaced = np.zeros(len(map_places), bool)
    for place_list in lists:
        _check_not_swapped(place_list, map_places)
        table = place_list.table.assign(
            wikipedia="", about="", step_free=ACCESS_UNKNOWN, is_own=True
        )
        same, beside = match_places(table, map_places, other_names or {})
        is_replaced[same[same != NO_MATCH]] = True
        table = _completed(table, map_places, same)
        found = _found_activities(table, map_places, same, beside, each_its_own_activity)
        is_stated = table.activity != ""
        written = table.activity.where(is_stated, found)
        table["activities"] = [activities.ids(place_list.source, text) for text in written]
        table["id"] = _unique_ids(table, place_list.source, taken_ids)
        defaults += table.activities[is_stated | (not is_stated.any())].tolist()
        is_twin = same != NO_MATCH
        twins.update(zip(map_places["id"].iloc[same[is_twin]], table["id"][is_twin], strict=True))
        tables.append(_visited_like_twins(table, map_places, same))
    if len(map_places):
        tables.append(map_places[~is_replaced & ~map_places["id"].isin(taken_ids)])
    places = pd.concat(map(places_table, tables), ignore_index=True)
    check_count("The city", len(places), limits.MAX_PLACES, "places")
    default_ids = tuple(filter(None, dict.fromkeys(";".join(defaults).split(";"))))
    rejects = [reject for place_list in lists for reject in place_list.rejects]
    return OwnPlaces(places, activities.new, default_ids, twins, rejects)


def _check_not_swapped(place_list: PlaceList, map_places: pd.DataFrame) -> None:
    if place_list.is_position_confirmed or map_places.empty:
        return
    lat, lon = map_places.lat, map_places.lon
    around = Box(lon.min() - 0.2, lat.min() - 0.2, lon.max() + 0.2, lat.max() + 0.2)
    own = place_list.table
    if not around.contains(own.lat, own.lon).any() and around.contains(own.lon, own.lat).any():
        raise AmbiguousColumns(
            f"Latitude and longitude may be swapped in {place_list.source}: its places lie on "
            "the map only the other way round.",
            place_list.preview,
        )


def _completed(table: pd.DataFrame, map_places: pd.DataFrame, same: np.ndarray) -> pd.DataFrame:
    usual_interest = table.interest.median() if table.interest.notna().any() else UNRATED_INTEREST
    if (same != NO_MATCH).any():
        twin = map_places.reset_index(drop=True).reindex(same).set_index(table.index)
        # Hours that the user wrote in prose count as assumed, whatever the map lists.
        twin["opening_hours"] = twin.opening_hours.where(table.hours_note == "")
        for column in ("opening_hours", "website", "wikipedia", "about"):
            table[column] = table[column].where(table[column] != "", twin[column].fillna(""))
        table["step_free"] = twin.step_free.fillna(ACCESS_UNKNOWN)
        table["interest"] = table.interest.fillna(twin.interest.clip(lower=usual_interest))
    return table.fillna({"interest": usual_interest})


def _visited_like_twins(
    table: pd.DataFrame, map_places: pd.DataFrame, same: np.ndarray
) -> pd.DataFrame:
    """A place that is the map's, for the same things and with no stay of its own, is visited so."""
    if (same == NO_MATCH).all():
        return table
    table = places_table(table)
    twin = map_places.iloc[same].set_index(table.index)
    is_alike = (
        (same != NO_MATCH) & (twin.activities == table.activities) & table.stay_minutes.isna()
    )
    for column in ("stay_minutes", "outdoors", "outdoor_minutes", "is_stroll"):
        table[column] = twin[column].where(is_alike, table[column])
    return table


def _found_activities(
    table: pd.DataFrame,
    map_places: pd.DataFrame,
    same: np.ndarray,
    beside: np.ndarray,
    each_its_own: bool,
) -> list[str]:
    offered = [*map_places.get("activities", ()), ""]  # NO_MATCH picks the last
    found = [
        offered[twin] or suggested_by_name(name) or offered[neighbour]
        for name, twin, neighbour in zip(table["name"], same, beside, strict=True)
    ]
    # Under `variety`, a few bookmarks would else make a day of one stop.
    is_each_its_own = (
        each_its_own and len(table) <= SHORT_LIST_PLACES and (table.activity == "").all()
    )
    return [
        ids or (shortened(name.replace(";", " ")) if is_each_its_own else SIGHT.id)
        for name, ids in zip(table["name"], found, strict=True)
    ]


def _unique_ids(table: pd.DataFrame, source: str, taken: set[str]) -> list[str]:
    """Ids as given. A missing one comes from the name, so it survives a reordering of the file."""
    ids = []
    repeats: dict[str, int] = {}
    for given, name in zip(table["id"], table["name"], strict=True):
        stem = given or "own/" + "-".join(words(name))[:60]
        if given in taken:  # by an earlier list
            stem = f"{PurePath(source).stem}/{given}"
        place_id = stem
        while place_id in taken:
            repeats[stem] = repeats.get(stem, 1) + 1
            place_id = f"{stem}-{repeats[stem]}"
        taken.add(place_id)
        ids.append(place_id)
    return ids
