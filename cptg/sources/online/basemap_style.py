"""Whether the online basemap can be laid over a city's own."""

import requests

from cptg import settings
from cptg.sources.online import web


def reachable_style() -> str | None:
    """The address of the map style, if one short request finds a style there."""
    if settings.is_offline():
        return None
    address = web.OPENFREEMAP.address
    try:
        headers = {"User-Agent": web.USER_AGENT}
        response = requests.get(address, headers=headers, timeout=web.CONNECT_SECONDS)
        return address if response.ok and isinstance(response.json(), dict) else None
    except (requests.RequestException, ValueError):
        return None
