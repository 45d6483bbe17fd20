"""The page's heading and tabs, and the way back to the first tab with a new city."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cptg import settings
from cptg.city.model import City
from cptg.errors import InputError
from cptg.progress import Progress
from cptg.sources.places import AmbiguousColumns
from cptg.ui import session
from cptg.ui.frame import progress_bar
from cptg.ui.labels import page_message
from cptg.ui.text import plain

YOUR_CITIES, BY_NAME, FROM_FILES, IMPORT = TABS = "Your cities", "By name", "From files", "Import"


def city_tabs() -> Sequence[DeltaGenerator]:
    st.title("Cities")
    if settings.is_public():
        st.caption("Plan your own trip. What you upload stays in this browser session only.")
    else:
        st.caption("Plan your own trip: add a city by its name, or from the files you have.")
    if "cities_news" in st.session_state:
        open_tab(YOUR_CITIES)
    return st.tabs(TABS, key="cities_tab", on_change="rerun")


def open_tab(tab: str) -> None:
    st.session_state.cities_tab = tab


def is_open(tab: str) -> bool:
    """Closed tabs still run, which keeps their uploads, but they need no map."""
    return st.session_state.get("cities_tab", YOUR_CITIES) == tab


@contextmanager
def errors_in_place() -> Iterator[None]:
    """Show bad input where it arose, and let the rest of the page be drawn."""
    try:
        yield
    except AmbiguousColumns as error:
        cure = "Open its Columns above, then swap them or use them as they are."
        st.error(f"{plain(error.doubt)} {cure}", icon=":material/error:")
    except InputError as error:
        st.error(plain(page_message(error)), icon=":material/error:")


def make_city(make: Callable[[Progress], City]) -> None:
    """Do the work with a progress bar, keep the city, and show its report."""
    with errors_in_place():
        with progress_bar() as progress:
            city = make(progress)
            session.keep_city(city)
        announce(f"{city.title} is ready.")
        st.rerun()


def announce(news: str) -> None:
    st.session_state.cities_news = news
