"""The Plan page's widgets, without a browser."""

import json
from dataclasses import replace
from datetime import date, time
from importlib.metadata import version

import pytest
from streamlit.material_icon_names import ALL_MATERIAL_ICONS
from streamlit.testing.v1 import AppTest

from cptg import open_city
from cptg.city.places.catalogue import load_catalogue
from cptg.city.storage.store import list_cities, save_city
from cptg.settings import APP_DIR
from cptg.tour.presets import PRESETS
from cptg.ui import assets
from cptg.ui.plan.keeping import is_reachable
from cptg.ui.plan.panel.cards import Card
from cptg.ui.plan.scene import END_ICONS, MODE_ICONS


def plan_page(state=None, **query):
    page = AppTest.from_file(str(APP_DIR / "app.py"), default_timeout=180)
    page.query_params.update({"date": "2027-06-09", "alternatives": "1"} | query)
    return rerun(rerun(page), **state) if state else rerun(page)


def rerun(page, **state):
    for key, value in state.items():
        page.session_state[key] = value
    page.run()
    assert not page.exception
    return page


def scene(page):
    return json.loads(page.get("bidi_component")[-1].proto.json)


def visits(page):
    return [step for step in scene(page)["day"]["steps"] if step["kind"] == "visit"]


def press(page, label, **state):
    next(b for b in page.button if b.label.replace("\\", "").startswith(label)).click()
    return rerun(page, **state)


def test_the_steps_fill_the_timeline_without_gap_or_overlap():
    steps = scene(plan_page(city="bergamo"))["day"]["steps"]
    assert {"visit", "walk", "ride", "wait"} <= {step["kind"] for step in steps}
    assert [step["start"] for step in steps] == [0] + [step["end"] for step in steps[:-1]]


def test_every_ride_of_a_made_up_timetable_says_so():
    day = scene(plan_page(city="bergamo"))["day"]
    rides = [step for step in day["steps"] if step["kind"] == "ride"]
    assert day["timeLabel"] == "illustrative"
    assert all(
        "illustrative" in ride["caption"] and "illustrative" in ride["facts"][0] for ride in rides
    )


def test_more_options_reach_the_request_and_the_address():
    page = plan_page({"more": True, "stay_lengths": True})
    page.number_input("days").set_value(2)
    page.number_input("stay museum").set_value(20)
    page.toggle("step_free").set_value(True)
    page.select_slider("meal lunch").set_range(13 * 60, 14 * 60 + 30)
    page.text_input("hotel").set_value("60.17,24.945")
    rerun(page, more=True, stay_lengths=True)
    request = page.session_state.request
    assert (request.days, request.hotel, request.travel.step_free) == (2, "60.17,24.945", True)
    assert request.stays == (("museum", 20),)
    assert request.activity_times == (("lunch", time(13), time(14, 30)),)
    assert plan_page(**page.query_params).session_state.request == request


def test_opening_more_options_changes_nothing():
    assert plan_page({"more": True}).session_state.request == plan_page().session_state.request


def test_the_window_may_end_the_next_morning():
    page = plan_page()
    page.select_slider("window").set_range(20 * 60, 25 * 60)
    assert rerun(page).session_state.request.to_time == time(1)
    assert page.select_slider("window").value == (20 * 60, 25 * 60)


def test_a_click_that_still_carries_the_previous_address_undoes_nothing():
    page = plan_page(activities="park,square")
    previous = dict(page.query_params)
    page.select_slider("window").set_range(11 * 60, 13 * 60)
    rerun(page).query_params = previous
    assert rerun(page).session_state.request.from_time == time(11)


def test_a_longer_search_does_not_slow_the_next_change():
    page = plan_page(activities="park,square", **{"time-limit": "0.1"})
    assert page.session_state.request.time_limit == 0.1
    page.select_slider("window").set_range(11 * 60, 13 * 60)
    assert rerun(page).session_state.request.time_limit is None


def test_a_start_far_away_gets_one_message_and_keeps_the_tour():
    page = plan_page({"more": True})
    before = visits(page)
    page.text_input("start").set_value("48.85,2.35")
    (warning,) = rerun(page, more=True).warning
    assert "far from Helsinki" in warning.value
    assert visits(page) == before


def test_a_chip_takes_back_a_wish_made_on_a_card():
    page = plan_page()
    place = visits(page)[0]["place"]
    press(rerun(page, card=Card(where=place)), "Avoid")
    assert place not in [visit["place"] for visit in visits(page)]
    assert press(page, "Avoid: ").session_state.request.avoid == ()


def test_a_hotel_found_by_name_becomes_the_start_and_end_of_the_day():
    page = plan_page(activities="cafe,square")
    page.text_input("search").set_value("hotel kamp")
    press(press(rerun(page), "Hotel Kämp"), "Hotel")
    steps = scene(page)["day"]["steps"]
    assert (steps[0]["title"], steps[-1]["title"]) == ("Leave Hotel Kämp", "Arrive at Hotel Kämp")


def test_a_city_with_no_places_says_so(home):
    city = open_city("bergamo")
    empty = {"places": city.places[:0], "activities": {}, "default_activities": ()}
    save_city(replace(city, name="rails", fingerprint="rails", **empty))
    assert "no places" in plan_page({"more": True}, city="rails").error[0].value


def test_a_swap_replaces_the_stop():
    page = plan_page(activities="cafe,square")
    cafe = next(visit for visit in visits(page) if visit["facts"][0] == "Café")
    press(rerun(page, card=Card(where=cafe["place"]), swap=True), "**")
    (other,) = (visit for visit in visits(page) if visit["facts"][0] == "Café")
    assert other["place"] != cafe["place"]


