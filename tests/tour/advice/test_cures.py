"""Bookings, conflicts and their cures, and running late."""

import datetime as dt
import random
from collections import Counter
from dataclasses import replace

import pytest

from cptg import Request, build_city, open_city, plan
from cptg.routing.legs import Ride
from cptg.tour.advice.left_out import why_not_activity, why_not_place
from cptg.tour.request import AIMS
from tests.tour.towns import DATE, Place, at, random_request, random_town, town

DAY = Request(date=DATE, alternatives=1)


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    places = [
        Place("inn", "lunch;dinner", 60, east_km=0.1),
        Place("grill", "lunch;dinner", 60, east_km=0.2),
        Place("keep", "castle;museum", 40, ((600, 1020),), days="Tu-Su"),
        Place("cafe", "cafe", east_km=0.3),
        Place("isle", "view", 40, ((600, 800),), east_km=9),
    ]
    links = [("cafe", "isle", 660, 680), ("cafe", "isle", 780, 800), ("isle", "cafe", 750, 770)]
    return town(tmp_path_factory.mktemp("port"), places, links).city


def meals(result):
    return [(v.activity, v.start.hour) for v in result.itineraries[0].visits if v.booked]


def test_the_time_of_a_booking_decides_the_meal(port):
    evening = replace(DAY, to_time=at(1320), activities=["lunch"], bookings=[("inn", at(1200))])
    assert meals(plan(port, evening)) == [("dinner", 20)]
    assert plan(port, evening).itineraries[0].missed == ()
    both = replace(evening, bookings=[("grill", at(780)), ("inn", at(1200))])
    assert meals(plan(port, both)) == [("lunch", 13), ("dinner", 20)]


@pytest.mark.parametrize("days", [1, 2])
def test_what_holds_in_one_day_holds_in_two(tmp_path, days):
    small = town(tmp_path, [Place("both", "castle;museum"), Place("cafe", "cafe")])
    request = replace(DAY, days=days, must_activities=["cafe", "castle"])
    assert {v.activity for v in plan(small.city, request).itineraries[0].visits} == {
        "cafe",
        "castle",
    }


@pytest.mark.parametrize(
    ("settings", "cause", "cure"),
    [
        (
            {"bookings": [("inn", at(1200))]},
            "until 21:00, and the day ends at 18:00",
            "End the day at 21:00",
        ),
        (
            {"bookings": [("cafe", at(540))]},
            "before the day begins at 09:30",
            "Start the day at 09:00",
        ),
        (
            {"must_activities": ["lunch", "castle"]},
            "having Castle or palace (closed on Mon",
            "Go on Tuesday",
        ),
        ({"must": ["inn", "keep"], "to_time": at(600)}, "visiting Place", "Unpin"),
        (
            {"bookings": [("inn", at(720)), ("grill", at(750))]},
            "cannot all hold",
            "Drop the booking",
        ),
    ],
)
def test_a_conflict_names_its_true_cause_and_a_cure(port, settings, cause, cure):
    result = plan(port, replace(DAY, **settings))
    assert cause in result.warnings[0]
    assert result.cures[0].label.startswith(cure)


@pytest.mark.parametrize("seed", range(10))
def test_a_cure_that_keeps_every_wish_gives_a_plan(tmp_path, seed):
    small = random_town(tmp_path, seed)
    request = replace(
        random_request(small, seed), must=list(small.places)[:3], avoid=(), to_time=at(700)
    )
    result = plan(small.city, request)
    assert result.itineraries or result.cures
    for label, cured in result.cures:
        assert label.startswith(("Unpin", "Drop", "Do not")) or plan(small.city, cured).itineraries


@pytest.mark.parametrize("seed", range(6))
def test_a_cure_for_several_days_says_what_it_drops(tmp_path, seed):
    small = random_town(tmp_path, seed, size=10, colors="abcd", links=160)
    result = plan(small.city, replace(DAY, days=2, to_time=at(740)))
    before = result.itineraries[0]
    unvisited = sorted(set(small.places) - {visit.place for visit in before.visits})
    reasons = [why_not_activity(small.city, result, before, name) for name in before.missed]
    reasons += [why_not_place(small.city, result, before, place) for place in unvisited[:2]]
    for label, cured in (cure for reason in reasons for cure in reason.cures):
        after = plan(small.city, cured).itineraries[0]
        had, has = (Counter(v.activity for v in it.visits if not v.extra) for it in (before, after))
        assert all(
            small.city.activities[name].label in label.partition("drop")[2] for name in had - has
        )


