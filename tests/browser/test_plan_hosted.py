"""A public dashboard under plain `streamlit run`, with a stand-in for OpenFreeMap on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import requests
from playwright.sync_api import expect

from benchmarks.dashboard import STREAMLIT_RUN, dashboard
from cptg import open_city
from cptg.settings import APP_DIR
from tests.browser.plan_page import WEDNESDAY, address, open_plan, stops


class TileService(BaseHTTPRequestHandler):
    """A style with one source of vector tiles, which are empty or, on demand, broken."""

    def do_GET(self):
        tiles = f"http://127.0.0.1:{self.server.server_port}/tiles/{{z}}/{{x}}/{{y}}"
        style = {
            "version": 8,
            "sources": {"planet": {"type": "vector", "tiles": [tiles]}},
            "layers": [{"id": "sea", "type": "fill", "source": "planet", "source-layer": "water"}],
        }
        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(json.dumps(style).encode() if self.path == "/style" else self.server.tile)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), TileService) as service:
        service.tile = b""
        threading.Thread(target=service.serve_forever, daemon=True).start()
        yield service
        service.shutdown()


@pytest.fixture(scope="module")
def hosted(browser, tiles, tmp_path_factory):
    with dashboard(
        tmp_path_factory.mktemp("hosted"),
        (*STREAMLIT_RUN, str(APP_DIR / "app.py"), "--server.port"),
        CPTG_PUBLIC="1",
        CPTG_OFFLINE="0",
        CPTG_BASEMAP_URL=f"http://127.0.0.1:{tiles.server_port}/style",
        STREAMLIT_SERVER_BASE_URL_PATH="tours",
    ) as running:
        yield running._replace(url=f"{running.url}/tours")


def test_a_replica_that_drew_no_page_still_serves_a_basemap_and_only_of_known_cities(hosted):
    url = f"{hosted.url}/cptg-assets/basemap.json"
    assert requests.get(url, {"city": "helsinki", "version": open_city().fingerprint}).json()[
        "streets"
    ]
    assert requests.get(url, {"city": "../cities/helsinki"}).status_code == 404


def test_a_mangled_link_falls_back_and_the_online_map_gives_way_when_it_fails(page, hosted, tiles):
    open_plan(page, hosted, f"{WEDNESDAY}&from=noon&time-limit=3000&to=16:00")
    expect(page.get_by_text("Part of the link was left out")).to_have_count(2)
    assert address(page) == {
        "order": address(page)["order"],
        "city": ["helsinki"],
        "date": ["2027-06-09"],
        "to": ["16:00"],
    }

    credit = page.locator(".cptg-credit")
    expect(credit).to_contain_text("OpenFreeMap")
    tiles.tile = b"<html>Bad gateway</html>"
    page.get_by_role("button", name="Zoom in").click()
    expect(credit).to_have_text("© OpenStreetMap contributors")
    assert page.locator(".cptg-online").get_attribute("data-shown") is None
    assert stops(page)
