"""Where an itinerary falls short of what its aim or an ordinary day promises."""

from collections import Counter
from collections.abc import Iterator

from cptg.clock import written_date
from cptg.hours.holidays import holiday_on
from cptg.tour.itinerary import Itinerary
from cptg.tour.meals import spanned_meals
from cptg.tour.search.aims import repeats_are_wanted
from cptg.tour.trip import Trip


def aim_notes(trip: Trip, itinerary: Itinerary) -> tuple[str, ...]:
    if not repeats_are_wanted(trip):
        return ()
    if trip.request.method == "ctpls":
        return ("CTPLS seeks distinct activities only, so it adds no further visits.",)
    return (*_missed_meals(trip, itinerary), *missed_times(trip, itinerary))


def holiday_notes(trip: Trip) -> Iterator[str]:
    for date in (day.clock.day for day in trip.days):
        if holiday := holiday_on(date, trip.city.region):
            verb = (
                "is a public holiday"
                if holiday.is_certain
                else "is a holiday in parts of the country"
            )
            yield (
                f"{date:%A} {written_date(date)} {verb} ({holiday.name}). "
                "Check the places that are marked: their hours do not mention holidays."
            )


def _missed_meals(trip: Trip, itinerary: Itinerary) -> Iterator[str]:
    request = trip.request
    for day in trip.days if request.aim != "variety" and not trip.is_late else ():
        begin, end = (day.clock.moment(time).time() for time in (day.begin, day.deadline))
        had = {visit.activity for visit in itinerary.visits if visit.day == day.number}
        for meal in spanned_meals(trip.city, request, begin, end) if begin != end else ():
            if meal in day.activities and meal not in had:
                when = f" on day {day.number}" if request.days > 1 else ""
                beside = " beside the most activities" if request.aim == "full" else ""
                yield (
                    f"{trip.city.activities[meal].label} found no room{when}{beside}. "
                    "Make it a must-have, or allow more time."
                )


def missed_times(trip: Trip, itinerary: Itinerary) -> Iterator[str]:
    visits = Counter(visit.activity for visit in itinerary.visits)
    for activity, wished in trip.request.times:
        if visits[activity] < (total := wished * trip.request.days):
            label = trip.city.activities[activity].label
            yield f"{label}: {visits[activity]} of the {total} visits that you asked for fit."
