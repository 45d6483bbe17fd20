"""Finding on a city's map the places that a list only names."""

import re
from dataclasses import replace

import pandas as pd

from cptg.city.lookup import candidates_for
from cptg.city.model import City
from cptg.city.places.own.activity_words import NO_VISIT
from cptg.errors import Field, InputError
from cptg.sources.places import PlaceList
from cptg.sources.rejects import Reject
from cptg.sources.tables.list_files import nothing_usable

MOST_NAMES = 500


def matches_of(city: City, name: str, address: str = "") -> pd.DataFrame:
    """What a name could be: id, name, kind, lat, lon. A town or remark after it is passed over."""
    bare = re.split(r" ?[,(]| [-–] ", name)[0]
    for text in filter(None, dict.fromkeys([name, bare, address.partition(",")[0]])):
        if len(found := candidates_for(city, text)):
            return found
    return candidates_for(city, "")


def found_on_map(places: PlaceList, city: City) -> PlaceList:
    """The list with positions for the rows that had none. Those not found are left out."""
    table = places.table
    lacking = table.index[table["lat"].isna()]
    if len(lacking) == len(table) and city.places.empty:
        raise InputError(
            f"{places.source} has names but no positions, so a map is needed to find them. Add ",
            Field("osm"),
            ", or give each a latitude and a longitude.",
        )
    if not len(lacking):
        return places
    table, rejects, renamed = table.copy(), [], []
    for count, row in enumerate(table.loc[lacking].itertuples()):
        is_sought = count < MOST_NAMES and len(city.places)
        found = matches_of(city, row.name, row.address) if is_sought else pd.DataFrame()
        if len(found) == 1 and (match := found.iloc[0])["id"] not in set(table["id"]):
            table.loc[row.Index, ["lat", "lon"]] = match["lat"], match["lon"]
            if match["kind"] == "place":
                table.loc[row.Index, ["id", "name"]] = row.id or match["id"], match["name"]
            elif match["kind"] in ("hotel", "station", "stop") and not row.activity:
                table.loc[row.Index, "activity"] = NO_VISIT
            renamed += [f"'{row.name}' as {match['name']}"] * (match["name"] != row.name)
        else:
            reason = _why_not(found) if is_sought else row.why_unplaced
            rejects.append(Reject(places.source, f"{row.item} ({row.name})", reason))
    table = table.dropna(subset="lat").reset_index(drop=True)
    if table.empty:
        raise nothing_usable(places.source, "place", rejects)
    note = f"{len(lacking) - len(rejects)} places of {places.source} were found on the map by name"
    notes = [f"{note}{': ' * bool(renamed)}{', '.join(renamed[:20])}."] * (
        len(lacking) > len(rejects)
    )
    return replace(
        places,
        table=table,
        rejects=tuple(sorted((*places.rejects, *rejects), key=_row_number)),
        reading_notes=(*places.reading_notes, *notes),
    )


def _why_not(found: pd.DataFrame) -> str:
    if len(found) < 2:
        return "it repeats an earlier row" if len(found) else "the map has nothing of that name"
    listed = "; ".join(f"{row.name} ({row.id})" for row in found[:5].itertuples())
    return f"it could be {listed}. Write the id in place of its name"


def _row_number(reject: Reject) -> int:
    return int(re.findall(r"\d+|$", reject.item)[0] or 0)
