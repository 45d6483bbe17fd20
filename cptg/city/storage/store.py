"""The folder of stored cities, one bundle for each. A stored city hides a sample of its name."""

import os
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import IO

from cptg import settings
from cptg.cache import remembered
from cptg.city.city_names import checked_name, is_name, title_of
from cptg.city.model import City
from cptg.city.storage.bundle import (
    SUFFIX,
    fingerprinted,
    read_bundle,
    replace_bundle,
    write_bundle,
)
from cptg.city.storage.samples import SAMPLES, open_sample
from cptg.errors import Field, InputError
from cptg.progress import Progress, quiet


def open_city(name: str = settings.DEFAULT_CITY, progress: Progress = quiet) -> City:
    """A stored city, or a bundled sample: "helsinki" or "bergamo". Letter case is ignored."""
    path = _path_of(name)
    try:
        status = path.stat()
    except OSError:
        if path.stem.lower() in SAMPLES:
            return open_sample(path.stem.lower(), progress)
        raise _unknown(name) from None
    key = "city", path, status.st_ino, status.st_size, status.st_mtime_ns
    return remembered(key, lambda: read_bundle(path, checked_name(path.stem)))


def list_cities() -> list[str]:
    """The names of the samples, then those of the other stored cities."""
    stored = [checked_name(path.stem) for path in _bundles()]
    return [*SAMPLES, *(name for name in stored if name.lower() not in SAMPLES)]


def is_stored(name: str) -> bool:
    return _path_of(name) in _bundles()


def save_city(city: City) -> None:
    """Store a city, in place of any of its name."""
    _check_writable()
    _write(city, _path_of(city.name))


def remove_city(name: str) -> None:
    _check_writable()
    path = _path_of(name)
    try:
        path.unlink()
    except FileNotFoundError:
        if path.stem.lower() in SAMPLES:
            raise InputError(f"{name} is a bundled sample, which cannot be removed.") from None
        raise _unknown(name) from None
    except OSError as error:
        raise InputError(f"Cannot remove {path}: {error.strerror}. Check the folder.") from None


def export_city(city: City, file: Path | IO[bytes]) -> None:
    if not isinstance(file, Path):
        write_bundle(city, file)
    elif file.suffix != SUFFIX and os.path.lexists(file):
        raise InputError(f"{file} exists already. Give a new file's name, ending in {SUFFIX}.")
    else:
        _write(city, file)


def import_city(path: Path, name: str | None = None) -> City:
    """The city in an exported bundle, checked but not yet stored."""
    name = None if name is None else checked_name(name)
    city = read_bundle(path)
    if name is None or name == city.name:
        return city
    return fingerprinted(replace(city, name=name, title=title_of(name)))


def _bundles() -> list[Path]:
    try:
        paths = list(settings.cities_dir().glob(f"*{SUFFIX}"))
    except OSError:
        return []
    return sorted((path for path in paths if is_name(path.stem)), key=lambda path: _key(path.stem))


def _path_of(name: str) -> Path:
    name = checked_name(name)
    stored = (path for path in _bundles() if _key(path.stem) == _key(name))
    return next(stored, settings.cities_dir() / f"{name}{SUFFIX}")


def _key(name: str) -> str:
    """Names that some file systems take for the same are the same on all."""
    return unicodedata.normalize("NFC", name).casefold()


def _write(city: City, path: Path) -> None:
    try:
        replace_bundle(city, path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Nothing was changed. "
            "Free some space, or choose another folder (CPTG_HOME sets where cities are stored)."
        ) from None


def _check_writable() -> None:
    if settings.is_public():
        raise InputError("Stored cities are read-only on a public server.")


def _unknown(name: str) -> InputError:
    return InputError(
        f"There is no city '{name}'. Choose from {', '.join(list_cities())}, or add it with ",
        Field("build_city"),
        ".",
    )
