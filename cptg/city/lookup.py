"""Find a city's places, spots and stops by what a user types."""

import difflib
import re

import numpy as np
import pandas as pd
from anyascii import anyascii

from cptg.cache import remembered
from cptg.city.area import widened
from cptg.city.model import SPOT_COLUMNS, City
from cptg.city.places.catalogue import folded
from cptg.city.places.place_names import legible, name_in
from cptg.errors import Field, InputError, Part
from cptg.geo import Point, meters_between

# A start or end may lie this far outside the city's box.
NEAR_METERS = 5000
# A station and its stops, or the two sides of a street, are the same place to start.
_SAME_SPOT_METERS = 400
_MOST_CANDIDATES = 6
_MOST_LETTERS = 1000
_MOST_WORDS = 8
_PUNCTUATION = r"[,.;:()\"]"
_NUMBER = r"\s*([-+]?\d+(?:\.\d*)?)\s*"
_POSITION = re.compile(f"{_NUMBER},{_NUMBER}")


def search_places(
    city: City, text: str, limit: int = 10, language: str | None = None
) -> pd.DataFrame:
    """What has every word of the text in a name, or else nearly: places, spots, then stops.

    The columns are id, name, kind ("place", "stop" or a spot's kind), lat and lon.
    """
    text = _typed(text)
    found = _with_words(_names(city), text)
    key = folded(text)
    closeness = (found["key"] != key).astype(int) + ~found["key"].str.startswith(key)
    found = found.assign(closeness=closeness).sort_values(["group", "closeness"], kind="stable")
    found = pd.concat([_at_address(city, text, loosely=True), found])
    found = found if len(found) else _spelled_like(_names(city), key)
    found = found.drop_duplicates(["group", "row"])
    found = found[(found["kind"] != "stop") | ~found.duplicated(["kind", "name"])]
    found = found.head(limit).reset_index(drop=True)
    shown = [_shown_name(city, row, language) for _, row in found.iterrows()]
    return found[list(SPOT_COLUMNS)].assign(name=shown)


def candidates_for(city: City, text: str) -> pd.DataFrame:
    """All that a name could fairly mean, places before spots and stops, however it is spelt."""
    names, text = _names(city), _typed(text)
    found = _best_matches(names, text)
    found = found if len(found) else _at_address(city, text, loosely=True)
    if found.empty:
        found = _spelled_like(names, folded(text))
        is_whole = found["key"].str.count(" ") == folded(text).count(" ")
        found = found[is_whole] if is_whole.any() else found
    found = found[found["group"] == found["group"].min()].drop_duplicates("row")
    return found[: 1 if _is_one_spot(found) else None][list(SPOT_COLUMNS)]


def find_place(city: City, text: str) -> int:
    """The row of the place with this id, or of the only one with this name."""
    if (row := _rows_by_id(city).get(text)) is not None:
        return row
    names, text = _names(city), _typed(text)
    places = names[names["kind"] == "place"]
    found = _best_matches(places, text)
    if len(found) != 1:
        raise _not_one(city, text, found, places, "its id", Field("city.places", is_aside=True))
    return int(found["row"].iloc[0])


def is_place_id(city: City, text: str) -> bool:
    return text in _rows_by_id(city)


def locate(city: City, text: str, language: str | None = None) -> tuple[Point, str]:
    """The position and name of a place, a spot, a stop or "LAT,LON"."""
    if (row := _rows_by_id(city).get(text)) is not None:
        return Point(*city.points[row].tolist()), name_in(city, row, language)
    names, text = _names(city), _typed(text)
    if (match := _POSITION.fullmatch(text)) and not (names["id"] == text).any():
        point = near_point(city, Point(float(match[1]), float(match[2])))
        return point, f"{point.lat:.5f}, {point.lon:.5f}"
    found = _best_matches(names, text)
    found = found if len(found) else _at_address(city, text)
    best = found[found["group"] == found["group"].min()]
    if not _is_one_spot(best):
        raise _not_one(city, text, found, names, "an id, or LAT,LON")
    first = best.iloc[0]
    return Point(float(first["lat"]), float(first["lon"])), _shown_name(city, first, language)


