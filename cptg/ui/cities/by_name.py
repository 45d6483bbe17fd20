"""A city from the online services: find it, confirm its area, choose its timetables."""

import pandas as pd
import streamlit as st

from cptg.city.area import check_box
from cptg.city.download import fetch_city, with_fetched_feeds, with_wikidata
from cptg.city.model import City
from cptg.errors import InputError
from cptg.export.web_links import safe_link
from cptg.geo import Box
from cptg.sources import city_table
from cptg.sources.online import mobility, nominatim, overpass, web
from cptg.sources.online.mobility import Feed
from cptg.ui import session
from cptg.ui.cities import tabs
from cptg.ui.cities.fields import box_input, warn_if_taken
from cptg.ui.frame import progress_bar
from cptg.ui.labels import page_message
from cptg.ui.maps import overview_map
from cptg.ui.text import plain

_AREA_COLOR = "#0b7268"


def add_by_name() -> None:
    if not (tabs.is_open(tabs.BY_NAME) and _is_online("name")):
        return
    left, right = st.columns([2, 3], gap="large")
    with tabs.errors_in_place():
        with left:
            st.subheader("1. Find the area", anchor=False)
            name, box = _area()
        if box:
            check_box(box)
            overpass.check_area(box)
            with right:
                _area_map(name, box)
            _download_form(name, box)


def official_timetable(city: City) -> None:
    with st.expander("Fetch the official timetable", icon=":material/cloud_download:"):
        if not _is_online("feeds"):
            return
        if not st.toggle("Look in the Mobility Database", key=f"look_for_{city.name}"):
            return
        feeds = _choose_feeds(city.box, city.title, city.name)
        if st.button("Download and use", type="primary", disabled=not feeds):
            tabs.make_city(lambda progress: with_fetched_feeds(city, feeds, progress))


def wikidata_offer(city: City) -> None:
    with st.expander("Add descriptions and pictures from Wikidata", icon=":material/image:"):
        if not _is_online("wikidata"):
            return
        contact = st.text_input("Your e-mail address, which Wikimedia asks for", width=400)
        language = (session.browser_language() or "en").partition("-")[0]
        if st.button("Add Wikidata", disabled=not contact.strip()):
            tabs.make_city(lambda progress: with_wikidata(city, language, contact, progress))


def _is_online(key: str) -> bool:
    try:
        web.check_allowed()
    except InputError as error:
        st.info(plain(error.parts[0]), icon=":material/cloud_off:")
        st.button(
            "Add a city from files",
            f"offline {key}",
            on_click=tabs.open_tab,
            args=[tabs.FROM_FILES],
        )
        return False
    return True


def _area() -> tuple[str, Box | None]:
    typed = st.text_input("City", placeholder="Porto", max_chars=100, live=True, key="town")
    if towns := city_table.suggested_towns(typed):
        town = st.radio("Which one?", towns, format_func=lambda town: plain(town.title))
        st.caption(city_table.CREDIT)
        span_km = st.slider("Across", 3, 20, town.span_km, format="%d km")
        return town.name, nominatim.area_around(town.title, town.centre).box(span_km)
    st.caption("For a place of under 15,000 people:")
    return _smaller_area()


def _smaller_area() -> tuple[str, Box | None]:
    is_chosen = nominatim.is_turned_on() or st.toggle("Look names up with Nominatim")
    st.caption(f"A service run by volunteers, under its [usage policy]({nominatim.POLICY}).")
    if not is_chosen:
        return "", box_input("Or give the edges of the area, in degrees.", "area")
    # A form asks once, when it is sent: the policy forbids searching as one types.
    with (
        st.form("look_up", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        text = st.text_input("Place", st.session_state.town)
        if st.form_submit_button("Search", icon=":material/search:") and text.strip():
            st.session_state.areas = []
            with st.spinner("Searching"):
                st.session_state.areas = nominatim.find_areas(text, is_chosen=True)
    if not st.session_state.get("areas"):
        return "", None
    area = st.selectbox("Which one?", st.session_state.areas, format_func=lambda area: area.name)
    st.caption(nominatim.CREDIT)
    span_km = st.slider("At most this far across", 3, 20, nominatim.USUAL_SPAN_KM, format="%d km")
    return area.name.partition(",")[0], area.box(span_km)


def _area_map(name: str, box: Box) -> None:
    centre = {"lat": (box.south + box.north) / 2, "lon": (box.west + box.east) / 2}
    dot = pd.DataFrame([centre | {"name": name, "color": _AREA_COLOR}])
    overview_map(None, dot, box, key="area_map")
    st.caption("{:.1f} km wide and {:.1f} km high".format(*overpass.span_km(box)))


def _download_form(name: str, box: Box) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        st.subheader("2. Choose timetables", anchor=False)
        feeds = _choose_feeds(box, name, "new")
        if not feeds:
            st.caption("With none, a timetable is estimated from the lines on the map.")
    with right:
        st.subheader("3. Download", anchor=False)
        name = st.text_input("Name of the city", name, width=400)
        warn_if_taken(name)
        if st.button("Download and build", type="primary", disabled=not name.strip()):
            tabs.make_city(lambda progress: fetch_city(name, box, feeds, progress))


def _choose_feeds(box: Box, name: str, key: str) -> list[Feed]:
    offered = _offered_feeds(box, name)
    if not offered:
        return []
    by_id = {feed.id: feed for feed in offered}
    ids = st.multiselect(
        "Timetables",
        by_id,
        [feed.id for feed in mobility.proposed(offered)],
        format_func=lambda id: f"{by_id[id].title} · {by_id[id].reach} · {by_id[id].standing}",
        placeholder=f"{len(offered)} found, the likeliest first",
        key=f"feeds_{key}_{name}",
    )
    feeds = [by_id[feed_id] for feed_id in ids]
    for feed in feeds:
        if licence := safe_link(feed.licence):
            st.link_button(f"Licence of {plain(feed.title)}", licence, type="tertiary")
        else:
            st.caption(f"{plain(feed.title)} states no licence.")
    return feeds


def _offered_feeds(box: Box, name: str) -> list[Feed]:
    """Kept for the session, and so is a failure: a rerun must not ask the service again."""
    if st.session_state.get("feeds_asked") != (box, name):
        try:
            with progress_bar() as progress:
                st.session_state.feeds_answer = mobility.feeds_for(box, name, progress)
        except InputError as error:
            st.session_state.feeds_answer = page_message(error)
        st.session_state.feeds_asked = box, name
    answer = st.session_state.feeds_answer
    if isinstance(answer, str):
        st.warning(plain(answer), icon=":material/cloud_off:")
        st.button("Try again", on_click=st.session_state.pop, args=["feeds_asked"])
        return []
    if not answer:
        st.caption("The Mobility Database has no open timetable for this area.")
    return answer
