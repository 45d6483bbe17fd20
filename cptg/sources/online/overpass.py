"""The map of one area from Overpass, saved as an OSM XML file."""

import html
import re
from pathlib import Path

from cptg import limits
from cptg.errors import Field, InputError
from cptg.geo import Box, meters_between
from cptg.progress import Progress, quiet
from cptg.sources.online import web

MAX_SQUARE_KM = 420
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
    check_area(box)
    key = f"{web.OVERPASS.address} {_query(box, 0, 0)}"
    return web.cached(
        "overpass.osm", key, web.LONGEST_KEPT_SECONDS, lambda path: _fetch(box, path, progress)
    )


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
        raise web.ServiceError(name, f"gave up ({reason}); a smaller area may work")
    if not ending.rstrip().endswith("</osm>"):
        raise web.ServiceError(name, "sent something other than a whole map")


def _query(box: Box, seconds: int, size: int) -> str:
    corners = ",".join(f"{side:.5f}" for side in (box.south, box.west, box.north, box.east))
    return _QUERY.format(seconds=seconds, size=size, box=corners)
