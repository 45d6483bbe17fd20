"""What a day could hold: each place with each of its activities, and when a visit can begin."""

from typing import Any, NamedTuple

import numpy as np

from cptg.cache import kept_array, remembered
from cptg.city.model import ACCESS_NO, City
from cptg.clock import DAY, MINUTE, Clock
from cptg.geo import Point
from cptg.graph import Vertices
from cptg.hours.intervals import Intervals, merged, open_intervals, overlap
from cptg.tour.request import PACES, ActivityTime, Request
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day, Trip, place_row

# Rewards are in minutes of travel that a traveller would spend to get them.
TOP_REWARD = 130.0
LISTED_HOURS_REWARD = 4.0  # its door is the likelier to be open
KEPT_REWARD = 180.0


class Offers(NamedTuple):
    """One row for each interval in which a place offers an activity, so an offer can span rows."""

    place: np.ndarray
    color: np.ndarray  # position in the day's activities
    stay: np.ndarray
    earliest: np.ndarray  # the visit begins between these
    latest: np.ndarray

    def where(self, rows: np.ndarray) -> "Offers":
        return Offers(*(column[rows] for column in self))

    def first_rows(self) -> np.ndarray:
        """The row at which each offer begins."""
        is_new = np.diff(self.place, prepend=-1) | np.diff(self.color, prepend=-1)
        return np.flatnonzero(is_new)


def places_by_activity(city: City) -> dict[str, np.ndarray]:
    def group() -> dict[str, np.ndarray]:
        pairs = city.places.activities.str.split(";").explode()
        return {name: pairs.index[pairs == name].unique().to_numpy() for name in city.activities}

    return remembered((city.fingerprint, "places by activity"), group)


def place_points(city: City) -> np.ndarray:
    return remembered((city.fingerprint, "points"), lambda: city.places[["lat", "lon"]].to_numpy())


def place_rewards(city: City) -> np.ndarray:
    """Squared, because a great sight is worth a longer way than a good one is over a fair one."""

    def weigh() -> np.ndarray:
        is_listed = city.places.opening_hours.to_numpy() != ""
        return TOP_REWARD * city.places.interest.to_numpy() ** 2 + LISTED_HOURS_REWARD * is_listed

    return remembered((city.fingerprint, "rewards"), weigh)


def trip_rewards(trip: Trip) -> np.ndarray:
    rewards = place_rewards(trip.city).copy()
    rewards[list(trip.kept)] += KEPT_REWARD
    return rewards


def day_offers(trip: Trip, day: Day) -> Offers:
    """Every visit that fits the day on its own, travel aside, ordered by activity and place."""
    tables = [_offers_of(trip, day, color) for color in range(len(day.activities))]
    offers = Offers(*np.concatenate([np.empty((5, 0), np.int32), *tables], axis=1))
    is_allowed = np.ones(len(trip.city.places), bool)
    is_allowed[list(day.banned | trip.avoided)] = False
    if trip.request.travel.step_free:
        is_allowed &= trip.city.places.step_free.to_numpy() != ACCESS_NO
    return offers.where(is_allowed[offers.place] & (offers.earliest <= offers.latest))


def as_vertices(offers: Offers, rewards: np.ndarray) -> Vertices:
    first = offers.first_rows()
    place = offers.place[first]
    return Vertices(
        color=offers.color[first],
        site=place,
        stay=offers.stay[first],
        reward=rewards[place],
        window_first=np.append(first, len(offers.place)),
        earliest=offers.earliest,
        latest=offers.latest,
    )


def stay_seconds(
    city: City, request: Request, activity: str, own_minutes: np.ndarray
) -> np.ndarray:
    """The traveller's stay if given, else the place's or the activity's at the chosen pace."""
    wished = dict(request.stays).get(activity)
    if wished is not None:
        return np.full(len(own_minutes), wished * MINUTE)
    usual = np.where(np.isnan(own_minutes), city.activities[activity].stay_minutes, own_minutes)
    if request.pace != "normal":
        usual = np.ceil(usual * PACES[request.pace])
    return np.round(usual * MINUTE)


def _offers_of(trip: Trip, day: Day, color: int) -> np.ndarray:
    city, activity = trip.city, day.activities[color]
    wished = next((row for row in trip.request.activity_times if row.activity == activity), None)
    key = city.fingerprint, "openings", day.clock, activity, wished
    with untimed():
        place, opens, closes, own_minutes = kept_array(
            key, lambda: _openings(city, day.clock, activity, wished)
        )
    stay = stay_seconds(city, trip.request, activity, own_minutes)
    earliest, latest = np.maximum(opens, day.begin), np.minimum(closes, day.deadline) - stay
    table = np.array([place, np.full(len(place), color), stay, earliest, latest], np.int32)
    for booked, at in day.bookings:
        table = _with_booking(table, trip, day, color, booked, at)
    return table


def _with_booking(
    table: np.ndarray, trip: Trip, day: Day, color: int, place: int, at: int
) -> np.ndarray:
    """Narrow a place to its booking. A booking outranks assumed hours, but not listed ones."""
    city, activity = trip.city, day.activities[color]
    offered = [name for name in day.activities if place in places_by_activity(city)[name]]
    if activity not in offered:
        return table
    others = table[:, table[0] != place]
    row = place_row(city, place)
    point = Point(row.lat, row.lon)

    def gap_to_suitable(name: str) -> int:
        suitable = open_intervals(city.activities[name].suitable_hours, point, day.clock)
        return min((max(opens - at, at - closes, 0) for opens, closes in suitable), default=DAY)

    stay = int(stay_seconds(city, trip.request, activity, np.array([row.stay_minutes]))[0])
    listed = open_intervals(row.opening_hours or "24/7", point, day.clock)
    fits = (
        gap_to_suitable(activity) == min(map(gap_to_suitable, offered))
        and all(when == at for booked, when in day.bookings if booked == place)
        and any(
            max(opens, day.begin) <= at and at + stay <= min(closes, day.deadline)
            for opens, closes in listed
        )
    )
    return (
        np.column_stack([others, np.array([place, color, stay, at, at], np.int32)])
        if fits
        else others
    )


def _openings(city: City, clock: Clock, activity: str, wished: ActivityTime | None) -> np.ndarray:
    """For each interval that is both open and suitable: place, opens, closes and the own stay."""
    places = [place_row(city, place) for place in places_by_activity(city)[activity]]
    rows = [
        (place.Index, opens, closes, place.stay_minutes)
        for place in places
        for opens, closes in visiting_hours(city, place, activity, clock, wished)
    ]
    return np.array(rows, float).reshape(-1, 4).T


def visiting_hours(
    city: City, place: Any, activity: str, clock: Clock, wished: ActivityTime | None
) -> Intervals:
    """When a place is open and the time of day suits the activity."""
    usual = city.activities[activity]
    # Within ten kilometres the sun sets in the same minute, so neighbours share one answer.
    area = Point(round(place.lat, 1), round(place.lon, 1))
    suitable = (
        _daily(wished, clock) if wished else open_intervals(usual.suitable_hours, area, clock)
    )
    if place.opening_hours:
        return overlap(
            open_intervals(place.opening_hours, Point(place.lat, place.lon), clock), suitable
        )
    return overlap(open_intervals(usual.assumed_hours, area, clock), suitable)


def _daily(wished: ActivityTime, clock: Clock) -> Intervals:
    is_overnight = wished.latest <= wished.earliest
    return merged(
        (clock.at(wished.earliest, later), clock.at(wished.latest, later + is_overnight))
        for later in (-1, 0, 1)
    )
