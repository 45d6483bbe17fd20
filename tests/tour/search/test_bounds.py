"""Each way of proving a bound, alone and on coarse groups, against trying everything."""

from dataclasses import replace

import pytest

from cptg import cache
from cptg.routing import least_tables
from cptg.solvers.budget import Budget
from cptg.tour import planner
from cptg.tour.request import AIMS
from cptg.tour.search import sifting
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.shared_places import bound_together
from cptg.tour.search.wish_placement import apart, with_all_wishes
from cptg.tour.trip import resolve
from tests.tour.towns import (
    activities_of,
    all_tours,
    at,
    by_links,
    minutes,
    most_in_a_trip,
    random_request,
    random_town,
)


@pytest.fixture(params=["places", "cells"])
def coarse(request, monkeypatch):
    monkeypatch.setattr(sifting, "FIRST_GROUPS", 5)
    if request.param == "cells":
        monkeypatch.setattr(least_tables, "MOST_PLACES", 0)
        monkeypatch.setattr(least_tables, "HALVINGS", 2)
    cache.forget_all()
    yield request.param
    cache.forget_all()


def with_time_in_hand(town, request):
    arrival = by_links(town, request.travel.transfer_margin_minutes)
    return all_tours(
        town,
        replace(request, to_time=at(int(minutes(request.to_time) - request.spare))),
        lambda origin, target, ready: arrival(
            origin, target, ready + request.spare * (origin != target)
        ),
    )


@pytest.mark.parametrize("seed", range(12))
def test_sifting_keeps_every_longest_tour_and_rules_out_a_longer_one(tmp_path, coarse, seed):
    town = random_town(tmp_path, seed, size=12, colors="abcde", links=200)
    request = random_request(town, seed)
    request = replace(request, must=request.must[:1], bookings=(), spare=5 * (seed % 2))
    tours = list(with_time_in_hand(town, request))
    most = max(map(activities_of, tours), default=0)
    trip = resolve(town.city, request)
    relaxation = DaySearch(trip, with_all_wishes(trip)).relaxation

    def sifted(visits):
        steps = relaxation.sifting(visits, Budget(1e9))
        while steps.advance():
            pass
        return steps

    is_exact = coarse == "places"  # a cell has its first and last journeys in common
    assert sifted(most + 1).is_impossible or not is_exact
    if most:
        possible, ids = sifted(most), town.city.places.id
        used = {place for tour in tours if len(tour) == most for place, _ in tour}
        assert used <= set(ids[possible.survivors.place])
        assert not is_exact or list(ids[possible.tour]) in [list(dict(tour)) for tour in tours]


def test_a_bound_on_several_days_is_true_and_often_below_the_sum_of_theirs(tmp_path, coarse):
    lowered = 0
    for seed in range(16):
        town = random_town(tmp_path, seed, size=9, colors="abcd", links=110)
        request = replace(random_request(town, seed), days=2 + seed % 2, bookings=())
        most, trip = most_in_a_trip(town, request), resolve(town.city, request)
        searches = [DaySearch(trip, day) for day in apart(list(trip.days))]
        for search in searches:
            while search.reach(max(search.bound, 1)) is None and search.bound > 0:
                pass
        apart_bound = sum(search.most_activities() for search in searches)
        bound = bound_together(trip, searches, max(apart_bound - 3, 0), apart_bound, 1)
        assert most <= max(bound, 0), seed
        lowered += bound < apart_bound
    assert lowered >= 4


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("seed", range(6))
def test_a_draft_is_the_plans_first_itinerary(tmp_path, seed, aim):
    town = random_town(tmp_path, seed, size=10, links=150)
    request = replace(random_request(town, seed, wishes=False), aim=aim, days=1 + seed % 2)
    [draft], (first, *_) = (
        search(town.city, request).itineraries for search in (planner.draft, planner.plan)
    )
    assert draft.steps == first.steps and draft.upper_bound >= first.upper_bound
