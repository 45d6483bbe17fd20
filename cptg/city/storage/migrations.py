"""An older bundle's manifest and tables, brought up to the present format in memory."""

from typing import Any

import pandas as pd

from cptg.city.model import places_table, translations_table
from cptg.city.region import middle_of, region_of
from cptg.geo import Box
from cptg.hours.syntax import mapped_hours
from cptg.hours.typed import on_typed_days, typed_hours

Manifest = dict[str, Any]
Tables = dict[str, pd.DataFrame]

_FORMAT_1_PLACE_COLUMNS = [
    *("id", "name", "activities", "lat", "lon", "stay_minutes", "opening_hours", "hours_note"),
    *("interest", "website", "wikipedia", "step_free"),
]


def migrated(manifest: Manifest, tables: Tables, basemap: bytes) -> tuple[Manifest, Tables]:
    if manifest["version"] == 1:
        return _from_format_1(manifest, tables, has_map=bool(basemap))
    return manifest, tables


def _from_format_1(manifest: Manifest, tables: Tables, has_map: bool) -> tuple[Manifest, Tables]:
    """Format 1 kept no tags. Its hours are read again, and its own places told by their ids."""
    places = tables["places"][_FORMAT_1_PLACE_COLUMNS]
    is_mapped = places["id"].astype("str").str.fullmatch(r"(node|way|relation)/-?\d+") & has_map
    written = places["opening_hours"].where(places["opening_hours"] != "", places["hours_note"])
    hours = [
        (mapped_hours if mapped else typed_hours)(text)
        or ("" if on_typed_days(listed, "") and not mapped else listed)
        for text, listed, mapped in zip(written, places["opening_hours"], is_mapped, strict=True)
    ]
    notes = written.where([not text for text in hours], "")
    places = places_table(places.assign(is_own=~is_mapped, opening_hours=hours, hours_note=notes))
    region = region_of(middle_of(Box(*map(float, manifest["box"])), places))
    tables = tables | {"places": places, "translations": translations_table()}
    return manifest | {"region": region}, tables
