"""Why an activity or a place was left out, found by planning again with it forced in.

Each cure is a request that has been planned, and its label tells what that plan does.
"""

import datetime as dt
from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.errors import InputError
from cptg.tour.advice.conflicts import OUT_OF_REACH, smallest_conflict
from cptg.tour.advice.cures import (
    LONGEST_WALK_MINUTES,
    earlier_starts,
    later_finishes,
    longer_walk_minutes,
    without,
)
from cptg.tour.advice.never_offered import why_never_offered
from cptg.tour.itinerary import Cure, Itinerary, Plan
from cptg.tour.planner import plan as plan_again
from cptg.tour.planner import remaining_trip
from cptg.tour.request import Request
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import resolve
from cptg.tour.wording import listing


class Reason(NamedTuple):
    text: str
    cures: tuple[Cure, ...] = ()


def why_not_activity(city: City, plan: Plan, itinerary: Itinerary, activity: str) -> Reason:
    request = favouring(plan.request, itinerary)
    forced = replace(request, must_activities=(*request.must_activities, activity))
    return _explain(city, itinerary, forced, activity)


def why_not_place(city: City, plan: Plan, itinerary: Itinerary, place: str) -> Reason:
    row = find_place(city, place)
    place = city.places.id[row]
    for visit in itinerary.visits:
        if visit.place == place:
            return Reason(f"It is in the plan, at {visit.start:%H:%M}.")
    request = favouring(plan.request, itinerary)
    others = without(city, request.avoid, row)
    if not city.places.activities[row]:
        return Reason("It has no activity. Give it one in the list of places.")
    reason = _explain(
        city, itinerary, replace(request, must=(*request.must, place), avoid=others), row
    )
    if others != request.avoid:
        return reason._replace(text=f"You chose to avoid it. {reason.text}")
    return reason


def favouring(request: Request, itinerary: Itinerary) -> Request:
    """The request, leaning towards this itinerary's stops so that a change moves little else."""
    stops = tuple(visit.place for visit in itinerary.visits)
    return replace(request.with_past_fixed(), order=(), keep=stops)


def _explain(city: City, before: Itinerary, forced: Request, subject: int | str) -> Reason:
    obstacle = why_never_offered(resolve(city, forced), subject)
    attempt = plan_again(city, forced)
    cures = []
    if attempt.itineraries:
        after = attempt.itineraries[0]
        cures.append(Cure(f"Fits {_price(city, before, after)}", forced))
        if not _counted(before) - _counted(after):
            return Reason(cures[0].label + ".", tuple(cures))
    cures += _with_more_time(city, before, forced)
    if obstacle:
        cures += [] if cures else _on_another_date(city, forced, subject)
        return Reason(obstacle[0].upper() + obstacle[1:] + ".", tuple(cures))
    if not cures:
        if len(smallest_conflict(remaining_trip(city, forced)[1])) > 1:
            return Reason(attempt.warnings[0])
        return Reason(f"It is {OUT_OF_REACH}.", tuple(_with_longer_walks(city, before, forced)))
    options = ", or ".join(cure.label.removeprefix("Fits ") for cure in cures)
    return Reason(f"Fits {options}.", tuple(cures))


def _price(city: City, before: Itinerary, after: Itinerary) -> str:
    lost = _counted(before) - _counted(after)
    dropped = [
        city.activities[name].label + _on_so_many_days(days, name, before)
        for name, days in lost.items()
    ]
    if dropped:
        return f"if you drop {listing(dropped)}"
    places = {visit.place for visit in after.visits}
    replaced = [visit.name for visit in before.visits if visit.place not in places]
    if len(replaced) > 3:
        return f"if {len(replaced)} other stops change"
    return f"in place of {listing(replaced)}" if replaced else "with nothing dropped"


def _counted(itinerary: Itinerary) -> Counter[str]:
    """On how many days it has each activity."""
    return Counter(visit.activity for visit in itinerary.visits if not visit.extra)


def _on_so_many_days(days: int, activity: str, before: Itinerary) -> str:
    return "" if days == _counted(before)[activity] else f" on {days} day{'s' * (days > 1)}"


def _with_more_time(city: City, before: Itinerary, forced: Request) -> list[Cure]:
    """The least later finish, else the least earlier start, at which no activity has to go.

    What it costs all the same, such as a visit on one day of several, is in its label.
    """
    had = tuple(visit.activity for visit in before.visits)

    def with_all(request: Request) -> Request:
        return replace(request, must_activities=(*request.must_activities, *had))

    def holds(cure: Cure) -> bool:
        return WishPlacer(remaining_trip(city, with_all(cure.request))[1]).placed_days() is not None

    finishes = [
        Cure(f"Fits if you finish at {time:%H:%M}", replace(forced, to_time=time))
        for time in later_finishes(forced)
    ]
    starts = [
        Cure(f"Fits if you start at {time:%H:%M}", replace(forced, from_time=time))
        for time in earlier_starts(forced)
    ]
    for cures in (finishes, starts):
        if cures and holds(cures[-1]):
            label, longer = cures[bisect_left(cures, True, hi=len(cures) - 1, key=holds)]
            for request in (longer, with_all(longer)):  # the fewer must-haves, the better
                found = plan_again(city, request).itineraries
                if found and set(had) <= {visit.activity for visit in found[0].visits}:
                    is_free = len(found[0].visits) > len(before.visits) and not _counted(
                        before
                    ) - _counted(found[0])
                    price = "" if is_free else f", {_price(city, before, found[0])}"
                    return [Cure(label + price.replace(", if", ", and if"), request)]
    return []


def _with_longer_walks(city: City, before: Itinerary, forced: Request) -> list[Cure]:
    minutes = longer_walk_minutes(forced)
    if minutes > LONGEST_WALK_MINUTES:
        return []
    request = replace(forced, travel=replace(forced.travel, max_walk_minutes=minutes))
    return [
        Cure(f"With walks of up to {minutes:g} min, fits {_price(city, before, after)}", request)
        for after in plan_again(city, request).itineraries[:1]
    ]


def _on_another_date(city: City, forced: Request, subject: int | str) -> list[Cure]:
    """The next date on which it is on offer."""
    assert forced.date is not None
    for later in range(1, 8):
        date = forced.date + dt.timedelta(later)
        request = replace(forced, date=date, delays=())
        if why_never_offered(resolve(city, request), subject):
            continue
        try:
            if plan_again(city, request).itineraries:
                return [Cure(f"Fits on {date:%A} {date.day} {date:%b}", request)]
        except InputError:  # that date is outside the timetable
            continue
    return []
