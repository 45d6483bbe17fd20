"""Editing, keeping and following a plan in Chromium."""

import json
import os
import re
import subprocess
import sys
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import build_las_palmas
from tests.browser.plan_page import (
    WEDNESDAY,
    address,
    open_plan,
    pill,
    redrawn,
    stops,
    visit_times,
    wait_until_idle,
)

pytestmark = pytest.mark.no_basemap

WIDE = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}
FULL_DAY = f"{WEDNESDAY}&aim=full"


def click(page, name, **how):
    with redrawn(page):
        page.get_by_role("button", name=name, **how).first.click()


def open_stop(page, name):
    with redrawn(page):
        page.locator(".cptg-step-visit").get_by_role("button", name=name, exact=True).click()
    expect(page.locator(".st-key-card")).to_be_in_viewport()


def find(page, text, result):
    page.get_by_label("Find a place").fill(text)
    with redrawn(page):
        page.locator(".st-key-results").get_by_role("button", name=result).first.click()


def close_card(page):
    with redrawn(page):
        page.keyboard.press("Escape")


def choose(page, label):
    with redrawn(page):
        page.get_by_text(label).click()


def drag_below_the_next(page, turn):
    """With a finger where the page has touch."""
    rows = page.locator(".cptg-step-visit")
    rows.nth(turn).evaluate("row => row.scrollIntoView({block: 'center'})")
    handle, target = (
        rows.nth(turn).locator(".cptg-handle").bounding_box(),
        rows.nth(turn + 1).bounding_box(),
    )
    x, ys = (
        handle["x"] + 10,
        (handle["y"] + 10, handle["y"] + 40, target["y"] + target["height"] - 4),
    )
    if page.evaluate("navigator.maxTouchPoints"):
        screen = page.context.new_cdp_session(page)
        for kind, y in zip(("touchStart", "touchMove", "touchMove"), ys, strict=True):
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    else:
        page.mouse.move(x, ys[0])
        page.mouse.down()
        page.mouse.move(x, ys[2], steps=4)
        page.mouse.up()


def take_a_cure_if_refused(page):
    if page.get_by_role("button", name="Keep the plan as it was").count():
        click(page, re.compile("^(End the day|Let lunch|Leave out)"))


@pytest.fixture(scope="module")
def las_palmas(server, shared):
    build_las_palmas(shared / "data", server.home)
    return shared / "data/cities/las_palmas/gtfs.zip"


