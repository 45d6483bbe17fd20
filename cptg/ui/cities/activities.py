"""The table in which the user checks and corrects each place."""

import calendar
import re
from dataclasses import replace

import pandas as pd
import streamlit as st

from cptg.city.places.catalogue import load_catalogue
from cptg.city.places.own.activity_words import NO_VISIT
from cptg.city.places.own.matching import suggested_by_name
from cptg.city.places.own.own_places import SIGHT
from cptg.hours.syntax import WEEKDAYS
from cptg.hours.typed import typed_hours
from cptg.sources.places import PlaceList
from cptg.sources.places.details import MAX_STAY_MINUTES


def with_edits(places: PlaceList, key: str) -> PlaceList:
    table = places.table
    known = list(dict.fromkeys([*load_catalogue(), SIGHT.id, NO_VISIT]))
    shown = table[["name", "activity", "stay_minutes", "lat", "lon"]].copy()
    shown.insert(3, "hours", list(map(_readable, table.opening_hours, table.hours_note)))
    shown["activity"] = [text.split(";") if text else [] for text in table.activity]
    for_blanks = None
    if (table.activity == "").any():
        for_blanks = st.selectbox(
            "Places with no activity",
            known,
            None,
            placeholder="Match to the map, else go by the name",
            accept_new_options=True,
            key=f"blanks_{key}",
            width=360,
        )
        # The same whatever is chosen above: a table whose data changes forgets its edits.
        guesses = [suggested_by_name(name).replace(";", ", ") for name in table["name"]]
        shown.insert(2, "guess", guesses)
    edited = _editor(shown, known, key)
    chosen = [() if names is None else names for names in edited["activity"]]
    activities = [";".join(names) or for_blanks or "" for names in chosen]
    stays = edited["stay_minutes"].astype(float)
    table = table.assign(
        activity=activities, stay_minutes=stays, name=edited["name"].fillna(table["name"])
    )
    table[["lat", "lon"]] = edited[["lat", "lon"]].astype(float)
    table.loc[table["lon"].isna(), "lat"] = None
    for row in table.index[edited["hours"].fillna("") != shown["hours"]]:
        written = edited["hours"].fillna("")[row]
        listed = typed_hours(written)
        table.loc[row, ["opening_hours", "hours_note"]] = listed, "" if listed else written
    return replace(places, table=table)


def _readable(hours: str, note: str) -> str:
    """As people write hours, which `typed_hours` reads back."""
    words = dict(zip(WEEKDAYS, calendar.day_abbr, strict=True)) | {
        "off": "closed",
        "PH": "holidays",
    }
    return re.sub(r"[A-Za-z]+", lambda word: words.get(word[0], word[0]), hours) or note


def _editor(shown: pd.DataFrame, known: list[str], key: str) -> pd.DataFrame:
    return st.data_editor(
        shown,
        hide_index=True,
        height=min(290, 38 + 35 * len(shown)),
        disabled=["guess"],
        placeholder="",
        key=f"places_{key}",
        column_config={
            "name": st.column_config.TextColumn("Place", width="medium"),
            "activity": st.column_config.MultiselectColumn(
                "Activity",
                help="Double-click to choose or type one. 'none' is a station: never visited.",
                options=list(dict.fromkeys([*shown["activity"].explode().dropna(), *known])),
                accept_new_options=True,
                width="medium",
            ),
            "guess": st.column_config.TextColumn("Its name suggests"),
            "stay_minutes": st.column_config.NumberColumn(
                "Stay (minutes)", min_value=0, max_value=MAX_STAY_MINUTES
            ),
            "lat": st.column_config.NumberColumn(
                "Latitude",
                min_value=-90,
                max_value=90,
                format="%.5f",
                help="Blank: found on the map by name.",
            ),
            "lon": st.column_config.NumberColumn(
                "Longitude", min_value=-180, max_value=180, format="%.5f"
            ),
            "hours": st.column_config.TextColumn("Hours, as read"),
        },
    )
