"""What a day could hold: each place with each of its activities, and when a visit can begin."""

from typing import Any, NamedTuple

import numpy as np

from cptg.cache import kept_array, remembered
from cptg.city.model import ACCESS_NO, City
from cptg.city.places.own.added_stops import OWN_STOP
from cptg.city.places.place_names import is_marked_closed
from cptg.clock import MINUTE, Clock
from cptg.graph import Vertices
from cptg.tour.graph.visiting_hours import (
    booked_activities,
    in_the_polar_night,
    is_a_glimpse,
    is_open_for_a_booking,
    is_outdoors,
    visiting_hours,
)
from cptg.tour.request import PACES, ActivityTime
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day, Trip, activities_at, place_row

# Rewards are in minutes of travel that a traveller would spend to get them.
TOP_REWARD = 130.0
LISTED_HOURS_REWARD = 4.0  # its door is the likelier to be open
KEPT_REWARD = 180.0
UPSCALE_REWARD = -100.0
GLIMPSE_SHARE = 0.4  # of a place's reward, for a look at what could be entered


class Offers(NamedTuple):
    """One row for each interval in which a place offers an activity, so an offer can span rows."""

    place: np.ndarray
    activity: np.ndarray  # position in the day's activities
    color: np.ndarray  # the same, but for a fixed place that repeats an activity
    is_glimpse: np.ndarray
    stay: np.ndarray
    earliest: np.ndarray  # the visit begins between these
    latest: np.ndarray

    def where(self, rows: np.ndarray) -> "Offers":
        return Offers(*(column[rows] for column in self))

    def first_rows(self) -> np.ndarray:
        """The row at which each offer begins."""
        is_new = np.diff(self.place, prepend=-1) | np.diff(self.activity, prepend=-1)
        return np.flatnonzero(is_new)


def places_by_activity(city: City) -> dict[str, np.ndarray]:
    def group() -> dict[str, np.ndarray]:
        pairs = city.places.activities.str.split(";").explode()
        return {name: pairs.index[pairs == name].unique().to_numpy() for name in city.activities}

    return remembered((city.fingerprint, "places by activity"), group)


def place_rewards(city: City) -> np.ndarray:
    """Squared, because a great sight is worth a longer way than a good one is over a fair one."""

    def weigh() -> np.ndarray:
        is_listed = city.places.opening_hours.to_numpy() != ""
        rewards = (
            TOP_REWARD * city.places.interest.to_numpy() ** 2 + LISTED_HOURS_REWARD * is_listed
        )
        return np.where(city.places.is_upscale, UPSCALE_REWARD, rewards)

    return remembered((city.fingerprint, "rewards"), weigh)


def trip_rewards(trip: Trip) -> np.ndarray:
    rewards = place_rewards(trip.city).copy()
    rewards[list(trip.kept)] = rewards[list(trip.kept)].clip(min=0) + KEPT_REWARD
    return rewards


def day_offers(trip: Trip, day: Day) -> Offers:
    """Every visit that fits the day on its own, travel aside, ordered by activity and place."""
    fixed = {place: activities_at(trip.city, place) for place in {*trip.pinned, *day.fixed_places}}
    tables = [
        _offers_of(trip, day, color, sorted(place for place in fixed if name in fixed[place]))
        for color, name in enumerate(day.activities)
    ]
    offers = Offers(
        *np.concatenate([np.empty((len(Offers._fields), 0), np.int32), *tables], axis=1)
    )
    is_allowed = ~marked_closed(trip.city)
    is_allowed[list(day.banned | trip.avoided)] = False
    if trip.request.travel.step_free:
        is_allowed &= trip.city.places.step_free.to_numpy() != ACCESS_NO
    offers = offers.where(is_allowed[offers.place] & (offers.earliest <= offers.latest))
    # Whoever pins a palace means to go in, if it is open.
    entered = set(offers.place[offers.is_glimpse == 0].tolist()) & fixed.keys()
    return offers.where(~(np.isin(offers.place, list(entered)) & (offers.is_glimpse == 1)))


def marked_closed(city: City) -> np.ndarray:
    """A city that an older release built may still hold places whose names say so."""

    def mark() -> np.ndarray:
        names, is_own = city.places["name"].tolist(), city.places.is_own.to_numpy()
        return np.array(list(map(is_marked_closed, names)), bool) & ~is_own

    return remembered((city.fingerprint, "marked closed"), mark)


