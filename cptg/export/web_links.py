"""Addresses that are safe to make clickable."""

import re
from urllib.parse import quote, urlencode, urlsplit

from cptg.routing.legs import Leg, Ride

DIRECTIONS = "https://www.google.com/maps/dir/"


def safe_link(url: str) -> str | None:
    """An http or https address, with all that could end an attribute or a link escaped."""
    url = url.strip()
    if not re.match("https?://", url, re.IGNORECASE | re.ASCII) or not url.isprintable():
        return None
    try:
        host = urlsplit(url).hostname
    except ValueError:
        return None
    return quote(url, safe="%/:?#@!$&*+,;=") if host and " " not in host else None


def directions_link(leg: Leg) -> str:
    """Opens the leg in a phone's maps app, or else in the browser."""
    query = {
        "api": 1,
        "origin": f"{leg.origin.lat:.6f},{leg.origin.lon:.6f}",
        "destination": f"{leg.target.lat:.6f},{leg.target.lon:.6f}",
        "travelmode": "transit" if isinstance(leg, Ride) else "walking",
    }
    return f"{DIRECTIONS}?{urlencode(query)}"
