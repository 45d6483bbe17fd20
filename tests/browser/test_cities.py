"""The Cities page in a real browser."""

from playwright.sync_api import expect

from cptg.city.storage.bundle import read_bundle

PLACES = """Our trip;;;;
Nome;Categoria;Latitudine;Longitudine;opening_hours
Museo <b>Uno</b>;museum;45,70;9,66;24/7
Isola;beach;45,90;9,66;
Perduto;park;;9,66;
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


def set_first_activity(page, activity):
    """The table is a canvas, so this goes by keyboard."""
    expect(page.get_by_text("no activity for 2")).to_be_visible()
    page.locator(".stDataFrame").first.click(position={"x": 60, "y": 52})
    page.wait_for_selector("#glide-cell-0-0[aria-selected=true]", state="attached")
    page.keyboard.press("ArrowRight")
    page.wait_for_selector("#glide-cell-1-0[aria-selected=true]", state="attached")
    page.keyboard.press("Enter")
    page.locator(".gdg-clip-region input").fill(activity)
    page.keyboard.press("Enter")
    page.get_by_text("2. Check your places").click()
    expect(page.get_by_text("no activity for 1")).to_be_visible()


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
    set_first_activity(page, "viewpoint")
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
    places = read_bundle(server.home / "cities" / "athens.cptg").places
    assert places.activities.tolist() == ["viewpoint", "museum"]
