"""The cities that come with the product. Each is built on first use and kept in the cache."""

import contextlib
import functools
import hashlib
import tomllib
from dataclasses import replace
from pathlib import Path

from cptg import settings
from cptg.cache import remembered
from cptg.city.model import City
from cptg.city.storage.bundle import SUFFIX, fingerprinted, read_bundle, replace_bundle
from cptg.errors import InputError
from cptg.progress import Progress

SAMPLES = ("helsinki", "bergamo")
# Where the page starts the day in a sample that spans several towns.
SAMPLE_STARTS = {"bergamo": "bergamo"}


def open_sample(name: str, progress: Progress) -> City:
    path = settings.cache_dir() / "samples" / f"{name}-{_recipe()}{SUFFIX}"
    return remembered(("sample", path), lambda: _read_or_build(name, path, progress))


def _read_or_build(name: str, path: Path, progress: Progress) -> City:
    """A cache that is missing, damaged or unwritable only costs time."""
    with contextlib.suppress(InputError):
        return read_bundle(path)
    city = _build(name, progress)
    with contextlib.suppress(OSError):
        replace_bundle(city, path)
        for outdated in set(path.parent.glob(f"{name}-*{SUFFIX}")) - {path}:
            outdated.unlink()
    return city


def _build(name: str, progress: Progress) -> City:
    # The readers take long to import, and most runs need none of them.
    from cptg.city.build import Sources, assemble_city
    from cptg.city.map.basemap import schematic_basemap

    data = settings.DATA_DIR
    sources = {
        "helsinki": Sources(osm=data / "Helsinki.osm.pbf"),
        "bergamo": Sources(
            places=(data / "bergamo" / "places.csv",),
            links=(data / "bergamo" / "links.csv",),
            timezone="Europe/Rome",
            title="Bergamo and the lakes",
            credits=(
                "Illustrative sample: the timetable is made up, positions are approximate "
                "and the lakes are a schematic",
            ),
            illustrative=True,
        ),
    }
    city = assemble_city(name, sources[name], progress)
    if city.basemap:
        return city
    lakes = tomllib.loads((data / name / "lakes.toml").read_text("utf-8"))
    return fingerprinted(replace(city, basemap=schematic_basemap(**lakes)))


@functools.cache
def _recipe() -> str:
    """A digest of the bundled data and of the code that builds it, so that an edit takes effect."""
    package = Path(__file__).parents[2]
    code = [
        file for part in ("city", "hours", "sources") for file in (package / part).rglob("*.py")
    ]
    files = sorted(path for path in (*code, *settings.DATA_DIR.rglob("*")) if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
