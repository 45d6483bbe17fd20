"""Tell what kind of map a file is, and stream its objects as lines of OPL."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits, settings
from cptg.errors import InputError
from cptg.geo import Box
from cptg.progress import Progress

_CONVERTER = Path(__file__).with_name("osm_convert.py")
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
    command = [sys.executable, "-P", str(_CONVERTER), str(path.resolve()), file_format]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        assert process.stdout and process.stderr
        try:
            corners = [float(degrees) for degrees in process.stdout.readline().split()]
            expected_bytes = path.stat().st_size * _GROWTH[file_format]
            batches = _batches(process.stdout, path, expected_bytes, progress)
            yield MapStream(Box(*corners) if corners else None, file_format == "pbf", batches)
            complaint = " ".join(process.stderr.read().decode(errors="replace").split())
            if process.wait():
                raise InputError(f"{path.name} is cut short or is no map ({complaint}). {_CURE}")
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
        raise InputError(f"Cannot read the map {path}: {error.strerror}. Check --osm.") from None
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
        raise InputError(f"{path.name} is a zip archive, not a map. Unpack it, or use --gtfs.")
    text = start.replace(b"\0", b"").lower()  # UTF-16 too
    if b"<osm" in text:
        return "osm"
    kind = "a web page, not a map" if b"<html" in text else "not a map" if start else "empty"
    raise InputError(f"{path.name} is {kind}. {_CURE}")


def _batches(
    pipe: IO[bytes], path: Path, expected_bytes: float, progress: Progress
) -> Iterator[pa.Array]:
    is_public = settings.is_public()
    most_bytes = limits.PUBLIC_UNPACKED_BYTES if is_public else limits.MAX_MAP_UNPACKED_BYTES
    total = 0
    while text := pipe.read(_BATCH_BYTES):
        text += pipe.readline(most_bytes)
        total += len(text)
        if total > most_bytes:
            raise InputError(
                f"{path.name} unpacks to over the limit of {most_bytes // limits.MB:,} MB. "
                "Give an extract of a smaller area."
            )
        progress(min(total / expected_bytes, 1), "Reading the map")
        yield pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
