"""Reading and working the Plan page, for the browser tests."""

from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

# A fixed Wednesday, so that no test depends on what is open today.
WEDNESDAY = "/?city=helsinki&date=2027-06-09"


def open_plan(page, server, address=WEDNESDAY):
    page.goto(server.url + address)
    expect(page.locator(".cptg-step-visit").first).to_be_visible()
    wait_until_idle(page)


def wait_until_idle(page):
    page.locator("[data-test-script-state=notRunning]").wait_for()


def wait_for_details(page):
    """The proof and the other plans, which follow the tour."""
    page.locator("[data-details=shown]").wait_for(state="attached")
    wait_until_idle(page)


def wait_for_basemap(page):
    page.locator(".cptg-ground[data-drawn]").wait_for()


@contextmanager
def redrawn(page):
    """Waits, after the block, for the player to have been given something new."""
    player = page.get_by_test_id("cptg-player")
    before = player.get_attribute("data-drawn-at")
    yield
    expect(player).not_to_have_attribute("data-drawn-at", before)
    wait_until_idle(page)


def stops(page):
    return page.locator(".cptg-step-visit .cptg-title").all_inner_texts()


def visit_times(page):
    return page.locator(".cptg-step-visit time").all_inner_texts()


def address(page):
    return parse_qs(urlsplit(page.url).query)


def pill(page, label):
    return page.locator(".st-key-activities").get_by_role("button", name=label, exact=True)
