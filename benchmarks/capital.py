"""A generated capital and a tenth of it: building, the first plan for a date, and planning again.

The capital has 10 million stop_times, 15,000 stops, 20,000 places and 1 million street segments.
"""

import argparse
import os
import resource
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date
from datetime import time as clock_time
from multiprocessing import get_context
from pathlib import Path
from typing import Any

SIZES = {"tenth": 0.1, "capital": 1.0}
DAY, NEXT_DAY = date(2026, 6, 10), date(2026, 6, 13)

Figures = dict[str, float]


def generate(folder: Path, scale: float) -> None:
    from benchmarks.capital_feed import write_feed
    from benchmarks.capital_map import blocks_for, write_map

    segments = int(1_000_000 * scale)
    with tempfile.TemporaryDirectory(dir=folder.parent) as drafts:
        draft = Path(drafts) / folder.name
        draft.mkdir()
        write_map(draft / "map.osm.pbf", segments, int(20_000 * scale))
        write_feed(draft / "gtfs.zip", blocks_for(segments), int(15_000 * scale), int(1e7 * scale))
        draft.rename(folder)


def measure_build(folder: Path) -> Figures:
    started = time.perf_counter()
    from cptg.city.build import Sources, assemble_city
    from cptg.city.storage.store import save_city

    city = assemble_city(folder.name, Sources(folder / "map.osm.pbf", (folder / "gtfs.zip",)))
    save_city(city)
    assert city.streets and city.timetable
    return {
        "stop_times": len(city.timetable.calls.stop),
        "stops": len(city.timetable.stops),
        "places": len(city.places),
        "street segments": len(city.streets.tail),
        "build, s": time.perf_counter() - started,
        "build, CPU s": sum(os.times()[:4]),
        "build, peak GB": _peak_gigabytes(),
    }


def measure_plans(name: str, aim: str) -> Figures:
    from cptg import settings
    from cptg.city.storage.store import open_city
    from cptg.tour.planner import plan
    from cptg.tour.request import Request

    plan(open_city("helsinki"))  # so that no figure includes compiling
    figures = {"open, s": _seconds(lambda: open_city(name))}
    city, request = open_city(name), Request(date=DAY, aim=aim)

    proven = []

    def seconds(**changes: Any) -> float:
        started = time.perf_counter()
        proven.append(plan(city, replace(request, **changes)).itineraries[0].optimal)
        return time.perf_counter() - started

    figures["first date, s"] = seconds()
    figures["another date, s"] = seconds(date=NEXT_DAY)
    chosen = city.default_activities
    again = [seconds(to_time=clock_time(hour)) for hour in (14, 15, 16, 17, 19, 20)]
    again += [seconds(activities=tuple(a for a in chosen if a != left)) for left in chosen[:3]]
    again += [seconds(activities=(*chosen, added)) for added in ("library", "monument", "bar")]
    figures |= {
        "plan again, median s": statistics.median(again),
        "plan again, slowest s": max(again),
        "planning, peak GB": _peak_gigabytes(),
        f"proven, of {len(proven)}": sum(proven),
    }
    shutil.rmtree(settings.cache_dir() / "arrays")  # so that the next aim starts afresh too
    return {f"{aim}: {label}": value for label, value in figures.items()}


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _peak_gigabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def _in_new_process(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _measure(folder: Path, scale: float, aims: list[str]) -> Figures:
    if not folder.is_dir():
        _in_new_process(generate, folder, scale)
    figures = _in_new_process(measure_build, folder)
    for aim in aims:
        figures |= _in_new_process(measure_plans, folder.name, aim)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=Path, help="keep the generated files here, for reuse")
    parser.add_argument("--tenth-only", action="store_true")
    parser.add_argument("--aims", nargs="+", default=["variety", "full", "highlights"])
    options = parser.parse_args()
    names = ["tenth"] if options.tenth_only else list(SIZES)
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        files = options.files or Path(home)
        files.mkdir(parents=True, exist_ok=True)
        columns = [_measure(files / name, SIZES[name], options.aims) for name in names]
    print(f"| | {' | '.join(names)} | growth |")
    print("|---" * (len(names) + 2) + "|")
    for label in columns[0]:
        values = [column[label] for column in columns]
        cells = [f"{value:,}" if isinstance(value, int) else f"{value:.2f}" for value in values]
        print(f"| {label} | {' | '.join(cells)} | {values[-1] / (values[0] or 1):.1f} |")


if __name__ == "__main__":
    main()
