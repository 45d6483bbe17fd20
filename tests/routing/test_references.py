"""Real timetables, against answers that come from elsewhere."""

import runpy

import numpy as np
import pytest

from benchmarks.journeys import TRAVEL, on_time, references
from cptg.city.build import assemble_city
from cptg.cli.route_answers import answer
from cptg.cli.route_queries import read_queries
from cptg.clock import DAY, HOUR
from cptg.progress import quiet
from cptg.routing import day_router, least_seconds
from tests.routing.answers import arrival, arrival_by_links

# benchmarks/journeys.py also runs the feeds that are slow to read.
FEEDS = "amazon_shuttle", "cairns", "caltrain_2017_nested", "israel_route_2126"


def built(shared, wanted):
    sources, table = next(rest for name, *rest in references(shared / "data") if name == wanted)
    return assemble_city(wanted, sources), table, sources.gtfs[0]


def faults(shared, city, table, feed):
    checker = runpy.run_path(shared / "tools" / "check_plan.py")
    feeds = [checker["Feed"](feed)]
    journeys = answer(city, read_queries(city, table), TRAVEL, False, quiet).to_json()["journeys"]
    return [fault for found in journeys for fault in checker["step_faults"](found["steps"], feeds)]


@pytest.fixture(scope="module")
def monaco(shared):
    return built(shared, "monaco")


@pytest.mark.parametrize("name", FEEDS)
def test_every_ride_read_from_a_feed_is_found(shared, name):
    city, table, feed = built(shared, name)
    assert on_time(city, table) == [True] * 20
    assert faults(shared, city, table, feed) == []


def test_journeys_in_monaco_keep_up_with_another_router(shared, monaco):
    assert np.mean(on_time(*monaco[:2])) >= 0.97
    assert faults(shared, *monaco) == []


def test_links_and_bounds_in_monaco_agree_with_journeys(monaco):
    city, table, _ = monaco
    queries = read_queries(city, table)[:20]
    origins, targets = (np.array([query[end] for query in queries]) for end in range(2))
    router = day_router(city, queries[0].depart.date(), TRAVEL, (6 * HOUR, DAY))
    links, least = router.links(origins, targets), least_seconds(city, TRAVEL, origins, targets)
    random = np.random.default_rng(0)
    for origin, target in np.ndindex(least.shape):
        ready = int(random.integers(6 * HOUR, DAY))
        found = arrival(router, router.journey(origins[origin], targets[target], ready), ready)
        assert found == arrival_by_links(links, origin, target, ready)
        assert least[origin, target] <= found - ready
