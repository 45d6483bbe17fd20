"""A place's card: what is known about it, and what the traveller can do with it."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from cptg import settings
from cptg.city.lookup import find_place
from cptg.city.model import ACCESS_NO, ACCESS_YES
from cptg.city.places.own.added_stops import OWN_STOP
from cptg.clock import MINUTE
from cptg.errors import InputError
from cptg.export.web_links import safe_link
from cptg.geo import Point
from cptg.tour import wording
from cptg.tour.advice.cures import leaving_out
from cptg.tour.graph.visiting_hours import is_outdoors, listed_hours
from cptg.tour.itinerary import Visit
from cptg.tour.request import MAX_NAME, MAX_STAY_MINUTES, Booking, Request
from cptg.tour.wording import hours_on
from cptg.ui import session
from cptg.ui.plan import edits
from cptg.ui.plan.controls import bound, request_button, with_icon
from cptg.ui.plan.panel import advice
from cptg.ui.plan.shown import Shown
from cptg.ui.plan.wishes import without
from cptg.ui.plans import located
from cptg.ui.text import plain

STARS = 5
ACCESS_WORDS = {ACCESS_YES: "Step-free", ACCESS_NO: "Not step-free"}


def place_card(shown: Shown, where: str) -> None:
    point, name = located(shown.city, where, session.language())
    has_name = any(map(str.isalpha, name))
    st.subheader(plain(name) if has_name else "This spot", anchor=False)
    try:
        place = shown.city.places.iloc[find_place(shown.city, where)]
    except InputError:  # a hotel, a stop or a street
        place = None
    if place is None or not place.activities:
        _own_stop(shown, name if has_name else "", point)
        _end_buttons(shown.request, where)
        return
    visits = shown.itinerary.visits if shown.itinerary else ()
    visit = next((visit for visit in visits if visit.place == place.id), None)
    _facts(shown, place, visit)
    if visit:
        _stop_controls(shown, visit)
    if place.activities == OWN_STOP.id:
        return
    _wish_buttons(shown, place.id, visit)
    _end_buttons(shown.request, place.id)
    _booking(shown, place.id, visit)
    if visit:
        advice.swap_stop(shown, visit)
    else:
        advice.why_not_place(shown, place.id)


def _facts(shown: Shown, place: pd.Series, visit: Visit | None) -> None:
    activities = [shown.city.activities[name] for name in place.activities.split(";")]
    activity = visit.activity if visit else activities[0].id
    date = shown.date_of(visit.day if visit else shown.day)
    hours = hours_on(place, activity, date, shown.city)
    stars = max(round(place.interest * STARS), 1)
    lines = [
        " &nbsp; ".join(map(with_icon, activities)),
        f":material/schedule: {date:%A}: {plain(hours)}" + _hours_badge(place, activity),
        f":material/star: Interest {stars} of {STARS}",
        f":material/accessible: {ACCESS_WORDS.get(place.step_free, 'Step-free access unknown')}",
    ]
    if visit:
        lines.insert(1, f":material/event_available: **{_when(shown, visit)}**")
    if located(shown.city, place.id, session.language())[1] != place["name"]:
        lines.insert(0, f":material/signpost: {plain(place['name'])}")
    if place.description:
        editions = f" In {place.editions:.0f} Wikipedias." if place.editions > 1 else ""
        lines.insert(0, plain(f"{place.description[:1].upper()}{place.description[1:]}.{editions}"))
    if (picture := safe_link(place.picture)) and not settings.is_offline():
        st.image(picture, width="stretch", alt=f"A picture of {place['name']}")
        credit, page = plain(f"Picture: {place.picture_credit}"), safe_link(place.picture_page)
        st.caption(f"{credit} ([source]({page}))" if page else credit)
    if about := wording.why_here(visit) if visit else place.about:
        lines.insert(0, plain(about))
    st.markdown("  \n".join(lines))
    if listed_hours(place, activity):
        st.caption(plain(wording.week_of_hours(place, activity, date, shown.city)))
    elif place.hours_note:
        st.caption(plain(f"Note on its hours: {place.hours_note}"))
    with st.container(horizontal=True):
        for label, address in ("Website", place.website), ("Wikipedia", place.wikipedia):
            if link := safe_link(address):
                st.link_button(label, link, type="tertiary", icon=":material/open_in_new:")


def _hours_badge(place: pd.Series, activity: str) -> str:
    if is_outdoors(place, activity):
        return " :gray-badge[outdoors]"
    return "" if place.opening_hours else " :orange-badge[assumed]"


def _when(shown: Shown, visit: Visit) -> str:
    day = f" on day {visit.day}" if shown.request.days > 1 else ""
    label = f" ({shown.plan.time_label})" if shown.plan and shown.plan.time_label else ""
    return f"Your visit{day}: {visit.start:%H:%M}–{visit.end:%H:%M}{label}"


def _stop_controls(shown: Shown, visit: Visit) -> None:
    def remove() -> None:
        edits.remove(shown, visit.place)
        st.session_state.card = None

    def move(day: int) -> None:
        session.use(edits.on_day(shown, visit.place, day))

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        minutes = min(max(visit.seconds // MINUTE, 1), MAX_STAY_MINUTES)
        stay = bound(f"stop stay {visit.place}", minutes, partial(edits.stay, shown, visit.place))
        st.number_input("Stay, minutes", 1, MAX_STAY_MINUTES, step=5, width=150, **stay)
        st.button("Remove", icon=":material/delete:", on_click=remove, width="stretch")
    if shown.request.days > 1:
        st.selectbox(
            "Move to",
            range(1, shown.request.days + 1),
            format_func=lambda day: f"Day {day}, {shown.date_of(day):%A}",
            **bound(f"stop day {visit.place}", visit.day, move),
        )


def _own_stop(shown: Shown, name: str, point: Point) -> None:
    def add() -> None:
        with session.noticed_errors():
            edits.add(shown, st.session_state[key].strip() or "My stop", point)
            st.session_state.card = None

    key = f"own stop {point}"
    with st.form("own stop", border=False):
        st.text_input("Name", name[:MAX_NAME], MAX_NAME, key, placeholder="My stop")
        st.form_submit_button("Add as a stop", on_click=add, type="primary", width="stretch")


def _wish_buttons(shown: Shown, place: str, visit: Visit | None) -> None:
    request = shown.request
    if request.days > 1 and not visit and not shown.is_whole_trip:
        added = edits.on_day(shown, place, shown.day)
        request_button(f"Add to day {shown.day}", added, "add", type="primary", width="stretch")
    neutral = without(without(request, "must", place), "avoid", place)
    with st.container(horizontal=True, gap="xsmall"):
        pin: dict[str, Any] = {"key": "pin", "icon": ":material/keep:", "width": "stretch"}
        if place in request.must:
            request_button("Unpin", neutral, **pin)
        else:
            pinned = replace(neutral, must=(*neutral.must, place))
            is_main = request.days == 1 and not visit
            request_button("Pin", pinned, type="primary" if is_main else "secondary", **pin)
        avoid: dict[str, Any] = {"key": "avoid", "icon": ":material/block:", "width": "stretch"}
        if place in request.avoid:
            request_button("Allow", neutral, **avoid)
        else:
            unwished = leaving_out(shown.city, request, find_place(shown.city, place))
            avoided = replace(unwished, avoid=(*neutral.avoid, place), order=request.order)
            request_button("Avoid", avoided, **avoid)


def _end_buttons(request: Request, where: str) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for label, changed in (
            ("Start here", replace(request, start=where)),
            ("End here", replace(request, end=where)),
            ("Hotel", replace(request, hotel=where)),
        ):
            request_button(label, changed, label, disabled=changed == request, width="stretch")


def _booking(shown: Shown, place: str, visit: Visit | None) -> None:
    def book() -> None:
        others = [booking for booking in shown.request.bookings if booking.place != place]
        booking = Booking(place, st.session_state[f"booking {place}"], day)
        session.use(without(shown.request, "avoid", place))
        session.change(bookings=[*others, booking])

    day = visit.day if visit and shown.is_whole_trip else shown.day
    form = st.expander("I have a booking", type="compact", key="book", on_change="rerun")
    if form.open:
        with (
            form,
            st.form("booking", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            usual = visit.start.time().replace(second=0) if visit else shown.request.from_time
            st.time_input(f"On {shown.date_of(day):%A} at", usual, key=f"booking {place}", step=300)
            st.form_submit_button("Book", on_click=book)
