"""Prepares the first tour while the server starts and the browser loads."""

import contextlib
import threading

from cptg.progress import Progress, part_of

POLL_SECONDS = 0.05

_status = (0.0, "Starting")


def start() -> None:
    _thread.start()


def wait(progress: Progress) -> None:
    """Block until the warm-up is over, passing on how far it is."""
    while _thread.is_alive():
        progress(*_status)
        _thread.join(POLL_SECONDS)


def _report(fraction: float, message: str) -> None:
    global _status
    _status = fraction, message


def _warm_up() -> None:
    # Whatever fails here fails again on the page, which can say so.
    with contextlib.suppress(Exception):
        from cptg.city.store import open_city
        from cptg.ui import plans

        city = open_city(progress=part_of(_report, 0.05, 0.25))
        plans.cached_plan(city, plans.first_request(city), part_of(_report, 0.25, 1))


_thread = threading.Thread(target=_warm_up, name="warm-up", daemon=True)
