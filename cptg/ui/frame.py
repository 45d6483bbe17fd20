"""What surrounds every page: the logo and styles, plain errors, and progress."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from cptg.errors import InputError
from cptg.progress import Progress
from cptg.ui import assets, turns, warmup
from cptg.ui.components import mount
from cptg.ui.labels import page_message
from cptg.ui.text import plain

# Work that ends sooner shows no bar, so that the page does not flicker.
PATIENCE_SECONDS = 0.4
REFRESH_SECONDS = 0.1
SIDEBAR_PIXELS = 320


def show(pages: list[st.Page]) -> None:
    """Run the chosen page inside the frame."""
    # Before the navigation, which would otherwise fetch the page's icon from Google.
    st.set_page_config(
        page_icon=assets.text("icon.svg"), layout="wide", initial_sidebar_state=SIDEBAR_PIXELS
    )
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · cptg")
    st.logo(assets.text("logo.svg"), size="large", icon_image=assets.text("icon.svg"))
    use_styles("page.css")
    with st.container(key="preload"):
        if warmup.is_under_way():
            mount("preload", {}, "preloaded")
    with progress_bar() as progress:
        warmup.wait_for_city(progress)
    with reported_errors(), turns.for_pages.taken():
        page.run()


def use_styles(name: str) -> None:
    st.html(f"<style>{assets.text(name)}</style>")


@contextmanager
def reported_errors() -> Iterator[None]:
    """Show bad input as one message, and draw nothing after it."""
    try:
        yield
    except InputError as error:
        st.error(plain(page_message(error)), icon=":material/error:")
        st.stop()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that appears if the work takes a while, and leaves no trace."""
    slot = st.empty()
    page_thread = threading.current_thread()
    due = time.monotonic() + PATIENCE_SECONDS

    def report(fraction: float, message: str) -> None:
        nonlocal due
        if time.monotonic() >= due and threading.current_thread() is page_thread:
            due = time.monotonic() + REFRESH_SECONDS
            slot.progress(min(max(float(fraction), 0.0), 1.0), plain(message))

    try:
        yield report
    finally:
        slot.empty()
