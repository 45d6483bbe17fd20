"""Orders, pins on a day, stops of one's own, and repairs."""

import random
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qs, urlencode

import pytest

from cptg import InputError, Request, open_city, plan
from cptg.tour.editing import in_best_order, repaired, what_changed
from cptg.tour.order import order_of
from cptg.tour.query import from_query, to_query
from cptg.tour.request import AIMS
from tests.tour.towns import DATE, Place, at, random_request, random_town, town

DAY = Request(date=DATE, alternatives=1)


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    places = [
        Place("a", "x", 60, ((570, 700),)),
        Place("b", "y", 60, east_km=0.1),
        Place("c", "y", 60, east_km=0.2),
        Place("inn", "lunch;dinner", 60, east_km=0.3),
        Place("isle", "z", east_km=30),
    ]
    return town(tmp_path_factory.mktemp("street"), places).city


def stops(result):
    return [visit.place for visit in result.itineraries[0].visits]


def on_screen(city, request):
    return replace(request, order=order_of(city, plan(city, request).itineraries[0], request.days))


def test_an_order_is_followed_exactly_and_keeps_an_honest_bound(street):
    (itinerary,) = plan(street, replace(DAY, order=[["a", "c", "b"]])).itineraries
    assert [(v.place, v.extra) for v in itinerary.visits] == [("a", 0), ("c", 0), ("b", 1)]
    assert (itinerary.activities, itinerary.upper_bound, itinerary.optimal) == (2, 3, False)


@pytest.mark.parametrize(
    ("order", "settings", "why", "cure"),
    [
        ("b,c,a", {}, "Place a does not fit there: you would arrive at 11:3", "Start the day"),
        ("a,b,c", {"to_time": at(720)}, "and the day ends at 12:00", "End the day at 12:40"),
        ("a,isle,b", {}, "no walk or ride within your limits", "Leave out Place isle"),
        ("a,b", {"bookings": [("b", at(600))]}, "too late for the booking at 10:00", "Leave out"),
        ("b,inn", {"from_time": at(840), "to_time": at(1000)}, "Place inn", "End the day"),
    ],
)
def test_an_order_that_fails_names_the_stop_and_has_cures_that_hold(
    street, order, settings, why, cure
):
    result = plan(street, replace(DAY, order=[order.split(",")], **settings))
    assert not result.itineraries
    assert why in result.warnings[0]
    assert result.cures[0].label.startswith(cure)
    assert all(plan(street, cured).itineraries for _, cured in result.cures)


def test_an_order_must_meet_the_wishes_and_cover_each_day_once(street):
    assert "is pinned" in plan(street, replace(DAY, order=[["a"]], must=["b"])).warnings[0]
    for order, fault in ([["a"], ["b"]], "one order for each day"), ([["a", "a"]], "twice"):
        with pytest.raises(InputError, match=fault):
            plan(street, replace(DAY, order=order))
    assert stops(plan(street, replace(DAY, days=2, order=[[], ["a"]]))) == ["a"]


def test_the_time_decides_the_meal_in_an_order(street):
    evening = replace(DAY, from_time=at(1140), to_time=at(1320), activities=["lunch"])
    (visit,) = plan(street, replace(evening, order=[["inn"]])).itineraries[0].visits
    assert visit.activity == "dinner"


def test_pins_on_a_day_own_stops_and_stays_of_one_place(street):
    request = replace(
        DAY,
        days=2,
        must_on=[("b", 2), ("c", 2), ("Our flat, left", 1)],
        add=[("Our flat, left", 45.001, 9.001)],
        stays=[("y", 20), ("Place c", 35), ("Our flat, left", 10)],
    )
    visits = plan(street, request).itineraries[0].visits
    found = {visit.place: (visit.day, visit.seconds // 60) for visit in visits}
    assert [found[place] for place in ("b", "c", "Our flat, left")] == [(2, 20), (2, 35), (1, 10)]
    ordered = replace(request, order=[["Our flat, left"], ["c", "b"]])
    link = parse_qs(urlencode(to_query(ordered), doseq=True), keep_blank_values=True)
    assert from_query(link, street) == (ordered, [])
    assert stops(plan(street, ordered)) == ["Our flat, left", "c", "b"]


def test_a_link_keeps_the_stops_that_the_city_still_has(street):
    request, (fault,) = from_query({"order": ["a,gone,b"]}, street)
    assert (request.order, "gone" in str(fault)) == ((("a", "b"),), True)


@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_a_plan_gives_that_very_plan(tmp_path, seed):
    small = random_town(tmp_path, seed, links=200)
    request = replace(random_request(small, seed), aim=AIMS[seed % 3], days=1 + seed % 2)
    for itinerary in plan(small.city, request).itineraries:
        ordered = replace(request, order=order_of(small.city, itinerary, request.days))
        (again,) = plan(small.city, ordered).itineraries
        assert again.visits == itinerary.visits
        assert again.upper_bound >= again.activities


@pytest.mark.parametrize("seed", range(12))
def test_a_repair_regains_the_count_of_a_fresh_plan(tmp_path, seed):
    small, rng = random_town(tmp_path, seed, links=200), random.Random(seed)
    city = small.city
    before = on_screen(city, replace(DAY, aim=AIMS[seed % 2], days=1 + seed % 3 // 2))
    after = replace(
        before,
        from_time=at(rng.choice([540, 600, 660])),
        activities=rng.sample(sorted(city.activities), len(city.activities) - 1),
    )
    fresh = plan(city, after.without_order()).itineraries[0]
    (mended,) = repaired(city, before, after, partial(plan, city)).itineraries
    assert fresh.activities <= mended.activities <= mended.upper_bound
    assert {visit.activity for visit in mended.visits} <= set(after.activities)
    held = {text.partition("~")[0] for day in before.order for text in day}
    kept = [len(held & {visit.place for visit in one.visits}) for one in (mended, fresh)]
    assert kept[0] >= kept[1]


def test_a_wish_that_already_holds_changes_nothing():
    city = open_city()
    before = on_screen(city, replace(DAY, date=DATE.replace(day=5), aim="full", days=2))
    (shown,) = plan(city, before).itineraries
    for visit in shown.visits[::5]:
        after = replace(before, must=[visit.place])
        (same,) = repaired(city, before, after, partial(plan, city)).itineraries
        assert what_changed(shown, same) == ""


def test_the_best_order_keeps_the_stops_and_walks_less(street):
    zigzag = replace(DAY, from_time=at(570), stays=[("y", 5)], order=[["c", "a", "inn", "b"]])
    before, after = (
        plan(street, request).itineraries[0]
        for request in (zigzag, in_best_order(street, zigzag, 1))
    )
    assert what_changed(before, after) == "The order changed."
    assert after.walk_meters < before.walk_meters


def test_running_late_in_a_given_order_drops_only_what_it_must(street):
    ordered = replace(DAY, to_time=at(780), order=[["a", "c", "b"]])
    assert stops(plan(street, replace(ordered, delays=[(at(600), 10)]))) == ["a", "c", "b"]
    late = plan(street, replace(ordered, activities=["x", "y"], delays=[(at(600), 60)]))
    assert len(stops(late)) == 2
    assert "goes without" in late.warnings[0]
