"""One visitor's city and request, kept in step with the address bar."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from cptg import settings
from cptg.city.model import City
from cptg.city.storage import store
from cptg.errors import InputError
from cptg.tour.query import from_query, to_query
from cptg.tour.request import LANGUAGE_CODE, Request
from cptg.tour.trip import resolve
from cptg.ui import plans
from cptg.ui.frame import progress_bar
from cptg.ui.labels import page_message
from cptg.ui.text import plain

Query = dict[str, list[str]]

# What becomes of an order that no longer holds: it is repaired, refused, or repaired with a notice.
Manner = Literal["repair", "edit", "link"]

MOST_OUTDATED = 10


def city_names() -> list[str]:
    """The stored cities and samples, and this visitor's own."""
    own = st.session_state.get("own_city")
    return list(dict.fromkeys([*store.list_cities(), *([own.name] if own else [])]))


def city_named(name: str) -> City:
    own = st.session_state.get("own_city")
    if own and own.name == name:
        return own
    if name not in store.list_cities():  # a name from a visitor must never be read as a path
        raise InputError(f"There is no city called '{name}'. Add it on the Cities page.")
    with progress_bar() as progress:
        return store.open_city(name, progress)


def keep_city(city: City) -> None:
    """Store a city and make it the current one. In public, only this visitor gets it."""
    if settings.is_public():
        st.session_state.own_city = city
    else:
        store.save_city(city)
    switch_city(city.name)


def switch_city(name: str) -> None:
    _outdate_address()
    st.session_state.city_name = name
    for key in ("link", "request", "itinerary", "day", "card", "history", "manner", "is_blank"):
        st.session_state.pop(key, None)


def choose_city() -> City:
    """A box to choose the city in, and the city chosen."""
    names = city_names()
    st.session_state.city_choice = _current_name(names)
    st.selectbox(
        "City",
        names,
        format_func=lambda name: name.replace("_", " ").title(),
        key="city_choice",
        on_change=lambda: switch_city(st.session_state.city_choice),
    )
    return city_named(st.session_state.city_name)


def current_city_and_request() -> tuple[City, Request]:
    """What the Plan page shows, or would show."""
    city = city_named(_current_name(city_names()))
    return city, current_request(city)


def current_request(city: City) -> Request:
    st.session_state.is_changed = False
    if link := st.session_state.get("link"):
        linked, faults = from_query(link, city)
        st.session_state.request = _with_activity_ids(city, linked).with_past_fixed()
        for fault in faults:  # the cure is for whoever types, and nobody typed a link
            cause = re.split(r"(?<=\.) (?=Give|Choose|Write|Did)", page_message(fault))[0]
            notify(f"Part of the link was left out. {cause}")
        st.session_state.manner = "link"
        for key, name in (("plan", "itinerary"), ("day", "day")):
            if re.fullmatch("[0-9]{1,2}", text := link.get(key, [""])[-1]):
                st.session_state[name] = max(int(text), key == "plan")
        del st.session_state.link
    asked = st.session_state.get("request") or plans.first_request(city)
    st.session_state.request = plans.settled(city, asked)
    return request()


def request() -> Request:
    """The request as it stands, for a widget's callback: several may run in a row."""
    return st.session_state.get("request") or Request()


def browser_language() -> str | None:
    locale = st.context.locale or ""
    return locale if LANGUAGE_CODE.fullmatch(locale) else None


def language() -> str | None:
    """That in which places are named."""
    return request().language or browser_language()


def use(request: Request, manner: Manner = "repair", number: int | None = None) -> None:
    """Plan this request from now on. One with no order is planned afresh."""
    _outdate_address()
    if request.language == browser_language():  # a link follows each reader's own browser
        request = replace(request, language=None)
    st.session_state.update(request=request, manner=manner, is_changed=True)
    if number or not request.order:
        st.session_state.itinerary = number or 1


def choose_day(day: int) -> None:
    _outdate_address()
    st.session_state.day = day


def change(**fields: Any) -> None:
    """Change some fields of the request, or say why they cannot be so."""
    with noticed_errors():  # a longer search was asked for one request only
        use(replace(request(), time_limit=None, **fields))


@contextmanager
def noticed_errors() -> Iterator[None]:
    """For a widget's callback, which cannot draw: bad input becomes a notice."""
    try:
        yield
    except InputError as error:
        notify(page_message(error))


def notify(message: str) -> None:
    st.session_state.setdefault("notices", []).append(message)


def show_notices() -> None:
    """Show, once, what `notify` has collected."""
    for message in st.session_state.get("notices", ()):
        st.warning(plain(message), icon=":material/info:")
    st.session_state.notices = []


def is_partial_run() -> bool:
    """Whether only a fragment of the page is running."""
    context = get_script_run_ctx()
    return bool(context and context.fragment_ids_this_run)


def stop_if_outdated() -> None:
    """Streamlit ends a run that a newer one has replaced when it next touches the state."""
    st.session_state.get("request")


def read_address() -> None:
    """Follow the address bar if the visitor, and not this page, has changed it."""
    query = _address()
    # A quick second click reaches the server with the address from before the first.
    is_lagging = query in st.session_state.get("outdated", ()) and not _went_back_or_forward()
    if not query and "city_name" not in st.session_state:
        switch_city(settings.DEFAULT_CITY)
        st.session_state.is_blank = True  # so the browser may bring back its last trip
    if query and not is_lagging and query != st.session_state.get("address"):
        open_link(query)
        st.session_state.update(outdated=[], address=query)


def open_link(query: Query) -> None:
    name = query.get("city", [settings.DEFAULT_CITY])[-1]
    known = {other.casefold(): other for other in city_names()}
    if name.casefold() in known:
        switch_city(known[name.casefold()])
        if set(query) != {"city"}:  # a city alone is a way in, and no plan
            st.session_state.link = query
    else:
        switch_city(settings.DEFAULT_CITY)
        notify(f"The link is for the city '{name[:80]}', which is not here. Add it under Cities.")


def address_of(city: City, request: Request, number: int) -> Query:
    query = {"city": [city.name], **to_query(request)}
    if number > 1:
        query["plan"] = [str(number)]
    if request.days > 1 and "day" in st.session_state:
        query["day"] = [str(min(st.session_state.day, request.days))]
    return query


def write_address(city: City, request: Request, number: int) -> None:
    query = address_of(city, request, number)
    if query != _address():
        st.query_params.from_dict(query)
    st.session_state.address = _address()


def _with_activity_ids(city: City, linked: Request) -> Request:
    """A link may name an activity by its label, and the widgets know only ids."""
    if not city.activities:
        return Request(date=linked.date)
    filled = resolve(city, linked).request
    return replace(filled, activities=linked.activities and filled.activities)


def _address() -> Query:
    return {key: st.query_params.get_all(key) for key in st.query_params}


def _outdate_address() -> None:
    earlier = st.session_state.get("outdated", [])[-MOST_OUTDATED:]
    st.session_state.outdated = [*earlier, st.session_state.get("address")]


def _went_back_or_forward() -> bool:
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def _current_name(names: list[str]) -> str:
    if st.session_state.get("city_name") not in names:  # a first visit, or it was removed
        switch_city(settings.DEFAULT_CITY)
    return st.session_state.city_name