def test_a_booking_fixes_the_time_of_a_visit():
    page = plan_page(activities="cafe,square")
    place = visits(page)[0]["place"]
    rerun(page, card=Card(where=place), book=True).time_input[0].set_value(time(14, 5))
    booked = [visit for visit in visits(press(page, "Book")) if visit["place"] == place]
    assert [visit["time"] for visit in booked] == ["14:05"]


def test_the_chart_is_drawn_only_when_asked_for():
    page = plan_page(to="11:00")
    assert not page.get("vega_lite_chart")
    assert rerun(page, curve=True).get("vega_lite_chart")


def test_a_link_may_name_the_city_and_activities_as_people_write_them():
    page = plan_page(city="Helsinki", activities="PARK", **{"must-activities": "Café"})
    assert not page.warning
    assert {visit["facts"][0] for visit in visits(page)} == {"Park", "Café"}
    assert set(page.session_state.activities) == {"park", "cafe"}


def test_a_link_to_an_unknown_city_falls_back_with_a_notice():
    page = plan_page(city="../elsewhere")
    assert "not here" in page.warning[0].value
    assert page.selectbox("city_choice").value == "helsinki"
    assert visits(page)


def test_a_date_outside_the_timetable_is_said_and_can_be_borrowed(home):
    city = open_city("bergamo")
    first = date(2027, 6, 7).toordinal()
    services = city.timetable.services.assign(feed="june.zip", first_day=first, last_day=first + 13)
    timetable = replace(city.timetable, kind="official", services=services)
    save_city(
        replace(city, name="june", fingerprint="june", timetable=timetable, illustrative=False)
    )
    page = plan_page(city="june")
    page.date_input("date").set_value(date(2027, 9, 1))
    assert "outside" in rerun(page).error[0].value
    assert visits(page)
    assert scene(press(page, "Borrow"))["day"]["timeLabel"] == "borrowed"


@pytest.mark.parametrize(("public", "is_stored"), [("1", False), ("0", True)])
def test_in_public_a_new_city_belongs_to_its_visitor_alone(home, monkeypatch, public, is_stored):
    def script():
        from dataclasses import replace

        import streamlit as st

        from cptg.ui import session

        session.keep_city(replace(session.city_named("bergamo"), name="mine"))
        st.text(session.current_city_and_request()[0].name)

    monkeypatch.setenv("CPTG_PUBLIC", public)
    assert AppTest.from_function(script, default_timeout=60).run().text[0].value == "mine"
    assert ("mine" in list_cities()) == is_stored


def test_every_icon_is_in_the_font_that_streamlit_ships():
    icons = {item.icon for item in [*load_catalogue().values(), *PRESETS.values()]}
    assert {*icons, *MODE_ICONS.values(), *END_ICONS.values()} <= ALL_MATERIAL_ICONS


def test_pydeck_still_ships_the_bundle_that_draws_the_basemap():
    assert b"globalThis.deck" in assets.deck_bundle().read_bytes()
    assert f"deck.js?{version('pydeck')}" in assets.text("basemap.js")


def test_the_page_opens_on_a_full_day_and_a_link_without_an_aim_on_variety():
    opened = rerun(AppTest.from_file(str(APP_DIR / "app.py"), default_timeout=180))
    assert (opened.radio("aim").value, opened.query_params["aim"]) in [
        ("full", "full"),
        ("full", ["full"]),
    ]
    assert plan_page().radio("aim").value == "variety"


def test_an_activity_can_be_asked_for_twice():
    page = plan_page({"counts": True})
    page.selectbox("times museum").set_value(2)
    assert sum(visit["facts"][0] == "Museum" for visit in visits(rerun(page))) == 2
    assert any("×2" in str(style.proto) for style in page.get("html"))


def test_a_list_of_ones_own_opens_on_highlights_with_one_pill(cptg, home, tmp_path):
    rows = [f"Spot {n},45,{9 + n / 1000},120" for n in range(6)]
    (tmp_path / "own.csv").write_text("\n".join(["name,lat,lon,stay_minutes", *rows]))
    assert cptg("city", "build", "own", "--places", tmp_path / "own.csv").status == 0
    page = AppTest.from_file(str(APP_DIR / "app.py"), default_timeout=180)
    page.query_params["city"] = "own"
    assert rerun(page).radio("aim").value == "highlights"
    assert len(page.pills("activities").options) == 1
    assert (len(visits(page)), len(scene(page)["day"]["leftOut"])) == (4, 2)


def test_a_link_that_no_longer_holds_says_what_broke_and_is_repaired():
    monday = plan_page(
        date="2027-06-07", activities="museum,park", order="Ateneum,Esplanadinpuisto"
    )
    assert "Ateneum does not fit there: closed on Mondays" in monday.warning[0].value.replace(
        "\\", ""
    )
    assert len(visits(monday)) == 2


@pytest.mark.parametrize(
    ("host", "reachable"),
    [("localhost", False), ("127.0.0.1:8501", False), ("[::1]", False), ("192.168.1.4", True)],
)
def test_a_code_for_the_phone_needs_a_server_that_it_can_reach(host, reachable):
    assert is_reachable(f"http://{host}/") == reachable


def test_the_code_is_drawn_unless_the_link_is_too_long_for_one():
    def script():
        from cptg.ui.plan.keeping import _code_for_the_phone

        for stops in (30, 900):
            _code_for_the_phone("http://192.168.1.4/?order=" + "way/1234," * stops)

    page = AppTest.from_function(script, default_timeout=60).run()
    assert (len(page.exception), len(page.image)) == (0, 1)
    assert "too long" in page.caption[0].value
