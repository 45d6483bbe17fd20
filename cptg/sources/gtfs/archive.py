"""The files of a feed, in a zip or a folder."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from cptg import limits, settings
from cptg.errors import InputError

# zipfile has no one error for a damaged archive.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
TABLE_SUFFIXES = (".txt", ".csv")


class DamagedFeed(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is damaged or cut short. Download the feed again.")


class Member(NamedTuple):
    path: PurePosixPath
    size_bytes: int
    open: Callable[[], IO[bytes]]


@contextmanager
def open_tables(path: Path) -> Iterator[dict[str, Member]]:
    """A feed's files by table name. Nothing is unpacked to disk."""
    if path.is_dir():
        files = (file for file in path.rglob("*") if file.is_file())
        members = [
            Member(PurePosixPath(file.as_posix()), file.stat().st_size, partial(io.FileIO, file))
            for file in files
        ]
        yield _feed_among(members, path.resolve().name)
    else:
        with _open_zip(path) as archive:
            yield _feed_among(list(_members(archive, path.name)), path.name)


def _open_zip(path: Path) -> zipfile.ZipFile:
    try:
        with path.open("rb") as file:
            head = file.read(512)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    if path.stat().st_size > limits.MAX_FEED_BYTES:
        raise InputError(
            f"{path.name} is over the limit of {limits.MAX_FEED_BYTES // limits.MB:,} MB for a "
            "feed. Use a regional feed."
        )
    try:
        return zipfile.ZipFile(path)
    except DAMAGE as error:
        if head.startswith(b"PK") or not head:
            raise DamagedFeed(path.name) from error
        if b"<html" in head.lower() or b"<!doctype" in head.lower():
            raise InputError(
                f"{path.name} is a web page (HTML), not a zip: the download probably failed. "
                "Download the feed again."
            ) from error
        raise InputError(
            f"{path.name} is not a zip. Give a GTFS feed as a zip, or as the folder of its files."
        ) from error


def _members(archive: zipfile.ZipFile, name: str) -> Iterator[Member]:
    for entry in archive.infolist():
        # zipfile unpacks the other methods without a bound on memory.
        is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if entry.flag_bits & 1 or not is_plain:
            raise InputError(
                f"{name} has a password or an unusual compression. Unpack it and give the folder."
            )
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        yield Member(path, entry.file_size, partial(archive.open, entry))


def _feed_among(members: list[Member], name: str) -> dict[str, Member]:
    tables = [
        member
        for member in members
        if member.path.suffix.lower() in TABLE_SUFFIXES and "__MACOSX" not in member.path.parts
    ]
    folders = {table.path.parent for table in tables if table.path.stem.lower() == "stop_times"}
    if not folders:
        cure = "Give a GTFS timetable."
        if any(member.path.suffix.lower() == ".zip" for member in members):
            cure = "It holds other zips: unpack it and give those."
        raise InputError(f"{name} has no stop_times.txt, so it is not a GTFS feed. {cure}")
    folder = min(folders, key=lambda folder: len(folder.parts))
    if not all(other.is_relative_to(folder) for other in folders):
        raise InputError(f"{name} holds {len(folders)} feeds. Give each one's folder by itself.")
    tables.sort(key=lambda table: table.path.suffix.lower() == ".txt")  # .txt wins over .csv
    feed = {table.path.stem.lower(): table for table in tables if table.path.parent == folder}
    limit = limits.PUBLIC_UNPACKED_BYTES if settings.is_public() else limits.MAX_FEED_UNPACKED_BYTES
    if sum(table.size_bytes for table in feed.values()) > limit:
        raise InputError(
            f"{name} unpacks to more than the limit of {limit // limits.MB:,} MB. "
            "Use a regional feed."
        )
    return feed
