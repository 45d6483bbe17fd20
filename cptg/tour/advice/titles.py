"""A few words on how each itinerary differs from those before it."""

from collections.abc import Sequence
from dataclasses import replace

from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.routing.legs import Ride
from cptg.tour.itinerary import Itinerary, Visit
from cptg.tour.meals import is_break
from cptg.tour.trip import place_row
from cptg.tour.wording import listing

NOTICEABLE = 1.3  # times as much walking, or as many stops
LEAST_METERS = 700
NAMED_SIGHTS = 2


def titled(city: City, itineraries: Sequence[Itinerary]) -> tuple[Itinerary, ...]:
    return tuple(
        replace(itinerary, title=_title(city, itinerary, itineraries[:number]))
        for number, itinerary in enumerate(itineraries)
    )


def _title(city: City, itinerary: Itinerary, earlier: Sequence[Itinerary]) -> str:
    def standing(visit: Visit) -> tuple[bool, float]:
        return is_break(visit.activity), -place_row(city, find_place(city, visit.place)).interest

    seen = {visit.place for other in earlier for visit in other.visits}
    new = sorted((visit for visit in itinerary.visits if visit.place not in seen), key=standing)
    names = listing([visit.name for visit in new[:NAMED_SIGHTS]])
    parts = (names and f"with {names}", _manner(itinerary, earlier[0]) if earlier else "")
    title = ", ".join(filter(None, parts))
    return title[:1].upper() + title[1:]


def _manner(itinerary: Itinerary, best: Itinerary) -> str:
    def has_rides(one: Itinerary) -> bool:
        return any(isinstance(step, Ride) for step in one.steps)

    less, more = sorted((itinerary.walk_meters, best.walk_meters))
    if has_rides(best) and not has_rides(itinerary):
        return "all on foot"
    if more > max(NOTICEABLE * less, less + LEAST_METERS):
        return "less walking" if itinerary.walk_meters == less else "more walking"
    fewer, most = sorted((len(itinerary.visits), len(best.visits)))
    if most > NOTICEABLE * fewer:
        return "fewer stops" if len(itinerary.visits) == fewer else "more stops"
    return ""
