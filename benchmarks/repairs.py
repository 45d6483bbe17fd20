"""How still the page's itinerary holds when one setting changes."""

import argparse
import datetime as dt
import os
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from benchmarks.tours import DATES
from cptg import Request, build_city, plan
from cptg.city.model import City
from cptg.tour.editing import repaired
from cptg.tour.order import order_of
from cptg.tour.trip import usual_activities
from cptg.ui.plans import first_request

QUARTER_HOUR = dt.timedelta(minutes=15)


def changes(city: City, request: Request) -> Iterator[tuple[str, str, Request]]:
    """The kind of change, the activity that it is about, and the changed request."""
    chosen = usual_activities(city, request)
    for name in city.activities:
        toggled = tuple(set(chosen) ^ {name})
        kind = "an activity off" if name in chosen else "an activity on"
        yield kind, name, replace(request, activities=tuple(sorted(toggled)))
    for field, inwards in (("from_time", QUARTER_HOUR), ("to_time", -QUARTER_HOUR)):
        moment = dt.datetime.combine(dt.date.today(), getattr(request, field))
        for kind, shift in (("15 min less", inwards), ("15 min more", -inwards)):
            moved: dict = {field: (moment + shift).time()}
            yield kind, "", replace(request, **moved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    data = parser.parse_args().data
    rows = defaultdict(list)
    for name, date in DATES.items():
        folder = data / "cities" / name
        city = build_city(name, osm=folder / "map.osm.pbf", gtfs=folder / "gtfs.zip", store=False)
        search = cache(partial(plan, city))
        for aim in ("full", "variety"):
            request = replace(first_request(city), date=date, aim=aim, alternatives=1)
            shown = search(request).itineraries[0]
            before = replace(request, order=order_of(city, shown, 1))
            for kind, activity, after in changes(city, before):
                fresh = search(after.without_order()).itineraries[0]
                started = time.perf_counter()
                mended = repaired(city, before, after, search).itineraries[0]
                seconds = time.perf_counter() - started
                others = {visit.place for visit in shown.visits if visit.activity != activity}
                lost = [len(others - {v.place for v in one.visits}) for one in (mended, fresh)]
                row = *lost, mended.activities < fresh.activities, seconds
                rows[aim, kind].append(row)
                rows[aim, "~all"].append(row)
    print(
        "| aim | change | cases | other stops lost | if planned afresh | count lost | median ms |"
    )
    print("|---|---|---|---|---|---|---|")
    for (aim, kind), cases in sorted(rows.items()):
        mended_lost, fresh_lost, short, times = zip(*cases, strict=True)
        print(
            f"| {aim} | {kind.lstrip('~')} | {len(cases)} | {statistics.mean(mended_lost):.2f} "
            f"| {statistics.mean(fresh_lost):.2f} | {sum(short)} "
            f"| {1000 * statistics.median(times):.0f} |"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        main()
