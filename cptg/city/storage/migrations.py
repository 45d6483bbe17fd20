"""The tables of an older bundle, brought up to the present format in memory."""

import pandas as pd

from cptg.city.model import places_table, translations_table

Tables = dict[str, pd.DataFrame]

_FORMAT_1_PLACE_COLUMNS = [
    *("id", "name", "activities", "lat", "lon", "stay_minutes", "opening_hours", "hours_note"),
    *("interest", "website", "wikipedia", "step_free"),
]


def migrated(version: int, tables: Tables, basemap: bytes) -> Tables:
    return _from_format_1(tables, has_map=bool(basemap)) if version == 1 else tables


def _from_format_1(tables: Tables, has_map: bool) -> Tables:
    """Format 1 kept no tags, so only which places are the user's own can be made out."""
    places = tables["places"][_FORMAT_1_PLACE_COLUMNS]
    is_mapped = places["id"].astype("str").str.fullmatch(r"(node|way|relation)/-?\d+") & has_map
    places = places_table(places.assign(is_own=~is_mapped))
    return tables | {"places": places, "translations": translations_table()}
