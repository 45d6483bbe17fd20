"""Prepares the first tour while the server starts and the browser loads."""

import contextlib
import threading

from cptg.progress import Progress, part_of

POLL_SECONDS = 0.05

_status = (0.0, "Starting")
_online_style: str | None = None


def start() -> None:
    _thread.start()


def wait(progress: Progress) -> None:
    """Block until the warm-up is over, passing on how far it is."""
    while _thread.is_alive():
        progress(*_status)
        _thread.join(POLL_SECONDS)


def online_style() -> str | None:
    """The online basemap's address, once the server has found that it answers.

    A browser would log an error for every failed request, so the server tries first.
    """
    return _online_style


def _report(fraction: float, message: str) -> None:
    global _status
    _status = fraction, message


def _try_online_style() -> None:
    global _online_style
    from cptg.sources.online.basemap import reachable_style

    _online_style = reachable_style()


def _warm_up() -> None:
    # Whatever fails here fails again on the page, which can say so.
    with contextlib.suppress(Exception):
        from cptg.city.store import open_city
        from cptg.ui import plans

        threading.Thread(target=_try_online_style, daemon=True).start()
        city = open_city(progress=part_of(_report, 0.05, 0.25))
        plans.cached_plan(city, plans.first_request(city), part_of(_report, 0.25, 1))


_thread = threading.Thread(target=_warm_up, name="warm-up", daemon=True)
