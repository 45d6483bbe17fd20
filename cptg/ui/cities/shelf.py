"""The cities there are: choose one, read its report, plan in it, export it or remove it."""

import io

import streamlit as st

from cptg import settings
from cptg.city.model import City
from cptg.city.storage import store
from cptg.city.storage.bundle import SUFFIX
from cptg.errors import InputError
from cptg.ui import session
from cptg.ui.cities import tabs
from cptg.ui.cities.by_name import official_timetable, wikidata_offer
from cptg.ui.cities.report_view import show_credits, show_report
from cptg.ui.labels import page_message
from cptg.ui.text import plain


def your_cities() -> None:
    if not tabs.is_open(tabs.YOUR_CITIES):
        return
    if news := st.session_state.pop("cities_news", None):
        st.success(plain(news), icon=":material/check_circle:")
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    try:
        with bar.container(width=280):
            city = session.choose_city()
    except InputError as error:  # a damaged city can still be removed
        st.error(plain(page_message(error)), icon=":material/error:")
        with bar:
            _remove_button(st.session_state.city_name)
        return
    with bar:
        if st.button("Plan a day here", type="primary", icon=":material/route:"):
            st.switch_page("pages/plan.py")
        _export_button(city)
        _remove_button(city.name)
    show_report(city)
    if not (settings.is_public() or city.illustrative):
        official_timetable(city)
        wikidata_offer(city)
    show_credits(city)


def _export_button(city: City) -> None:
    def bundle() -> bytes:
        file = io.BytesIO()
        store.export_city(city, file)
        return file.getvalue()

    st.download_button(
        "Export",
        bundle,
        f"{city.name}{SUFFIX}",
        "application/zip",
        icon=":material/download:",
        help="One file with the whole city, to keep or to import elsewhere.",
        on_click="ignore",
    )


def _remove_button(name: str) -> None:
    own = st.session_state.get("own_city")
    is_own = own is not None and own.name == name
    if not (is_own or (store.is_stored(name) and not settings.is_public())):
        return
    with st.popover("Remove", icon=":material/delete:"):
        st.write(f"Remove {plain(name)}? Only an export can bring it back.")
        if st.button("Yes, remove it", type="primary"):
            with tabs.errors_in_place():
                if is_own:
                    del st.session_state.own_city
                else:
                    store.remove_city(name)
                tabs.announce(f"Removed {name}.")
                st.rerun()
