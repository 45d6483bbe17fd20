"""How many days, and where they begin and end."""

from dataclasses import replace

import streamlit as st

from cptg import limits
from cptg.city.model import City
from cptg.city.places.own.added_stops import with_added
from cptg.errors import InputError
from cptg.tour.request import Request
from cptg.ui import session
from cptg.ui.labels import page_message
from cptg.ui.plan.controls import bound
from cptg.ui.plans import located


def days_input(request: Request) -> None:
    st.number_input("Days", 1, limits.MAX_DAYS, **bound("days", request.days, _set_days))


def _set_days(days: int) -> None:
    request = session.request()
    if days == 1:
        request = replace(request, first_day_from=None, last_day_to=None)
    bookings = tuple(booking for booking in request.bookings if booking.day <= days)
    must_on = tuple(pin for pin in request.must_on if pin.day <= days)
    session.use(replace(request, days=days, bookings=bookings, must_on=must_on, delays=()))


def where_input(city: City, request: Request, name: str, label: str, placeholder: str) -> None:
    city = with_added(city, request.add)

    def apply(text: str) -> None:
        try:
            if text.strip():
                located(city, text)
            session.change(**{name: text.strip() or None})
        except InputError as error:
            session.notify(page_message(error))
            st.session_state.search = text[:100]  # whose suggestions can be clicked

    where = getattr(request, name)
    shown = located(city, where)[1] if where else ""
    st.text_input(label, placeholder=placeholder, max_chars=200, **bound(name, shown, apply))
