"""What in a journey is estimated, borrowed or illustrative."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from cptg.city.model import City
from cptg.city.transit.service_calendar import service_date, service_warnings
from cptg.clock import written_date
from cptg.routing.travel import Travel
from cptg.routing.walking.street_search import DETOUR_FACTOR


class Caveats(NamedTuple):
    sentences: tuple[str, ...]
    time_label: str  # the word to put beside ride times, or ""


def caveats_for(city: City, dates: Iterable[date], travel: Travel, borrow: bool) -> Caveats:
    """A date with no service is an InputError, so that it never becomes a silent walk."""
    timetable = city.timetable
    notes: list[tuple[str, str]] = []
    if city.illustrative:
        made_up = "its timetable is made up and its positions are approximate"
        notes.append(("illustrative", f"This sample is illustrative: {made_up}."))
    if timetable is None:
        notes.append(("", "This city has no timetable, so all travel is on foot."))
    elif travel.modes != ():
        if timetable.kind == "estimated":
            advice = "Check them before you go."
            notes.append(("estimated", f"Ride times are estimated from the map's routes. {advice}"))
        for day in dates:
            source = service_date(timetable, day, borrow)
            notes += [("", warning) for warning in service_warnings(timetable, source)]
            if source != day:
                loan = f"The timetable for {_spelled(day)} is borrowed from {_spelled(source)}."
                notes.append(("borrowed", loan))
    if city.streets is None:
        detour = f"{DETOUR_FACTOR:g} times the straight line"
        notes.append(("", f"With no street map, walks are estimated at {detour}."))
    label = next((label for label, _ in notes if label), "")
    return Caveats(tuple(sentence for _, sentence in notes), label)


def _spelled(day: date) -> str:
    return f"{day:%A} {written_date(day)}"
