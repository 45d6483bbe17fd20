"""The few settings that are always in view."""

import datetime as dt

import streamlit as st

from cptg.city.model import City
from cptg.tour.presets import PRESETS, with_preset
from cptg.tour.request import Request
from cptg.ui import session
from cptg.ui.plan.controls import bound, time_range, with_icon
from cptg.ui.plan.options import more_options

FIRST_DATE, LAST_DATE = dt.date(1971, 1, 1), dt.date(2200, 12, 31)


def request_sidebar(city: City, request: Request) -> None:
    chosen = city.default_activities if request.activities is None else request.activities
    chosen = tuple(dict.fromkeys(chosen + request.must_activities))
    st.date_input(
        "Date",
        min_value=FIRST_DATE,
        max_value=LAST_DATE,
        format="YYYY-MM-DD",
        **bound("date", request.date, lambda date: session.change(date=date, delays=())),
    )
    time_range("Time window", "window", (request.from_time, request.to_time), _set_window)
    st.pills(
        "Activities",
        list(city.activities),
        selection_mode="multi",
        format_func=lambda name: with_icon(city.activities[name]),
        wrap=True,
        **bound("activities", [name for name in chosen if name in city.activities], _choose),
    )
    _tint_pills(city)
    _presets(city)
    options = st.expander("More options", icon=":material/tune:", key="more", on_change="rerun")
    if options.open:
        with options:
            more_options(city, request, chosen)


def _set_window(from_time: dt.time, to_time: dt.time) -> None:
    session.change(from_time=from_time, to_time=to_time)


def _choose(activities: list[str]) -> None:
    required = [name for name in session.request().must_activities if name in activities]
    session.change(activities=activities, must_activities=required)


def _tint_pills(city: City) -> None:
    rules = (
        f".st-key-activities button:nth-of-type({number}) {{ --tint: {activity.color}; }}"
        for number, activity in enumerate(city.activities.values(), 1)
    )
    st.html(f"<style>{''.join(rules)}</style>")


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