@pytest.mark.slow
@pytest.mark.parametrize("device", [WIDE, PHONE], ids=["wide", "phone"])
def test_a_trip_is_made_ones_own_kept_and_followed(
    new_page, server, las_palmas, shared, device, tmp_path
):
    def look(step):
        if folder := os.environ.get("CPTG_TEST_PICTURES"):
            page.screenshot(path=f"{folder}/{device['viewport']['width']}-{step}.png")

    page = new_page(**device)
    open_plan(page, server, "/?city=las_palmas&date=2023-04-12&aim=full&spare=5")
    if device is PHONE:
        page.get_by_test_id("stExpandSidebarButton").click()
    for label, text in ("Days", "3"), ("Hotel", "Hotel Santa Catalina"):
        with redrawn(page):
            page.get_by_test_id("stSidebar").get_by_label(label, exact=True).fill(text)
            page.keyboard.press("Enter")
    if device is PHONE:
        page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    choose(page, "Day 2, Thu")
    look("1-trip")

    for typed, museum in ("museo canrio", "Canari"), ("perez galdos museo", "Galdós"):
        find(page, typed, museum)
        if page.get_by_role("button", name="Add to day 2").count():
            click(page, "Add to day 2")
        elif not any(museum in name for name in stops(page)):
            page.get_by_role("combobox", name="Move to").click()
            with redrawn(page):
                page.get_by_role("option", name="Day 2").click()
        look("2-museum")
        close_card(page)
    assert sum("Canari" in name or "Museo Pérez" in name for name in stops(page)) >= 2

    before = stops(page)
    find(page, "restaurante", "Lunch")
    page.get_by_text("I have a booking").click()
    page.get_by_role("button", name="Book", exact=True).wait_for()
    wait_until_idle(page)
    page.locator(".st-key-book [role=spinbutton]").first.click()
    page.keyboard.type("2030")
    page.keyboard.press("Tab")
    click(page, "Book", exact=True)
    assert stops(page) == before
    close_card(page)
    look("3-refused")
    click(page, re.compile("^End the day at 2"))
    assert "20:30" in visit_times(page)
    look("4-booked")

    second, third = stops(page)[1:3]
    with redrawn(page):
        drag_below_the_next(page, 1)  # two neighbours, so that no cure need drop either
    take_a_cure_if_refused(page)
    assert (third, second) in pairwise(stops(page))
    look("5-swapped")

    before = stops(page)
    open_stop(page, before[2])
    click(page, "Remove")
    assert stops(page) == before[:2] + before[3:]
    look("6-removed")

    open_stop(page, stops(page)[0])
    stay = page.get_by_label("Stay, minutes")
    with redrawn(page):
        stay.fill(longer := str(int(stay.input_value()) + 10))
        stay.press("Enter")
    take_a_cure_if_refused(page)
    assert address(page)["stay"][0].endswith(f"={longer}")
    look("7-longer")
    close_card(page)

    before = stops(page)
    find(page, "triana, 6", "Address")
    page.get_by_label("Name", exact=True).fill("Ana's flat")
    click(page, "Add as a stop")
    with_flat = stops(page)
    assert "Ana's flat" in with_flat
    look("8-flat")
    click(page, "Undo")
    assert stops(page) == before
    click(page, "Redo")
    saved = stops(page), visit_times(page)
    assert saved[0] == with_flat

    page.get_by_role("button", name="Trips").click()
    page.get_by_label("Name of this trip").fill("<b>Easter</b>")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("button", name="Open <b>Easter</b>")).to_be_visible()
    look("9-saved")

    page = page.context.new_page()
    page.clock.set_fixed_time(datetime(2023, 4, 13, 12, 10, tzinfo=ZoneInfo("Atlantic/Canary")))
    page.goto(server.url)
    expect(page.get_by_test_id("cptg-schedule")).to_contain_text("Ana's flat")
    assert (stops(page), visit_times(page)) == saved
    expect(page.get_by_test_id("cptg-clock")).to_have_text("12:10")
    expect(page.get_by_test_id("cptg-now")).to_be_in_viewport(ratio=1)
    look("10-now")
    click(page, "20 min late")
    assert address(page)["late"][0].startswith("20@12:10/2")
    morning = [stop for stop in zip(*saved, strict=True) if stop[1] < "12:10"]
    assert list(zip(stops(page), visit_times(page), strict=True))[: len(morning)] == morning
    look("11-late")

    keys = parse_qsl(urlsplit(page.url).query, keep_blank_values=True)
    options = [f"--{key}={value}" for key, value in keys if key not in ("city", "day", "plan")]
    command = [sys.executable, "-m", "cptg", "plan", "las_palmas", *options, "--format=json"]
    output = subprocess.check_output(command, env=os.environ | {"CPTG_HOME": str(server.home)})
    (tmp_path / "plan.json").write_bytes(output)
    (itinerary,) = json.loads(output)["itineraries"]
    visits = [step for step in itinerary["steps"] if step["kind"] == "visit" and step["day"] == 2]
    assert [visit["start"][11:16] for visit in visits] == visit_times(page)
    checker = [sys.executable, shared / "tools/check_plan.py", tmp_path / "plan.json"]
    subprocess.run([*checker, "--gtfs", las_palmas], check=True)


def test_the_plan_on_screen_holds_still_and_a_reload_keeps_it(page, server):
    open_plan(page, server, f"{FULL_DAY}&days=2")
    choose(page, "Plan 2")
    choose(page, "Day 2, Thu")
    before = stops(page), visit_times(page)
    open_stop(page, before[0][1])
    click(page, "Pin", exact=True)
    assert (stops(page), visit_times(page)) == before
    with redrawn(page):
        pill(page, "Café").click()
    expect(page.locator(".cptg-change")).to_contain_text("Dropped")
    after = stops(page), visit_times(page)
    assert len(set(before[0]) - set(after[0])) <= 1
    choose(page, "Plan 1")
    choose(page, "Plan 2")
    open_plan(page, server, page.url.removeprefix(server.url))
    assert (stops(page), visit_times(page), address(page)["plan"]) == (*after, ["2"])
    click(page, "Plan afresh")
    assert "plan" not in address(page)


