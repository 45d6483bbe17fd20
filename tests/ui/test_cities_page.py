"""The Cities page with the online services and in public, run without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from cptg import limits, settings
from cptg.city.storage import store
from cptg.ui.cities import tabs
from tests.sources.online.stand_in import Answer, stand_in

PLACES = "../secret.csv", b"name,activity,lat,lon\nUno,museum,45.7,9.66", "text/csv"


class Visitor:
    def __init__(self, tab, city="bergamo"):
        self.app, self.tab = AppTest.from_file(settings.APP_DIR / "pages" / "cities.py"), tab
        self.app.session_state.city_name = city
        self.run()

    def run(self):
        self.app.session_state.cities_tab = self.tab
        assert not self.app.run(timeout=120).exception

    def press(self, label):
        next(button for button in self.app.button if button.label == label).click()
        self.run()

    def labels(self):
        return [button.label for button in self.app.button]


@pytest.fixture
def services(home, monkeypatch):
    with stand_in() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


def search_for_porto():
    visitor = Visitor(tabs.BY_NAME)
    visitor.app.toggle[0].set_value(True)
    visitor.run()
    visitor.app.text_input[1].set_value("Porto")
    visitor.press("Search")
    return visitor


def test_a_city_is_fetched_by_name_with_no_request_repeated(services):
    visitor = search_for_porto()
    visitor.app.multiselect[0].set_value(["007"])
    visitor.press("Download and build")
    assert store.open_city("Porto").timetable.kind == "official"
    asked = [path for path, _ in services.asked if path != "/style"]
    assert asked == ["/search", "/feeds.csv", "/mirror.zip", *["/interpreter"] * 4]


def test_a_known_city_needs_only_its_name_and_one_click(services):
    visitor = Visitor(tabs.BY_NAME)
    visitor.app.text_input("town").set_value("porto")
    visitor.run()
    visitor.press("Download and build")
    assert store.open_city("Porto").timetable.kind == "official"
    assert not services.queries("/search")


def test_a_stored_city_gets_its_official_timetable(services, cptg):
    cptg("city", "fetch", "porto", "--bbox=-8.65,41.13,-8.58,41.17", "--feed", "none")
    visitor = Visitor(tabs.YOUR_CITIES, "porto")
    visitor.app.toggle[0].set_value(True)
    visitor.run()
    visitor.app.multiselect[0].set_value(["007"])
    visitor.run()
    visitor.press("Download and use")
    assert store.open_city("porto").timetable.kind == "official"


def test_a_failing_list_of_feeds_is_asked_again_only_on_request(services):
    services.answers["/feeds.csv"].insert(0, Answer(status=503))
    visitor = search_for_porto()
    visitor.run()
    assert "503" in visitor.app.warning[0].value
    visitor.press("Try again")
    assert len(visitor.app.multiselect[0].options) == 4


def test_in_public_nothing_is_fetched_or_removed(services, monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    assert "fetches nothing" in Visitor(tabs.BY_NAME).app.info[0].value
    assert "Yes, remove it" not in Visitor(tabs.YOUR_CITIES).labels()
    assert [path for path, _ in services.asked if path != "/style"] == []


def test_in_public_an_upload_is_its_visitors_alone(home, monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    owner = Visitor(tabs.FROM_FILES)
    owner.app.file_uploader("upload_places").set_value([PLACES])
    owner.run()
    owner.press("Build the city")
    assert len(owner.app.selectbox("city_choice").options) == 3
    assert len(Visitor(tabs.YOUR_CITIES).app.selectbox("city_choice").options) == 2
    assert not (home / "cities").exists()


def test_in_public_the_number_of_files_is_capped(home, monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    visitor = Visitor(tabs.FROM_FILES)
    visitor.app.file_uploader("upload_places").set_value([PLACES] * (limits.PUBLIC_FILES + 1))
    visitor.run()
    assert "Remove some" in visitor.app.error[0].value
    assert "Build the city" not in visitor.labels()
