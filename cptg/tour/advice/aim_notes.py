"""Where an itinerary falls short of what its aim would lead one to expect."""

from collections import Counter
from collections.abc import Iterator

from cptg.tour.itinerary import Itinerary
from cptg.tour.meals import spanned_meals
from cptg.tour.search.aims import repeats_are_wanted
from cptg.tour.trip import Trip


def aim_notes(trip: Trip, itinerary: Itinerary) -> tuple[str, ...]:
    if not repeats_are_wanted(trip):
        return ()
    if trip.request.method == "ctpls":
        return ("CTPLS seeks distinct activities only, so it adds no further visits.",)
    return (*_missed_meals(trip, itinerary), *_missed_times(trip, itinerary))


def _missed_meals(trip: Trip, itinerary: Itinerary) -> Iterator[str]:
    request = trip.request
    for day in trip.days if request.aim != "variety" else ():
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


def _missed_times(trip: Trip, itinerary: Itinerary) -> Iterator[str]:
    visits = Counter(visit.activity for visit in itinerary.visits)
    for activity, wished in trip.request.times:
        if visits[activity] < (total := wished * trip.request.days):
            label = trip.city.activities[activity].label
            yield f"{label}: {visits[activity]} of the {total} visits that you asked for fit."
