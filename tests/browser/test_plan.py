"""The Plan page in Chromium. Each test also fails on a console error or an outside request."""

import re
from pathlib import Path

import pytest
from icalendar import Calendar
from playwright.sync_api import expect

from tests.browser.plan_page import (
    WEDNESDAY,
    address,
    open_plan,
    pill,
    redrawn,
    stops,
    visit_times,
    wait_for_basemap,
    wait_for_details,
)

MARKUP = '<img src=x onerror="console.error(1)"> *b* :red[c]'


def test_a_tour_appears_unasked_and_follows_the_settings_with_the_camera_kept(page, server):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    open_plan(page, server, "/")
    wait_for_basemap(page)
    schedule, chart = page.get_by_test_id("cptg-schedule"), page.locator(".cptg-map")
    expect(schedule).to_contain_text("Lunch")
    expect(page.get_by_text("Estimated times")).to_be_visible()
    assert page.locator(".cptg-marker").count() == len(stops(page)) >= 5

    fitted = chart.get_attribute("data-camera")
    page.get_by_role("group", name="Map").press("ArrowLeft")
    expect(chart).not_to_have_attribute("data-camera", fitted)
    with redrawn(page):
        page.get_by_role("slider", name="Time window").first.press("PageUp")
    assert visit_times(page)[0] >= address(page)["from"][0] > "09:30"

    moved = chart.get_attribute("data-camera")
    with redrawn(page):
        pill(page, "Lunch").click()
    expect(schedule).not_to_contain_text("Lunch")
    assert chart.get_attribute("data-camera") == moved != fitted
    assert sum("basemap.json" in url for url in requested) == 1


@pytest.mark.no_basemap
def test_the_day_plays_pauses_and_scrubs_and_can_run_late(page, server):
    open_plan(page, server)
    clock, timeline = page.get_by_test_id("cptg-clock"), page.get_by_test_id("cptg-timeline")
    before, times = stops(page), visit_times(page)
    expect(clock).to_have_text(times[0])
    page.get_by_test_id("cptg-play").click()
    expect(clock).not_to_have_text(times[0])
    timeline.press("Space")
    expect(page.get_by_test_id("cptg-play")).to_have_accessible_name("Play")

    timeline.press("End")
    expect(page.locator(".cptg-caption")).to_contain_text(before[-1])
    assert page.locator(".cptg-trail").get_attribute("d")
    timeline.fill("5")
    expect(page.locator(".cptg-caption")).to_contain_text(before[0])
    assert not page.locator(".cptg-trail").get_attribute("d")

    with redrawn(page):
        page.get_by_label("Running late").select_option("45")
    assert (stops(page)[0], visit_times(page)[0]) == (before[0], times[0])
    assert visit_times(page)[1] > times[1]
    expect(page.get_by_role("button", name=f"45 min late at {clock.inner_text()}")).to_be_visible()


@pytest.mark.no_basemap
def test_a_place_pinned_on_the_map_is_in_the_shared_link_and_the_download(new_page, server):
    page = new_page()
    open_plan(page, server)
    best = stops(page)
    wait_for_details(page)
    assert stops(page) == best
    expect(page.get_by_text("no plan fits more")).to_be_visible()
    with redrawn(page):
        page.get_by_text("Plan 2").click()
    expect(page.get_by_text("Plan 2").locator("xpath=ancestor::button")).to_have_accessible_name(
        f"Plan 2 · {len(stops(page))} stops"
    )
    number, name = next(stop for stop in enumerate(stops(page), 1) if stop[1] not in best)
    page.get_by_role("button", name=f"{number}. {name}").click()
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(page.get_by_test_id("cptg-schedule")).to_contain_text("Pinned")
    pinned = stops(page), visit_times(page)
    assert name in pinned[0]

    friend = new_page(viewport={"width": 390, "height": 844}, color_scheme="dark")
    open_plan(friend, server, page.url.removeprefix(server.url))
    assert (stops(friend), visit_times(friend)) == pinned
    assert friend.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390
    friend.get_by_role("button", name="Download").click()
    with friend.expect_download() as download:
        friend.get_by_role("button", name="Calendar").click()
    events = Calendar.from_ical(Path(download.value.path()).read_bytes()).events
    assert any(name in event["SUMMARY"] for event in events)


@pytest.mark.no_basemap
def test_one_click_applies_the_cure_for_an_activity_left_out(page, server):
    open_plan(page, server, f"{WEDNESDAY}&to=11:00&activities=park,square,lunch")
    page.get_by_role("button", name="Why not Lunch?").click()
    page.get_by_role("button", name=re.compile("Fits if you finish at")).click()
    expect(page.locator(".cptg-step-visit", has_text="Lunch")).to_be_visible()
    assert address(page)["to"][0] > "12:00"


def test_names_stay_text_on_the_map_and_on_a_card(page, server, cptg, tmp_path, monkeypatch):
    quoted = MARKUP.replace('"', '""')
    rows = [f'"{quoted} {n}",{MARKUP[-11:]},45.0,9.00{n}' for n in (1, 5)]
    (tmp_path / "odd.csv").write_text("\n".join(["name,activity,lat,lon", *rows]))
    monkeypatch.setenv("CPTG_HOME", str(server.home))
    assert cptg("city", "build", "odd", "--places", tmp_path / "odd.csv").status == 0
    open_plan(page, server, "/?city=odd&aim=variety")
    assert stops(page)[0].startswith(MARKUP)

    # The other place is a dot, level with the stop and some way to one side of it.
    pixels = 0.004 / 360 * 512 * 2**16 * (1 if stops(page)[0].endswith("1") else -1)
    page.get_by_role("button", name="Zoom out").click()
    box = page.locator(".cptg-marker").bounding_box()
    dot = box["x"] + box["width"] / 2 + pixels / 2, box["y"] + box["height"] / 2
    page.mouse.move(*dot)
    expect(page.locator(".cptg-tooltip")).to_contain_text(MARKUP)
    page.mouse.click(*dot)
    heading = page.locator(".st-key-card").get_by_role("heading")
    assert heading.inner_text().replace("\u2060", "").startswith(MARKUP)
    assert page.get_by_test_id("stMain").locator("img").count() == 0
