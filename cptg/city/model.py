"""What a city is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg.city.transit.timetable import Timetable
from cptg.geo import Box
from cptg.hours.holidays import Region
from cptg.sources.rejects import Reject

# Step-free access has three states. These are GTFS's codes, used for places and streets too.
ACCESS_UNKNOWN, ACCESS_YES, ACCESS_NO = 0, 1, 2

# Text columns hold "" where nothing is known.
PLACE_COLUMNS = {
    "id": "str",  # "way/123", or the user's own
    "name": "str",
    "activities": "str",  # ids joined by ";", the main one first; empty: never visited
    "lat": "float64",  # where a visitor arrives
    "lon": "float64",
    "stay_minutes": "float64",  # NaN: the activity's usual stay
    "opening_hours": "str",  # valid OpenStreetMap syntax; empty: the activity's assumed hours
    "hours_note": "str",  # hours that could not be read, as written
    "interest": "float64",  # 0 to 1
    "website": "str",
    "wikipedia": "str",  # an address
    "step_free": "int8",
    "about": "str",  # a line on what it is
    "outdoors": "str",  # those of its activities that need daylight and no open door
    "outdoor_minutes": "float64",  # the stay for those
    "is_stroll": "bool",  # they are a walk along or around it, and not a look at it
    "is_upscale": "bool",  # a restaurant to plan only for those who ask
    "is_own": "bool",  # from the user's list
    "wikidata": "str",  # its item; the rest is known only if the user has asked Wikidata
    "description": "str",
    "editions": "float64",  # of Wikipedia
    "picture": "str",  # an address
    "picture_page": "str",
    "picture_credit": "str",
}
_UNKNOWN = {"str": "", "float64": np.nan, "int8": ACCESS_UNKNOWN, "bool": False}
TRANSLATION_COLUMNS = ("id", "language", "name")
# Hotels, stations and streets: somewhere to start or end, found by name.
SPOT_COLUMNS = {"id": "str", "name": "str", "kind": "str", "lat": "float64", "lon": "float64"}


def places_table(known: pd.DataFrame) -> pd.DataFrame:
    """A table with exactly PLACE_COLUMNS. Those that are missing hold what stands for unknown."""
    missing = {name: _UNKNOWN[kind] for name, kind in PLACE_COLUMNS.items() if name not in known}
    return known.assign(**missing)[list(PLACE_COLUMNS)].astype(PLACE_COLUMNS)


def translations_table(rows: Iterable[tuple[str, ...]] = ()) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(TRANSLATION_COLUMNS), dtype="str")


@dataclass(frozen=True)
class Activity:
    id: str
    label: str
    color: str  # "#rrggbb"
    icon: str  # a Material Symbols name
    stay_minutes: int
    assumed_hours: str = "24/7"
    suitable_hours: str = "24/7"  # the whole stay lies within these, whatever the place lists
    is_default: bool = False
    is_meal: bool = False


class Streets(NamedTuple):
    """Where one can walk: straight segments between nodes, each good in both directions."""

    lat: np.ndarray  # float64, by node
    lon: np.ndarray
    tail: np.ndarray  # int32, by segment
    head: np.ndarray
    step_free: np.ndarray  # int8; ACCESS_NO for steps


@dataclass(frozen=True, eq=False)
class City:
    name: str
    title: str
    fingerprint: str  # differs whenever the content does; part of every cache key
    timezone: str
    box: Box
    activities: dict[str, Activity]  # those that some place offers, in the catalogue's order
    default_activities: tuple[str, ...]
    places: pd.DataFrame = field(repr=False)  # PLACE_COLUMNS, rows numbered from 0
    spots: pd.DataFrame = field(repr=False)  # SPOT_COLUMNS
    streets: Streets | None = field(repr=False)
    timetable: Timetable | None = field(repr=False)
    basemap: bytes = field(repr=False)  # gzipped JSON, see basemap.py; empty without a map
    credits: tuple[str, ...] = ()
    illustrative: bool = False  # made-up data, to be labelled wherever it shows
    rejects: tuple[Reject, ...] = field(default=(), repr=False)
    # What else places are called, by id, so that "Helsinki Cathedral" finds Helsingin tuomiokirkko.
    other_names: dict[str, list[str]] = field(default_factory=dict, repr=False)
    translations: pd.DataFrame = field(default_factory=translations_table, repr=False)
    region: Region = field(default_factory=Region)
    notes: tuple[str, ...] = ()  # how the user's files were understood, for the report
    added_to: "City | None" = field(default=None, repr=False)  # if it has a trip's own stops too

    @property
    def stored(self) -> "City":
        """Without a trip's own stops. All that is slow to work out is cached for this one."""
        return self.added_to or self

    @cached_property
    def points(self) -> np.ndarray:
        """Each place's (lat, lon)."""
        return self.places[["lat", "lon"]].to_numpy()
