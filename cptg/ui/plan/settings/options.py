"""The settings behind "More options"."""

import datetime as dt
from dataclasses import replace
from typing import Any

import streamlit as st

from cptg.city.model import Activity, City
from cptg.city.transit.timetable import MODES
from cptg.tour.meals import meal_window
from cptg.tour.request import (
    MAX_SPARE_MINUTES,
    MAX_STAY_MINUTES,
    METHODS,
    PACES,
    ActivityTime,
    Request,
    Stay,
)
from cptg.ui import session
from cptg.ui.plan.controls import bound, field, request_button, time_range
from cptg.ui.plan.settings.trip_controls import where_input
from cptg.ui.plans import first_request
from cptg.ui.text import plain

METHOD_LABELS = {"best": "Best", "ctpls": "CTPLS"}


def more_options(city: City, request: Request, chosen: tuple[str, ...]) -> None:
    activities = [activity for activity in city.activities.values() if activity.id in chosen]
    _trip(city, request)
    _day(city, request, activities)
    _getting_around(city, request)
    st.subheader("Search", anchor=False)
    st.segmented_control(
        "Method",
        METHODS,
        format_func=METHOD_LABELS.__getitem__,
        required=True,
        help="CTPLS is the paper's heuristic. Best starts from its answer and improves on it.",
        **field(request, "method"),
    )
    fresh = replace(
        first_request(city), date=request.date, borrow_timetable=request.borrow_timetable
    )
    request_button("Reset all settings", fresh, "reset", icon=":material/restart_alt:")


def _trip(city: City, request: Request) -> None:
    st.subheader("Trip", anchor=False)
    where_input(city, request, "start", "Start", "The first visit")
    where_input(city, request, "end", "End", "The last visit")
    st.caption("A name, or LAT,LON. You can also click a place on the map.")
    if request.days > 1:
        st.time_input("First day begins", None, **field(request, "first_day_from"))
        st.time_input("Last day ends", None, **field(request, "last_day_to"))


def _day(city: City, request: Request, activities: list[Activity]) -> None:
    st.subheader("Your day", anchor=False)
    st.segmented_control(
        "Pace", list(PACES), format_func=str.capitalize, required=True, **field(request, "pace")
    )
    required = [name for name in request.must_activities if name in city.activities]
    st.multiselect(
        "Must-have activities",
        list(city.activities),
        format_func=lambda name: city.activities[name].label,
        placeholder="None",
        **bound("must_activities", required, lambda names: session.change(must_activities=names)),
    )
    for activity in activities:
        if activity.is_meal:
            _meal_window(request, activity)
    stays = st.expander("Stay lengths", key="stay_lengths", on_change="rerun")
    if stays.open:
        with stays:
            for activity in activities:
                _stay(request, activity)


def _meal_window(request: Request, meal: Activity) -> None:
    def apply(earliest: dt.time, latest: dt.time) -> None:
        others = [row for row in session.request().activity_times if row.activity != meal.id]
        session.change(activity_times=[*others, ActivityTime(meal.id, earliest, latest)])

    time_range(f"{plain(meal.label)} between", f"meal {meal.id}", meal_window(meal, request), apply)


def _stay(request: Request, activity: Activity) -> None:
    def apply(minutes: int | None) -> None:
        others = [row for row in session.request().stays if row.activity != activity.id]
        session.change(stays=[*others, Stay(activity.id, minutes)] if minutes else others)

    st.number_input(
        f"{plain(activity.label)}, minutes",
        1,
        MAX_STAY_MINUTES,
        value=None,
        step=5,
        placeholder=f"Usually {activity.stay_minutes}",
        **bound(f"stay {activity.id}", dict(request.stays).get(activity.id), apply),
    )


def _getting_around(city: City, request: Request) -> None:
    def travel_field(name: str, kind: type) -> dict[str, Any]:
        value = kind(getattr(request.travel, name))
        return bound(name, value, lambda value: _change_travel(**{name: value}))

    st.subheader("Getting around", anchor=False)
    _modes(city, request)
    for label, name, least, most, step in (
        ("Longest walk, minutes", "max_walk_minutes", 0.0, 600.0, 5.0),
        ("Walking speed, km/h", "walk_speed_kmh", 0.5, 15.0, 0.5),
        ("Time to spare at a change, minutes", "transfer_margin_minutes", 0.0, 120.0, 1.0),
    ):
        st.number_input(label, least, most, step=step, format="%g", **travel_field(name, float))
    st.number_input(
        "Time in hand, minutes",
        0.0,
        float(MAX_SPARE_MINUTES),
        step=1.0,
        format="%g",
        help="Before the first ride of each journey, each booking, and the end of the day.",
        **bound("spare", float(request.spare), lambda minutes: session.change(spare=minutes)),
    )
    st.toggle(
        "Step-free",
        help="Avoids steps and what is known to be inaccessible, and marks what is unknown.",
        **travel_field("step_free", bool),
    )


def _modes(city: City, request: Request) -> None:
    if city.timetable is None:
        return
    running = set(city.timetable.lines["mode"])
    offered = [mode for mode in MODES if mode in running]
    allowed = MODES if request.travel.modes is None else request.travel.modes

    def apply(modes: list[str]) -> None:
        _change_travel(modes=None if len(modes) == len(offered) else tuple(modes))

    st.pills(
        "Ride by",
        offered,
        selection_mode="multi",
        format_func=str.capitalize,
        **bound("modes", [mode for mode in offered if mode in allowed], apply),
    )


def _change_travel(**fields: Any) -> None:
    session.change(travel=replace(session.request().travel, **fields))
