"""Default days in seven cities, against lists of their ten top sights."""

import argparse
import os
import tempfile
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.guide_lists import Guide, read_guides
from cptg import Request, build_city, plan
from cptg.city.model import City
from cptg.cli.plan_text import plan_text
from cptg.routing.legs import Ride
from cptg.tour.itinerary import Itinerary
from cptg.tour.request import AIMS

STAY_FACTOR = 1.5


def measures(guide: Guide, itinerary: Itinerary) -> dict[str, float]:
    stays = {
        sight.rank: (sum(v.seconds for v in visits) / 60, sight.stay_minutes)
        for sight in guide.sights
        if (visits := [visit for visit in itinerary.visits if visit.place in sight.ids])
    }
    neighbours = [
        {one.activity, other.activity}
        for one, other in pairwise(itinerary.visits)
        if one.day == other.day
    ]
    days = itinerary.steps[-1].day
    return {
        "top 10": len(stays),
        "top 3": sum(rank <= 3 for rank in stays),
        "stays that fit": sum(max(pair) <= STAY_FACTOR * min(pair) for pair in stays.values()),
        "stops a day": len(itinerary.visits) / days,
        "minutes unused a day": itinerary.unused_seconds / 60 / days,
        "café next to lunch": neighbours.count({"cafe", "lunch"}),
        "rides of one stop": sum(isinstance(s, Ride) and s.stops == 1 for s in itinerary.steps),
    }


def requests_for(guide: Guide, city: City) -> dict[str, Request]:
    day = Request(date=guide.date, borrow_timetable=True)
    requests = {aim: replace(day, aim=aim) for aim in AIMS}
    # Helsinki's feed has one date, and no other weekday to borrow.
    travel = replace(day.travel, modes=()) if city.name == "helsinki" else day.travel
    trips = {f"{aim}, 3 days": replace(day, aim=aim, days=3, travel=travel) for aim in AIMS}
    return requests | {"full, relaxed": replace(day, aim="full", pace="relaxed")} | trips


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--show", metavar="REQUEST", help="Print these plans too, such as 'full'.")
    parser.add_argument("--runs", type=int, default=5, help="Of each request, for its median time.")
    options = parser.parse_args()
    rows = defaultdict(list)
    for guide in read_guides(options.data):
        feeds = guide.folder.glob("gtfs.zip")
        city = build_city(guide.name, osm=guide.folder / "map.osm.pbf", gtfs=feeds, store=False)
        for title, request in requests_for(guide, city).items():
            results = [plan(city, request) for _ in range(options.runs)]
            best = results[0].itineraries[0]
            milliseconds = 1000 * float(np.median([result.seconds for result in results]))
            rows[title].append(measures(guide, best) | {"search ms": milliseconds})
            if title == options.show:
                print(plan_text(city, replace(results[0], itineraries=(best,)), {}), "\n")
    columns = list(rows["full"][0])
    print(f"| mean of the cities | {' | '.join(columns)} | top 10 by city |")
    print("|---" * (len(columns) + 2) + "|")
    for title, cities in rows.items():
        means = {name: float(np.mean([city[name] for city in cities])) for name in columns}
        cells = {name: f"{mean:.1f}" for name, mean in means.items()}
        cells["stays that fit"] = f"{means['stays that fit'] / means['top 10']:.0%}"
        by_city = " ".join(f"{city['top 10']:g}" for city in cities)
        print(f"| {title} | {' | '.join(cells.values())} | {by_city} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        main()
