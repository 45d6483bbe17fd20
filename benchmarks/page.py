"""The Plan page in a real browser: time to the first tour, and to redraw after a change."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.dashboard import STREAMLIT_RUN, build_las_palmas, chromium, dashboard

# The same two widgets as the Plan page, and nothing behind them.
EMPTY_APP = """
import time
import streamlit as st
st.sidebar.select_slider("Time window", range(85), (14, 48))
st.sidebar.pills("Activities", list("abcdefghijkl"), selection_mode="multi", key="activities")
st.text(time.time())
"""
# From the next click or key press until the element has changed and that has been painted.
STOPWATCH = """selector => {
  let pressed;
  for (const type of ["click", "keydown"]) {
    addEventListener(type, () => (pressed ??= performance.now()), { capture: true, once: true });
  }
  const state = () => {
    const node = document.querySelector(selector);
    return node && (node.dataset.drawnAt ?? node.textContent);
  };
  const before = state();
  window.redrawn = new Promise((resolve, reject) => {
    setTimeout(reject, 30000, new Error("The page did not redraw."));
    const look = () => {
      if ([before, null].includes(state())) requestAnimationFrame(look);
      else setTimeout(() => resolve(performance.now() - pressed));
    };
    look();
  });
}"""
PLAYER = "[data-testid=cptg-player]"
SETTLE_MS = 500
PAGE_DEFAULTS = "aim=full&spare=5&transfer-margin=5"  # a link that lacks these has the command's


@contextmanager
def wide_page(browser: Browser) -> Iterator[Page]:
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        context.set_default_timeout(180_000)
        yield context.new_page()


def launch_seconds(browser: Browser, home: Path) -> float:
    """From the command to a tour on the map, in a browser with nothing cached."""
    with wide_page(browser) as page:
        started = time.perf_counter()
        with dashboard(home, NUMBA_CACHE_DIR=str(home / "kernels")) as server:
            page.goto(server.url, wait_until="commit")
            page.wait_for_function("document.querySelector('.cptg-marker')?.style.translate")
            return time.perf_counter() - started


def redraw_ms(page: Page, selector: str, changes: int) -> dict[str, float]:
    """Median times. No request comes twice, so no plan comes from the cache."""
    pills = page.locator(".st-key-activities").get_by_role("button")
    thumb = page.get_by_test_id("stSidebar").get_by_role("slider").last
    times: dict[str, list[float]] = {"activity": [], "window": []}
    for change in range(changes):
        for kind in times:
            page.evaluate(STOPWATCH, selector)
            if kind == "activity":
                pills.nth(change // 2 % 12).click()
            else:
                thumb.press("ArrowRight")
            times[kind].append(page.evaluate("redrawn"))
            settle(page)
    return {kind: statistics.median(values) for kind, values in times.items()}


def edit_ms(page: Page, edits: int) -> dict[str, float]:
    """Median times until an edit's true times are shown, or its refusal. Each is then undone."""
    handles = page.locator(".cptg-step-visit .cptg-handle")
    times: dict[str, list[float]] = {"moved": [], "removed": []}
    for turn in range(min(edits, handles.count() - 1)):
        for kind, key in zip(times, ("ArrowDown", "Delete"), strict=True):
            page.evaluate(STOPWATCH, PLAYER)
            handles.nth(turn).press(key)
            times[kind].append(page.evaluate("redrawn"))
            settle(page)
            page.get_by_role("button", name="Undo").click()
            settle(page)
    return {kind: statistics.median(values) for kind, values in times.items()}


def settle(page: Page) -> None:
    """Until the proof and the other plans have come too."""
    page.wait_for_timeout(SETTLE_MS)
    page.locator("[data-details=pending]").wait_for(state="detached")
    page.wait_for_timeout(SETTLE_MS / 2)


def empty_redraws(browser: Browser, home: Path, changes: int) -> dict[str, float]:
    home.mkdir()
    (home / "empty.py").write_text(EMPTY_APP)
    quiet = {"STREAMLIT_BROWSER_GATHER_USAGE_STATS": "0", "STREAMLIT_SERVER_ADDRESS": "127.0.0.1"}
    command = (*STREAMLIT_RUN, "empty.py", "--server.port")
    with dashboard(home, command, **quiet) as server, wide_page(browser) as page:
        page.goto(server.url)
        page.get_by_test_id("stText").wait_for()
        return redraw_ms(page, "[data-testid=stText]", changes)


def plan_redraws(browser: Browser, home: Path, changes: int) -> tuple[dict[str, float], str]:
    requests: list[str] = []
    frames: list[Any] = []
    with dashboard(home) as server, wide_page(browser) as page:
        page.on("request", lambda request: requests.append(request.url))
        page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
        page.goto(f"{server.url}/?city=las_palmas&date=2023-04-12&{PAGE_DEFAULTS}")
        page.locator(".cptg-ground[data-drawn]").wait_for()
        page.wait_for_timeout(10 * SETTLE_MS)
        times = edit_ms(page, changes)
        frames.clear()
        times |= redraw_ms(page, PLAYER, changes)
    kilobytes = sum(map(len, frames)) / (2 * changes) / 1000
    basemaps = sum("basemap.json" in url for url in requests)
    return times, f"{kilobytes:.0f} kB for each change; basemap fetched {basemaps} time(s) in all"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--changes", type=int, default=15, help="of each kind; 0 for none")
    parser.add_argument("--launches", type=int, default=3, help="after the first; 0 for none")
    options = parser.parse_args()
    print("| work | measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        home, browser = Path(folder), chromium(playwright)
        if options.launches:
            first = launch_seconds(browser, home)
            later = [launch_seconds(browser, home) for _ in range(options.launches)]
            print(f"| First launch ever, to the first tour | {first:.1f} s |")
            print(f"| A later launch, median | {statistics.median(later):.1f} s |")
        if options.changes:
            build_las_palmas(options.data, home)
            empty = empty_redraws(browser, home / "empty", options.changes)
            ours, traffic = plan_redraws(browser, home, options.changes)
            for kind, ms in ours.items():
                what = f"change of {kind}" if kind in empty else f"a stop {kind}"
                rerun = empty.get(kind, statistics.mean(empty.values()))
                print(
                    f"| Las Palmas, {what}, median | {ms:.0f} ms, "
                    f"{ms / rerun:.1f} times an empty rerun ({rerun:.0f} ms) |"
                )
            print(f"| Sent to the browser | {traffic} |")


if __name__ == "__main__":
    main()
