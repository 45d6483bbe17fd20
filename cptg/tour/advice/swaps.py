"""Other places for one stop's activity, and what each would cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.city.places.place_names import name_in
from cptg.clock import MINUTE
from cptg.tour.advice.cures import leaving_out
from cptg.tour.advice.left_out import favouring
from cptg.tour.graph.offers import day_offers
from cptg.tour.graph.shortlist import handiest
from cptg.tour.itinerary import Itinerary, Plan, Visit
from cptg.tour.planner import plan as plan_again
from cptg.tour.request import Request
from cptg.tour.trip import resolve
from cptg.tour.wording import duration, listing

MOST_SWAPS = 4
MOST_TRIED = 6


class Swap(NamedTuple):
    place: str
    name: str
    cost: str
    request: Request


def swaps(city: City, plan: Plan, itinerary: Itinerary, visit: Visit) -> list[Swap]:
    """The best other places, each planned in full so that its cost is the real one."""
    old = find_place(city, visit.place)
    base = favouring(plan.request, itinerary)
    base = leaving_out(city, base, old)
    if len(base.add) < len(plan.request.add):  # nothing stands in for a stop of one's own
        return []
    base = replace(base, avoid=(*base.avoid, visit.place))
    found: list[tuple[int, Swap]] = []
    for place in city.places.iloc[_contenders(city, base, itinerary, visit)].itertuples():
        request = replace(base, must=(*base.must, place.id))
        after = next(iter(plan_again(city, request).itineraries), None)
        if after and any((v.place, v.activity) == (place.id, visit.activity) for v in after.visits):
            swap = Swap(
                place.id,
                name_in(city, place.Index, request.language),
                _cost(city, itinerary, after),
                request,
            )
            found.append((after.activities, swap))
        if len(found) == MOST_SWAPS:
            break
    return [swap for _, swap in sorted(found, key=lambda pair: -pair[0])]


def _contenders(city: City, request: Request, itinerary: Itinerary, visit: Visit) -> list[int]:
    trip = resolve(city, request)
    day = trip.days[visit.day - 1]
    offers = day_offers(trip, day)
    places = offers.place[offers.activity == day.activities.index(visit.activity)]
    unused = np.setdiff1d(places, [find_place(city, stop.place) for stop in itinerary.visits])
    around = np.array([stop.point for stop in itinerary.visits if stop.day == visit.day])
    return handiest(city, unused, around, MOST_TRIED)


def _cost(city: City, before: Itinerary, after: Itinerary) -> str:
    extra = after.walk_seconds + after.ride_seconds - before.walk_seconds - before.ride_seconds
    travel = f"{duration(abs(extra))} {'more' if extra > 0 else 'less'} travel"
    parts = [travel if abs(extra) >= MINUTE else "No more travel"]
    dropped = [city.activities[name].label for name in after.missed if name not in before.missed]
    moved = len({visit.place for visit in before.visits} - {visit.place for visit in after.visits})
    if dropped:
        parts.append(f"drops {listing(dropped)}")
    if (others := moved - 1 - len(dropped)) > 0:
        parts.append(f"changes {others} other {'stop' if others == 1 else 'stops'}")
    return ", ".join(parts)