def as_vertices(offers: Offers, rewards: np.ndarray) -> Vertices:
    first = offers.first_rows()
    place = offers.place[first]
    return Vertices(
        color=offers.color[first],
        site=place,
        stay=offers.stay[first],
        reward=rewards[place] * np.where(offers.is_glimpse[first], GLIMPSE_SHARE, 1),
        window_first=np.append(first, len(offers.place)),
        earliest=offers.earliest,
        latest=offers.latest,
    )


def stay_seconds(
    trip: Trip, activity: str, places: np.ndarray, own_minutes: np.ndarray
) -> np.ndarray:
    """The traveller's stay for the place or activity, else the usual one at the chosen pace."""
    request, usual = trip.request, trip.city.activities[activity].stay_minutes
    minutes = np.where(np.isnan(own_minutes), usual, own_minutes)
    if request.pace != "normal":
        minutes = np.ceil(minutes * PACES[request.pace])
    if wished := dict(request.stays).get(activity):
        minutes[:] = wished
    for place, wished in trip.place_stays:
        minutes[places == place] = wished
    return np.round(minutes * MINUTE)


def _offers_of(trip: Trip, day: Day, color: int, fixed_places: list[int]) -> np.ndarray:
    city, activity = trip.city, day.activities[color]
    wished = next((row for row in trip.request.activity_times if row.activity == activity), None)
    source = city if activity == OWN_STOP.id else city.stored
    key = source.fingerprint, "openings", day.clock, activity, wished
    with untimed():
        place, is_glimpse, opens, closes, own_minutes = kept_array(
            key, lambda: _openings(source, day.clock, activity, wished)
        )
    stay = stay_seconds(trip, activity, place, own_minutes)
    earliest, latest = np.maximum(opens, day.begin), np.minimum(closes, day.deadline) - stay
    colors = np.full(len(place), color)
    table = np.array([place, colors, colors, is_glimpse, stay, earliest, latest], np.int32)
    for fixed in fixed_places:
        begins = _own_begins(trip, day, fixed, activity, wished)
        if begins is not None:
            is_a_look = is_a_glimpse(place_row(city, fixed), activity)
            rows = [(fixed, color, color, is_a_look, *times) for times in begins]
            own = np.array(rows, np.int32).reshape(-1, len(table)).T
            table = np.column_stack([table[:, table[0] != fixed], own])
    return table


def _own_begins(
    trip: Trip, day: Day, place: int, activity: str, wished: ActivityTime | None
) -> list[tuple[int, int, int]] | None:
    """The stay, and the earliest and latest begin, where a wish outranks the usual hours."""
    city, row = trip.city, place_row(trip.city, place)
    stay = stay_of(trip, place, activity)
    booked = {at for other, at in day.bookings if other == place}
    if not booked:
        hours = () if wished else in_the_polar_night(city, row, activity, day.clock)
        return [(stay, max(a, day.begin), min(b, day.deadline) - stay) for a, b in hours] or None
    at = min(booked)
    fits = (
        len(booked) == 1
        and activity in booked_activities(city, row, at, day.clock, day.activities)
        and day.begin <= at <= day.deadline - stay
        and is_open_for_a_booking(city, row, activity, at, stay, day.clock)
    )
    # The time to spare before it is a part of the visit, as far as the search can tell.
    lead = lead_of(day, place)
    return [(stay + lead, at - lead, at - lead)] * fits


def lead_of(day: Day, place: int) -> int:
    """How long before its booking a place must be reached."""
    return max(min(day.spare, dict(day.bookings).get(place, day.begin) - day.begin), 0)


def stay_of(trip: Trip, place: int, activity: str) -> int:
    own_minutes = _own_minutes(place_row(trip.city, place), activity)
    return int(stay_seconds(trip, activity, np.array([place]), np.array([own_minutes]))[0])


def _openings(city: City, clock: Clock, activity: str, wished: ActivityTime | None) -> np.ndarray:
    """A column for each interval that is both open and suitable."""
    places = [place_row(city, place) for place in places_by_activity(city)[activity]]
    rows = [
        (place.Index, is_a_glimpse(place, activity), opens, closes, _own_minutes(place, activity))
        for place in places
        for opens, closes in visiting_hours(city, place, activity, clock, wished)
    ]
    return np.array(rows, float).reshape(-1, 5).T


def _own_minutes(place: Any, activity: str) -> float:
    return place.outdoor_minutes if is_outdoors(place, activity) else place.stay_minutes
