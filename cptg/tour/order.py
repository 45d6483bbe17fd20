"""An itinerary's stops as text, as `Request.order` holds them, and back."""

from collections.abc import Sequence

from cptg.city.lookup import find_place, is_place_id
from cptg.city.model import City
from cptg.errors import Field, InputError
from cptg.tour.itinerary import Itinerary
from cptg.tour.request import Order
from cptg.tour.trip import activities_at, place_row

Stop = tuple[int, str]  # a place, and what to do there; "" leaves that open
Stops = list[Stop]

ACTIVITY_MARK = "~"


def read_stop(city: City, text: str) -> Stop:
    """A PLACE, or PLACE~ACTIVITY."""
    where, _, activity = text.rpartition(ACTIVITY_MARK)
    if where and activity in city.activities and not is_place_id(city, text):
        place = find_place(city, where)
        return place, activity if activity in activities_at(city, place) else ""
    return find_place(city, text), ""


def read_order(city: City, order: Order) -> list[Stops]:
    days = [[read_stop(city, text) for text in day] for day in order]
    places = [place for stops in days for place, _ in stops]
    for place in places:
        name = place_row(city, place).name
        if places.count(place) > 1:
            raise InputError(Field("order"), f" has {name} twice. Give each place once.")
        if not activities_at(city, place):
            raise InputError(f"'{name}' has no activity. Give it one in the list of places.")
    return days


def written_order(city: City, days: Sequence[Stops]) -> Order:
    def written(place: int, activity: str) -> str:
        has_a_choice = activity and len(activities_at(city, place)) > 1
        return place_row(city, place).id + (ACTIVITY_MARK + activity if has_a_choice else "")

    return tuple(tuple(written(*stop) for stop in stops) for stops in days)


def stops_of(city: City, itinerary: Itinerary, days: int) -> list[Stops]:
    return [
        [(find_place(city, v.place), v.activity) for v in itinerary.visits if v.day == number]
        for number in range(1, days + 1)
    ]


def order_of(city: City, itinerary: Itinerary, days: int) -> Order:
    return written_order(city, stops_of(city, itinerary, days))
