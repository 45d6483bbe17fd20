"""A city as one zip file: a JSON manifest, the basemap, and a member for each table's column.

Numbers are raw little-endian arrays and texts are JSON lists. No member has a compression or a
header of its own, so the sizes that the zip states bound what a stranger's bundle can unpack to.
"""

import contextlib
import hashlib
import json
import os
import time
import uuid
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from cptg import limits, settings
from cptg.city.model import (
    PLACE_COLUMNS,
    SPOT_COLUMNS,
    TRANSLATION_COLUMNS,
    Activity,
    City,
    Streets,
    translations_table,
)
from cptg.city.storage.bundle_checks import check_city
from cptg.city.storage.migrations import migrated
from cptg.city.transit.timetable import Timetable
from cptg.clock import HOUR
from cptg.errors import InputError
from cptg.geo import Box
from cptg.hours.holidays import Region
from cptg.sources.rejects import Reject

FORMAT = "cptg-city"
VERSION = 2
SUFFIX = ".cptg"

_MANIFEST, _BASEMAP = "manifest.json", "basemap.json.gz"
_DRAFT_SUFFIX = ".cptg-draft"
_NUMBERS = {"bool", "int8", "uint8", "int16", "int32", "int64", "float32", "float64"}
_NODE_COLUMNS = {"lat": "float64", "lon": "float64"}
_SEGMENT_COLUMNS = {"tail": "int32", "head": "int32", "step_free": "int8"}
_TIMETABLE = "timetable/"

Columns = dict[str, Any]


def fingerprinted(city: City) -> City:
    """The city with the fingerprint of its content. A bundle's own word is never taken for it."""
    digest = hashlib.sha256()
    for name, content in _members(city):
        digest.update(f"{name} {len(content)} ".encode())
        digest.update(content)
    return replace(city, fingerprint=digest.hexdigest()[:32])


def write_bundle(city: City, file: IO[bytes]) -> None:
    with zipfile.ZipFile(file, "w") as bundle:
        for name, content in _members(city):
            is_dense = name.endswith((".gz", ".float64"))  # slow to deflate, for little gain
            method = zipfile.ZIP_STORED if is_dense else zipfile.ZIP_DEFLATED
            bundle.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)


