"""What the web server does besides running pages: it starts the warm-up and serves the map.

This module loads before the server listens, so it imports nothing heavy.
"""

import gzip
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode
from weakref import WeakValueDictionary

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from streamlit import config
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

from cptg import limits, settings
from cptg.errors import InputError
from cptg.ui import assets, warmup

if TYPE_CHECKING:
    from cptg.city.model import City

# For gzipped content whose address changes whenever it does.
KEEP_FOREVER = {"Content-Encoding": "gzip", "Cache-Control": "private, max-age=31536000, immutable"}

# Weak, so that a visitor's own city goes when their session does.
_cities_on_screen: WeakValueDictionary[str, "City"] = WeakValueDictionary()


def serve(port: int | None, open_browser: bool) -> None:
    """Do what `streamlit run app.py` does, from any folder, until interrupted."""
    arguments = ["run", str(settings.APP_DIR / "app.py")]
    if port:
        _check_free(port)
        arguments += ["--server.port", str(port)]
    if not open_browser:
        arguments += ["--server.headless", "true"]
    cli.main(arguments, prog_name="streamlit")


@asynccontextmanager
async def lifespan(app: Any) -> AsyncIterator[None]:
    # Otherwise a first visit straight to /lab would run that file alone, without app.py.
    PagesManager.uses_pages_directory = False
    if settings.is_public():
        config.set_option("server.maxUploadSize", limits.PUBLIC_UPLOAD_BYTES // limits.MB)
        config.set_option("client.showErrorDetails", "none")
    warmup.start()
    address = f"http://127.0.0.1:{st.get_option('server.port')}{_base_path()}"
    print(f"The dashboard is at {address} (Ctrl+C stops it)", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    yield


def routes() -> list[BaseRoute]:
    parts = [
        Route("/deck.js", _deck),
        Route("/basemap.json", _basemap),
        Mount("/", _FreshFiles(directory=assets.STATIC_DIR)),
    ]
    return [Mount(f"{_base_path()}/{assets.URL_PREFIX}", routes=parts)]


def basemap_url(city: "City") -> str:
    """Where the browser fetches a city's basemap, once."""
    _cities_on_screen[city.fingerprint] = city
    query = urlencode({"city": city.name, "version": city.fingerprint})
    return f"{assets.URL_PREFIX}/basemap.json?{query}"


class _FreshFiles(StaticFiles):
    """Files that the browser checks before reuse, so an upgrade never mixes two versions."""

    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"
        return response


def _check_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(f"Port {port} is taken or not allowed. Give another --port.") from error


def _base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _deck(request: Request) -> Response:
    return Response(_packed_deck(), media_type="text/javascript", headers=KEEP_FOREVER)


@cache
def _packed_deck() -> bytes:
    return gzip.compress(assets.deck_bundle().read_bytes(), compresslevel=3)


def _basemap(request: Request) -> Response:
    from cptg.city.storage.store import list_cities, open_city
    from cptg.ui.sketch import sketch_map

    name, version = request.query_params.get("city"), request.query_params.get("version", "")
    city = _cities_on_screen.get(version)
    if city is None and name in list_cities():  # another replica drew the page
        try:
            city = open_city(name)
        except InputError:
            city = None
    if city is None:
        return Response(status_code=404)
    return Response(
        city.basemap or sketch_map(city), media_type="application/json", headers=KEEP_FOREVER
    )
