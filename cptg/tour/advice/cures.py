"""Changes to a request that cannot hold, each of which makes it hold."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from cptg import limits
from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.clock import DAY, MINUTE
from cptg.errors import InputError
from cptg.routing.travel import Travel
from cptg.tour.advice.conflicts import Wish, subject_name
from cptg.tour.advice.never_offered import why_never_offered
from cptg.tour.itinerary import Cure
from cptg.tour.order import read_stop
from cptg.tour.request import Request
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import Trip, place_row, resolve

STEP_SECONDS = 10 * MINUTE
FEW_STEPS, MOST_STEPS = 3, 36
LONGEST_WALK_MINUTES = 60
EARLIEST_START = dt.time(6, 0)
DAYS_AHEAD = 7


def cures_for(trip: Trip, conflict: list[Wish]) -> tuple[Cure, ...]:
    """First those that keep every wish, then dropping each of the conflicting ones."""
    city, request = trip.city, trip.request

    def holds(cure: Cure) -> bool:
        try:
            changed = resolve(city, cure.request)
            days = WishPlacer(changed).placed_days() or ()
            return any(day.fixed_places or DaySearch(changed, day).any_route(1) for day in days)
        except InputError:  # a date outside the timetable, or a day of no length
            return False

    keeping = cures_that_keep_all(request, holds, _other_dates(trip, conflict) if conflict else ())
    dropping = [_without(trip, wish) for wish in conflict]
    return (*keeping, *(list(filter(holds, dropping)) or dropping))


def cures_that_keep_all(
    request: Request, holds: Callable[[Cure], bool], other_dates: Iterable[Cure] = ()
) -> list[Cure]:
    """The least longer day that holds; failing that, whatever else does."""

    def least(candidates: Iterable[Cure]) -> list[Cure]:
        cures = list(candidates)
        # A little longer is tried first, since a much longer day needs more links.
        for some in filter(None, (cures[:FEW_STEPS], cures[FEW_STEPS:])):
            if holds(some[-1]):
                return [some[bisect_left(some, True, hi=len(some) - 1, key=holds)]]
        return []

    return [
        *least(_at("End the day at", request, "to_time", later_finishes(request, DAY))),
        *least(_at("Start the day at", request, "from_time", earlier_starts(request))),
    ] or [*islice(filter(holds, other_dates), 1), *filter(holds, _other_ways(request))]


def _at(verb: str, request: Request, field: str, times: Iterable[dt.time]) -> Iterator[Cure]:
    for time in times:
        changes: dict = {field: time}
        yield Cure(f"{verb} {time:%H:%M}", replace(request, **changes))


def _other_ways(request: Request) -> Iterator[Cure]:
    if request.first_day_from or request.last_day_to:
        whole = replace(request, first_day_from=None, last_day_to=None)
        yield Cure("Use the whole of the first and the last day", whole)
    if request.spare:
        yield Cure("Keep no time in hand", replace(request, spare=0))
    if (minutes := longer_walk_minutes(request)) <= LONGEST_WALK_MINUTES:
        travel = replace(request.travel, max_walk_minutes=minutes)
        yield Cure(f"Allow walks of {minutes:g} min", replace(request, travel=travel))
    if request.days < limits.MAX_DAYS and len(request.must + request.must_activities) > 1:
        yield Cure(f"Stay {request.days + 1} days", replace(request, days=request.days + 1))


def _other_dates(trip: Trip, conflict: list[Wish]) -> Iterator[Cure]:
    """Only dates on which all that was wished for is open are worth building links for."""
    request = trip.request
    assert request.date is not None
    for date in (request.date + dt.timedelta(later + 1) for later in range(DAYS_AHEAD)):
        moved = replace(request, date=date)
        then = resolve(trip.city, moved)
        was_shut = any(why_never_offered(trip, wish.subject) for wish in conflict)
        if was_shut and not any(why_never_offered(then, wish.subject) for wish in conflict):
            yield Cure(f"Go on {date:%A} {date.day} {date:%b}", moved)


def _without(trip: Trip, wish: Wish) -> Cure:
    city, request, name = trip.city, trip.request, subject_name(trip, wish.subject)
    if isinstance(wish.subject, str):
        rest = tuple(other for other in request.must_activities if other != wish.subject)
        return Cure(f"Do not insist on {name}", replace(request, must_activities=rest))
    if wish.kind == "avoid":
        return Cure(
            f"Allow {name}", replace(request, avoid=without(city, request.avoid, wish.subject))
        )
    if wish.kind == "pin":
        return Cure(f"Unpin {name}", unpinned(city, request, wish.subject))
    at = next(day.clock for day in trip.days if day.number == wish.day).moment(wish.at).time()
    others = tuple(
        row
        for row in request.bookings
        if (find_place(city, row.place), row.at, row.day) != (wish.subject, at, wish.day)
    )
    return Cure(f"Drop the booking at {name} for {at:%H:%M}", replace(request, bookings=others))


def unpinned(city: City, request: Request, place: int) -> Request:
    """A stop of one's own exists only while it is pinned, and so takes its mentions along."""
    name = place_row(city, place).id
    request = replace(
        request,
        must=without(city, request.must, place),
        must_on=tuple(pin for pin in request.must_on if find_place(city, pin.place) != place),
    )
    if name not in (stop.name for stop in request.add):
        return request
    return replace(
        _unvisited(city, request, place),
        add=tuple(stop for stop in request.add if stop.name != name),
        keep=without(city, request.keep, place),
        stays=tuple(stay for stay in request.stays if stay.activity != name),
    )


def leaving_out(city: City, request: Request, place: int) -> Request:
    """The request with no wish for this stop, and its order without it."""
    return unpinned(city, _unvisited(city, request, place), place)


def _unvisited(city: City, request: Request, place: int) -> Request:
    return replace(
        request,
        bookings=tuple(row for row in request.bookings if find_place(city, row.place) != place),
        order=tuple(
            tuple(text for text in day if read_stop(city, text)[0] != place)
            for day in request.order
        ),
    )


def without(city: City, places: tuple[str, ...], row: int) -> tuple[str, ...]:
    return tuple(text for text in places if find_place(city, text) != row)


def longer_walk_minutes(request: Request) -> float:
    return max(2 * request.travel.max_walk_minutes, Travel.max_walk_minutes)


def later_finishes(
    request: Request, most_seconds: int = MOST_STEPS * STEP_SECONDS
) -> Iterator[dt.time]:
    finish, length = _seconds(request.to_time), _length(request)
    first = STEP_SECONDS - finish % STEP_SECONDS
    for extra in range(first, min(most_seconds + 1, DAY - length), STEP_SECONDS):
        yield _time(finish + extra)


def earlier_starts(request: Request) -> Iterator[dt.time]:
    start = _seconds(request.from_time)
    limit = max(_seconds(EARLIEST_START) - 1, start + _length(request) - DAY)
    yield from map(_time, range((start - 1) // STEP_SECONDS * STEP_SECONDS, limit, -STEP_SECONDS))


def _length(request: Request) -> int:
    return (_seconds(request.to_time) - _seconds(request.from_time)) % DAY


def _seconds(time: dt.time) -> int:
    return (time.hour * 60 + time.minute) * MINUTE


def _time(seconds: int) -> dt.time:
    return dt.time(*divmod(seconds % DAY // MINUTE, 60))
