"""The geometry of a day's map: the city's basemap cropped to the tour, in SVG's units."""

import gzip
import json
import math
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from cptg.cache import remembered
from cptg.city.area import METERS_PER_DEGREE
from cptg.city.model import City
from cptg.export.outline import WALK_COLOR, Entry, text
from cptg.tour import wording

WIDTH = 2000
HEIGHTS = (1200, 2200)
MARGIN = 170
SMALLEST_WIDTH_METERS = 700
MARKER_SPACING = 112
LETTER_WIDTH, LABEL_HEIGHT = 30, 100
MOST_LABELS = 15
AREAS = ("sea", "green", "sand", "water", "buildings")
LINES = ("paths", "rail", "streets", "roads")
# On a map wider than this, a layer would be only noise and bytes.
WIDEST_METERS = {"buildings": 3500, "paths": 3500, "streets": 15_000}


class Mark(NamedTuple):
    label: str
    x: int
    y: int


class Marker(NamedTuple):
    mark: Mark  # moved clear of the others
    x: int  # where the place really is
    y: int
    color: str


class Picture(NamedTuple):
    width: int
    height: int
    layers: dict[str, str]  # path data, lowest layer first
    labels: list[Mark]
    legs: list[tuple[Entry, str]]
    markers: list[Marker]
    scale: tuple[str, int]  # a distance in words, and its length


class Outlines(NamedTuple):
    """A layer's rings or lines, end to end."""

    lon_lat: np.ndarray
    owner: np.ndarray


class Frame(NamedTuple):
    centre: np.ndarray  # lon, lat
    units_per_degree: np.ndarray  # y is negative: it grows southward
    height: int

    @property
    def meters_per_unit(self) -> float:
        return METERS_PER_DEGREE / -self.units_per_degree[1]

    def project(self, lon_lat: ArrayLike) -> np.ndarray:
        middle = np.array([WIDTH, self.height]) / 2
        return _degrees_from(self.centre, lon_lat) * self.units_per_degree + middle


def draw(city: City, entries: list[Entry]) -> Picture:
    frame = _frame(np.concatenate([_lon_lat(entry) for entry in entries]))
    layers, labels = remembered(("export basemap", city.fingerprint), lambda: _basemap(city))
    markers = _markers(frame, entries)
    legs = [(leg, frame.project(_lon_lat(leg))) for leg in entries if leg.kind != "visit"]
    tour = [shapely.LineString(points) for _, points in legs]
    tour += [shapely.Point(mark.x, mark.y).buffer(MARKER_SPACING / 2) for mark, *_ in markers]
    return Picture(
        width=WIDTH,
        height=frame.height,
        layers={
            name: _layer(frame, outlines, is_area=name in AREAS)
            for name, outlines in layers.items()
            if frame.meters_per_unit * WIDTH <= WIDEST_METERS.get(name, math.inf)
        },
        labels=_labels(frame, labels, tour),
        legs=[(leg, _path(points)) for leg, points in legs],
        markers=markers,
        scale=_scale(frame),
    )


def _lon_lat(entry: Entry) -> np.ndarray:
    return np.array(entry.points)[:, ::-1]


def _degrees_from(origin: np.ndarray, lon_lat: ArrayLike) -> np.ndarray:
    """The short way round, for a tour across the 180th meridian."""
    return (np.subtract(lon_lat, origin) + 180) % 360 - 180


