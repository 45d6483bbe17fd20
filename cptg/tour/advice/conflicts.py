"""Why there is no itinerary, down to a smallest set of wishes that cannot hold together."""

from dataclasses import replace
from itertools import chain, combinations, islice
from typing import NamedTuple

from cptg.tour.advice.never_offered import why_never_offered, why_not_bookable
from cptg.tour.graph.offers import day_offers
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import Trip, place_spot
from cptg.tour.wording import listing

MOST_SUBSETS = 300
OUT_OF_REACH = "out of reach in time, with the walks and rides allowed"


class Wish(NamedTuple):
    kind: str  # pin, require, avoid or book
    subject: int | str
    day: int = 0
    at: int = 0


def why_nothing_fits(trip: Trip) -> tuple[str, list[Wish]]:
    """The cause in words, and the wishes that are to blame."""
    if WishPlacer(trip).placed_days() is not None:
        return _why_empty(trip), []
    conflict = smallest_conflict(trip)
    return _why_conflicting(trip, conflict), conflict


def _why_conflicting(trip: Trip, conflict: list[Wish]) -> str:
    if not conflict:
        return (
            f"No journey was found from the start to the end {_window(trip)}. "
            "Allow more time or longer walks, or move one of them."
        )
    alone = WishPlacer(with_only(trip, conflict))
    alone.placed_days()
    names = listing([_describe(trip, wish) for wish in conflict])
    verb = "cannot" if len(conflict) == 1 else "cannot all"
    claim = f"{verb} hold" if alone.is_sure else "did not fit in any plan that was tried"
    subject = "This wish" if len(conflict) == 1 else "These wishes"
    cure = "Drop it" if len(conflict) == 1 else "Drop one of them"
    return (
        f"{subject} {claim} {_window(trip)}: {names}{_detail(trip, conflict)}. "
        f"{cure}, or change the date, the hours or the number of days."
    )


def smallest_conflict(trip: Trip) -> list[Wish]:
    """Drop each wish that the conflict can do without, then look for a smaller set elsewhere."""
    wishes = wishes_of(trip)

    def holds(subset: list[Wish]) -> bool:
        return WishPlacer(with_only(trip, subset)).placed_days() is not None

    # What is shut fails whatever else is wished, and is the plainest cause.
    for wish in wishes:
        if wish.kind != "avoid" and _own_fault(with_only(trip, [wish]), wish):
            return [wish]
    conflict = wishes
    for wish in wishes:
        rest = [other for other in conflict if other != wish]
        if not holds(rest):
            conflict = rest
    smaller = chain.from_iterable(combinations(wishes, size) for size in range(1, len(conflict)))
    untested = (list(subset) for subset in smaller if not set(subset) < set(conflict))
    return next(
        (subset for subset in islice(untested, MOST_SUBSETS) if not holds(subset)), conflict
    )


def wishes_of(trip: Trip) -> list[Wish]:
    return [
        *(Wish("book", place, day.number, at) for day in trip.days for place, at in day.bookings),
        *(Wish("pin", place, day.number) for day in trip.days for place in sorted(day.pinned)),
        *(Wish("pin", place) for place in trip.pinned),
        *(Wish("require", activity) for activity in trip.required),
        *(Wish("avoid", place) for place in sorted(trip.avoided)),
    ]


def with_only(trip: Trip, wishes: list[Wish]) -> Trip:
    return replace(
        trip,
        days=tuple(
            replace(
                day,
                pinned=frozenset(p for p in day.pinned if Wish("pin", p, day.number) in wishes),
                bookings=tuple(
                    row
                    for row in day.bookings
                    if Wish("book", row[0], day.number, row[1]) in wishes
                ),
            )
            for day in trip.days
        ),
        pinned=tuple(place for place in trip.pinned if Wish("pin", place) in wishes),
        required=tuple(name for name in trip.required if Wish("require", name) in wishes),
        avoided=frozenset(place for place in trip.avoided if Wish("avoid", place) in wishes),
    )


def subject_name(trip: Trip, subject: int | str) -> str:
    if isinstance(subject, str):
        return trip.city.activities[subject].label
    return place_spot(trip.city, subject, trip.request.language).name


def _describe(trip: Trip, wish: Wish) -> str:
    name = subject_name(trip, wish.subject)
    if wish.kind == "require":
        return f"having {name}"
    if wish.kind == "book":
        clock = next(day.clock for day in trip.days if day.number == wish.day)
        return f"the booking at {name} for {clock.moment(wish.at):%H:%M}"
    when = f" on day {wish.day}" if wish.day and trip.request.days > 1 else ""
    return f"visiting {name}{when}" if wish.kind == "pin" else f"avoiding {name}"


def _detail(trip: Trip, conflict: list[Wish]) -> str:
    if len(conflict) > 1:
        is_one_place = len({wish.subject for wish in conflict}) == 1
        is_twice = is_one_place and all(wish.kind != "avoid" for wish in conflict)
        return " (a trip visits each place once)" * is_twice
    return f" ({_own_fault(with_only(trip, conflict), conflict[0]) or OUT_OF_REACH})"


def _own_fault(trip: Trip, wish: Wish) -> str:
    """Why a wish fails even with no travel at all; "" if it does not."""
    if wish.kind == "book" and isinstance(wish.subject, int):
        day = next(day for day in trip.days if day.number == wish.day)
        return why_not_bookable(trip, day, wish.subject, wish.at)
    days = tuple(day for day in trip.days if wish.day in (0, day.number))
    return why_never_offered(replace(trip, days=days), wish.subject)


def _why_empty(trip: Trip) -> str:
    if not trip.request.activities:
        return "No activity is chosen. Choose at least one."
    if not any(len(day_offers(trip, day).place) for day in trip.days):
        return (
            f"No place for the chosen activities is open for a whole stay {_window(trip)}. "
            "Choose other hours or activities."
        )
    if trip.request.method == "ctpls":
        return "CTPLS found no tour. It is a heuristic, so try the method 'best', or more time."
    if len(trip.days) > 1 and (trip.pinned or trip.required):
        return "No way was found to share the wishes among the days. Drop one, or allow more time."
    return (
        f"No place can be reached and visited {_window(trip)}. "
        "Allow more time or longer walks, or start somewhere else."
    )


def _window(trip: Trip) -> str:
    day = trip.days[0]
    begin, deadline = day.clock.moment(day.begin), day.clock.moment(day.closing)
    if len(trip.days) > 1:
        return f"in {len(trip.days)} days from {begin.day} {begin:%b}"
    return f"between {begin:%H:%M} and {deadline:%H:%M} on {begin:%A} {begin.day} {begin:%b}"
