"""Routing: the reference journeys that hold, one journey beside cafein, and a day's links."""

import argparse
import contextlib
import csv
import io
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np

from cptg import settings
from cptg.cache import forget_all
from cptg.city.build import Sources, assemble_city
from cptg.city.model import City
from cptg.cli.route_answers import answer
from cptg.cli.route_queries import Query, read_queries
from cptg.clock import DAY, HOUR
from cptg.progress import quiet
from cptg.routing import day_router, least_seconds
from cptg.routing.travel import Travel

TRAVEL = Travel(walk_speed_kmh=4.5, max_walk_minutes=20, transfer_margin_minutes=0)
PLACES = 300
REPEATS = 3


def references(data: Path) -> Iterator[tuple[str, Sources, Path]]:
    """Each table of reference journeys, with the name and the sources of its city."""
    for table in sorted(data.glob("cities/*/journeys.csv")):
        folder = table.parent
        yield folder.name, Sources(folder / "map.osm.pbf", (folder / "gtfs.zip",)), table
    for table in sorted(data.glob("gtfs/*.journeys.csv")):
        name = table.name.removesuffix(".journeys.csv")
        yield name, Sources(gtfs=(table.with_name(f"{name}.zip"),)), table


def on_time(city: City, table: Path) -> list[bool]:
    """For each reference journey, whether ours arrives by its `arrive_by`."""
    with table.open(encoding="utf-8") as file:
        deadlines = [datetime.fromisoformat(row["arrive_by"]) for row in csv.DictReader(file)]
    found = answer(city, read_queries(city, table), TRAVEL, False, quiet).to_json()["journeys"]
    return [
        bool(journey["arrive"])
        and datetime.fromisoformat(journey["arrive"]).replace(tzinfo=None) <= by
        for journey, by in zip(found, deadlines, strict=True)
    ]


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def print_journey_times(city: City, folder: Path, queries: list[Query]) -> None:
    """Both routers start with no journey remembered, and give the legs with their shapes."""
    import cafein

    walking = {
        "walking_speed_kmph": TRAVEL.walk_speed_kmh,
        "max_walking_time": TRAVEL.max_walk_minutes,
    }
    with contextlib.redirect_stderr(io.StringIO()):
        peer = cafein.TransportNetwork.from_gtfs(
            [folder / "gtfs.zip"], osm_pbf=str(folder / "map.osm.pbf"), **walking
        )
    forget_all()
    router = day_router(city, queries[0].depart.date(), TRAVEL, (0, DAY))
    route = partial(peer.route_between_coordinates, **walking)
    ours: list[float] = []
    theirs: list[float] = []
    for first in range(0, len(queries), 20):  # in turns, since the machine's speed drifts
        some = queries[first : first + 20]
        ours += [
            milliseconds(partial(router.journey, *query[:2], router.clock.seconds(query.depart)))
            for query in some
        ]
        theirs += [
            milliseconds(partial(route, *query[:2], query.depart.replace(tzinfo=None)))
            for query in some
        ]
    print(
        f"| one journey, of {len(queries)} | cptg, ms | cafein, ms | ratio |\n" + "|---" * 4 + "|"
    )
    for name, average in (("median", median), ("mean", mean)):
        own, other = average(ours), average(theirs)
        print(f"| {name} | {own:.2f} | {other:.2f} | {own / other:.2f} |")


def print_link_times(city: City, query: Query) -> None:
    places = city.places.sort_values("interest", ascending=False)[["lat", "lon"]].to_numpy()
    best, other = places[:PLACES], places[PLACES:]

    def links(origins: np.ndarray, targets: np.ndarray) -> None:
        day_router(city, query.depart.date(), Travel(), (6 * HOUR, DAY)).links(origins, targets)

    def from_nothing(work: Callable[[], object]) -> None:
        forget_all()
        shutil.rmtree(settings.cache_dir(), ignore_errors=True)
        work()

    works = {
        f"links, {PLACES} x {PLACES}, nothing cached": partial(
            from_nothing, partial(links, best, best)
        ),
        f"links, {PLACES} x {PLACES}, router at hand": partial(links, best, best),
        f"links, 1 x {PLACES}": partial(links, other[:1], best),
        f"links, {PLACES} x 1": partial(links, best, other[:1]),
        f"links, 15 x {PLACES}": partial(links, other[:15], best),
        f"least times, {len(places)} x {len(places)}, nothing cached": partial(
            from_nothing, partial(least_seconds, city, Travel(), places, places)
        ),
    }
    print(f"| Las Palmas, 06:00 to 24:00 | median of {REPEATS}, ms |\n|---|---|")
    for name, work in works.items():
        print(f"| {name} | {median(milliseconds(work) for _ in range(REPEATS)):.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--times-only", action="store_true", help="skip the reference journeys")
    options = parser.parse_args()
    folder = options.data / "cities" / "las_palmas"
    if not folder.is_dir():
        print(f"This needs the cities and feeds in {options.data}.")
        return
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        city = assemble_city(folder.name, Sources(folder / "map.osm.pbf", (folder / "gtfs.zip",)))
        queries = read_queries(city, folder / "journeys.csv")
        answer(city, queries[:10], TRAVEL, False, quiet)  # loads the kernels
        print_journey_times(city, folder, queries)
        print()
        print_link_times(city, queries[0])
        if not options.times_only:
            print("\n| reference journeys | on time | share |\n|---|---|---|")
            for name, sources, table in references(options.data):
                held = on_time(assemble_city(name, sources), table)
                print(f"| {name} | {sum(held)} of {len(held)} | {mean(held):.1%} |", flush=True)


if __name__ == "__main__":
    main()
