"""The clock of a search. Loading and compiling that a search sets off do not count."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_untimed_seconds = ContextVar("untimed_seconds", default=0.0)


def search_time() -> float:
    """A clock, in seconds, that stands still inside `untimed`."""
    return time.perf_counter() - _untimed_seconds.get()


@contextmanager
def untimed() -> Iterator[None]:
    paused_at = search_time()
    try:
        yield
    finally:
        _untimed_seconds.set(time.perf_counter() - paused_at)
