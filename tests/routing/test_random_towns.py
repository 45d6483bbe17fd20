"""Journeys, links and bounds against brute force, on small random timetables."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest

from cptg.clock import DAY, HOUR
from cptg.routing import day_router, least_seconds, least_tables, link_search, walk_seconds
from cptg.routing.least_journey import walks_to_stops
from cptg.routing.legs import Ride, Walk
from tests.routing.answers import arrival, arrival_by_links, links_between
from tests.routing.brute_force import BruteForce, Option
from tests.routing.towns import DATE, random_case

SEEDS = range(30)
SPAN = (0, DAY - 1)
READY = (7 * HOUR, 8 * HOUR + 600, 8 * HOUR + 1260)


def followed(router, brute, journey, origin, target, ready):
    """(arrival, rides, seconds walking or changing), after checking that each step can be made."""
    seconds = router.clock.seconds
    rides = [
        Option(
            *map(int, (leg.trip_id, leg.from_stop_id, leg.to_stop_id)),
            seconds(leg.start),
            seconds(leg.end),
        )
        for leg in journey
        if isinstance(leg, Ride)
    ]
    assert set(rides) <= set(brute.options)
    assert not journey or seconds(journey[0].start) >= ready
    for before, after in pairwise(journey):
        assert before.end <= after.start and before.target == after.origin
        assert not (isinstance(before, Walk) and isinstance(after, Walk))
    if not rides:
        return arrival(router, journey, ready), 0, sum(leg.seconds for leg in journey)
    walk = brute.access[origin][rides[0].from_stop] + brute.access[target][rides[-1].to_stop]
    for before, after in pairwise(rides):
        change = brute.change[before.to_stop][after.from_stop]
        assert before.arrive + change <= after.depart
        walk += change
    return arrival(router, journey, ready), len(rides), walk


@pytest.mark.parametrize("seed", SEEDS)
def test_journeys_are_the_earliest_for_each_number_of_rides_with_the_least_walking(seed):
    city, travel, points = random_case(seed)
    router, brute = day_router(city, DATE, travel, SPAN), BruteForce(city, travel, points)
    for origin, ready in product((0, 1, 5), READY):
        for target, expected in enumerate(brute.best(origin, ready)):
            journeys = router.journeys(points[origin], points[target], ready)
            assert [followed(router, brute, j, origin, target, ready) for j in journeys] == expected
            earliest = journeys[-1] if journeys else None
            assert router.journey(points[origin], points[target], ready) == earliest
            ends = router.arrival(points[origin], points[target], ready)
            assert ends == arrival(router, earliest, ready)


@pytest.mark.parametrize("seed", SEEDS)
def test_links_are_exactly_the_journeys_that_nothing_beats(seed):
    city, travel, points = random_case(seed)
    router = day_router(city, DATE, travel, SPAN)
    found = router.links(np.array(points), np.array(points))
    assert router.links_are_complete
    assert (found.walk == walk_seconds(city, travel, np.array(points), np.array(points))).all()
    for origin, target in np.ndindex(found.walk.shape):
        pair = links_between(found, origin, target)
        assert all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(pair))
        assert all(end - start < found.walk[origin, target] for start, end in pair)
        for ready in [READY[0], *(start + late for start, _ in pair for late in (0, 1))]:
            journey = router.journey(points[origin], points[target], ready)
            assert arrival(router, journey, ready) == arrival_by_links(found, origin, target, ready)


@pytest.mark.parametrize("seed", SEEDS)
def test_links_for_one_origin_or_one_target_equal_those_for_all(seed):
    city, travel, points = random_case(seed)
    router, points = day_router(city, DATE, travel, SPAN), np.array(points)
    every = router.links(points, points)
    out, home = router.links(points[:2], points), router.links(points, points[:2])
    for few, many in np.ndindex(2, len(points)):
        assert links_between(out, few, many) == links_between(every, few, many)
        assert links_between(home, many, few) == links_between(every, many, few)
    assert (out.walk == every.walk[:2]).all() and (home.walk == every.walk[:, :2]).all()


def test_links_split_over_sweeps_and_logs_equal_those_found_at_once(monkeypatch):
    city, travel, points = random_case(2)
    router, points = day_router(city, DATE, travel, SPAN), np.array(points)
    once = router.links(points, points)
    monkeypatch.setattr(link_search, "MOST_TARGETS_PER_SWEEP", 8)
    monkeypatch.setattr(link_search, "LINKS_PER_PIECE", 1)
    split = router.links(np.tile(points, (4, 1)), np.tile(points, (6, 1)))
    assert len(once.departs) > 0
    for origin, target in np.ndindex(split.walk.shape):
        same = origin % len(points), target % len(points)
        assert links_between(split, origin, target) == links_between(once, *same)


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_links_of_a_city_too_large_to_be_complete_say_so_and_can_be_made(seed, monkeypatch):
    monkeypatch.setattr(link_search, "MOST_CHANGES_WEIGHED", 5)
    city, travel, points = random_case(seed)
    router = day_router(city, DATE, travel, SPAN)
    found = router.links(np.array(points), np.array(points))
    assert not router.links_are_complete
    for origin, target in np.ndindex(found.walk.shape):
        for start, end in links_between(found, origin, target):
            journey = router.journey(points[origin], points[target], start)
            assert arrival(router, journey, start) <= end


@pytest.mark.parametrize("seed", SEEDS)
def test_no_journey_is_quicker_than_the_least_seconds(seed):
    city, travel, points = random_case(seed)
    router, array = day_router(city, DATE, travel, SPAN), np.array(points)
    least, found = least_seconds(city, travel, array, array), router.links(array, array)
    assert (least[:2] == least_seconds(city, travel, array[:2], array)).all()
    assert (least[:, :2] == least_seconds(city, travel, array, array[:2])).all()
    for origin, target in np.ndindex(least.shape):
        for ready in [READY[0], *(start for start, _ in links_between(found, origin, target))]:
            journey = router.journey(points[origin], points[target], ready)
            assert least[origin, target] <= arrival(router, journey, ready) - ready


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cells_of_a_large_city_are_no_further_apart_than_their_places(seed, monkeypatch):
    monkeypatch.setattr(least_tables, "HALVINGS", 1 + seed % 3)
    city, travel, points = random_case(seed)
    city, spare = replace(city, places=pd.DataFrame(points)), 120 * (seed % 2)
    cells = least_tables.CellTable(city, travel, spare)
    places = least_tables.PlaceTable(city, travel, spare)
    rows = np.random.default_rng(seed).permutation(len(points))
    assert (cells.between(rows, rows) <= places.between(rows, rows)).all()
    first = np.array([0, 1, 3, 6])
    assert (cells.among(rows, first) <= places.among(rows, first)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_first_and_last_rides_of_a_day_take_as_long_as_their_links(seed):
    city, travel, points = random_case(seed)
    router, array = day_router(city, DATE, travel, SPAN), np.array(points)
    found, stop_walks = router.links(array, array), walks_to_stops(city, travel, array)
    begin, end = 8 * HOUR + 300, 8 * HOUR + 2100
    for spot, other in product((0, 5), (1, 2, 4)):
        out = [b - begin for a, b in links_between(found, spot, other) if begin <= a and b <= end]
        home = [end - a for a, b in links_between(found, other, spot) if begin <= a and b <= end]
        for seconds, by_links, walk in (
            (router.seconds_from(points[spot], begin, end, stop_walks), out, found.walk[spot]),
            (router.seconds_to(points[spot], begin, end, stop_walks), home, found.walk[:, spot]),
        ):
            beaten = min(walk[other], end - begin + 1)
            assert min(seconds[other], beaten) == min([*by_links, beaten])


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_links_within_some_hours_serve_those_hours_as_the_whole_days_do(seed):
    city, travel, points = random_case(seed)
    router, array = day_router(city, DATE, travel, SPAN), np.array(points)
    begin, end = 8 * HOUR + 300, 8 * HOUR + 1800
    whole, part = router.links(array, array), router.links(array, array, hours=(begin, end))
    for (origin, target), ready in product(np.ndindex(whole.walk.shape), range(begin, end, 240)):
        times = {min(arrival_by_links(it, origin, target, ready), end + 1) for it in (whole, part)}
        assert len(times) == 1
