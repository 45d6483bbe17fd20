"""Map features as a table, so that every format's columns are recognised in one way."""

import html
import re
from collections.abc import Iterable
from typing import NamedTuple

import shapely

from cptg import limits
from cptg.errors import InputError
from cptg.sources.places.headings import field_headed, is_map_key
from cptg.sources.tables.cells import tidy
from cptg.sources.tables.list_files import check_count, list_limits
from cptg.sources.tables.text_tables import Row, Table

NOT_A_PLACE = "it is a line or a track, not a place"
_ATTRIBUTE = re.compile(
    r"(?is)<t[hd][^<>]*>([^<>]{1,80})</t[hd]>\s*<td[^<>]*>((?:[^<]|<(?!/?t)){0,500})</td>"
)
_TAG = re.compile(r"<[^<>]*>")
_NUMBERED = re.compile(r"(?i)((feature|kml|placemark|point)[ _.]?)?\d*")


class Feature(NamedTuple):
    lat: str
    lon: str
    properties: dict[str, str]
    fault: str = ""


def feature_inside(shape: shapely.Geometry, properties: dict[str, str]) -> Feature:
    """A feature at the shape's middle, or somewhere inside it if the middle is not."""
    if shape.is_empty:
        return Feature("", "", properties)
    if not all(abs(bound) <= 1e9 for bound in shape.bounds):
        return Feature("", "", properties, "its shape cannot be read")
    parts = [part for part in shapely.get_parts(shape) if shapely.get_dimensions(part) != 1]
    if not parts:
        return Feature("", "", properties, NOT_A_PLACE)
    main = max(parts, key=lambda part: (shapely.get_dimensions(part) == 0, part.area))
    point = main.centroid if main.intersects(main.centroid) else main.point_on_surface()
    if point.is_empty:
        return Feature("", "", properties)
    return Feature(repr(point.y), repr(point.x), properties)


def table_of(source: str, noun: str, features: Iterable[Feature]) -> Table:
    most = list_limits()
    header = ["lat", "lon"]
    column_of: dict[str, int] = {}
    rows: list[Row] = []
    cell_count = 0
    for number, feature in enumerate(features, start=1):
        cells = [tidy(feature.lat), tidy(feature.lon)]
        for heading, value in _with_described(feature.properties).items():
            name = heading.strip().casefold()
            if name not in column_of and _deserves_column(heading, len(header)):
                column_of[name] = len(header)
                header.append(tidy(heading))
            if column := column_of.get(name):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cells[column] or tidy(value)
        cell_count += len(cells)
        check_count(source, number, most.rows, f"{noun}s")
        check_count(source, cell_count, most.values, "values")
        check_count(source, len(header), limits.MAX_LIST_COLUMNS, "kinds of property")
        rows.append(Row(f"{noun} {number}", cells, feature.fault))
    if not rows:
        raise InputError(f"{source} has no {noun}s. Export it again with the places in it.")
    return Table(source, header, rows)


def _with_described(properties: dict[str, str]) -> dict[str, str]:
    """Mapping programs put the attributes in a table in the description, and number the names."""
    described = {
        html.unescape(name).strip().casefold(): html.unescape(_TAG.sub("", value))
        for text in properties.values()
        if "</t" in text
        for name, value in _ATTRIBUTE.findall(text[:20_000])
    }
    kept = {
        name: value
        for name, value in properties.items()
        if not described
        or not ("</t" in value or (name.lower() == "name" and _NUMBERED.fullmatch(value)))
    }
    return kept | {name: value for name, value in described.items() if name not in kept}


def _deserves_column(heading: str, columns_so_far: int) -> bool:
    """The geometry gives the position, and map exports have hundreds of rare properties."""
    found = field_headed(heading)
    return found[0] not in ("lat", "lon") if found else columns_so_far < 30 or is_map_key(heading)
