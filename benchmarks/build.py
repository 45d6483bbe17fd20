"""Building Las Palmas from its map and feed, beside cafein building the same two files."""

import argparse
import contextlib
import io
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import cafein

from cptg.city.build import Sources, assemble_city
from cptg.city.storage.store import save_city


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock, and of the processor with child processes included."""
    started, used = time.perf_counter(), sum(os.times()[:4])
    with contextlib.redirect_stderr(io.StringIO()):  # cafein prints its progress
        work()
    return time.perf_counter() - started, sum(os.times()[:4]) - used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    folder = options.data / "cities" / "las_palmas"
    osm, gtfs = folder / "map.osm.pbf", folder / "gtfs.zip"
    if not osm.is_file():
        parser.error(f"{osm} is missing; give --data")
    builders: dict[str, Callable[[], object]] = {
        "cptg (with places and a basemap, and stored)": lambda: save_city(
            assemble_city("las_palmas", Sources(osm, (gtfs,)))
        ),
        "cafein": lambda: cafein.TransportNetwork.from_gtfs([gtfs], osm_pbf=str(osm)),
    }
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        # In turns, after one round that loads every library.
        rounds = [[timed(build) for build in builders.values()] for _ in range(options.runs + 1)][
            1:
        ]
    medians = [
        [statistics.median(seconds) for seconds in zip(*runs, strict=True)]
        for runs in zip(*rounds, strict=True)
    ]
    print(f"| median of {options.runs} | s | CPU s |\n|---|---|---|")
    for name, (wall, cpu) in zip(builders, medians, strict=True):
        print(f"| {name} | {wall:.2f} | {cpu:.2f} |")
    (wall, cpu), (peer_wall, peer_cpu) = medians
    print(f"| ratio | {wall / peer_wall:.2f} | {cpu / peer_cpu:.2f} |")


if __name__ == "__main__":
    main()
