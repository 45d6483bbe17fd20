"""What must hold of a city that was read from a file, since kernels and pages trust it."""

import gzip
import io
from typing import get_args
from zoneinfo import ZoneInfo

import numpy as np

from cptg import limits
from cptg.city.area import is_on_earth
from cptg.city.city_names import is_name
from cptg.city.model import ACCESS_NO, ACCESS_UNKNOWN, City, Streets
from cptg.city.places.catalogue import check_activity
from cptg.city.transit.timetable import TimetableKind
from cptg.hours.syntax import is_valid


def check_city(city: City) -> None:
    """Raise an error that names the first fault. A timetable checks itself as it is read."""
    labels = [
        text for activity in city.activities.values() for text in (activity.id, activity.label)
    ]
    "".join([city.title, *city.credits, *city.notes, *labels]).encode()  # fails unless all is text
    _require(is_name(city.name), "a bad name")
    ZoneInfo(city.timezone)
    _require(is_on_earth(city.box), "a bad box")
    _require(
        not city.timetable or city.timetable.kind in get_args(TimetableKind), "a bad timetable"
    )
    for activity in city.activities.values():
        check_activity(activity)
    _check_places(city)
    _check_positions(city.spots["lat"], city.spots["lon"])
    if city.streets:
        _check_streets(city.streets)
    with gzip.open(io.BytesIO(city.basemap)) as basemap:
        most = limits.MAX_BASEMAP_BYTES
        _require(basemap.seek(most) < most, "its basemap is over the limit")


def _check_places(city: City) -> None:
    places = city.places
    _require(len(places) <= limits.MAX_PLACES, "too many places")
    _require(places["id"].is_unique, "two places share an id")
    offered = {name for names in places["activities"].unique() for name in names.split(";") if name}
    _require(
        offered.union(city.default_activities) <= city.activities.keys(), "an unknown activity"
    )
    _check_positions(places["lat"], places["lon"])
    _require(places["interest"].between(0, 1), "a bad interest")
    _require(places["stay_minutes"].dropna().between(0, 24 * 60), "a bad stay")
    outdoor_minutes = places["outdoor_minutes"][places["outdoors"] != ""]
    _require(outdoor_minutes.between(0, 24 * 60), "a bad stay")
    _require(places["step_free"].between(ACCESS_UNKNOWN, ACCESS_NO), "a bad access")
    hours = filter(None, places["opening_hours"].unique())
    _require(all(map(is_valid, hours)), "unreadable opening hours")


def _check_streets(streets: Streets) -> None:
    _check_positions(streets.lat, streets.lon)
    _require(len(streets.tail) > 0, "no streets")
    for ends in (streets.tail, streets.head):
        _require((ends >= 0) & (ends < len(streets.lat)), "a street ends nowhere")
    _require(
        (streets.step_free >= ACCESS_UNKNOWN) & (streets.step_free <= ACCESS_NO), "a bad access"
    )


def _check_positions(lat: np.ndarray, lon: np.ndarray) -> None:
    _require((np.abs(lat) <= 90) & (np.abs(lon) <= 180), "a bad position")


def _require(holds: object, fault: str) -> None:
    if not np.asarray(holds).all():
        raise ValueError(fault)