@pytest.mark.parametrize("seed", range(12))
def test_running_late_always_gives_a_plan(tmp_path, seed):
    small, rng = random_town(tmp_path, seed, links=200), random.Random(seed)
    request = replace(
        random_request(small, seed), days=1 + seed % 3, aim=rng.choice(AIMS), spare=seed % 2 * 5
    )
    for before in plan(small.city, request).itineraries[:1]:
        for _ in range(3):
            delay = (
                at(rng.randrange(560, 1000, 5)),
                rng.choice([5, 30, 200]),
                rng.randint(1, request.days),
            )
            late = plan(small.city, replace(request, delays=[delay]))
            after = late.itineraries[0]
            lost = {v.name for v in before.visits} - {v.name for v in after.visits}
            assert all(name in " ".join(late.warnings) for name in lost)
            assert after.activities <= after.upper_bound


def test_running_late_says_what_is_overrun_or_missed(port):
    home = replace(
        DAY, days=3, to_time=at(840), hotel="inn", activities=["cafe", "lunch", "museum"]
    )
    late = plan(port, replace(home, to_time=at(700), delays=[(at(575), 180)]))
    assert "after the day should end" in late.warnings[0]
    assert late.itineraries[0].steps[-1].day > 1
    booked = replace(DAY, start="cafe", bookings=[("inn", at(720))], activities=["lunch"])
    assert (
        "up to 10 min after your booking"
        in plan(port, replace(booked, delays=[(at(700), 25)])).warnings[0]
    )
    assert (
        "The booking at Place inn is missed."
        in plan(port, replace(booked, delays=[(at(700), 90)])).warnings
    )
    stranded = replace(DAY, hotel="cafe", activities=["view"], delays=[(at(700), 60)])
    assert "Take a taxi" in plan(port, stranded).warnings[0]


def test_time_in_hand_comes_before_rides_bookings_and_the_end(port):
    def fits(**settings):
        return bool(plan(port, replace(DAY, **settings)).itineraries)

    ferry = {"start": "cafe", "from_time": at(656), "must": ["isle"]}
    table = {"start": "inn", "from_time": at(716), "bookings": [("grill", at(720))]}
    end = {"from_time": at(600), "to_time": at(634), "must": ["cafe"]}
    assert [fits(**case, spare=2) for case in (ferry, table, end)] == [True] * 3
    assert [fits(**case, spare=5) for case in (ferry, table, end)] == [False] * 3
    (visit,) = plan(port, replace(DAY, **table, activities=[], spare=2)).itineraries[0].visits
    assert (visit.start.time(), visit.seconds) == (at(720), 3600)


def test_a_boarding_is_marked_by_what_missing_it_would_cost(port):
    request = replace(DAY, hotel="cafe", from_time=at(657), activities=["view"])
    out, back = (
        step for step in plan(port, request).itineraries[0].steps if isinstance(step, Ride)
    )
    assert (out.is_tight, out.if_missed.departs.time(), out.if_missed.late_seconds) == (
        True,
        at(780),
        7200,
    )
    assert "Place isle would close" in out.if_missed.loss
    assert (back.is_tight, back.if_missed.departs) == (False, None)


def test_a_holiday_is_announced_and_places_that_ignore_it_are_marked():
    result = plan(open_city(), replace(DAY, date=dt.date(2026, 12, 25)))
    assert "public holiday (Christmas Day)" in result.warnings[0]
    doubts = {
        v.hours_doubt for v in result.itineraries[0].visits if v.activity in ("museum", "lunch")
    }
    assert "Holiday: hours may differ" in doubts


def test_in_the_polar_night_a_park_can_still_be_pinned(tmp_path):
    (tmp_path / "p.csv").write_text("name,activity,lat,lon\nGreen,park,69.65,18.96")
    city, night = (
        build_city("north", places=tmp_path / "p.csv", store=False),
        replace(DAY, date=dt.date(2026, 12, 20)),
    )
    assert not plan(city, night).itineraries
    assert plan(city, replace(night, must=["Green"])).itineraries[0].activities == 1
