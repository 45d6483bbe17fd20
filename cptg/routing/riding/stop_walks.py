"""Stops on foot: where they join the streets, and the changes between them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from cptg.array_file import Arrays
from cptg.cache import remembered, stored_arrays
from cptg.city.model import City
from cptg.city.transit.timetable import FORBIDDEN, Timetable
from cptg.clock import NEVER
from cptg.geo import Point
from cptg.routing.hops import Hops
from cptg.routing.travel import Travel
from cptg.routing.walking.anchors import Anchors
from cptg.routing.walking.street_network import CM_PER_METER
from cptg.routing.walking.walker import REMEMBERED, Walker, walker_for

# A long walking limit in a huge city would pair every stop with every other.
MAX_STOP_PAIRS = 5_000_000
STOPS_SAMPLED = 200


class Stops:
    """A timetable's stops as one traveller finds them."""

    def __init__(self, city: City, timetable: Timetable, travel: Travel) -> None:
        self._walker = walker = walker_for(city, travel)
        points = timetable.stops[["lat", "lon"]].to_numpy(np.float64)
        self.count = len(points)
        self.anchors = walker.landmarks(points)
        limit_cm = _change_limit_cm(self.anchors, walker)

        def measure() -> Arrays:
            return {"walks": walker.measure(self.anchors, self.anchors, limit_cm)}

        key = f"stop walks {city.fingerprint} {travel.step_free} {limit_cm}"
        source, to, cm = stored_arrays(key, measure)["walks"].T
        rules = _rules_for(timetable, source, to)
        # A vehicle that waits for another leaves no margin to ask for.
        margin = np.where(rules["is_guaranteed"], 0, travel.margin_seconds)
        seconds = np.maximum(
            walker.seconds(cm.astype(np.int64)) + margin, rules["seconds"].to_numpy()
        )
        is_guaranteed = rules["is_guaranteed"].to_numpy()
        self.guaranteed = set(
            zip(source[is_guaranteed].tolist(), to[is_guaranteed].tolist(), strict=True)
        )
        kept = seconds < NEVER
        self.changes = Hops.of(source[kept], to[kept], seconds[kept], self.count)
        self.changes_into = self.changes.turned(self.count)
        self.near_point = lru_cache(REMEMBERED)(self._near_point)

    def near(self, points: np.ndarray) -> Hops:
        """The walks from each point to the stops within the limit."""
        walker, key = self._walker, ("near", self._walker.key, points.tobytes())
        return remembered(key, lambda: walker.walks(walker.anchors(points), self.anchors))

    def _near_point(self, point: Point) -> Hops:
        return self._walker.walks_from(point, self.anchors)


def stops_for(city: City, timetable: Timetable, travel: Travel) -> Stops:
    key = "stops", city.fingerprint, replace(travel, modes=None)
    return remembered(key, lambda: Stops(city, timetable, travel))


def _change_limit_cm(stops: Anchors, walker: Walker) -> int:
    """The walking limit, shortened if it would pair too many stops."""
    count = len(stops.xyz)
    if count**2 <= MAX_STOP_PAIRS:
        return walker.limit_cm
    sample = stops.xyz[:: count // STOPS_SAMPLED + 1]
    meters = cKDTree(stops.xyz).query(sample, [MAX_STOP_PAIRS // count + 1])[0]
    return min(walker.limit_cm, round(float(np.median(meters)) * CM_PER_METER))


def _rules_for(timetable: Timetable, source: np.ndarray, to: np.ndarray) -> pd.DataFrame:
    """For each change: the seconds that the timetable demands or NEVER, and `is_guaranteed`."""
    rules, stops = timetable.transfers, len(timetable.stops)
    pairs = rules["from_stop"].astype(np.int64) * stops + rules["to_stop"].astype(np.int64)
    wanted = source.astype(np.int64) * stops + to
    seconds = rules["seconds"].astype(np.int64).replace(FORBIDDEN, NEVER).groupby(pairs).max()
    is_guaranteed = np.isin(wanted, pairs[rules["is_guaranteed"]])
    least = seconds.reindex(wanted, fill_value=0).to_numpy()
    return pd.DataFrame({"seconds": least, "is_guaranteed": is_guaranteed}, copy=False)
