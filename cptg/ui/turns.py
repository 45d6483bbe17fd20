"""Visitors take turns, because many threads of Python at once get less done than two."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """A turn that lasts long goes on beside the others, so that it holds nobody up."""

    def __init__(self, at_once: int, longest_seconds: float) -> None:
        self._free, self._longest_seconds = threading.Semaphore(at_once), longest_seconds

    @contextmanager
    def taken(self) -> Iterator[None]:
        is_passed_on = threading.Lock()

        def pass_on() -> None:
            if is_passed_on.acquire(blocking=False):
                self._free.release()

        timer = threading.Timer(self._longest_seconds, pass_on)
        self._free.acquire()
        try:
            timer.start()
            yield
        finally:
            timer.cancel()
            pass_on()


for_pages = Turns(2, 0.4)
# Proofs and other plans have a queue of their own, so that no tour waits behind them.
for_details = Turns(1, 1.0)
