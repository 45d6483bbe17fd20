"""Addresses that are safe to make clickable."""

import re
from urllib.parse import quote, urlencode, urlsplit, urlunsplit

from cptg.routing.legs import Leg, Ride

DIRECTIONS = "https://www.google.com/maps/dir/"


def safe_link(url: str) -> str | None:
    """An http or https address, with all that could end an attribute or a link escaped."""
    url = url.strip()
    if not re.match("https?://", url, re.IGNORECASE | re.ASCII) or not url.isprintable():
        return None
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        return None
    if not re.fullmatch(r"[a-z0-9_.-]+", host, re.IGNORECASE):
        return None

    def escaped(text: str) -> str:
        return quote(re.sub("%(?![0-9a-fA-F]{2})", "%25", text), safe="%/:?@!$&*+,;=")

    address = host if port is None else f"{host}:{port}"
    return urlunsplit((parts.scheme, address, *map(escaped, parts[2:])))


def directions_link(leg: Leg) -> str:
    """Opens the leg in a phone's maps app, or else in the browser."""
    query = {
        "api": 1,
        "origin": f"{leg.origin.lat:.6f},{leg.origin.lon:.6f}",
        "destination": f"{leg.target.lat:.6f},{leg.target.lon:.6f}",
        "travelmode": "transit" if isinstance(leg, Ride) else "walking",
    }
    return f"{DIRECTIONS}?{urlencode(query)}"