def replace_bundle(city: City, path: Path) -> None:
    """Write a bundle whole or not at all. Of writers that race, the last to finish wins."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned_drafts(path.parent)
    draft = path.with_name(f".{uuid.uuid4().hex}{_DRAFT_SUFFIX}")
    try:
        with draft.open("xb") as file:
            write_bundle(city, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(f".*{_DRAFT_SUFFIX}"):
        with contextlib.suppress(OSError):
            if time.time() - draft.stat().st_mtime > HOUR:  # its writer was killed
                draft.unlink()


def read_bundle(path: Path, name: str | None = None) -> City:
    """The city in a bundle, under its own name unless another is given."""
    try:
        with zipfile.ZipFile(path) as bundle:
            _check_size(bundle, path)
            manifest = json.loads(_content(bundle, _MANIFEST))
            _check_version(manifest, path)
            tables, basemap = _read_tables(bundle), _content(bundle, _BASEMAP)
        city = _city(*migrated(manifest, tables, basemap), basemap)
        check_city(city)
        return fingerprinted(replace(city, name=name or city.name))
    except _Refusal:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except Exception as error:  # damage shows as many kinds of error, in zipfile, json and numpy
        reason = str(error.__cause__ or error)[:200] or type(error).__name__
        raise InputError(
            f"{path.name} is damaged, or is not a city bundle ({reason}). "
            "Build the city again, or import a good copy."
        ) from None


class _Refusal(InputError):
    """A bundle that may be sound, yet is not for this program."""


def _check_size(bundle: zipfile.ZipFile, path: Path) -> None:
    plausible = max(limits.MAX_UNPACKED_RATIO * path.stat().st_size, limits.PUBLIC_UNPACKED_BYTES)
    most = min(plausible, limits.MAX_BUNDLE_UNPACKED_BYTES)
    if settings.is_public() and not path.is_relative_to(settings.cities_dir()):
        most = limits.PUBLIC_UNPACKED_BYTES
    members = bundle.infolist()
    texts = sum(member.file_size for member in members if member.filename.endswith(".json"))
    # Parsed text takes many times its size in memory.
    if sum(member.file_size for member in members) + 10 * texts > most:
        raise _Refusal(
            f"{path.name} unpacks to over the limit of {most // limits.MB:,} MB. "
            "Build the city from a smaller area."
        )
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise ValueError("an unknown compression")


def _check_version(manifest: dict[str, Any], path: Path) -> None:
    if manifest["format"] != FORMAT or manifest["version"] < 1:
        raise ValueError("an unknown format")
    if manifest["version"] > VERSION:
        raise _Refusal(
            f"{path.name} was made by a newer cptg (format {manifest['version']}; this one reads "
            f"up to {VERSION}). Upgrade cptg, or build the city again."
        )


def _members(city: City) -> Iterator[tuple[str, bytes]]:
    yield _MANIFEST, json.dumps(_manifest(city), indent=1).encode()
    yield _BASEMAP, city.basemap
    for table, columns in _tables(city).items():
        for column, values in columns.items():
            if values.dtype.name in _NUMBERS:
                numbers = np.asarray(values, values.dtype.newbyteorder("<"))
                yield f"{table}/{column}.{values.dtype.name}", numbers.tobytes()
            else:
                yield f"{table}/{column}.json", json.dumps(values.tolist()).encode()


def _manifest(city: City) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": city.name,
        "title": city.title,
        "timezone": city.timezone,
        "region": city.region,
        "box": city.box,
        "credits": city.credits,
        "illustrative": city.illustrative,
        "notes": city.notes,
        "timetable": city.timetable.kind if city.timetable else None,
        "activities": [asdict(activity) for activity in city.activities.values()],
        "default_activities": city.default_activities,
    }


def _tables(city: City) -> dict[str, Columns]:
    other_names = [(place, name) for place, names in city.other_names.items() for name in names]
    tables = {
        "places": city.places,
        "spots": city.spots,
        "other_names": pd.DataFrame(other_names, columns=["id", "name"]),
        "translations": city.translations,
        "rejects": pd.DataFrame(list(city.rejects), columns=Reject._fields),
    }
    if city.streets:
        tables["street_nodes"] = {name: getattr(city.streets, name) for name in _NODE_COLUMNS}
        tables["street_segments"] = {name: getattr(city.streets, name) for name in _SEGMENT_COLUMNS}
    if city.timetable:
        tables |= {_TIMETABLE + name: table for name, table in city.timetable.to_tables().items()}
    return tables


def _read_tables(bundle: zipfile.ZipFile) -> dict[str, pd.DataFrame]:
    tables: dict[str, Columns] = defaultdict(dict)
    for member in bundle.namelist():
        table, _, file_name = member.rpartition("/")
        if table and file_name:
            column, _, kind = file_name.rpartition(".")
            tables[table][column] = _column(_content(bundle, member), kind)
    return {name: pd.DataFrame(columns, copy=False) for name, columns in tables.items()}


def _content(bundle: zipfile.ZipFile, member: str) -> bytes:
    with bundle.open(member) as file:  # a plain read() would inflate far past a false size
        return file.read(bundle.getinfo(member).file_size + 1)


def _column(content: bytes, kind: str) -> Any:
    if kind == "bool":
        return np.frombuffer(content, np.uint8) != 0
    if kind in _NUMBERS:
        return np.frombuffer(content, np.dtype(kind).newbyteorder("<")).astype(kind)
    texts = json.loads(content)
    if not isinstance(texts, list) or not set(map(type, texts)) <= {str}:
        raise ValueError("a column is not text")
    return pd.array(texts, dtype="str")


def _city(manifest: dict[str, Any], tables: dict[str, pd.DataFrame], basemap: bytes) -> City:
    other_names = defaultdict(list)
    for place, name in _rows(tables["other_names"], ("id", "name")):
        other_names[place].append(name)
    return City(
        name=manifest["name"],
        title=manifest["title"],
        fingerprint="",
        timezone=manifest["timezone"],
        region=Region(*map(str, manifest["region"])),
        box=Box(*map(float, manifest["box"])),
        activities={fields["id"]: Activity(**fields) for fields in manifest["activities"]},
        default_activities=tuple(manifest["default_activities"]),
        places=_typed(tables["places"], PLACE_COLUMNS),
        spots=_typed(tables["spots"], SPOT_COLUMNS),
        streets=_streets(tables),
        timetable=_timetable(manifest["timetable"], tables),
        basemap=basemap,
        credits=tuple(manifest["credits"]),
        illustrative=bool(manifest["illustrative"]),
        rejects=tuple(map(Reject._make, _rows(tables["rejects"], Reject._fields))),
        other_names=dict(other_names),
        translations=translations_table(_rows(tables["translations"], TRANSLATION_COLUMNS)),
        notes=tuple(manifest["notes"]),
    )


def _typed(table: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    return table[list(columns)].astype(columns)


def _rows(table: pd.DataFrame, columns: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    return zip(*(table[column].astype("str").tolist() for column in columns), strict=True)


def _streets(tables: dict[str, pd.DataFrame]) -> Streets | None:
    if "street_nodes" not in tables:
        return None
    nodes = _typed(tables["street_nodes"], _NODE_COLUMNS)
    segments = _typed(tables["street_segments"], _SEGMENT_COLUMNS)
    columns = (*nodes.items(), *segments.items())
    return Streets(**{name: values.to_numpy(copy=True) for name, values in columns})


def _timetable(kind: Any, tables: dict[str, pd.DataFrame]) -> Timetable | None:
    parts = {name.removeprefix(_TIMETABLE): table for name, table in tables.items()}
    return None if kind is None else Timetable.from_tables(kind, parts)
