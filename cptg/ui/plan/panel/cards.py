"""The panel on the map: a search box, and the card of a place or of an activity left out."""

from typing import NamedTuple

import streamlit as st

from cptg.city.lookup import find_place, search_places
from cptg.city.model import City
from cptg.errors import InputError
from cptg.tour.trip import activities_at
from cptg.ui import session
from cptg.ui.components import Json
from cptg.ui.labels import page_message
from cptg.ui.plan.panel import advice, place_card
from cptg.ui.plan.scene import marker
from cptg.ui.plan.shown import Shown
from cptg.ui.plans import located
from cptg.ui.text import plain

MOST_RESULTS = 6


class Card(NamedTuple):
    where: str = ""  # a place, a spot, a stop or "LAT,LON"
    activity: str = ""


def open_place(where: str | None) -> None:
    st.session_state.card = Card(where=str(where)) if where else None
    st.session_state.search = ""


def open_activity(activity: str) -> None:
    st.session_state.card = Card(activity=str(activity))
    st.session_state.search = ""


def open_key() -> str:
    """Differs for each card, and is empty when none is open."""
    return "".join(st.session_state.get("card") or ())


def selected_marker(city: City) -> Json | None:
    where = (st.session_state.get("card") or Card()).where
    try:
        return (
            marker(where, *located(city, where, session.language()), icon="location_on")
            if where
            else None
        )
    except InputError:
        return None


def map_panel(shown: Shown) -> None:
    with st.container(key="panel", gap="xsmall"):
        text = st.text_input(
            "Find a place",
            type="search",
            placeholder="Find a place, hotel or address",
            label_visibility="collapsed",
            max_chars=100,
            live=True,
            key="search",
        )
        if text.strip():
            _results(shown.city, text)
        elif card := st.session_state.get("card"):
            _card(shown, card)


def _results(city: City, text: str) -> None:
    found = search_places(city, text, MOST_RESULTS, session.language())
    with st.container(key="results", gap=None):
        if found.empty:
            st.caption(plain(f"Nothing in {city.title} is called '{text}'."))
        for number, row in enumerate(found.itertuples()):
            st.button(
                f"{plain(row.name)} :gray[· {plain(_kind(city, row.id, row.kind))}]",
                key=f"result {number} {row.id}",
                type="tertiary",
                on_click=open_place,
                args=(row.id,),
            )


def _kind(city: City, where: str, kind: str) -> str:
    activities = activities_at(city, find_place(city, where)) if kind == "place" else ()
    return city.activities[activities[0]].label if activities else kind.capitalize()


def _card(shown: Shown, card: Card) -> None:
    with st.container(key="card", gap="xsmall"):
        st.button(
            "Close",
            icon=":material/close:",
            type="tertiary",
            key="close",
            on_click=open_place,
            args=(None,),
        )
        try:
            if card.where:
                place_card.place_card(shown, card.where)
            elif card.activity in shown.city.activities:
                st.subheader(plain(shown.city.activities[card.activity].label), anchor=False)
                advice.why_not_activity(shown, card.activity)
        except InputError as error:
            st.error(plain(page_message(error)))
