"""What one more hour buys."""

from dataclasses import replace
from datetime import datetime

from cptg.city.model import City
from cptg.clock import DAY, HOUR
from cptg.tour.itinerary import Plan
from cptg.tour.search.all_days import search_trip
from cptg.tour.trip import resolve

HOURS_BEYOND = 4


def coverage_curve(city: City, plan: Plan) -> list[tuple[datetime, int]]:
    """Activities that fit for each finishing time, hour by hour around the chosen one.

    With several days every day's finish moves, and the times are those of the first day.
    """
    trip = resolve(
        city,
        replace(plan.request, alternatives=1, time_limit=None, delays=(), aim="variety", times=()),
    )
    first = trip.days[0]
    length = first.deadline - first.begin
    curve, most = [], 0
    for hours in range(-((length - 1) // HOUR), min(HOURS_BEYOND, (DAY - length) // HOUR) + 1):
        days = tuple(
            replace(day, deadline=max(day.deadline + hours * HOUR, day.begin)) for day in trip.days
        )
        tours = search_trip(replace(trip, days=days)).tours
        # A tour that ends earlier is still a tour.
        most = max([most, *(tour.counted for tour in tours)])
        if hours == 0 and plan.itineraries and not plan.request.delays:
            most = max(most, plan.itineraries[0].activities)
        curve.append((first.clock.moment(first.deadline + hours * HOUR), most))
    return curve
