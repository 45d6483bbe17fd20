"""What a reader could not use."""

from typing import NamedTuple


class Reject(NamedTuple):
    """One row or map object left out of a city, for the build report."""

    source: str  # a file's name, without its folder
    item: str  # "row 12", "way/123"
    reason: str
