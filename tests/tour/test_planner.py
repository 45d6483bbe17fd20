import datetime as dt
from dataclasses import replace

import pytest

from cptg import InputError, Request, Travel, open_city, plan
from cptg.routing.legs import Ride
from cptg.tour.presets import PRESETS, with_preset
from tests.tour.towns import DATE, Place, assert_followable, at, town

TUESDAY = DATE + dt.timedelta(1)


def places_of(itinerary):
    return [visit.place for visit in itinerary.visits]


def best(town, **settings):
    return plan(town.city, Request(**{"date": TUESDAY} | settings)).itineraries[0]


def test_the_more_interesting_place_wins_when_the_count_is_equal(village):
    assert places_of(best(village, activities=["view"])) == ["tower"]


def test_a_must_have_is_not_traded_for_two_short_stops(village):
    window = {"from_time": at(600), "to_time": at(730)}
    assert "museum" not in places_of(best(village, **window))
    assert places_of(best(village, **window, must_activities=["history"])) == ["museum"]


def test_the_day_starts_late_rather_than_waiting(village):
    itinerary = best(village, activities=["view", "wine"], to_time=at(1380))
    assert itinerary.activities == 2
    assert itinerary.wait_seconds < 5 * 60


def test_a_pace_scales_stays_but_not_one_that_was_given(village):
    itinerary = best(village, activities=["view", "paint"], pace="relaxed", stays=[("view", 10)])
    assert {v.activity: v.seconds // 60 for v in itinerary.visits} == {"view": 10, "paint": 113}


def test_a_pinned_place_brings_its_activity_along(village):
    result = plan(village.city, Request(date=TUESDAY, activities=["view"], must=["gallery"]))
    assert set(result.request.activities) == {"view", "paint"}
    assert all("gallery" in places_of(itinerary) for itinerary in result.itineraries)


def test_a_pinned_place_goes_to_the_day_on_which_it_is_open(village):
    itinerary = best(village, date=DATE, days=2, must=["museum"])
    assert [visit.day for visit in itinerary.visits if visit.place == "museum"] == [2]


def test_scarce_places_are_shared_out_among_the_days(village):
    itinerary = best(village, days=2, to_time=at(1320))
    counts = [sum(visit.day == day for visit in itinerary.visits) for day in (1, 2)]
    assert sum(counts) == len(village.places)
    assert abs(counts[0] - counts[1]) <= 2


def test_a_hotel_frames_each_day_but_the_arrival_and_the_departure(village):
    itinerary = best(
        village,
        days=2,
        hotel="45.001,9.003",
        start="45.002,9.001",
        end="45.002,9.006",
        first_day_from=at(780),
        last_day_to=at(840),
    )
    first, second = ([step for step in itinerary.steps if step.day == day] for day in (1, 2))
    assert (first[0].origin, first[-1].target) == ((45.002, 9.001), (45.001, 9.003))
    assert (second[0].origin, second[-1].target) == ((45.001, 9.003), (45.002, 9.006))
    assert first[0].start.time() >= at(780)
    assert second[-1].end.time() <= at(840)


def test_a_tour_may_run_past_midnight(tmp_path):
    night = town(tmp_path, [Place("a", "x", 90), Place("b", "y", 60, ((30, 180),), east_km=0.2)])
    itinerary = best(night, from_time=at(1380), to_time=at(120))
    assert places_of(itinerary) == ["a", "b"]
    assert itinerary.visits[1].start.date() == TUESDAY + dt.timedelta(1)


def test_the_hour_that_the_clocks_skip_is_not_spent(tmp_path):
    night = town(tmp_path, [Place("a", "x", 100), Place("b", "y", 100, east_km=0.1)])
    window = {"from_time": at(30), "to_time": at(270)}
    assert best(night, **window, date=dt.date(2026, 3, 28)).activities == 2
    assert best(night, **window, date=dt.date(2026, 3, 29)).activities == 1


def test_nobody_boards_a_train_to_save_a_minute_unless_the_day_needs_it(tmp_path):
    places = [Place("a", "x", 30, ((600, 630),)), Place("b", "y", 30, east_km=0.3)]
    pair = town(tmp_path, places, [("a", "b", 630, 633)])

    def rides(to_minutes):
        itinerary = best(pair, from_time=at(600), to_time=at(to_minutes))
        assert itinerary.activities == 2
        return sum(isinstance(step, Ride) for step in itinerary.steps)

    assert (rides(700), rides(663)) == (0, 1)


@pytest.mark.parametrize(("depart", "is_tight"), [(630, True), (634, True), (636, False)])
def test_a_train_that_leaves_as_a_visit_ends_is_marked_tight(tmp_path, depart, is_tight):
    places = [Place("a", "x", 30, ((600, 630),)), Place("b", "y", east_km=9)]
    _, ride, _ = best(town(tmp_path, places, [("a", "b", depart, 650)])).steps
    assert (ride.is_tight, ride.next_departure) == (is_tight, None)


def test_running_late_keeps_what_is_done_and_plans_the_rest(village):
    request = Request(date=TUESDAY, from_time=at(600), to_time=at(960))
    before = plan(village.city, request).itineraries[0]
    first = before.visits[0]
    late = replace(request, delays=[(first.end.time(), 100)])
    for after in plan(village.city, late).itineraries:
        assert after.steps[0] == first
        assert after.steps[1].start >= first.end + dt.timedelta(minutes=100)
        assert 1 < after.activities < before.activities
        assert_followable(village, request, after)


def test_a_change_of_settings_after_a_delay_leaves_what_is_done(village):
    request = Request(
        date=TUESDAY, from_time=at(600), to_time=at(840), activities=["paint", "view"]
    )
    first = plan(village.city, request).itineraries[0].visits[0]
    late = replace(request, delays=[(first.end.time(), 10)]).with_past_fixed()
    changed = replace(late, activities=["history", "shop"], to_time=at(1000))
    after = plan(village.city, changed).itineraries[0]
    assert after.steps[0] == first
    assert set(places_of(after)[1:]) == {"museum", "stalls"}


def test_a_delay_past_the_end_of_the_day_leaves_what_is_done(village):
    request = Request(date=TUESDAY, from_time=at(600), to_time=at(960))
    first = plan(village.city, request).itineraries[0].visits[0]
    (after,) = plan(village.city, replace(request, delays=[(first.end.time(), 700)])).itineraries
    assert after.steps == (first,)
    assert after.optimal


@pytest.mark.parametrize(
    ("settings", "phrase"),
    [
        ({"activities": []}, "No activity is chosen"),
        ({"activities": ["wine"]}, "open for a whole stay"),
        ({"date": DATE, "must": ["museum"]}, "visiting Place museum (closed on Mondays)"),
        ({"must": ["inn"], "avoid": ["inn", "hill"]}, "visiting Place inn and avoiding Place inn."),
        ({"bookings": [("inn", at(900))]}, "the booking at Place inn for 15:00"),
        ({"start": "museum", "end": "hill", "to_time": at(575)}, "from the start to the end"),
    ],
)
def test_when_nothing_fits_a_warning_says_why(village, settings, phrase):
    result = plan(village.city, Request(**{"date": TUESDAY} | settings))
    assert result.itineraries == ()
    assert phrase in result.warnings[0]


@pytest.mark.parametrize(
    ("settings", "phrase"),
    [
        ({"activities": ["veiw"]}, "Did you mean 'view'"),
        ({"must": ["nowhere"]}, "nowhere"),
        ({"start": "10,10"}, "far from"),
        ({"days": 8}, "days is"),
        ({"days": 2, "first_day_from": at(1200)}, "Day 1"),
    ],
)
def test_bad_input_names_its_cause(village, settings, phrase):
    with pytest.raises(InputError, match=phrase):
        plan(village.city, Request(**settings))


def test_the_same_request_always_gives_the_same_plan():
    city, request = open_city(), Request(date=TUESDAY, to_time=at(800))
    assert plan(city, request).itineraries == plan(city, request).itineraries


def test_the_default_day_in_helsinki_is_a_sensible_one():
    result = plan(open_city(), Request(date=dt.date(2026, 12, 15)))
    assert result.time_label == "estimated"
    assert len(result.itineraries) == 3
    assert result.itineraries[0].optimal
    for visit in (visit for itinerary in result.itineraries for visit in itinerary.visits):
        if visit.activity == "lunch":
            assert 11 <= visit.start.hour <= 14
        if visit.activity == "park":
            assert visit.end.time() < dt.time(15, 20)  # sunset


def test_step_free_leaves_out_only_what_is_known_to_be_inaccessible():
    request = Request(date=TUESDAY, travel=Travel(step_free=True))
    states = {s.step_free for it in plan(open_city(), request).itineraries for s in it.steps}
    assert False not in states
    assert None in states


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_gives_a_tour(name):
    city = open_city()
    assert plan(city, with_preset(Request(date=TUESDAY), name, city)).itineraries[0].activities > 2
