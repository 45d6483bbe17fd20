"""Running late: keep what is done, and leave the rest of the trip to be planned again."""

from dataclasses import replace

from cptg.city.lookup import find_place
from cptg.clock import HOUR, MINUTE, NEVER
from cptg.tour.advice.conflicts import Wish, smallest_conflict, subject_name, wishes_of, with_only
from cptg.tour.graph.day_links import router_for
from cptg.tour.itinerary import Itinerary, Step, Visit
from cptg.tour.request import Delay
from cptg.tour.search.schedule import journeys_with_spare
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import Spot, Trip, time_in_day
from cptg.tour.wording import duration

GIVEN_UP_FIRST = ("require", "pin", "book", "avoid")
GRACE_MINUTES = (5, 10, 15, 20, 30)
LONGEST_WAY_HOME = 6 * HOUR


def rest_of(trip: Trip, itinerary: Itinerary, delay: Delay) -> tuple[tuple[Step, ...], Trip]:
    """The steps begun before the delay, and the trip that is left.

    A step under way is finished first, as one cannot leave a tram between stops.
    """
    day = trip.days[delay.day - 1]
    now = max(time_in_day(delay.at, day.clock, day.closing), day.begin)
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
        deadline=max(day.deadline, begin),
        start=start,
        had=had_today,
        pinned=day.pinned - visited,
        bookings=tuple(booking for booking in day.bookings if booking[0] not in visited),
    )
    return done, replace(
        trip,
        days=tuple(later.without(visited) for later in (today, *trip.days[delay.day :])),
        is_late=True,
        followed=tuple((visit.place, visit.name) for visit in itinerary.visits),
        kept=trip.kept | {find_place(trip.city, visit.place) for visit in itinerary.visits},
        pinned=tuple(place for place in trip.pinned if place not in visited),
        required=tuple(name for name in trip.required if all(v.activity != name for v in visits)),
        anchors=tuple(dict.fromkeys([*trip.anchors, *filter(None, [start])])),
    )


def rescued(trip: Trip, closing: int) -> tuple[Trip, list[str]]:
    """The rest of a trip, with as little given up as lets it hold, and a sentence for each loss.

    `closing` is when the first of its days was meant to end.
    """
    trip, losses = _with_a_way_home(trip, closing)
    while WishPlacer(trip).placed_days() is None and (conflict := smallest_conflict(trip)):
        wish = min(conflict, key=lambda wish: GIVEN_UP_FIRST.index(wish.kind))
        name = subject_name(trip, wish.subject)
        others = [other for other in wishes_of(trip) if other != wish]
        if wish.kind == "book" and (later := _with_a_later_booking(trip, wish, conflict)):
            trip, minutes = later
            losses.append(
                f"You reach {name} up to {minutes} min after your booking. Let them know."
            )
            continue
        trip = with_only(trip, others)
        what = f"The booking at {name}" if wish.kind == "book" else name
        losses.append(
            f"{what} is missed." if wish.kind != "avoid" else f"{name} cannot be avoided."
        )
    return trip, losses


def _with_a_way_home(trip: Trip, closing: int) -> tuple[Trip, list[str]]:
    """A day whose end is out of reach goes straight there, however late."""
    today, *later = trip.days
    if not (today.start and today.end):
        return trip, []
    clock, end = today.clock, today.end
    router = router_for(trip, replace(today, deadline=today.begin + LONGEST_WAY_HOME))
    journeys = journeys_with_spare(router, today.start.point, end.point, today.begin, today.spare)
    arrivals = [clock.seconds(journey[-1].end) if journey else today.begin for journey in journeys]
    arrival = min(arrivals, default=NEVER)
    if arrival > today.deadline and today.deadline > today.begin:
        bare = with_only(replace(trip, days=(today,)), [])
        arrival = today.deadline if WishPlacer(bare).placed_days() else arrival  # by way of a stop
    if arrival > today.begin + LONGEST_WAY_HOME:
        loss = f"No walk or ride within your limits still goes to {end.name}."
        loss += " Take a taxi, or allow longer walks."
        return replace(trip, days=(replace(today, end=None), *later)), [loss]
    today = replace(today, deadline=max(today.deadline, arrival))
    when = f"{clock.moment(arrival):%H:%M}, {duration(arrival - closing)} after the day should end"
    overrun = f"You reach {end.name} at {when}."
    return replace(trip, days=(today, *later)), [overrun] * (arrival > closing)


def _with_a_later_booking(trip: Trip, wish: Wish, conflict: list[Wish]) -> tuple[Trip, int] | None:
    """A table is usually held for a little while."""
    today, *later = trip.days
    for minutes in GRACE_MINUTES if wish.day == today.number else ():
        moved = wish._replace(at=wish.at + minutes * MINUTE)
        bookings = tuple((p, moved.at if p == wish.subject else at) for p, at in today.bookings)
        attempt = replace(trip, days=(replace(today, bookings=bookings), *later))
        if WishPlacer(with_only(attempt, [*conflict, moved])).placed_days() is not None:
            return attempt, minutes
    return None
