"""How hard to search: a fixed amount of work, or a share of a time limit."""

from collections.abc import Iterator

from cptg.tour.stopwatch import search_time


class Budget:
    """Without a time limit, a fixed amount of work, so that the answer is always the same."""

    def __init__(self, time_limit: float | None, effort: float = 1) -> None:
        self.effort = effort
        self._deadline = None if time_limit is None else search_time() + time_limit

    def seconds(self, share: float) -> float | None:
        """A share of the time that is left, or None for the solver's default work."""
        if self._deadline is None:
            return None
        return max(share * (self._deadline - search_time()), 0.001)

    def part(self, share: float) -> "Budget":
        return Budget(self.seconds(share), self.effort)

    def efforts(self, share: float) -> Iterator[float]:
        """The default effort, or ever greater ones while the next is likely to end in time."""
        seconds = self.seconds(share)
        if seconds is None:
            yield self.effort
            return
        deadline, effort = search_time() + seconds, min(1.0, seconds)
        while True:
            started = search_time()
            yield effort
            # Twice the effort is twice the rounds, each with twice the work.
            if search_time() + 4 * (search_time() - started) > deadline or effort > 10_000:
                return
            effort *= 2
