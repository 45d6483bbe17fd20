"""The traveller's wishes as a row of chips, each of which takes its wish back."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import streamlit as st

from cptg.city.model import City
from cptg.tour.request import Request
from cptg.ui import session
from cptg.ui.plan.controls import request_button
from cptg.ui.plans import located
from cptg.ui.text import plain

MOST_CHIPS = 3


def wish_chips(city: City, request: Request) -> None:
    look: dict[str, Any] = {"icon": ":material/close:", "icon_position": "right"}
    wishes = list(_wishes(city, request))
    with st.popover(f"{len(wishes)} wishes") if len(wishes) > MOST_CHIPS else nullcontext():
        for number, (label, undone) in enumerate(wishes):
            request_button(plain(label), undone, f"wish {number} {label}", **look)


def without(request: Request, field: str, item: object) -> Request:
    """The request with one item taken out of a field that lists several."""
    rest = [other for other in getattr(request, field) if other != item]
    changes: dict = {field: rest}
    return replace(request, **changes)


def _wishes(city: City, request: Request) -> Iterator[tuple[str, Request]]:
    def name(where: str) -> str:
        return located(city, where, session.language())[1]

    if request.start:
        yield f"Start: {name(request.start)}", replace(request, start=None)
    if request.end:
        yield f"End: {name(request.end)}", replace(request, end=None)
    for place in request.must:
        yield f"Pinned: {name(place)}", without(request, "must", place)
    for pin in request.must_on:
        if pin.place not in (stop.name for stop in request.add):
            yield f"Day {pin.day}: {name(pin.place)}", without(request, "must_on", pin)
    for place in request.avoid:
        yield f"Avoid: {name(place)}", without(request, "avoid", place)
    for booking in request.bookings:
        day = f", day {booking.day}" if request.days > 1 else ""
        label = f"Booked: {name(booking.place)} at {booking.at:%H:%M}{day}"
        yield label, without(request, "bookings", booking)
    for activity in request.must_activities:
        label = f"Must have: {city.activities[activity].label}"
        yield label, without(request, "must_activities", activity)
    for count, delay in enumerate(request.delays):  # a later delay builds on the earlier ones
        label = f"{delay.minutes} min late at {delay.at:%H:%M}"
        yield label, replace(request, delays=request.delays[:count])
    if request.keep:
        yield "Keeping the other stops", replace(request, keep=())
    if request.time_limit:
        yield f"Searching for up to {request.time_limit:g} s", replace(request, time_limit=None)
