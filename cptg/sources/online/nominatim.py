"""A city's area from its name. The service is used only if whoever runs cptg has chosen to."""

import json
import logging
import math
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from geopy import exc
from geopy.adapters import AdapterHTTPError
from geopy.geocoders import Nominatim

from cptg import settings
from cptg.errors import Field, InputError
from cptg.geo import EARTH_RADIUS_METERS, Box, Point
from cptg.progress import quiet
from cptg.sources.online import web

POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
CREDIT = "Search by Nominatim, data © OpenStreetMap contributors (ODbL)"
USUAL_SPAN_KM = 12
_LEAST_SPAN_KM = 3
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_METERS) / 1000
_PATIENCE_SECONDS = 10

# geopy logs a traceback for failures that are reported here in plain words.
logging.getLogger("geopy").addHandler(logging.NullHandler())


class Area(NamedTuple):
    name: str
    centre: Point
    bounds: Box

    def box(self, span_km: float = USUAL_SPAN_KM) -> Box:
        """The bounds, cut to a span around the centre: a city's own may reach far-off islands."""
        least, most = _square(self.centre, _LEAST_SPAN_KM), _square(self.centre, span_km)
        sides = (sorted(three)[1] for three in zip(least, self.bounds, most, strict=True))
        return Box(*(round(side, 4) for side in sides))


def area_around(name: str, centre: Point) -> Area:
    """For a place whose bounds are not known."""
    return Area(name, centre, Box(-180, -90, 180, 90))


def is_turned_on() -> bool:
    return settings.switch("CPTG_NOMINATIM")


def find_areas(text: str, is_chosen: bool = False) -> list[Area]:
    """The best matches for a name, at least one. `is_chosen` turns the service on for this call."""
    web.check_allowed()
    if not (is_chosen or is_turned_on()):
        raise InputError(
            f"Finding that name asks Nominatim, which is off. Read its policy ({POLICY}) and add ",
            Field("use_nominatim"),
            ", or give the area with ",
            Field("bbox", "W,S,E,N"),
            ".",
        )
    query = " ".join(text.split())[:200]
    key = f"{web.NOMINATIM.address} {query.casefold()}"
    path = web.cached("areas.json", key, web.LONGEST_KEPT_SECONDS, lambda to: _ask(query, to))
    try:
        areas = [_area(raw) for raw in json.loads(path.read_bytes())]
    except (ValueError, LookupError, TypeError):
        path.unlink()
        raise web.ServiceError(web.NOMINATIM.name, "gave an answer that makes no sense") from None
    if not areas:
        raise InputError(f"Nominatim knows no '{query}'. Check the spelling, or add the country.")
    return areas


def _ask(query: str, path: Path) -> None:
    name = web.NOMINATIM.name
    with web.turn_at(web.NOMINATIM, 1, quiet):
        try:
            address = urlsplit(web.NOMINATIM.address)
            geocoder = Nominatim(
                user_agent=web.USER_AGENT,
                scheme=address.scheme,
                domain=address.netloc + address.path.rstrip("/"),
                timeout=_PATIENCE_SECONDS,
            )
            found = geocoder.geocode(query, exactly_one=False, limit=5) or []
        except exc.GeopyError as error:
            if isinstance(cause := error.__cause__, AdapterHTTPError):
                retry_after = cause.headers.get("retry-after", "")
                raise web.Refused(name, cause.status_code, retry_after) from None
            if isinstance(error, exc.GeocoderParseError):
                raise web.ServiceError(name, "gave an answer that makes no sense") from None
            raise web.unreachable(name) from None
        except (ValueError, AttributeError, TypeError):
            raise web.ServiceError(name, "gave an answer that makes no sense") from None
    path.write_text(json.dumps([location.raw for location in found]))


def _area(raw: dict[str, Any]) -> Area:
    south, north, west, east = map(float, raw["boundingbox"])
    centre = Point(float(raw["lat"]), float(raw["lon"]))
    return Area(str(raw["display_name"]), centre, Box(west, south, east, north))


def _square(centre: Point, span_km: float) -> Box:
    up = span_km / 2 / _KM_PER_DEGREE
    across = up / max(math.cos(math.radians(centre.lat)), 0.1)
    west, east = max(centre.lon - across, -180), min(centre.lon + across, 180)
    return Box(west, max(centre.lat - up, -90), east, min(centre.lat + up, 90))
