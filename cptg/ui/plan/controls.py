"""Widgets that show a part of the request and change it. The request alone holds the state."""

import datetime as dt
from collections.abc import Callable
from typing import Any

import streamlit as st

from cptg.city.model import Activity
from cptg.tour.request import Request
from cptg.ui import session
from cptg.ui.text import plain

DAY_MINUTES = 24 * 60
STEP_MINUTES = 15
# A slider runs from early morning into the next night, and further if the request does.
SLIDER_MINUTES = range(6 * 60, 27 * 60 + 1, STEP_MINUTES)


def bound(key: str, value: Any, apply: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand each edit to `apply`."""
    # Setting it needlessly would undo a second click made while this run was under way.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: apply(st.session_state[key])}


def field(request: Request, name: str) -> dict[str, Any]:
    """Arguments that tie a widget to one field of the request."""
    return bound(name, getattr(request, name), lambda value: session.change(**{name: value}))


def time_range(
    label: str, key: str, times: tuple[dt.time, dt.time], apply: Callable[[dt.time, dt.time], None]
) -> None:
    """A slider for two times, the second of which may be on the next morning."""
    first, last = (time.hour * 60 + time.minute for time in times)
    span = first, last if last > first else last + DAY_MINUTES
    choices = range(min(span[0], SLIDER_MINUTES.start), max(span[1], SLIDER_MINUTES[-1]) + 1)
    st.select_slider(
        label,
        [minutes for minutes in choices if minutes % STEP_MINUTES == 0 or minutes in span],
        value=span,
        format_func=lambda minutes: f"{_time(minutes):%H:%M}" + " +1" * (minutes >= DAY_MINUTES),
        **bound(key, span, lambda span: apply(*map(_time, span))),
    )


def with_icon(activity: Activity) -> str:
    return f":material/{activity.icon}: {plain(activity.label)}"


def request_button(
    label: str, request: Request, key: str, manner: session.Manner = "repair", **look: Any
) -> None:
    """A button that plans this request. Its label is Markdown."""
    st.button(label, key=key, on_click=session.use, args=(request, manner), **look)


def _time(minutes: int) -> dt.time:
    return dt.time(*divmod(minutes % DAY_MINUTES, 60))
