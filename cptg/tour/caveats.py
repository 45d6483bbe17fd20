"""What in a plan is estimated, borrowed or illustrative."""

from datetime import date

from cptg.city.calendar import service_date, service_warnings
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
        warning
        for source in _service_dates(trip).values()
        if city.timetable
        for warning in service_warnings(city.timetable, source)
    ]
    notes += [
        f"The timetable for {_spelled(day)} is borrowed from {_spelled(source)}."
        for day, source in _borrowed(trip).items()
    ]
    if city.streets is None:
        notes.append(
            f"With no street map, walks are estimated at {DETOUR_FACTOR:g} times the straight line."
        )
    return tuple(notes)


def time_label(trip: Trip) -> str:
    if trip.city.illustrative:
        return "illustrative"
    if trip.city.timetable and trip.city.timetable.kind == "estimated":
        return "estimated"
    return "borrowed" if _borrowed(trip) else ""


def _borrowed(trip: Trip) -> dict[date, date]:
    return {day: source for day, source in _service_dates(trip).items() if source != day}


def _service_dates(trip: Trip) -> dict[date, date]:
    """Whose service each day uses. A day with none is an InputError, never a walking tour."""
    timetable, request = trip.city.timetable, trip.request
    if timetable is None or request.travel.modes == ():
        return {}
    dates = [day.clock.day for day in trip.days]
    return {day: service_date(timetable, day, request.borrow_timetable) for day in dates}


def _spelled(day: date) -> str:
    return f"{day:%A} {day.day} {day:%b %Y}"
