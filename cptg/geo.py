"""Positions on the globe and distances between many of them at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_METERS = 6_371_009  # the mean radius


class Point(NamedTuple):
    lat: float
    lon: float


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def contains(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        return (self.south <= lat) & (lat <= self.north) & (self.west <= lon) & (lon <= self.east)


def cartesian(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Positions in meters from the Earth's centre, for k-d trees that work anywhere."""
    phi, lam = np.radians(lat), np.radians(lon)
    axes = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    return EARTH_RADIUS_METERS * np.stack(np.broadcast_arrays(*axes), axis=-1)


def meters_between(
    lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> np.ndarray:
    """Great-circle distances, broadcast like any numpy operation."""
    phi, to_phi = np.radians(lat), np.radians(to_lat)
    across = np.sin(np.radians(np.subtract(to_lon, lon)) / 2) ** 2
    haversine = np.sin((to_phi - phi) / 2) ** 2 + np.cos(phi) * np.cos(to_phi) * across
    return 2 * EARTH_RADIUS_METERS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
