"""Seeded requests on the three real cities: search time, proofs, and the gain over CTPLS."""

import argparse
import datetime as dt
import os
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from cptg.city.build import Sources, assemble_city
from cptg.city.model import City
from cptg.tour.itinerary import Plan
from cptg.tour.planner import plan
from cptg.tour.request import Request

DATES = {
    "las_palmas": dt.date(2023, 4, 12),
    "monaco": dt.date(2026, 1, 9),
    "helsinki": dt.date(2022, 2, 22),
}


def random_request(city: City, rng: random.Random) -> Request:
    """3 to 13 hours, between 08:00 and 23:00, with 5 to 20 activities."""
    hours = rng.randint(3, 13)
    begin = 30 * rng.randint(16, 2 * min(14, 23 - hours))
    count = min(rng.randint(5, 20), len(city.activities))
    return Request(
        date=DATES[city.name],
        from_time=dt.time(*divmod(begin, 60)),
        to_time=dt.time(*divmod(begin + 60 * hours, 60)),
        activities=tuple(rng.sample(list(city.activities), count)),
    )


def with_wishes(city: City, result: Plan, rng: random.Random) -> Request:
    """A hotel, a pin, a must-have and a place to avoid, taken from a plan so that they can hold."""
    stops = result.itineraries[-1].visits
    pinned, wanted, avoided = (rng.choice(stops) for _ in range(3))
    central = city.places.nlargest(20, "interest").sample(random_state=rng.randrange(1000)).iloc[0]
    return replace(
        result.request,
        hotel=f"{central.lat + 0.0005},{central.lon}",
        must=(pinned.place,),
        must_activities=(wanted.activity,),
        avoid=() if avoided in (pinned, wanted) else (avoided.place,),
    )


def row(title: str, plans: list[Plan]) -> str:
    milliseconds = [1000 * result.seconds for result in plans]
    solved = [result for result in plans if result.itineraries]
    best = [result.itineraries[0] for result in solved]
    gains = [result.itineraries[0].activities - result.ctpls_activities for result in solved]
    return (
        f"| {title} | {len(solved)} of {len(plans)} | {np.median(milliseconds):.0f} "
        f"| {np.percentile(milliseconds, 95):.0f} | {np.mean([it.optimal for it in best]):.0%} "
        f"| {np.mean([it.activities for it in best]):.2f} | {np.mean(gains):+.2f} |"
    )


def new_date_seconds(city: City) -> list[float]:
    """The whole of a first plan for each of five dates, links included, with the kernels loaded."""
    seconds = []
    for later in range(1, 6):
        started = time.perf_counter()
        plan(city, Request(date=DATES[city.name] + dt.timedelta(days=2 + later)))
        seconds.append(time.perf_counter() - started)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--requests", type=int, default=100)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()
    folders = [options.data / "cities" / name for name in DATES]
    cities = [
        assemble_city(folder.name, Sources(osm=folder / "map.osm.pbf", gtfs=(folder / "gtfs.zip",)))
        for folder in folders
    ]
    rng = random.Random(options.seed)
    asked = [cities[index % len(cities)] for index in range(options.requests)]
    plain = [(city, plan(city, random_request(city, rng))) for city in asked]
    wished = [
        (city, with_wishes(city, result, rng)) for city, result in plain if result.itineraries
    ]
    # Helsinki's feed covers a single day. City by city, so that its links stay in memory.
    long = sorted(
        (pair for pair in wished[:45] if pair[0].name != "helsinki"), key=lambda pair: pair[0].name
    )
    print("| requests | with a plan | median ms | 95th ms | proven | visits | gain over CTPLS |")
    print("|---|---|---|---|---|---|---|")
    print(row("one day", [result for _, result in plain]))
    print(row("one day with wishes", [plan(*pair) for pair in wished]))
    print(row("some of those", [plan(*pair) for pair in long]))
    print(row("the same for three days", [plan(city, replace(ask, days=3)) for city, ask in long]))
    seconds = new_date_seconds(cities[0])
    each = ", ".join(f"{value:.2f}" for value in seconds)
    print(f"\nThe first plan for a new date in Las Palmas: {np.median(seconds):.2f} s ({each})")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        main()
