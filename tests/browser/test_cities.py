"""The Cities page in a real browser."""

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import dashboard
from tests.sources.stand_in import stand_in

PLACES = """Our trip;;;
Nome;Categoria;Latitudine;Longitudine
Museo <b>Uno</b>;museum;45,70;9,66
Isola;beach;45,90;9,66
Perduto;park;;9,66
"""
LINKS = "from,to,depart,arrive,mode,line\nMuseo <b>Uno</b>,Isola,12:00,12:40,boat,Airone\n"
NO_HEADER = "Ακρόπολη,23.7263,37.9715\nΕθνικό Μουσείο,23.7325,37.9890\n".encode("cp1253")


def open_tab(page, server, name):
    page.goto(f"{server.url}/cities")
    page.get_by_role("tab", name=name).click()


def upload(page, slot, name, content):
    data = content if isinstance(content, bytes) else content.encode()
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator(f".st-key-upload_{slot} input[type=file]").set_input_files(file)
    expect(page.get_by_role("button", name=f"Remove {name}")).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_uploaded_files_become_a_city_to_plan_in(server, page):
    open_tab(page, server, "From files")
    upload(page, "links", "links.csv", LINKS)
    upload(page, "places", "lakes.csv", PLACES)
    expect(page.get_by_text("2 places")).to_be_visible()
    press(page, "Build the city")
    expect(page.get_by_text("Lakes is ready")).to_be_visible()
    expect(page.get_by_role("tabpanel").get_by_text("Left out (1)")).to_be_visible()
    press(page, "Plan a day here")
    expect(page.get_by_test_id("cptg-player")).to_be_visible()
    for text in ("Museo <b>Uno</b>", "Airone", "Isola"):
        expect(page.get_by_text(text).filter(visible=True).first).to_be_visible()


def test_an_ambiguous_list_is_mapped_then_exported_removed_and_imported(server, page):
    open_tab(page, server, "From files")
    upload(page, "places", "athens.csv", NO_HEADER)
    expect(page.get_by_text("Say which column holds what")).to_be_visible()
    expect(page.get_by_role("button", name="Build the city")).to_be_disabled()
    press(page, "Swap latitude and longitude")
    expect(page.get_by_text("Europe/Athens")).to_be_visible()
    press(page, "Use these columns")
    press(page, "Build the city")
    expect(page.get_by_text("Athens is ready")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Export")
    page.get_by_test_id("stPopoverButton").filter(has_text="Remove").click()
    press(page, "Yes, remove it")
    expect(page.get_by_text("Removed athens")).to_be_visible()
    assert not (server.home / "cities" / "athens.cptg").exists()
    page.get_by_role("tab", name="Import").click()
    upload(page, "bundle", "athens.cptg", download.value.path().read_bytes())
    press(page, "Import the city")
    expect(page.get_by_text("Athens is ready")).to_be_visible()
    assert (server.home / "cities" / "athens.cptg").exists()


@pytest.fixture
def services():
    with stand_in() as server:
        yield server


def test_a_city_is_fetched_by_name(services, tmp_path, page):
    # The browser would refuse the stand-in's empty style, so there is none to find.
    del services.answers["/style"]
    with dashboard(tmp_path, **services.settings) as server:
        open_tab(page, server, "By name")
        page.get_by_text("Look names up with Nominatim").click()
        page.get_by_placeholder("Porto").fill("Porto")
        press(page, "Search")
        page.get_by_role("combobox", name="Timetables").click()
        page.get_by_role("option", name="STCP").click()
        page.keyboard.press("Escape")
        expect(page.get_by_text("Licence of STCP")).to_be_visible()
        press(page, "Download and build")
        expect(page.get_by_text("Porto is ready")).to_be_visible()
        expect(page.get_by_text("6 May 2026")).to_be_visible()
        page.goto("about:blank")
    assert len(services.queries("/search")) == len(services.queries("/interpreter")) == 1


def test_in_public_an_upload_is_its_visitors_alone(tmp_path, new_page):
    with dashboard(tmp_path, CPTG_PUBLIC="1") as server:
        owner, stranger = new_page(), new_page()
        open_tab(owner, server, "By name")
        expect(owner.get_by_text("fetches nothing")).to_be_visible()
        press(owner, "Add a city from files")
        upload(owner, "places", "secret.csv", PLACES)
        press(owner, "Build the city")
        expect(owner.get_by_text("Secret is ready")).to_be_visible()
        stranger.goto(f"{server.url}/?city=secret")
        expect(stranger.get_by_text("which is not here")).to_be_visible()
        for page in (owner, stranger):
            page.goto("about:blank")
    assert not list(tmp_path.rglob("secret*"))
