"""Edits by hand, from the schedule or from a card."""

from dataclasses import replace

from cptg.city.lookup import find_place
from cptg.geo import Point
from cptg.tour.advice.cures import leaving_out, without
from cptg.tour.editing import in_best_order
from cptg.tour.order import read_stop
from cptg.tour.request import AddedStop, DayPin, Request, Stay
from cptg.ui import session
from cptg.ui.plan.shown import Shown


def move(shown: Shown, place: str, day: int, position: int) -> None:
    """To that turn among a day's stops. On another day, room is made for it."""
    row = find_place(shown.city, place)
    days = [list(stops) for stops in shown.request.order]
    for number, stops in enumerate(days, 1):
        for text in [text for text in stops if read_stop(shown.city, text)[0] == row]:
            stops.remove(text)
            days[min(max(day, 1), len(days)) - 1].insert(position, text)
            order = tuple(map(tuple, days))
            if number == day:
                session.use(replace(shown.request, order=order), "edit")
            else:
                session.use(replace(on_day(shown, place, day), order=order))
            return


def on_day(shown: Shown, place: str, day: int) -> Request:
    request = shown.request
    return replace(
        request,
        must_on=(*(pin for pin in request.must_on if pin.place != place), DayPin(place, day)),
        avoid=without(shown.city, request.avoid, find_place(shown.city, place)),
        bookings=tuple(b._replace(day=day) if b.place == place else b for b in request.bookings),
    )


def remove(shown: Shown, place: str) -> None:
    """It is avoided from then on, or the next repair would bring it back."""
    request = leaving_out(shown.city, shown.request, find_place(shown.city, place))
    is_own = len(request.add) < len(shown.request.add)
    session.use(request if is_own else replace(request, avoid=(*request.avoid, place)), "edit")


def stay(shown: Shown, place: str, minutes: int) -> None:
    others = tuple(row for row in shown.request.stays if row.activity != place)
    session.use(replace(shown.request, stays=(*others, Stay(place, minutes))), "edit")


def add(shown: Shown, name: str, point: Point) -> None:
    request = shown.request
    stop = AddedStop(name.strip(), round(point.lat, 6), round(point.lon, 6))
    is_for_one_day = request.days > 1 and not shown.is_whole_trip
    must_on = (*request.must_on, *[DayPin(stop.name, shown.day)] * is_for_one_day)
    session.use(replace(request, add=(*request.add, stop), must_on=must_on))


def best_order(shown: Shown) -> None:
    request = in_best_order(shown.city, shown.request, None if shown.is_whole_trip else shown.day)
    if request == shown.request:
        session.notify("No better order was found for these stops.")
    session.use(request, "edit")
