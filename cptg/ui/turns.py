"""Visitors take turns, because many threads of Python at once get less done than two."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """A turn that lasts long goes on beside the others, so that it holds nobody up."""

    def __init__(self, at_once: int, longest_seconds: float) -> None:
        self._at_once, self._longest_seconds = at_once, longest_seconds
        self._queue, self._ended = threading.Lock(), threading.Condition()
        self._due: dict[object, float] = {}

    @contextmanager
    def taken(self) -> Iterator[None]:
        turn = object()
        with self._queue, self._ended:
            while len(left := self._seconds_left()) >= self._at_once:
                self._ended.wait(min(left))
            self._due[turn] = time.monotonic() + self._longest_seconds
        try:
            yield
        finally:
            with self._ended:
                del self._due[turn]
                self._ended.notify()

    def pause(self, seconds: float) -> None:
        """Within a turn, and only if nobody is waiting for one."""
        if not self._queue.locked():
            time.sleep(seconds)

    def _seconds_left(self) -> list[float]:
        now = time.monotonic()
        return [due - now for due in self._due.values() if due > now]


for_pages = Turns(2, 0.4)
# Proofs and other plans have a queue of their own, so that no tour waits behind them.
for_details = Turns(1, 1.0)
