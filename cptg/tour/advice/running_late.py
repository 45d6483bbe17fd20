"""Running late: keep what is done, and leave the rest of the trip to be planned again."""

from dataclasses import replace

from cptg.city.lookup import find_place
from cptg.clock import MINUTE
from cptg.tour.itinerary import Itinerary, Step, Visit
from cptg.tour.request import Delay
from cptg.tour.trip import Spot, Trip, time_in_day


def rest_of(trip: Trip, itinerary: Itinerary, delay: Delay) -> tuple[tuple[Step, ...], Trip]:
    """The steps begun before the delay, and the trip that is left.

    A step under way is finished first, as one cannot leave a tram between stops.
    """
    day = trip.days[delay.day - 1]
    now = max(time_in_day(delay.at, day.clock, day.deadline), day.begin)
    done = tuple(
        step
        for step in itinerary.steps
        if step.day < day.number or (step.day == day.number and day.clock.seconds(step.start) < now)
    )
    visits = [step for step in done if isinstance(step, Visit)]
    visited = {find_place(trip.city, visit.place) for visit in visits}
    had_today = tuple(visit.activity for visit in visits if visit.day == day.number)
    start = day.start
    if done and done[-1].day == day.number:
        last = done[-1]
        now = max(now, day.clock.seconds(last.end))
        start = (
            Spot(last.point, last.name)
            if isinstance(last, Visit)
            else Spot(last.target, last.target_name)
        )
    begin = now + delay.minutes * MINUTE
    today = replace(
        day,
        begin=begin,
        # With nowhere to be in the evening, being later than the day's end just ends the day.
        deadline=day.deadline if day.end else max(day.deadline, begin),
        start=start,
        had=had_today,
        bookings=tuple(booking for booking in day.bookings if booking[0] not in visited),
    )
    return done, replace(
        trip,
        days=tuple(later.without(visited) for later in (today, *trip.days[delay.day :])),
        pinned=tuple(place for place in trip.pinned if place not in visited),
        required=tuple(name for name in trip.required if all(v.activity != name for v in visits)),
        anchors=tuple(dict.fromkeys([*trip.anchors, *filter(None, [start])])),
    )
