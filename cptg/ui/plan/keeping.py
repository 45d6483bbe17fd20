"""Keeping a plan: saved trips, downloads and a code for the phone."""

import ipaddress
from functools import partial
from urllib.parse import parse_qs, urlencode, urlsplit

import streamlit as st

from cptg.tour.itinerary import Itinerary, Plan
from cptg.ui import session
from cptg.ui.components import mount
from cptg.ui.plan.history import history
from cptg.ui.plan.shown import Shown

LONGEST_LINK = 100_000


def saved_trips(shown: Shown) -> None:
    """The browser keeps them. The server only hears of the one that is opened."""
    date, days = shown.date_of(1), shown.request.days
    is_blank = st.session_state.get("is_blank", False) and not history().past
    data = {
        "link": _link(shown),
        "name": f"{shown.city.title}, {date.day} {date:%b %Y}" + f", {days} days" * (days > 1),
        "isBlank": is_blank,
        "isWorthKeeping": shown.itinerary is not None and not is_blank,
    }
    with st.container(width="content"):
        mount("trips", data, key="trips", open=lambda event: _open(str(event["link"])))


def _open(link: str) -> None:
    session.open_link(parse_qs(link[:LONGEST_LINK], keep_blank_values=True))


def _link(shown: Shown) -> str:
    return urlencode(session.address_of(shown.city, shown.request, shown.number), True, ":,/@~")


def downloads(shown: Shown, plan: Plan, itinerary: Itinerary) -> None:
    menu = st.popover("Download", icon=":material/download:", key="take", on_change="rerun")
    if not menu.open:
        return
    from cptg.export.formats import FORMATS

    with menu, st.container(gap="xsmall", key="downloads"):
        for name, format in FORMATS.items():
            st.download_button(
                format.label,
                partial(format.write, shown.city, plan, itinerary),
                f"{shown.city.name}-{plan.date}.{format.suffix.lstrip('.')}",
                format.mime,
                key=f"download {name}",
                on_click="ignore",
                width="stretch",
            )
        _code_for_the_phone(f"{st.context.url}?{_link(shown)}")


def _code_for_the_phone(address: str) -> None:
    import segno

    if not is_reachable(address):
        st.caption(
            "To share this plan, copy the page's address. A phone cannot reach this computer, "
            "so send it the web page above: that works offline, and shows what is next."
        )
        return
    try:
        code = segno.make_qr(address, error="L")
    except segno.DataOverflowError:
        st.caption("This plan is too long for a QR code. Copy the page's address instead.")
        return
    st.image(code.png_data_uri(scale=4), "Scan to open this itinerary on a phone", width="stretch")


def is_reachable(address: str) -> bool:
    """Whether another device could open it."""
    host = urlsplit(address).hostname or "localhost"
    try:
        return not (
            ipaddress.ip_address(host).is_loopback or ipaddress.ip_address(host).is_unspecified
        )
    except ValueError:
        return host != "localhost" and not host.endswith(".localhost")
