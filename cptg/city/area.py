"""The box that a city covers."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from cptg.errors import Field, InputError
from cptg.geo import EARTH_RADIUS_METERS, Box

METERS_PER_DEGREE = float(np.radians(EARTH_RADIUS_METERS))
_BOX_CURE = "Give west, south, east and north in degrees, like 24.9,60.15,25,60.2."


def box_around(*tables: Mapping[str, ArrayLike], within: Box | None = None) -> Box:
    """The least box that holds the `lat` and `lon` of these tables, cut to another."""
    lat, lon = (np.concatenate([table[axis] for table in tables]) for axis in ("lat", "lon"))
    if within:
        lat, lon = lat.clip(within.south, within.north), lon.clip(within.west, within.east)
    return Box(float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max()))


def widened(box: Box, meters: float) -> Box:
    up = meters / METERS_PER_DEGREE
    across = up / max(float(np.cos(np.radians((box.south + box.north) / 2))), 0.01)
    west, south, east, north = box.west - across, box.south - up, box.east + across, box.north + up
    return Box(max(west, -180), max(south, -90), min(east, 180), min(north, 90))


def is_on_earth(box: Box) -> bool:
    return -180 <= box.west <= box.east <= 180 and -90 <= box.south <= box.north <= 90


def parse_box(text: str) -> Box:
    try:
        box = Box(*map(float, text.split(",")))
    except (TypeError, ValueError):
        raise InputError(Field("bbox"), f" '{text}' is not four numbers. {_BOX_CURE}") from None
    check_box(box)
    return box


def check_box(box: Box) -> None:
    if not is_on_earth(box) or box.west == box.east or box.south == box.north:
        sides = ",".join(f"{side:g}" for side in box)
        raise InputError(Field("bbox"), f" {sides} is no area. {_BOX_CURE}")
