"""Make the README's pictures from the running dashboard: `python -m docs.make_pictures`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import chromium, dashboard

DOCS = Path(__file__).parent
# A Wednesday in June: the museums are open and the evening is light.
ADDRESS = "/?city=helsinki&date=2027-06-09&aim=full&spare=5"
FRAME_MS = 140
FRAMES_BY_STEP = {"visit": 3, "walk": 5, "ride": 7}
ANIMATION_WIDTH = 880
# The minutes at which each step shown on the slider's track begins and ends.
STEPS = """() => {
  const minutes = document.querySelector("[data-testid=cptg-timeline]").max / 100;
  return [...document.querySelectorAll(".cptg-blocks > span")].map(({ className, style }) => [
    className.replace("cptg-block-", ""),
    parseFloat(style.left) * minutes,
    parseFloat(style.width) * minutes,
  ]);
}"""


def picture(png: bytes) -> Image.Image:
    return Image.open(io.BytesIO(png)).convert("RGB")


def animation_frames(page: Page) -> list[Image.Image]:
    minutes = {
        round(start + length * (frame + 0.5) / FRAMES_BY_STEP[kind])
        for kind, start, length in page.evaluate(STEPS)
        for frame in range(FRAMES_BY_STEP[kind])
    }
    frames = []
    for minute in sorted(minutes):
        page.get_by_test_id("cptg-timeline").fill(str(minute))
        page.get_by_test_id("cptg-timeline").blur()
        frame = picture(page.get_by_test_id("cptg-player").screenshot())
        frame.thumbnail((ANIMATION_WIDTH, ANIMATION_WIDTH), Image.Resampling.LANCZOS)
        frames.append(frame)
    return frames


def save_animation(frames: list[Image.Image], path: Path) -> None:
    # With one palette and no dithering, a frame stores only what has moved.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=FRAME_MS, loop=0, optimize=True)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        dashboard(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        page = chromium(playwright).new_page(viewport={"width": 1440, "height": 860})
        page.set_default_timeout(180_000)
        page.goto(server.url + ADDRESS)
        page.locator(".cptg-ground[data-drawn]").wait_for()
        page.wait_for_timeout(5000)
        screenshot = picture(page.screenshot()).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
        screenshot.save(DOCS / "plan.png", optimize=True)
        save_animation(animation_frames(page), DOCS / "player.gif")


if __name__ == "__main__":
    main()
