from urllib.parse import quote

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.no_basemap

MARKUP = "<img/src=x>**b**"


def open_tab(page, server, tab):
    page.goto(f"{server.url}/lab?tab={quote(tab)}")


def switch_to(page, tab):
    page.get_by_role("tab", name=tab).click()
    return page.get_by_role("tabpanel", name=tab)


def drawn(scope, label):
    """A label in a drawing, which is there only if Vega could render it."""
    return scope.locator("svg.marks").get_by_text(label, exact=True).first


def test_stepping_goes_from_the_intervals_to_what_best_adds(page, server):
    open_tab(page, server, "Step through CTPLS")
    line = page.locator(".st-key-lab_line")
    expect(line).to_contain_text("The intervals")
    page.get_by_role("slider").press("End")
    expect(drawn(page, "D1")).to_be_visible()
    expect(line).to_contain_text("What best adds · 10 of 10 colors")
    page.get_by_role("button", name="Start").click()
    expect(line).to_contain_text("cuts time into equal intervals, here 10")
    page.get_by_role("button", name="Next").click()
    expect(line).to_contain_text("Interval 1 of 10")


def test_every_other_tab_draws_a_result_without_a_click(page, server):
    open_tab(page, server, "Temporal graph")
    expect(page.get_by_text("active at time 16")).to_be_visible()
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("active at time 17")).to_be_visible()
    for tab, label in [
        ("Compare methods", "AA"),
        ("Table 1", "paper: 14.3"),
        ("Table 2", "paper: 27"),
        ("Reduction", "1·2"),
    ]:
        expect(drawn(switch_to(page, tab), label)).to_be_visible()


def test_uploaded_names_stay_text_and_the_graph_outlasts_other_tabs(page, server):
    open_tab(page, server, "Step through CTPLS")
    page.get_by_role("radio", name="Upload").click()
    edges = f"{MARKUP} b 1\nb c 2\n".encode()
    upload = {"name": "edges.txt", "mimeType": "text/plain", "buffer": edges}
    page.locator("input[type=file]").first.set_input_files(upload)
    expect(page.get_by_text("3 vertices")).to_be_visible()
    page.get_by_role("slider").press("End")
    page.get_by_text("All steps").click()
    expect(page.get_by_role("listitem").filter(has_text=MARKUP).first).to_be_visible()
    expect(drawn(page, MARKUP)).to_be_visible()
    expect(switch_to(page, "Reduction")).to_contain_text("Independent set")
    expect(switch_to(page, "Temporal graph")).to_contain_text("3 vertices")
    assert page.locator("img[src=x]").count() == 0


def test_the_map_steps_through_ctpls_and_races_it_to_the_same_counts(page, server):
    open_tab(page, server, "On the map")
    page.get_by_text("An example where the timetable decides").click()
    expect(page.get_by_text("Bergamo and the lakes on")).to_be_visible()
    stepper = page.get_by_test_id("cptg-stepper")
    expect(stepper).to_contain_text("Colors: 0 of")
    page.keyboard.press("PageDown")
    expect(stepper.locator(".cptg-candidate").first).to_be_attached()
    counts = []
    for title in ("CTPLS is done", "What best adds"):
        while title not in stepper.inner_text():
            stepper.get_by_role("button", name="Next").click()
        counts.append(int(stepper.locator(".cptg-count").inner_text().split()[1]))
    assert counts[1] >= counts[0] + 3

    page.get_by_text("Race against best").click()
    page.get_by_test_id("cptg-race").get_by_role("slider").press("End")
    raced = page.get_by_test_id("cptg-race").locator(".cptg-count").all_inner_texts()
    assert [int(text.split()[1]) for text in raced] == counts
