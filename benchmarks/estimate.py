"""How far journey times by the estimated timetable are from the official ones, in Helsinki."""

import argparse
import os
import tempfile
from datetime import date
from pathlib import Path

import numpy as np

from cptg.city.build import Sources, assemble_city, with_feeds
from cptg.city.model import City
from cptg.clock import DAY, HOUR, MINUTE
from cptg.progress import quiet
from cptg.routing import day_router
from cptg.routing.legs import Ride
from cptg.routing.travel import Travel

DATE = date(2022, 2, 22)
HOURS = 9, 20


def journeys(
    city: City, travel: Travel, ends: np.ndarray, ready: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each journey's minutes, infinite if there is none, and whether it has a ride."""
    router = day_router(city, DATE, travel, (0, DAY))
    minutes, has_ride = np.full(len(ends), np.inf), np.zeros(len(ends), bool)
    for row, (origin, target) in enumerate(ends):
        if journey := router.journey(origin, target, ready[row]):
            minutes[row] = (router.clock.seconds(journey[-1].end) - ready[row]) / MINUTE
            has_ride[row] = any(isinstance(leg, Ride) for leg in journey)
    return minutes, has_ride


def row(title: str, guessed: np.ndarray, official: np.ndarray) -> str:
    error = guessed - official
    size = np.abs(error)
    return (
        f"| {title} | {len(error)} | {np.median(official):.1f} | {np.median(size):.1f} "
        f"| {np.median(size / official):.0%} | {np.percentile(size, 90, method='higher'):.1f} "
        f"| {np.median(error):+.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--journeys", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    folder = options.data / "cities" / "helsinki"
    if not folder.is_dir():
        print(f"This needs the map and the feed in {folder}.")
        return
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        from_map = assemble_city("estimated", Sources(folder / "map.osm.pbf"))
        from_feed = with_feeds(from_map, (folder / "gtfs.zip",), quiet)
        random = np.random.default_rng(options.seed)
        places = from_map.places[["lat", "lon"]].to_numpy()
        ends = np.array([random.choice(places, 2, replace=False) for _ in range(options.journeys)])
        ready = random.integers(HOURS[0] * HOUR, HOURS[1] * HOUR, len(ends))
        official, has_ride = journeys(from_feed, Travel(), ends, ready)
        estimated = journeys(from_map, Travel(), ends, ready)[0]
        on_foot = journeys(from_map, Travel(modes=(), max_walk_minutes=120), ends, ready)[0]
    exists = np.isfinite(official)
    print("| journeys | count | official, median min | median error, min | as a share ", end="")
    print("| 90th percentile, min | median bias, min |\n" + "|---" * 7 + "|")
    print(row("all, estimated", estimated[exists], official[exists]))
    print(row("with a ride, estimated", estimated[has_ride], official[has_ride]))
    print(row("with a ride, if walked instead", on_foot[has_ride], official[has_ride]))


if __name__ == "__main__":
    main()
