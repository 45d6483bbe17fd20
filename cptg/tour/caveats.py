"""What in a plan is estimated, borrowed or illustrative."""

from datetime import date

from cptg.city.calendar import service_date
from cptg.routing.street_search import DETOUR_FACTOR
from cptg.tour.trip import Trip


def caveats(trip: Trip) -> tuple[str, ...]:
    city, notes = trip.city, []
    if city.illustrative:
        notes.append(
            "This sample is illustrative: its timetable is made up and its positions are "
            "approximate. Do not travel by it."
        )
    if city.timetable is None:
        notes.append("This city has no timetable, so the tour is on foot.")
    elif city.timetable.kind == "estimated":
        notes.append("Ride times are estimated from the map's routes. Check them before you go.")
    notes += [
        f"The timetable for {_spelled(day)} is borrowed from {_spelled(source)}."
        for day, source in _borrowed(trip).items()
    ]
    if city.streets is None:
        notes.append(
            f"With no street map, each walk is estimated at {DETOUR_FACTOR:g} times the straight line."
        )
    return tuple(notes)


def time_label(trip: Trip) -> str:
    if trip.city.illustrative:
        return "illustrative"
    if trip.city.timetable and trip.city.timetable.kind == "estimated":
        return "estimated"
    return "borrowed" if _borrowed(trip) else ""


def _borrowed(trip: Trip) -> dict[date, date]:
    timetable, borrow = trip.city.timetable, trip.request.borrow_timetable
    if timetable is None or not borrow:
        return {}
    sources = {day.clock.day: service_date(timetable, day.clock.day, borrow) for day in trip.days}
    return {day: source for day, source in sources.items() if source != day}


def _spelled(day: date) -> str:
    return f"{day:%A} {day.day} {day:%b %Y}"
