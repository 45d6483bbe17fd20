"""The scripts, styles and pictures in static/, and the addresses the browser finds them at."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

STATIC_DIR = Path(__file__).parent / "static"
# Relative to the page, so that the dashboard also works below a path on a proxy.
URL_PREFIX = "cptg-assets"


@cache
def text(name: str) -> str:
    return (STATIC_DIR / name).read_text(encoding="utf-8")


def deck_bundle() -> Path:
    """deck.gl and MapLibre as the pydeck wheel ships them, which spares a CDN."""
    package = find_spec("pydeck")
    assert package and package.origin
    return Path(package.origin).parent / "nbextension" / "static" / "index.js"
