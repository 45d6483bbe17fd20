"""Each aim on small towns, compared with trying everything."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from cptg import Request, Travel, plan
from tests.tour.towns import (
    DATE,
    Place,
    activities_of,
    all_tours,
    assert_followable,
    at,
    most_visits,
    random_request,
    random_town,
    town,
)

ALL_DAY = Request(date=DATE, alternatives=1)


def best_of(town, request):
    itineraries = plan(town.city, request).itineraries
    for itinerary in itineraries:
        assert_followable(town, request, itinerary)
    return itineraries[0] if itineraries else None


def names(itinerary):
    return {visit.place for visit in itinerary.visits}


@pytest.mark.parametrize("seed", range(20))
def test_full_has_the_count_and_proof_of_variety_and_leaves_no_room(tmp_path, seed):
    small = random_town(tmp_path, seed, colors="abc", links=160)
    request = replace(random_request(small, seed), aim="full")
    most, best = most_visits(small, request), best_of(small, request)
    assert (best.activities, best.upper_bound) == (most, most) if best else not most
    if best:
        fuller = all_tours(small, request, most=lambda _: 9)
        places = (set(dict(tour)) for tour in fuller if activities_of(tour) == most)
        assert len(best.visits) >= max(len(more) for more in places if more >= names(best)) - 1


@pytest.mark.parametrize("seed", range(20))
def test_highlights_visits_as_many_of_a_list_as_fit_within_a_true_bound(tmp_path, seed):
    small = random_town(tmp_path, seed, colors="abc", links=160)
    request = replace(random_request(small, seed), aim="highlights")
    tours, best = list(all_tours(small, request, most=lambda _: 9)), best_of(small, request)
    assert len(best.visits if best else ()) == max(map(len, tours), default=0)
    if best:
        assert best.upper_bound == max(map(activities_of, tours))
        assert {place for place, _ in best.left_out} == set(small.places) - names(best)


@pytest.mark.parametrize("seed", range(15))
def test_times_come_straight_after_the_count(tmp_path, seed):
    small = random_town(tmp_path, seed, colors="abc", links=160)
    twice = random.Random(seed).choice(list(small.city.activities))
    request = replace(random_request(small, seed, wishes=False), times=[(twice, 2)])

    def merit(activities):
        return len(set(activities)), Counter(activities)[twice]

    best = best_of(small, request)
    most = max(
        (merit([name for _, name in tour]) for tour in all_tours(small, request)), default=(0, 0)
    )
    assert merit([visit.activity for visit in (best.visits if best else ())]) == most


@pytest.mark.parametrize("seed", range(20))
def test_pins_may_repeat_an_activity_and_the_count_stays_proven(tmp_path, seed):
    small = random_town(tmp_path, seed, colors="abc", links=200)
    pins = random.Random(seed).sample(list(small.places), 3)
    request = replace(
        ALL_DAY, from_time=at(540), must=pins, travel=Travel(transfer_margin_minutes=0)
    )
    most, best = most_visits(small, request), best_of(small, request)
    assert (best.activities, best.upper_bound) == (most, most) if best else not most


def test_an_extra_is_never_a_stepping_stone_to_a_higher_count(tmp_path):
    line = [
        Place(name, kind, east_km=km)
        for name, kind, km in (("a", "x", 0), ("b", "y", 1), ("c", "y", 2), ("d", "z", 3))
    ]
    small = town(tmp_path, line)
    for aim in ("variety", "full", "highlights"):
        best = best_of(small, replace(ALL_DAY, aim=aim))
        assert (best.activities, best.upper_bound) == (2, 2)
    assert len(best.visits) == 3


@pytest.fixture(scope="module")
def resort(tmp_path_factory):
    sights = [Place(f"m{n}", "museum", 70, interest=9 - n, east_km=n / 10) for n in range(8)]
    breaks = [Place(name, name, 30) for name in ("cafe", "lunch", "dinner")]
    return town(tmp_path_factory.mktemp("resort"), [*sights, *breaks, Place("green", "park")])


def test_spare_time_goes_to_the_best_sights(resort):
    best = best_of(resort, replace(ALL_DAY, aim="full"))
    assert names(best) == {"m0", "m1", "m2", "m3", "m4", "cafe", "lunch", "green"}
    assert best.unused_seconds < 70 * 60


@pytest.mark.parametrize("aim", ["variety", "full", "highlights"])
def test_the_cafe_never_adjoins_lunch_and_times_is_also_a_limit(resort, aim):
    visits = best_of(resort, replace(ALL_DAY, aim=aim, times={"museum": 2})).visits
    assert sum(visit.activity == "museum" for visit in visits) == 2
    assert all({a.activity, b.activity} != {"cafe", "lunch"} for a, b in pairwise(visits))


def test_highlights_has_its_meal_even_at_the_cost_of_a_sight(resort):
    request = replace(ALL_DAY, aim="highlights", from_time=at(690), to_time=at(835))
    assert "lunch" in names(best_of(resort, replace(request, activities=["museum", "lunch"])))


def test_a_relaxed_day_has_fewer_stops(resort):
    usual, relaxed = (
        plan(resort.city, replace(ALL_DAY, aim="full", pace=pace)).itineraries[0]
        for pace in ("normal", "relaxed")
    )
    assert len(relaxed.visits) < len(usual.visits)


def test_ctpls_stays_the_papers_algorithm_under_every_aim(resort):
    plain, full = (
        plan(resort.city, replace(ALL_DAY, method="ctpls", aim=aim)) for aim in ("variety", "full")
    )
    assert plain.itineraries == full.itineraries
    assert "CTPLS" in full.warnings[0]


def test_running_late_still_fills_the_day_with_activities_that_were_had(resort):
    request = replace(ALL_DAY, aim="full", delays=[(at(800), 10)])
    best = best_of(resort, request)
    assert any(visit.extra and visit.start.time() > at(800) for visit in best.visits)
    assert best.optimal


def test_each_day_of_a_trip_keeps_to_one_quarter(tmp_path):
    quarters = [
        Place(f"{side}{n}", kind, 100, interest=n + 1, east_km=east + n / 50)
        for side, east in (("w", 0), ("e", 1))
        for n, kind in enumerate("abab")
    ]
    best = best_of(town(tmp_path, quarters), replace(ALL_DAY, aim="full", days=2))
    assert len(best.visits) == 8
    assert len({(visit.day, visit.place[0]) for visit in best.visits}) == 2
