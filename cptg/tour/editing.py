"""What becomes of the itinerary on screen when its request changes."""

from collections.abc import Collection
from dataclasses import fields, replace

from cptg.city.model import City
from cptg.progress import Progress, quiet
from cptg.tour.itinerary import Cure, Itinerary, Plan
from cptg.tour.order import read_order, stops_of, written_order
from cptg.tour.planner import Search, plan_in_order, ready_trip, remaining_trip, still_to_come
from cptg.tour.request import Order, Request
from cptg.tour.search.repair import Fresh, best_order, repair
from cptg.tour.wording import listing

# A change of these asks for another kind of day, which no repair would give.
_FRESH_START = {"aim", "method", "seed"}
# While its stops still hold, a change of only these leaves an itinerary as it is.
_WISHES = {"must", "must_on", "add", "avoid", "keep", "bookings", "must_activities", "stays"}
_WISHES |= {"order", "language", "alternatives", "delays"}
MOST_NAMED = 3


def changed_fields(before: Request, after: Request) -> set[str]:
    names = (item.name for item in fields(Request))
    return {name for name in names if getattr(before, name) != getattr(after, name)}


def needs_a_fresh_start(before: Request, after: Request) -> bool:
    changed = changed_fields(before, after)
    return bool(changed & _FRESH_START or (after.method == "ctpls" and changed - _WISHES))


def repaired(
    city: City, before: Request, after: Request, search: Search, progress: Progress = quiet
) -> Plan:
    """The plan for `after` that is nearest to its order. `before` is the request that it held for.

    A change of settings regains the proven count. A stop added by hand only makes room for itself.
    The plan's bound is a quick one.
    """
    changed = changed_fields(before, after)
    order = (*after.order, *[()] * after.days)[: after.days]
    after = replace(after, order=order)
    ready_trip(city, after, progress)  # a new date's links take a while
    open_days: Collection[int] = range(1, after.days + 1)
    if changed <= _WISHES:
        unchanged = plan_in_order(city, after, None, with_cures=False)
        if unchanged.itineraries:
            return unchanged
        open_days = () if changed & {"must_on", "add"} else open_days
    order = _mended(city, after, search, open_days)
    if not order:
        free = search(after.without_order())
        cures = (Cure(label, _in_order(cured, after)) for label, cured in free.cures)
        return replace(free, cures=tuple(cures))
    return plan_in_order(city, replace(after, order=order), None)


def _mended(city: City, request: Request, search: Search, open_days: Collection[int]) -> Order:
    """The order nearest to the request's that serves it; empty if none does."""
    done, trip, _ = ready_trip(city, request)
    past = Itinerary(steps=done, upper_bound=0, missed=())

    def fresh() -> Fresh | None:
        for best in search(request.without_order()).itineraries[:1]:
            stops = still_to_come(trip, stops_of(trip.city, best, request.days))
            return Fresh(stops, best.upper_bound - past.activities)
        return None

    rest = repair(trip, still_to_come(trip, read_order(trip.city, request.order)), open_days, fresh)
    if rest is None:
        return ()
    days = stops_of(trip.city, past, request.days)
    for day, stops in zip(trip.days, rest, strict=True):
        days[day.number - 1] += stops
    return written_order(trip.city, days)


def _in_order(cured: Request, asked: Request) -> Request:
    """A cure that repairs the itinerary too, less any own stop that it drops."""
    dropped = {stop.name for stop in set(asked.add) - set(cured.add)}
    order = tuple(tuple(stop for stop in day if stop not in dropped) for day in asked.order)
    return replace(cured, order=order)


def in_best_order(city: City, request: Request, day: int | None) -> Request:
    """The same stops with less travel, on one day or on all."""
    _, trip = remaining_trip(city, request)
    days = read_order(trip.city, request.order)
    for today, stops in zip(trip.days, still_to_come(trip, days), strict=True):
        better = day in (None, today.number) and best_order(replace(trip, days=(today,)), [stops])
        if better:
            own = days[today.number - 1]
            days[today.number - 1] = [stop for stop in own if stop not in stops] + better[0]
    return replace(request, order=written_order(trip.city, days))


def what_changed(before: Itinerary, after: Itinerary) -> str:
    """In brief: "Added the Beach. Dropped the Zoo." """
    old, new = ({visit.place: visit for visit in one.visits} for one in (before, after))
    moved = [v for place, v in new.items() if place in old and old[place].day != v.day]
    groups = (
        ("Added", [visit.name for place, visit in new.items() if place not in old]),
        ("Dropped", [visit.name for place, visit in old.items() if place not in new]),
        ("Moved", [f"{visit.name} to day {visit.day}" for visit in moved]),
    )
    sentences = [f"{verb} {_some(names)}." for verb, names in groups if names]
    if not moved and [place for place in old if place in new] != [p for p in new if p in old]:
        sentences.append("The order changed.")
    is_retimed = [(v.start, v.end) for v in before.visits] != [
        (v.start, v.end) for v in after.visits
    ]
    return " ".join(sentences) or ("The same stops, at new times." if is_retimed else "")


def _some(names: list[str]) -> str:
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1} more"]
    return listing(names)
