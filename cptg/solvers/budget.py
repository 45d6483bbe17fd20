"""How long a search may go on."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeVar

Step = TypeVar("Step")


@dataclass
class Budget:
    """Work that is left, in steps that are counted the same on any machine, and a time to stop."""

    work: float = math.inf
    stop_at: float = math.inf  # on time.perf_counter()

    @property
    def is_timed(self) -> bool:
        return self.stop_at < math.inf

    @property
    def seconds(self) -> float:
        return self.stop_at - time.perf_counter()

    @property
    def left(self) -> float:
        """In seconds under a time limit, else in work."""
        return self.seconds if self.is_timed else self.work

    @property
    def is_spent(self) -> bool:
        return self.left <= 0

    def allows(self, steps: Iterable[Step]) -> Iterator[Step]:
        """The steps, up to the first that comes too late."""
        return takewhile(lambda _: not self.is_spent, steps)

    def part(self, work: float, time_share: float = 1.0) -> "Budget":
        """For one stage: that much work or, under a time limit, that share of the time left."""
        if self.is_timed:
            return Budget(stop_at=time.perf_counter() + time_share * self.seconds)
        return Budget(work)
