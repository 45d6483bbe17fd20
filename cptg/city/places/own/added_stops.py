"""Stops that a traveller adds for one trip, such as a friend's flat."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from cptg.cache import remembered
from cptg.city.lookup import near_point
from cptg.city.model import Activity, City, places_table
from cptg.errors import Field, InputError
from cptg.geo import Point

OWN_STOP = Activity("own stop", "Your stop", "#455a64", "location_on", 30)


def with_added(city: City, stops: Sequence[tuple[str, float, float]]) -> City:
    """The stored city, with exactly these after its own places. Each one's name is its id."""
    stored = city.stored
    if not stops:
        return stored
    fingerprint = f"{stored.fingerprint} {stops!a}"

    def places() -> pd.DataFrame:
        rows = [(name, name, *near_point(stored, Point(lat, lon))) for name, lat, lon in stops]
        added = pd.DataFrame(rows, columns=["id", "name", "lat", "lon"])
        added = places_table(added.assign(activities=OWN_STOP.id, interest=0.0))
        table = pd.concat([stored.places, added], ignore_index=True)
        for name in table["id"][table["id"].duplicated()]:
            raise InputError(Field("add"), f" has the name '{name}', which is taken. Give another.")
        return table

    return replace(
        stored,
        fingerprint=fingerprint,
        places=remembered((fingerprint, "places"), places),
        activities={**stored.activities, OWN_STOP.id: OWN_STOP},
        added_to=stored,
    )
