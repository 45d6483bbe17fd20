"""A stand-in basemap for a city that has no map: its timetable's hops as straight lines."""

import gzip
import json

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City
from cptg.city.transit.timetable import Timetable

MOST_LABELS = 300


def sketch_map(city: City) -> bytes:
    """In the form of `City.basemap`."""

    def packed() -> bytes:
        layers = _layers(city.timetable) if city.timetable else {}
        return gzip.compress(json.dumps(layers).encode())

    return remembered(("sketch", city.fingerprint), packed)


def _layers(timetable: Timetable) -> dict[str, list]:
    stops, calls = timetable.stops, timetable.calls
    positions = stops[["lon", "lat"]].to_numpy().round(5)
    is_hop = ~np.isin(np.arange(1, len(calls.stop)), calls.first)
    ends = np.sort([calls.stop[:-1][is_hop], calls.stop[1:][is_hop]], axis=0).astype(np.int64)
    origins, targets = np.divmod(np.unique(ends[0] * len(stops) + ends[1]), len(stops))
    served, counts = np.unique(calls.stop, return_counts=True)
    busiest = served[np.argsort(-counts, kind="stable")[:MOST_LABELS]]
    return {
        "rail": np.hstack([positions[origins], positions[targets]]).tolist(),
        "labels": [[*positions[stop], stops["name"].iat[stop]] for stop in busiest],
    }