def _shown_name(city: City, found: pd.Series, language: str | None) -> str:
    if found["kind"] == "place":
        return name_in(city, found["row"], language)
    return legible(found["name"], language)


def _typed(text: str) -> str:
    """Without what a terminal in another encoding garbles, or more than any name holds."""
    return text.strip()[:_MOST_LETTERS].encode(errors="replace").decode()


def _rows_by_id(city: City) -> dict[str, int]:
    ids = city.places["id"]
    return remembered(("ids", city.fingerprint), lambda: {id: row for row, id in enumerate(ids)})


def _names(city: City) -> pd.DataFrame:
    """A row for each name of each place, spot and stop, with `key` for comparing."""

    def table() -> pd.DataFrame:
        places = city.places.assign(kind="place").sort_values(
            "interest", ascending=False, kind="stable"
        )
        groups = [places, city.spots[city.spots["kind"] != "address"]]
        if city.timetable:
            groups.append(city.timetable.real_stops.assign(kind="stop"))
        parts = [
            part[list(SPOT_COLUMNS)].assign(group=group, row=part.index, key=part["name"])
            for group, part in enumerate(groups)
        ]
        parts[0]["key"] = [
            [name, *city.other_names.get(place, ())]
            for place, name in zip(places["id"], places["name"], strict=True)
        ]
        names = pd.concat([parts[0].explode("key"), *parts[1:]], ignore_index=True)
        translated = city.translations[["id", "name"]].rename(columns={"name": "key"})
        in_latin = names[~names["name"].str.isascii()]
        foreign = [
            parts[0].drop(columns="key").merge(translated, on="id"),
            in_latin.assign(key=[anyascii(name) for name in in_latin["name"]]),
        ]
        names = pd.concat(
            [names.assign(is_foreign=False), *(part.assign(is_foreign=True) for part in foreign)],
            ignore_index=True,
        )
        keys = {key: folded(key) for key in set(names["key"])}
        return names.assign(key=pd.array([keys[key] for key in names["key"]], dtype="str"))

    return remembered(("names", city.fingerprint), table)


def _at_address(city: City, text: str, loosely: bool = False) -> pd.DataFrame:
    """Addresses by id, or by a house number and words of the street. They are too many to list
    with the names."""

    def table() -> pd.DataFrame:
        rows = city.spots[city.spots["kind"] == "address"]
        keys = pd.array([folded(name) for name in rows["name"]], dtype="str")
        return rows.assign(group=1, row=rows.index, key=keys)

    words = _words(text)
    numbers = [word for word in words if word[0].isdigit()]
    if not (text.startswith("address/") or 0 < len(numbers) < len(words)):
        return _names(city)[:0]
    found = remembered(("addresses", city.stored.fingerprint), table)
    if text.startswith("address/"):
        return found[found["id"] == text]
    found = _with_whole_words(found, found["key"], numbers)
    exact = _with_words(found, " ".join(words))
    return _spelled_like(found, " ".join(words)) if loosely and exact.empty else exact


def _spelled_like(names: pd.DataFrame, key: str) -> pd.DataFrame:
    """Names in which each typed word is within a slip or two of some word, the closest first."""
    from rapidfuzz import distance, process

    words = names["key"].reset_index(drop=True).str.split().explode().dropna()
    spellings, slips = words.unique().tolist(), pd.Series(0, range(len(names)))
    for typed in key.split()[:_MOST_WORDS]:
        allowed = (len(typed) >= 4) + (len(typed) >= 8)
        near = process.extract(
            typed, spellings, scorer=distance.OSA.distance, score_cutoff=allowed, limit=None
        )
        costs = {word: cost for word, cost, _ in near}
        costs |= {word: 0 for word in spellings if word.startswith(typed)}
        slips = slips + words.map(costs).groupby(level=0).min()
    return names.iloc[slips.dropna().sort_values(kind="stable").index] if key else names[:0]


