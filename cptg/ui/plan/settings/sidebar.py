"""The few settings that are always in view."""

import datetime as dt

import streamlit as st

from cptg.city.model import City
from cptg.tour.presets import PRESETS, with_preset
from cptg.tour.request import Request
from cptg.tour.trip import usual_activities
from cptg.ui import session
from cptg.ui.plan.controls import bound, field, time_range
from cptg.ui.plan.settings.activity_pills import activity_pills, visit_counts
from cptg.ui.plan.settings.options import more_options
from cptg.ui.plan.settings.own_list import add_list
from cptg.ui.plan.settings.trip_controls import days_input, where_input

FIRST_DATE, LAST_DATE = dt.date(1971, 1, 1), dt.date(2200, 12, 31)
AIM_LABELS = {
    "full": "Varied, and a full day",
    "highlights": "The top sights first",
    "variety": "Just one of each activity",
}
AIM_HELP = (
    "**Varied** has as many different activities as fit, and gives spare time to the best sights. "
    "**The top sights** may skip an activity for a greater sight; with a list of your own, it "
    "visits as many of your places as fit. **One of each** leaves spare time free."
)


def request_sidebar(city: City, request: Request) -> None:
    with st.sidebar:
        _settings(city, request)


def _settings(city: City, request: Request) -> None:
    chosen = usual_activities(city, request) if request.activities is None else request.activities
    chosen = tuple(dict.fromkeys((*chosen, *request.must_activities, *dict(request.times))))
    date_column, days_column = st.columns([5, 4], gap="xsmall")
    date_column.date_input(
        "Date",
        min_value=FIRST_DATE,
        max_value=LAST_DATE,
        format="YYYY-MM-DD",
        **bound("date", request.date, lambda date: session.change(date=date, delays=())),
    )
    with days_column:
        days_input(request)
    where_input(city, request, "hotel", "Hotel", "A name or an address")
    time_range("Time window", "window", (request.from_time, request.to_time), _set_window)
    st.radio(
        "What kind of day?",
        list(AIM_LABELS),
        format_func=AIM_LABELS.__getitem__,
        help=AIM_HELP,
        **field(request, "aim"),
    )
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        _presets(city)
        visit_counts(city, request, chosen)
    activity_pills(city, request, chosen)
    if st.button("Add your list", icon=":material/playlist_add:", width="stretch"):
        add_list(city)
    options = st.expander("More options", icon=":material/tune:", key="more", on_change="rerun")
    if options.open:
        with options:
            more_options(city, request, chosen)


def _set_window(from_time: dt.time, to_time: dt.time) -> None:
    session.change(from_time=from_time, to_time=to_time)


def _presets(city: City) -> None:
    def apply() -> None:
        with session.noticed_errors():
            session.use(with_preset(session.request(), st.session_state.preset, city))

    st.menu_button(
        "Presets",
        list(PRESETS),
        format_func=lambda name: f":material/{PRESETS[name].icon}: {PRESETS[name].label}",
        icon=":material/auto_awesome:",
        type="tertiary",
        key="preset",
        on_click=apply,
    )
