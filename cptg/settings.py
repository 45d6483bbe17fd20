"""Where files live, and the switches set in the environment."""

import atexit
import gc
import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A wheel carries app.py, pages/ and data/ inside the package; a checkout has them beside it.
APP_DIR = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
DATA_DIR = APP_DIR / "data"
DEFAULT_CITY = "helsinki"


def cities_dir() -> Path:
    home = os.environ.get("CPTG_HOME")
    return (Path(home).expanduser() if home else platformdirs.user_data_path("cptg")) / "cities"


def cache_dir() -> Path:
    home = os.environ.get("CPTG_HOME")
    return Path(home).expanduser() / "cache" if home else platformdirs.user_cache_path("cptg")


def switch(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() not in {"", "0", "false", "no", "off"}


def is_offline() -> bool:
    """Whether every outside request is forbidden, from the server and from the page."""
    return switch("CPTG_OFFLINE")


def is_public() -> bool:
    """Whether the dashboard serves strangers (`cptg app --public`)."""
    return switch("CPTG_PUBLIC")


def collect_garbage_seldom() -> None:
    """For a process of our own. At Python's rate, collecting takes a fifth of a launch."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # spares the collections on the way out
