"""Signs that a list's positions are not what its headings say. Positions are rows of lat, lon."""

import numpy as np
import tzfpy

_SAMPLE = 50


def sign_of_swap(positions: np.ndarray) -> str | None:
    """What suggests that latitude and longitude are the wrong way round, if anything does."""
    size = np.abs(positions)
    known = positions[(size.max(axis=1) <= 180) & (size.min(axis=1) <= 90) & size.any(axis=1)]
    if not len(known):
        return None
    if np.mean(np.abs(known[:, 0]) > 90) > 0.5:
        return "most latitudes are beyond 90°"
    sample = known[np.abs(known).max(axis=1) <= 90][:_SAMPLE]
    if len(sample) and all(
        _is_at_sea(lat, lon) and not _is_at_sea(lon, lat) for lat, lon in sample
    ):
        return "the places lie in the open sea, and on land the other way round"
    return None


def could_be_either_way(positions: np.ndarray) -> bool:
    """Whether the places would lie on land with latitude and longitude swapped."""
    sample = positions[np.abs(positions).max(axis=1) <= 90][:_SAMPLE]
    return len(sample) > 0 and not any(_is_at_sea(lon, lat) for lat, lon in sample)


def zone_of(positions: np.ndarray) -> str:
    known = positions[(np.abs(positions) <= (90, 180)).all(axis=1)]
    return tzfpy.get_tz(*known[len(known) // 2][::-1]) or "" if len(known) else ""


def is_null_island(positions: np.ndarray) -> np.ndarray:
    """Which positions are the 0, 0 that programs write for "unknown", far from all the others."""
    size = np.abs(positions).max(axis=1)
    others = size[size > 0]
    return (size == 0) & bool(len(others) and others.min() > 5)


def _is_at_sea(lat: float, lon: float) -> bool:
    # Beyond territorial waters, time zones are the nautical ones.
    return (tzfpy.get_tz(lon, lat) or "Etc/").startswith("Etc/")
