"""Plans and bounds on small towns, compared with trying everything."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from cptg import Request, plan
from cptg import cache as caches
from cptg.routing import walk_seconds
from cptg.tour.advice.conflicts import smallest_conflict
from cptg.tour.graph import shortlist
from cptg.tour.trip import resolve
from tests.tour.towns import (
    DATE,
    assert_followable,
    at,
    most_in_a_trip,
    most_visits,
    random_request,
    random_town,
)


@pytest.mark.parametrize("seed", range(25))
def test_plans_equal_brute_force_and_keep_every_wish(tmp_path, seed):
    town = random_town(tmp_path, seed)
    for request in (random_request(town, 10 * seed + variant) for variant in range(3)):
        result, most = plan(town.city, request), most_visits(town, request)
        assert [(it.activities, it.optimal) for it in result.itineraries[:1]] == (
            [(most, True)] if most else []
        )
        assert bool(result.warnings) == (not most)
        for itinerary in result.itineraries:
            assert_followable(town, request, itinerary)
        for first, second in combinations(result.itineraries, 2):
            shared = {v.place for v in first.visits} & {v.place for v in second.visits}
            assert 2 * len(shared) <= len(second.visits) and second.activities <= first.activities


@pytest.mark.parametrize("seed", range(10))
def test_ctpls_keeps_every_wish_and_its_bound_is_true(tmp_path, seed):
    town = random_town(tmp_path, seed)
    request = replace(random_request(town, seed), method="ctpls")
    most = most_visits(town, request)
    for itinerary in plan(town.city, request).itineraries:
        assert_followable(town, request, itinerary)
        assert itinerary.activities <= most <= itinerary.upper_bound


@pytest.fixture
def tiny_shortlist(monkeypatch):
    monkeypatch.setattr(shortlist, "WHOLE_CITY_PLACES", 0)
    monkeypatch.setattr(shortlist, "SHORTLIST_PLACES", 4)
    monkeypatch.setattr("cptg.tour.search.day_search.SPARE_PLACES", 1)
    caches.forget_all()
    yield
    caches.forget_all()


@pytest.mark.parametrize("seed", range(15))
def test_the_bound_covers_places_beyond_the_shortlist(tmp_path, tiny_shortlist, seed):
    town = random_town(tmp_path, seed, size=12, colors="abcd", links=150)
    request = random_request(town, seed)
    most = most_visits(town, request)
    result = plan(town.city, request)
    for itinerary in result.itineraries:
        assert_followable(town, request, itinerary)
        assert itinerary.activities <= most <= itinerary.upper_bound
    assert not most or not any("cannot" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(15))
def test_a_better_walking_tour_beyond_the_shortlist_is_found(tmp_path, tiny_shortlist, seed):
    town = random_town(tmp_path, seed, size=12, colors="abcd", links=0, spacing_km=0.7)
    request = replace(random_request(town, seed, wishes=False), to_time=at(740))
    points = town.city.places[["lat", "lon"]].to_numpy()
    walks = walk_seconds(town.city, request.travel, points, points)
    rows = {place: row for row, place in enumerate(town.city.places.id)}

    @cache
    def on_foot(origin, target, ready):
        return np.round(ready + walks[rows[origin], rows[target]] / 60, 6)

    most = most_visits(town, request, on_foot)
    found = [(it.activities, it.upper_bound) for it in plan(town.city, request).itineraries[:1]]
    assert found == ([(most, most)] if most else [])


@pytest.mark.parametrize("seed", range(24))
def test_several_days_equal_brute_force_and_keep_every_wish(tmp_path, seed):
    town = random_town(tmp_path, seed, size=8, colors="abcd", links=120)
    request = replace(random_request(town, seed), days=2 + seed % 2, bookings=())
    most = most_in_a_trip(town, request)
    itineraries = plan(town.city, request).itineraries
    assert [itinerary.activities for itinerary in itineraries[:1]] == [most] * bool(most)
    for itinerary in itineraries:
        assert_followable(town, request, itinerary)
        assert itinerary.activities <= most <= itinerary.upper_bound


@pytest.mark.parametrize("seed", range(8))
def test_the_named_conflict_is_a_smallest_one(tmp_path, seed):
    town = random_town(tmp_path, seed)
    request = Request(date=DATE, from_time=at(600), to_time=at(800), must=tuple(town.places))

    def holds(places):
        return most_visits(town, replace(request, must=places)) > 0

    conflict = smallest_conflict(resolve(town.city, request))
    assert not holds(tuple(town.city.places.id[wish.subject] for wish in conflict))
    assert all(map(holds, combinations(town.places, len(conflict) - 1)))
