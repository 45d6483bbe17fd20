"""Prepares the first tour while the server starts and the browser loads."""

import contextlib
import gc
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

from cptg import settings
from cptg.progress import Progress, part_of

POLL_SECONDS = 0.03
COMPILE_SOLVER = "import gc; gc.disable(); import cptg.solvers.compiling as c; c.compile_ahead()"

_status = (0.0, "Starting")
_helpers: list[subprocess.Popen] = []
_has_city, _is_awaited = threading.Event(), threading.Event()
_online_style: str | None = None


def start() -> None:
    settings.collect_garbage_seldom()
    _thread.start()


def is_under_way() -> bool:
    return _thread.is_alive()


def wait_for_city(progress: Progress) -> None:
    """Block until the packages and the first city are loaded, passing on how far that is."""
    while _thread.is_alive() and not _has_city.wait(POLL_SECONDS):
        progress(*_status)


def wait_for_plan(progress: Progress) -> None:
    _is_awaited.set()
    while _thread.is_alive():
        progress(*_status)
        _thread.join(POLL_SECONDS)


def online_style() -> str | None:
    """The online basemap's address, once the server has found that it answers.

    A browser would log an error for every failed request, so the server tries first.
    """
    return _online_style


def _warm_up() -> None:
    # Whatever fails here fails again on the page, which can say so.
    with contextlib.suppress(Exception):
        from cptg.city.storage.store import open_city
        from cptg.tour import planner
        from cptg.ui import plans

        if not settings.is_offline():
            threading.Thread(target=_try_online_style, daemon=True).start()
        with _second_compiler():
            city = open_city(progress=part_of(_report, 0.05, 0.25))
            _has_city.set()
            _report(0.25, "Planning the first tour")
            request = plans.first_request(city)
            planner.ready_trip(city, request, part_of(_report, 0.25, 1))
            if not _is_awaited.is_set():  # a visitor's own search loads the last kernels as well
                plans.cached_draft(city, request)
    gc.freeze()  # what has been loaded stays, so no collection need look at it again


def _report(fraction: float, message: str) -> None:
    global _status
    note = " (a first launch takes about half a minute)" if _helpers else ""
    _status = fraction, message + note


def _try_online_style() -> None:
    global _online_style
    from cptg.sources.online.basemap_style import reachable_style

    _online_style = reachable_style()


@contextlib.contextmanager
def _second_compiler() -> Iterator[None]:
    """If the router's kernels need compiling, have another process compile the solver's.

    numba compiles on one core, and finds on disk whatever the other process has finished.
    """
    from numba.core import event

    class FirstCompilation(event.Listener):
        def on_start(self, _: Any) -> None:
            if not _helpers:
                command = [sys.executable, "-c", COMPILE_SOLVER]
                folder = settings.APP_DIR  # a checkout that is not installed is found from here
                _helpers.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompilation()):
        yield
    for helper in _helpers:  # which is soon done with what the first tour did not need
        threading.Thread(target=helper.wait, daemon=True).start()


_thread = threading.Thread(target=_warm_up, name="warm-up", daemon=True)
