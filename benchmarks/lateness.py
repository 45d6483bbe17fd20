"""How often five minutes' lateness at one boarding spoils a plan that has rides."""

import argparse
import datetime as dt
import os
import random
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.tours import DATES, random_request
from cptg import Request, build_city, plan
from cptg.clock import MINUTE
from cptg.routing.legs import Ride
from cptg.tour.itinerary import Itinerary
from cptg.ui.plans import first_request

LATE = dt.timedelta(minutes=5)
LONG_WAIT_SECONDS = 20 * MINUTE


def spoiling_rides(itinerary: Itinerary, day_begins: dt.datetime) -> list[Ride]:
    """Those that would be missed, at the cost of a place, a booking or a long wait."""
    spoiling, ready = [], day_begins
    for step in itinerary.steps:
        if isinstance(step, Ride) and step.if_missed and ready + LATE > step.start:
            instead = step.if_missed.departs
            is_far_off = not instead or (instead - step.start).total_seconds() > LONG_WAIT_SECONDS
            spoiling += [step] * bool(is_far_off or step.if_missed.loss)
        is_walk = step.to_json()["kind"] == "walk"
        ready = ready + dt.timedelta(seconds=step.seconds) if is_walk else step.end
    return spoiling


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--requests", type=int, default=120)
    options = parser.parse_args()
    folders = [options.data / "cities" / name for name in DATES]
    cities = [
        build_city(folder.name, osm=folder / "map.osm.pbf", gtfs=folder / "gtfs.zip", store=False)
        for folder in folders
    ]
    print("| settings | plans with rides | spoiled | boardings to blame | of those, marked tight |")
    print("|---|---|---|---|---|")
    for title in ("the command line's", "the page's"):
        rng, blamed = random.Random(2026), []
        for city in cities * (options.requests // len(cities)):
            usual = first_request(city) if title == "the page's" else Request()
            asked = replace(random_request(city, rng), alternatives=1)
            asked = replace(asked, aim=usual.aim, spare=usual.spare, travel=usual.travel)
            for best in plan(city, asked).itineraries:
                if any(isinstance(step, Ride) for step in best.steps):
                    blamed.append(spoiling_rides(best, best.steps[0].start))
        rides = [ride for spoiling in blamed for ride in spoiling]
        figures = len(blamed), sum(map(bool, blamed)), len(rides), sum(r.is_tight for r in rides)
        print(f"| {title} | {' | '.join(map(str, figures))} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        main()
