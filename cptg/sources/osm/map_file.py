"""Tell what kind of map a file is, and stream its objects as lines of OPL."""

import bz2
import gzip
import subprocess
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits, settings
from cptg.errors import Field, InputError
from cptg.geo import Box
from cptg.progress import Progress

_CONVERTER = Path(__file__).with_name("opl_converter.py")
_BATCH_BYTES = 4 * limits.MB
# Bytes of OPL for each byte of a typical file, which is good enough for a progress bar.
_GROWTH = {"pbf": 8, "osm": 0.4, "osm.gz": 3, "osm.bz2": 4}
_CURE = "Give an OpenStreetMap extract, as .osm.pbf or .osm; if this is one, download it again."


class MapStream(NamedTuple):
    declared_box: Box | None
    is_sorted: bool  # all nodes come before the first way
    batches: Iterator[pa.Array]


@contextmanager
def map_stream(path: Path, progress: Progress) -> Iterator[MapStream]:
    file_format = _format_of(path)
    _check_packed_text(path, file_format)
    command = [sys.executable, "-P", str(_CONVERTER), file_format]
    pipe = subprocess.PIPE
    with (
        path.open("rb") as file,
        subprocess.Popen(command, stdin=file, stdout=pipe, stderr=pipe) as process,
    ):
        assert process.stdout and process.stderr
        try:
            corners = [float(degrees) for degrees in process.stdout.readline().split()]
            expected_bytes = path.stat().st_size * _GROWTH[file_format]
            batches = _batches(process.stdout, path, expected_bytes, progress)
            yield MapStream(Box(*corners) if corners else None, file_format == "pbf", batches)
            complaint = " ".join(process.stderr.read().decode(errors="replace").split())
            if process.wait() == 1:
                raise InputError(f"{path.name} is cut short or is no map ({complaint}). {_CURE}")
            if process.returncode:  # osmium crashed
                raise InputError(f"{path.name} is damaged. {_CURE}")
        except pa.ArrowInvalid:
            raise InputError(f"{path.name} is damaged. {_CURE}") from None
        finally:
            process.kill()


def _format_of(path: Path) -> str:
    """The format by the file's first bytes, since names are often wrong."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError as error:
        raise InputError(
            f"Cannot read the map {path}: {error.strerror}. Check ", Field("osm"), "."
        ) from None
    if size > limits.MAX_MAP_BYTES:
        raise InputError(
            f"{path.name} is over the limit of {limits.MAX_MAP_BYTES // limits.MB:,} MB for a map. "
            "Give an extract of the city or its region."
        )
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if start.startswith(b"\x1f\x8b"):
        return "osm.gz"
    if start.startswith(b"BZh"):
        return "osm.bz2"
    if start.startswith(b"PK"):
        raise InputError(
            f"{path.name} is a zip archive, not a map. Unpack it, or use ", Field("gtfs"), "."
        )
    text = start.replace(b"\0", b"").lower()  # UTF-16 too
    if b"<osm" in text:
        return "osm"
    kind = "a web page, not a map" if b"<html" in text else "not a map" if start else "empty"
    raise InputError(f"{path.name} is {kind}. {_CURE}")


def _most_unpacked_bytes(path: Path) -> int:
    if settings.is_public():
        return limits.PUBLIC_UNPACKED_BYTES
    plausible = limits.MAX_UNPACKED_RATIO * path.stat().st_size
    return min(max(plausible, limits.PUBLIC_UNPACKED_BYTES), limits.MAX_MAP_UNPACKED_BYTES)


def _check_unpacked(path: Path, size: int) -> None:
    if size >= (most := _most_unpacked_bytes(path)):
        raise InputError(
            f"{path.name} unpacks to over the limit of {most // limits.MB:,} MB. "
            "Give an extract of a smaller area."
        )


def _check_packed_text(path: Path, file_format: str) -> None:
    """Padding in compressed XML prints no objects, so it must be measured beforehand."""
    if file_format in ("osm.gz", "osm.bz2"):
        try:
            with gzip.open(path) if file_format == "osm.gz" else bz2.open(path) as file:
                size = file.seek(_most_unpacked_bytes(path))
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{path.name} is cut short or damaged. {_CURE}") from None
        _check_unpacked(path, size)


def _batches(
    pipe: IO[bytes], path: Path, expected_bytes: float, progress: Progress
) -> Iterator[pa.Array]:
    total = 0
    while text := pipe.read(_BATCH_BYTES):
        text += pipe.readline(_most_unpacked_bytes(path))
        total += len(text)
        _check_unpacked(path, total)
        progress(min(total / expected_bytes, 1), "Reading the map")
        yield pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
