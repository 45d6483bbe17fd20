import datetime as dt

import pytest

from cptg import Request, plan
from cptg.tour.advice.coverage_curve import coverage_curve
from cptg.tour.advice.left_out import why_not_activity, why_not_place
from cptg.tour.advice.swaps import swaps
from tests.tour.towns import DATE, assert_followable, at, most_visits, random_town

TUESDAY = DATE + dt.timedelta(1)


def planned(town, **settings):
    result = plan(town.city, Request(**{"date": TUESDAY} | settings))
    return town.city, result, result.itineraries[0]


def activities_of(itinerary):
    return {visit.activity for visit in itinerary.visits}


def test_a_weekly_closing_day_is_named_and_the_next_day_offered(village):
    reason = why_not_activity(*planned(village, date=DATE), "history")
    assert reason.text == "Closed on Mondays."
    assert [cure.request.date for cure in reason.cures] == [TUESDAY]


def test_an_evening_place_fits_with_a_later_finish(village):
    reason = why_not_activity(*planned(village, activities=["view", "wine"]), "wine")
    assert reason.text.startswith("Possible 19:00")
    assert [cure.label for cure in reason.cures] == ["Fits if you finish at 19:40"]


def test_a_full_day_offers_a_trade_or_more_time(village):
    settings = {"activities": ["view", "shop", "paint"], "from_time": at(600), "to_time": at(725)}
    city, result, itinerary = planned(village, **settings)
    reason = why_not_activity(city, result, itinerary, "shop")
    assert itinerary.missed == ("shop",)
    assert reason.text.lower() == "fits if you drop view, or if you finish at 12:40."


def test_a_place_that_lost_to_a_better_one_can_take_its_place(village):
    reason = why_not_place(*planned(village, activities=["view", "shop"]), "hill")
    assert reason.text == "Fits in place of Place tower."


@pytest.mark.parametrize("seed", range(10))
def test_each_cure_does_what_it_says(tmp_path, seed):
    town = random_town(tmp_path, seed)
    city, result, before = planned(town, from_time=at(600), to_time=at(760))
    assert before.missed
    for activity in before.missed:
        for label, request in why_not_activity(city, result, before, activity).cures:
            after = plan(city, request).itineraries[0]
            assert_followable(town, request, after)
            assert activity in activities_of(after)
            dropped = activities_of(before) - activities_of(after)
            if "if you drop" in label:
                assert all(city.activities[name].label in label for name in dropped)
            else:
                assert not dropped


def test_a_swap_changes_that_stop_and_states_its_cost(village):
    city, result, itinerary = planned(village, activities=["view", "shop", "paint"])
    (tower,) = (visit for visit in itinerary.visits if visit.place == "tower")
    (swap,) = swaps(city, result, itinerary, tower)
    after = plan(city, swap.request).itineraries[0]
    assert {visit.place for visit in after.visits} == {"hill", "stalls", "gallery"}
    extra_minutes = round((after.walk_seconds - itinerary.walk_seconds) / 60)
    assert swap.cost == f"{extra_minutes} min more travel"


def test_the_curve_is_the_best_count_for_each_finishing_time(tmp_path):
    town = random_town(tmp_path, 3)
    city, result, _ = planned(town, from_time=at(600), to_time=at(780))
    curve = coverage_curve(city, result)
    assert [finish.hour for finish, _ in curve] == list(range(11, 18))
    for finish, count in curve:
        assert count == most_visits(town, Request(from_time=at(600), to_time=finish.time()))
