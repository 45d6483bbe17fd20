"""One dashboard and one Chromium for the session, and pages that tolerate no error."""

import os
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.dashboard import chromium, dashboard

# Generous, because a first run compiles the kernels.
TIMEOUT_MS = 120_000
NO_WEBGL = """{
  const real = HTMLCanvasElement.prototype.getContext;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.startsWith("webgl") ? null : real.call(this, kind, ...rest);
  };
}"""
expect.set_options(timeout=TIMEOUT_MS)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            browser = chromium(playwright)
        except Error as error:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"no Chromium works here; try `playwright install chromium`: {error.message}")
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("dashboard")) as running:
        yield running


@pytest.fixture
def new_page(browser, request):
    """Opens a page in a browser profile of its own, given Playwright's context options."""
    with ExitStack() as pages:
        has_basemap = "CPTG_TEST_PICTURES" in os.environ or not request.node.get_closest_marker(
            "no_basemap"
        )
        yield lambda **options: pages.enter_context(watched_page(browser, options, has_basemap))


@pytest.fixture
def page(new_page):
    return new_page()


@contextmanager
def watched_page(browser, options, has_basemap):
    """A page that fails the test on a console error, a traceback or an outside request."""
    faults = []

    def on_console(message):
        # Below the root, Streamlit finds its server by trying the wrong address too.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            faults.append(f"console: {message.text} at {message.location['url']}")

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    with browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | options) as context:
        context.set_default_timeout(TIMEOUT_MS)
        context.route(lambda url: urlsplit(url).hostname not in {"127.0.0.1", None}, refuse)
        if not has_basemap:
            context.route("**/basemap.json?*", lambda route: route.fulfill(json={}))
            context.route(
                "**/deck.js?*", lambda route: route.fulfill(body="", content_type="text/javascript")
            )
            context.add_init_script(NO_WEBGL)
        page = context.new_page()
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(f"script: {error.stack}"))
        yield page
        faults += page.get_by_test_id("stException").all_inner_texts()
    assert faults == []
