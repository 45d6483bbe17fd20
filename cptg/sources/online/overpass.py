"""The map of one area from Overpass, fetched in pieces where it is large."""

import html
import math
import re
import subprocess
import sys
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from cptg import limits
from cptg.errors import Field, InputError
from cptg.geo import Box, meters_between
from cptg.progress import Progress, part_of, quiet
from cptg.sources.online import web

MAX_SQUARE_KM = 420
_MERGER = Path(__file__).parents[1] / "osm" / "map_merger.py"
_PIECE_KM = 6.1
# Seconds and bytes to ask for. A busy server (HTTP 504) admits a smaller request sooner.
_ALLOWANCES = ((300, limits.GB), (180, limits.GB // 2), (90, limits.GB // 4))
_MOST_ATTEMPTS = len(_ALLOWANCES)
_REMARK = re.compile(r"<remark>\s*(runtime error.*?)\s*</remark>", re.DOTALL)

# All that an extract would hold, so that any tag in the catalogue is found. Routes come last and
# without their members, which may run across a continent.
_QUERY = """[out:xml][timeout:{seconds}][maxsize:{size}];
(node({box}); way({box}); rel({box})[type=multipolygon][!boundary][!place];);
(._; >;);
(._; rel({box})[type~"^(route|multipolygon|site)$"];);
out body qt;"""


def span_km(box: Box) -> tuple[float, float]:
    """Width and height."""
    middle = (box.south + box.north) / 2
    width = meters_between(middle, 0, middle, 1) * (box.east - box.west)
    return float(width) / 1000, float(meters_between(box.south, 0, box.north, 0)) / 1000


def check_area(box: Box) -> None:
    width, height = span_km(box)
    if width * height > MAX_SQUARE_KM:
        raise InputError(
            f"The area is {width * height:,.0f} km², and Overpass is asked for {MAX_SQUARE_KM} km² "
            "at most. Choose a smaller one, or download an extract file (from Geofabrik or BBBike) "
            "and use ",
            Field("build_city"),
            " with ",
            Field("osm", "FILE"),
            " and ",
            Field("bbox", "W,S,E,N"),
            ".",
        )


def fetch_map(box: Box, progress: Progress = quiet) -> Path:
    """One piece at a time. Those that arrive are kept, so another try asks only for the rest."""
    check_area(box)
    pieces, paths, failures = _pieces(box), [], []
    for done, piece in enumerate(pieces):
        try:
            paths += _piece(piece, part_of(progress, done / len(pieces), (done + 1) / len(pieces)))
        except web.ServiceError as error:
            failures.append((done, error))
            is_busy = isinstance(error, _GaveUp) or getattr(error, "status", 0) == 504
            if not is_busy or len(failures) > 1:
                break
    if failures and (arrived := done + 1 - len(failures)):
        kept = f"{arrived} of the map's {len(pieces)} pieces are kept, so the next try is shorter. "
        raise InputError(kept, *failures[0][1].parts)
    if failures:
        raise failures[0][1]
    if len(paths) == 1:
        return paths[0]
    key = str([(path, path.stat().st_mtime) for path in paths])
    return web.cached("overpass.osm.pbf", key, web.LONGEST_KEPT_SECONDS, partial(_merge, paths))


class _GaveUp(web.ServiceError):
    def __init__(self, reason: str) -> None:
        super().__init__(web.OVERPASS.name, f"was too busy to finish ({reason})")
        self.is_too_large = "memory" in reason.lower()


def _pieces(box: Box, side_km: float = _PIECE_KM) -> list[Box]:
    across, up = (math.ceil(span / side_km) or 1 for span in span_km(box))
    lons, lats = (
        np.linspace(box.west, box.east, across + 1),
        np.linspace(box.south, box.north, up + 1),
    )
    return [
        Box(west, south, east, north)
        for south, north in pairwise(lats.tolist())
        for west, east in pairwise(lons.tolist())
    ]


def _piece(box: Box, progress: Progress) -> list[Path]:
    """A piece that is too dense for the server's memory is fetched in quarters."""
    key = f"{web.OVERPASS.address} {_query(box, 0, 0)}"
    try:
        fetch = partial(_fetch, box, progress=progress)
        return [web.cached("overpass.osm", key, web.LONGEST_KEPT_SECONDS, fetch)]
    except _GaveUp as error:
        if not error.is_too_large or max(span_km(box)) < _PIECE_KM / 3:
            raise
    quarters = _pieces(box, 0.51 * max(span_km(box)))
    return [path for quarter in quarters for path in _piece(quarter, progress)]


def _merge(paths: list[Path], target: Path) -> None:
    """A way or a relation that crosses a border is in both pieces, and is kept once."""
    with target.open("wb") as file:
        command: list[str | Path] = [sys.executable, "-P", _MERGER, *paths]
        has_failed = subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL).returncode
    if has_failed:
        for path in paths:
            path.unlink(missing_ok=True)
        raise web.ServiceError(web.OVERPASS.name, "sent a map that cannot be read")


def _fetch(box: Box, path: Path, progress: Progress) -> None:
    allowances = list(_ALLOWANCES)
    for attempt in range(1, _MOST_ATTEMPTS + 1):
        try:
            return _ask(box, *allowances[0], path, progress)
        except web.Refused as refusal:
            if attempt == _MOST_ATTEMPTS or refusal.status not in (429, 504):
                raise
            if refusal.status == 504:
                del allowances[0]
    return None


def _ask(box: Box, seconds: int, size: int, path: Path, progress: Progress) -> None:
    name, address = web.OVERPASS.name, web.OVERPASS.address
    with web.turn_at(web.OVERPASS, 1, progress):
        progress(0, "Asking Overpass for the map, which may take a few minutes")
        form = {"data": _query(box, seconds, size)}
        web.download(name, address, path, limits.GB, progress, form, seconds + 30)
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4096, 0))
        ending = file.read().decode(errors="replace")
    # A time-out comes as HTTP 200, with part of the data and then a remark.
    if remark := _REMARK.search(ending):
        reason = " ".join(html.unescape(remark[1]).split())[:200]
        raise _GaveUp(reason)
    if not ending.rstrip().endswith("</osm>"):
        raise web.ServiceError(name, "sent something other than a whole map")


def _query(box: Box, seconds: int, size: int) -> str:
    corners = ",".join(f"{side:.5f}" for side in (box.south, box.west, box.north, box.east))
    return _QUERY.format(seconds=seconds, size=size, box=corners)
