"""How slow work reports on itself."""

from collections.abc import Callable

# Called with the fraction done and what is happening now.
Progress = Callable[[float, str], None]


def quiet(fraction: float, message: str) -> None:
    """Report to nobody."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Report a subtask that spans `start` to `end` of the whole."""
    return lambda fraction, message: progress(start + fraction * (end - start), message)