def test_the_keyboard_reaches_search_cards_and_edits(page, server):
    open_plan(page, server, f"{WEDNESDAY}&activities=park,square,landmark")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Find a place")).to_be_focused()
    first, second, third = stops(page)
    title = page.locator(".cptg-step-visit .cptg-title").first
    with redrawn(page):
        title.press("Enter")
    expect(page.locator(".st-key-card")).to_be_focused()
    close_card(page)
    expect(title).to_be_focused()
    with redrawn(page):
        page.get_by_role("button", name=f"Move {first}").press("ArrowDown")
    assert stops(page) == [second, first, third]
    with redrawn(page):
        page.keyboard.press("Delete")
    assert stops(page) == [second, third]
    with redrawn(page):
        page.keyboard.press("Control+z")
    assert stops(page) == [second, first, third]


def test_a_click_on_the_map_adds_a_stop_and_the_position_stays_in_the_browser(new_page, server):
    here = {"latitude": 60.171, "longitude": 24.944}
    page = new_page(geolocation=here, permissions=["geolocation"])
    open_plan(page, server, f"{WEDNESDAY}&activities=park")
    page.get_by_role("button", name="Show my position").click()
    expect(page.locator(".cptg-position")).to_be_visible()
    with redrawn(page):
        page.locator(".cptg-map").click(position={"x": 520, "y": 130})
    click(page, "Add as a stop")
    assert "My stop" in stops(page)
    assert "60.171," not in page.url


def test_trips_are_exported_deleted_and_imported(page, server, tmp_path):
    open_plan(page, server, FULL_DAY)
    saved = stops(page)
    page.get_by_role("button", name="Trips").click()
    page.get_by_role("button", name="Save", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    text = Path(download.value.path()).read_text()
    assert json.loads(text)["version"] == 1
    page.get_by_role("button", name=re.compile("^Delete")).click()
    open_plan(page, server, "/?city=bergamo")
    page.get_by_role("button", name="Trips").click()
    for content, said in (
        (b"name,lat", "not a file of trips"),
        (text.replace('"version": 1', '"version": 9').encode(), "newer"),
        (text.encode("utf-16"), "Imported 1 of 1"),
        (text.encode("utf-8-sig"), "Imported 0 of 1"),
    ):
        (tmp_path / "trips.json").write_bytes(content)
        page.locator(".cptg-trips input[type=file]").set_input_files(tmp_path / "trips.json")
        expect(page.locator("dialog [role=status]")).to_contain_text(said)
    click(page, re.compile("^Open Helsinki"))
    assert stops(page) == saved


def test_the_exported_page_shows_now_and_next_with_no_server(page, cptg):
    exported = cptg("plan", "--date", "2027-06-09", "--format", "html").out
    page.clock.set_fixed_time(datetime(2027, 6, 9, 13, tzinfo=ZoneInfo("Europe/Helsinki")))
    page.set_content(exported)
    current = page.locator("li[aria-current]").get_attribute("data-guidance")
    expect(page.locator("#now")).to_contain_text(current)
    assert page.locator("#now p").count() > 1


def test_a_pasted_list_becomes_wishes_of_the_trip(page, server):
    open_plan(page, server, f"{WEDNESDAY}&activities=park")
    page.get_by_role("button", name="Add your list").click()
    pin = "Our flat https://www.google.com/maps/search/60.1685,24.9415"
    page.get_by_label("Names or map links").fill(f"kiasma\nHelsinki Cathedral\n{pin}\nNarnia")
    page.get_by_role("button", name="Find them").click()
    expect(page.get_by_role("dialog")).to_contain_text("Narnia.")
    click(page, "Add 3 to the trip")
    assert all(name in " ".join(stops(page)) for name in ("Kiasma", "Cathedral", "Our flat"))
