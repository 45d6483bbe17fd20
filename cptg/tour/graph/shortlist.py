"""The places that get timed links: the most interesting ones, and the handiest beside those."""

from collections.abc import Collection, Sequence

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City
from cptg.geo import meters_between
from cptg.tour.graph.offers import place_rewards, places_by_activity

WHOLE_CITY_PLACES = 500  # up to here, every place is on the shortlist
SHORTLIST_PLACES = 300
HUBS = 40
TOP_SIGHTS = 60  # whatever their activities
MOST_OWN_PLACES = 450
# A place 75 m further away costs about a minute each way, and so two points of reward.
METERS_PER_REWARD = 40
NEARBY_METERS = 700
MOST_NEARBY = 30


def shortlist(city: City, chosen: Collection[str]) -> tuple[int, ...]:
    """The same for any choice of activities, unless the city has too many to cover them all."""
    is_few = len(city.activities) <= SHORTLIST_PLACES // 6
    activities = tuple(name for name in city.activities if is_few or name in chosen)
    return remembered(
        (city.fingerprint, "shortlist", activities), lambda: _shortlist(city, activities)
    )


def _shortlist(city: City, activities: tuple[str, ...]) -> tuple[int, ...]:
    groups = sorted((places_by_activity(city)[name] for name in activities), key=len)
    everything = sorted({int(place) for places in groups for place in places})
    if len(everything) <= WHOLE_CITY_PLACES:
        return tuple(everything)
    rewards = place_rewards(city)
    hubs = _best(np.array(everything), rewards, HUBS)
    own = np.intersect1d(everything, np.flatnonzero(city.places.is_own))
    top = [*_best(np.array(everything), rewards, TOP_SIGHTS), *_best(own, rewards, MOST_OWN_PLACES)]
    picked: set[int] = set()
    for done, places in enumerate(groups):  # rare activities leave their share to common ones
        share = max((SHORTLIST_PLACES - len(picked)) // (len(groups) - done), 1)
        famous = _best(places, rewards, share // 3)
        picked |= _serving(city, hubs, places, set(famous.tolist()), share)
    return tuple(sorted(picked.union(map(int, top))))


def _best(places: np.ndarray, rewards: np.ndarray, count: int) -> np.ndarray:
    return places[np.argsort(-rewards[places], kind="stable")[:count]]


def _serving(
    city: City, hubs: np.ndarray, places: np.ndarray, picked: set[int], count: int
) -> set[int]:
    """Add places in turn for each hub: the one most worth going to from there."""
    worth = _worth(city, city.points[hubs], places)
    for place in places[np.argsort(-worth, axis=1, kind="stable")[:, :count]].T.ravel():
        if len(picked) == count:
            break
        picked.add(int(place))
    return picked


def _worth(city: City, origins: np.ndarray, places: np.ndarray) -> np.ndarray:
    return place_rewards(city)[places] - _meters(city, origins, places) / METERS_PER_REWARD


def _meters(city: City, origins: np.ndarray, places: np.ndarray) -> np.ndarray:
    lat, lon = city.points[places].T
    return meters_between(origins[:, :1], origins[:, 1:], lat, lon)


def nearby(city: City, anchors: np.ndarray, listed: tuple[int, ...]) -> list[int]:
    """Around a hotel or a pin off the beaten track, a place for each activity that lacks one."""
    found: dict[int, None] = {}
    for anchor in anchors[:, np.newaxis]:
        for places in places_by_activity(city).values():
            close = places[_meters(city, anchor, places)[0] <= NEARBY_METERS]
            if len(close) and not np.isin(close, [*listed, *found]).any():
                found[int(close[np.argmax(_worth(city, anchor, close))])] = None
    return list(found)[:MOST_NEARBY]


def handiest(city: City, places: np.ndarray, around: np.ndarray, count: int) -> list[int]:
    """Of these places, those most worth going to from somewhere in `around`."""
    worth = _worth(city, around, places).max(axis=0)
    return places[np.argsort(-worth, kind="stable")[:count]].tolist()


def activity_by_place(city: City, chosen: Sequence[str]) -> dict[int, str]:
    """The shortlisted places of these activities, each with the first that it offers."""
    chosen = tuple(name for name in chosen if name in city.activities)
    is_listed = np.zeros(len(city.places), bool)
    is_listed[list(shortlist(city, chosen))] = True
    offering = places_by_activity(city)
    return {
        place: name
        for name in reversed(chosen)
        for place in offering[name][is_listed[offering[name]]].tolist()
    }
