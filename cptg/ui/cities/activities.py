"""The table in which the user sets each place's activity and stay."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from cptg.city.places.catalogue import load_catalogue
from cptg.city.places.matching import suggested_by_name
from cptg.city.places.own_places import NO_VISIT, SIGHT
from cptg.sources.places import PlaceList
from cptg.sources.places.details import MAX_STAY_MINUTES


def with_edits(places: PlaceList, key: str) -> PlaceList:
    table = places.table
    known = list(dict.fromkeys([*load_catalogue(), SIGHT.id, NO_VISIT]))
    shown = table[["name", "activity", "stay_minutes", "lat", "lon"]].copy()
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
    return replace(places, table=table.assign(activity=activities, stay_minutes=stays))


def _editor(shown: pd.DataFrame, known: list[str], key: str) -> pd.DataFrame:
    return st.data_editor(
        shown,
        hide_index=True,
        height=min(290, 38 + 35 * len(shown)),
        disabled=["name", "guess", "lat", "lon"],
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
            "lat": st.column_config.NumberColumn("Latitude", format="%.5f"),
            "lon": st.column_config.NumberColumn("Longitude", format="%.5f"),
        },
    )