def _with_words(names: pd.DataFrame, text: str) -> pd.DataFrame:
    words = folded(text).split()
    for word in words:
        names = names[names["key"].str.contains(word, regex=False)]
    return names if words else names[:0]


def _best_matches(names: pd.DataFrame, text: str) -> pd.DataFrame:
    """Translations come last, so that they never make a local name ambiguous."""
    found = _matches(names[~names["is_foreign"]], text)
    return found if len(found) else _matches(names, text)


def _matches(names: pd.DataFrame, text: str) -> pd.DataFrame:
    """Those with this id; else with this name as typed, or folded; else with all its words."""
    key = folded(text)
    # A stop's id is the feed's own, often a bare number, so it counts last.
    is_id, is_stop = names["id"] == text, names["kind"] == "stop"
    tests = is_id & ~is_stop, names["name"] == text, names["key"] == key, is_id
    for is_match in tests if key else ():
        if is_match.any():
            return names[is_match].drop_duplicates(["group", "row"])
    found = _with_whole_words(names, names["key"], key.split())
    if found.empty:  # only now, so that ignoring punctuation never makes a name ambiguous
        found = _with_whole_words(
            names, names["key"].str.replace(_PUNCTUATION, " ", regex=True), _words(key)
        )
    return found.drop_duplicates(["group", "row"])


def _words(text: str) -> list[str]:
    return re.sub(_PUNCTUATION, " ", folded(text)).split()


def _with_whole_words(names: pd.DataFrame, keys: pd.Series, words: list[str]) -> pd.DataFrame:
    is_found = np.full(len(names), bool(words))
    for word in words:
        is_found &= (" " + keys + " ").str.contains(f" {word} ", regex=False).to_numpy(bool)
    return names[is_found]


def _is_one_spot(found: pd.DataFrame) -> bool:
    if len(found) < 2:
        return len(found) == 1
    lat, lon = found["lat"].to_numpy(), found["lon"].to_numpy()
    is_close = meters_between(lat[0], lon[0], lat, lon).max() < _SAME_SPOT_METERS
    return (
        is_close
        and found["key"].nunique() == 1
        and not found["kind"].isin(["place", "hotel"]).all()
    )


def near_point(city: City, point: Point) -> Point:
    area = widened(city.box, NEAR_METERS)
    if area.contains(*np.array(point)):
        return point
    if city.timetable and abs(point.lat) <= 90 and abs(point.lon) <= 180:
        stops = city.timetable.stops
        if (meters_between(*point, stops["lat"], stops["lon"]) < NEAR_METERS / 5).any():
            return point
    west, south, east, north = city.box
    is_swapped = area.contains(*np.array(point[::-1]))
    raise InputError(
        f"{point.lat:g},{point.lon:g} is far from {city.title}, which lies between "
        f"{south:.3f},{west:.3f} and {north:.3f},{east:.3f}. "
        + ("Give the latitude first." if is_swapped else "Give LAT,LON within the city.")
    )


def _not_one(
    city: City, text: str, found: pd.DataFrame, names: pd.DataFrame, *cure: Part
) -> InputError:
    if len(found):
        listed = "; ".join(
            f"{row.name} ({row.id})" for row in found[:_MOST_CANDIDATES].itertuples()
        )
        more = f"; and {len(found) - _MOST_CANDIDATES} more" * (len(found) > _MOST_CANDIDATES)
        return InputError(f"'{text}' could be {listed}{more}. Give ", *cure, ".")
    similar = _with_words(names, text)
    if similar.empty:
        keys = difflib.get_close_matches(folded(text), names["key"].unique(), cutoff=0.75)
        similar = names[names["key"].isin(keys)]
    guesses = " or ".join(f"'{name}'" for name in similar["name"].unique()[:3])
    hint = [f"Did you mean {guesses}?"] if guesses else ["Give a name on the map, or ", *cure, "."]
    return InputError(f"{city.title} has no place '{text}'. ", *hint)