def _frame(lon_lat: np.ndarray) -> Frame:
    degrees = _degrees_from(lon_lat[0], lon_lat)
    centre = lon_lat[0] + (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    meters_per_degree = METERS_PER_DEGREE * np.array([math.cos(math.radians(centre[1])), -1])
    across, down = np.ptp(degrees * meters_per_degree, axis=0)
    meters_per_unit = max(
        across / (WIDTH - 2 * MARGIN),
        down / (HEIGHTS[1] - 2 * MARGIN),
        SMALLEST_WIDTH_METERS / WIDTH,
    )
    height = max(round(down / meters_per_unit) + 2 * MARGIN, HEIGHTS[0])
    return Frame(centre, meters_per_degree / meters_per_unit, height)


def _basemap(city: City) -> tuple[dict[str, Outlines], list[list]]:
    basemap = json.loads(gzip.decompress(city.basemap)) if city.basemap else {}
    layers = {}
    for name in (name for name in AREAS + LINES if basemap.get(name)):
        parts = list(chain.from_iterable(basemap[name])) if name in AREAS else basemap[name]
        parts = [part for part in parts if len(part) >= (8 if name in AREAS else 4)]
        lon_lat = np.fromiter(chain.from_iterable(parts), float).reshape(-1, 2)
        sizes = np.array([len(part) // 2 for part in parts], int)
        layers[name] = Outlines(lon_lat, np.repeat(np.arange(len(parts)), sizes))
    return layers, basemap.get("labels", [])


def _layer(frame: Frame, outlines: Outlines, *, is_area: bool) -> str:
    """What lies within the frame. Holes are rings like any other, to be filled even-odd."""
    lines = shapely.linestrings(frame.project(outlines.lon_lat), indices=outlines.owner)
    window = shapely.box(-10, -10, WIDTH + 10, frame.height + 10)
    lines = lines[shapely.intersects(shapely.envelope(lines), window)]
    visible = shapely.simplify(lines[shapely.length(lines) > 3], 1, preserve_topology=False)
    points, owner = shapely.get_coordinates(visible, return_index=True)
    parts = np.split(points, np.flatnonzero(np.diff(owner)) + 1) if len(points) else []
    return "".join(_path(part) + "z" * is_area for part in parts)


def _path(points: np.ndarray) -> str:
    whole = np.rint(points).astype(int)
    moves = " ".join(map(str, (whole[1:] - whole[:-1]).ravel().tolist())).replace(" -", "-")
    return f"M{whole[0, 0]} {whole[0, 1]}l{moves}"


def _markers(frame: Frame, entries: list[Entry]) -> list[Marker]:
    """The visits by number, after S and E for a start and an end that are no visits."""
    spots = [
        (str(visit.number), visit.color, _lon_lat(visit)[0]) for visit in entries if visit.number
    ]
    start, end = _lon_lat(entries[0])[0], _lon_lat(entries[-1])[-1]
    if not entries[0].number:
        spots.append(("S", WALK_COLOR, start))
    if not entries[-1].number and (entries[0].number or (start != end).any()):
        spots.append(("E", WALK_COLOR, end))
    true = frame.project([spot[2] for spot in spots])
    return [
        Marker(Mark(label, *map(round, shown)), round(x), round(y), color)
        for (label, color, _), (x, y), shown in zip(spots, true, _spread(true, frame), strict=True)
    ]


def _spread(points: np.ndarray, frame: Frame) -> np.ndarray:
    """Points pushed apart until their markers do not overlap."""
    turn = np.arange(len(points))
    points = points + np.column_stack([np.cos(turn), np.sin(turn)]) / 4  # parts equal points
    for _ in range(100):
        apart = points[:, None] - points
        distance = np.maximum(np.linalg.norm(apart, axis=-1, keepdims=True), 1e-6)
        points += (apart / distance * np.maximum(MARKER_SPACING - distance, 0)).sum(axis=1) / 3
        edge = MARKER_SPACING / 2
        points = points.clip(edge, [WIDTH - edge, frame.height - edge])
    return points


def _labels(frame: Frame, labels: list[list], tour: list[shapely.Geometry]) -> list[Mark]:
    """The district names that fit without touching the tour, an edge or each other."""
    window = shapely.box(0, 0, WIDTH, frame.height - LABEL_HEIGHT)  # the scale is at the foot
    marks, taken = [], list(tour)
    for lon, lat, name in labels:
        x, y = map(round, frame.project([lon, lat]))
        across, down = (len(name) + 2) * LETTER_WIDTH / 2, LABEL_HEIGHT / 2
        room = shapely.box(x - across, y - down, x + across, y + down)
        if window.contains(room) and not shapely.intersects(room, taken).any():
            marks.append(Mark(text(name), x, y))
            taken.append(room)
    return marks[:MOST_LABELS]


def _scale(frame: Frame) -> tuple[str, int]:
    longest = frame.meters_per_unit * WIDTH / 5
    power = 10 ** math.floor(math.log10(longest))
    meters = max(step * power for step in (1, 2, 5) if step * power <= longest)
    return wording.distance(meters), round(meters / frame.meters_per_unit)
