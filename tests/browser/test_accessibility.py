"""axe-core on every page, in both themes."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.plan_page import WEDNESDAY, open_plan, redrawn, wait_for_details, wait_until_idle

pytestmark = pytest.mark.no_basemap

# A flag, an icon's code, or hours in OpenStreetMap's syntax.
JARGON = re.compile(r"(?<![\w-])--[a-z]{2,}|:material[/_]|\b(Mo|Tu)-(Fr|Sa|Su)\b")


def faults(page):
    wait_until_idle(page)
    page.wait_for_function("document.getAnimations().every(a => a.playState != 'running')")
    violations = Axe().run(page).response["violations"]
    serious = [rule for rule in violations if rule["impact"] in ("serious", "critical")]
    nodes = [(rule["id"], node) for rule in serious for node in rule["nodes"]]
    found = [f"{rule}: {node['html'][:200]} {node['failureSummary'][:220]}" for rule, node in nodes]
    return found + [
        match[0]
        for match in re.finditer(f".*({JARGON.pattern}).*", page.locator("body").aria_snapshot())
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_page_has_a_serious_violation_or_jargon(new_page, server, theme):
    page = new_page(color_scheme=theme)
    open_plan(page, server, f"{WEDNESDAY}&aim=full&days=2&must=Ateneum")
    with redrawn(page):
        page.locator(".cptg-step-visit", has_text="Museum").first.locator(".cptg-title").click()
    page.get_by_text("More options").click()
    page.get_by_text("Reset all settings").wait_for()
    wait_for_details(page)
    found = faults(page)
    for name in ("Cities", "Lab"):
        page.get_by_role("link", name=name).click()
        page.get_by_role("heading", name=name).first.wait_for()
        for tab in page.get_by_role("tab").all() or [None]:
            found += faults(page) if tab is None else (tab.click(), faults(page))[1]
    assert not found, "\n".join(sorted(set(found)))
