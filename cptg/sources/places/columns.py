"""Which column holds what: recognised from the headings, or asked of the user."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cptg.errors import Field, InputError, Part
from cptg.sources.places.derived import position_in_link
from cptg.sources.places.headings import FIELDS, PARTIAL_RANK, field_headed, heading_words
from cptg.sources.tables.cells import key, parse_degree_pair, parse_degrees, parse_number, shortened
from cptg.sources.tables.text_tables import Row, Table

PREVIEW_ROWS = 5
POSITION_FIELDS = ("lat", "lon", "lat_lon", "lon_lat")
_SAMPLE_ROWS = 200
_NO_ACTIVITY = re.compile(r"(?i)/|http|(node|way|relation|point|feature|(multi)?polygon)$")

# The column of each field, counted from 0.
Columns = dict[str, int]


@dataclass(frozen=True)
class Layout:
    """The user's word on a file. A column is a number from 1, a heading, or "" for none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None

    @classmethod
    def from_option(cls, text: str, encoding: str | None = None) -> "Layout":
        columns = {}
        for part in filter(str.strip, text.split(",")):
            name, equals, column = (piece.strip() for piece in part.partition("="))
            if not equals or name.lower() not in FIELDS:
                raise InputError(
                    Field("columns"),
                    f" has '{part}'. Write FIELD=COLUMN, as in name=1,lat=4,lon=3, "
                    f"with fields from {', '.join(FIELDS)}.",
                )
            columns[name.lower()] = column
        return cls(columns, encoding)

    @property
    def gives_position(self) -> bool:
        return any(self.columns.get(name) for name in POSITION_FIELDS)


class Preview(NamedTuple):
    source: str
    headings: list[str]  # one for each column; "" where it has none
    rows: list[list[str]]
    columns: Columns  # as recognised, or the best guess

    def as_text(self) -> str:
        """One line for each column, which suits a terminal however wide the file is."""
        lines = []
        for column, heading in enumerate(self.headings[:40]):
            cells = " | ".join(shortened(row[column]) for row in self.rows[:3])
            lines.append(
                f"  {column + 1:>2}  {shortened(heading) + ': ' if heading else ''}{cells}"
            )
        return "\n".join(line.rstrip() for line in lines)


class AmbiguousColumns(InputError):
    """The file can be read in more than one way, so the user must map its columns."""

    def __init__(self, doubt: str, preview: Preview) -> None:
        self.doubt, self.preview = doubt, preview
        columns = preview.columns
        cure: list[Part] = [Field("columns", "name=1,lat=2,lon=3")]
        if "name" in columns and _has_position(columns):
            cure = [_as_field(columns), " or ", _as_field(swapped(columns))]
        super().__init__(
            f"{doubt} Its columns begin:\n{preview.as_text()}\n"
            "Say which column holds what, for example ",
            *cure,
            f". The fields are {', '.join(FIELDS)}.",
        )


def swapped(columns: Columns) -> Columns:
    """The same columns with latitude and longitude the other way round."""
    other = {"lat": "lon", "lon": "lat", "lat_lon": "lon_lat", "lon_lat": "lat_lon"}
    return {other.get(name, name): column for name, column in columns.items()}


def preview_of(table: Table, columns: Columns) -> Preview:
    full = [row for row in table.rows[:_SAMPLE_ROWS] if sum(map(bool, row.cells)) > 1]
    rows = (full or table.rows)[:PREVIEW_ROWS]
    numbers = range(_width(table))
    headings = [Row("", table.header).cell(column) for column in numbers]
    return Preview(table.source, headings, [[r.cell(c) for c in numbers] for r in rows], columns)


def find_columns(table: Table, layout: Layout, passed_over: Collection[int] = ()) -> Columns:
    """The recognised columns, overruled by the layout. Raises AmbiguousColumns where in doubt."""
    given = {name: _column_named(table, text) for name, text in layout.columns.items() if text}
    overruled = {*layout.columns, *(POSITION_FIELDS if layout.gives_position else ())}
    rivals = {
        name: [column for column in candidates if column not in given.values()]
        for name, candidates in _candidates(table, passed_over).items()
        if name not in overruled
    }
    columns = {name: found[0] for name, found in rivals.items() if found} | given
    if "lat" in columns and "lon" in columns:
        columns = {name: columns[name] for name in columns if name not in POSITION_FIELDS[2:]}
    doubt = _doubt(table, columns, rivals)
    if doubt:
        raise AmbiguousColumns(doubt, preview_of(table, _guess_from_values(table, columns)))
    return columns


def position_in(row: Row, columns: Columns) -> tuple[float, float] | None:
    """A row's latitude and longitude, whatever their range; failing that, those in a map link."""
    links = filter(None, map(position_in_link, row.cells))
    return _written_position(row, columns) or next(((float(a), float(b)) for a, b in links), None)


def _written_position(row: Row, columns: Columns) -> tuple[float, float] | None:
    if "lat" in columns and "lon" in columns:
        lat, lon = parse_degrees(row.cell(columns["lat"])), parse_degrees(row.cell(columns["lon"]))
        return None if lat is None or lon is None else (lat, lon)
    cell = row.cell(columns.get("lat_lon", columns.get("lon_lat")))
    pair = parse_degree_pair(cell)
    is_reversed = "lat_lon" not in columns or cell.upper().startswith("POINT")
    return pair[::-1] if pair and is_reversed else pair


def projected(source: str) -> str:
    return (
        f"The positions in {source} are projected metres, not degrees. "
        "Export it again in WGS 84 (EPSG:4326), with latitude and longitude."
    )


def _has_large_pairs(table: Table) -> bool:
    axes = {"x", "y", "easting", "northing", "east", "north"}
    found = [at for at, heading in enumerate(table.header) if axes & set(heading_words(heading))]
    values = [parse_number(value) or 0 for at in found for value in _values(table, at)]
    return len(found) > 1 and _mostly([abs(value) > 1000 for value in values])


def _has_position(columns: Columns) -> bool:
    return {"lat", "lon"} <= columns.keys() or "lat_lon" in columns or "lon_lat" in columns


def _doubt(table: Table, columns: Columns, rivals: dict[str, list[int]]) -> str | None:
    has_position = _has_position(columns) or (
        "name" in columns
        and not _guess_from_values(table, columns).keys() & POSITION_FIELDS
        and not _has_large_pairs(table)
    )
    if not table.header and not (has_position and "name" in columns):
        return (
            f"{table.source} needs a name, a latitude and a longitude, and has no header for them."
        )
    if not has_position and _has_large_pairs(table):
        return projected(table.source)
    if not has_position:
        return f"{table.source} needs a latitude and a longitude in degrees, and none was found."
    if "name" not in columns:
        return f"No heading in {table.source} is recognised as the places' names."
    if "lat" in columns and columns["lat"] == columns.get("lon"):
        return f"Latitude and longitude cannot be the same column of {table.source}."
    for name, found in rivals.items():
        differ = any(len({row.cell(column) for column in found}) > 1 for row in table.rows)
        if differ and name in ("name", "lat", "lon"):
            return f"More than one column of {table.source} could hold '{name}'."
    return None


def _candidates(table: Table, passed_over: Collection[int]) -> dict[str, list[int]]:
    """For each field, the columns whose headings name it best and whose values suit it."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for column, heading in enumerate(table.header):
        found = None if column in passed_over else field_headed(heading)
        if found and _suits(table, column, *found):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(column)
    return {name: by_rank[min(by_rank)] for name, by_rank in ranked.items()}


def _suits(table: Table, column: int, name: str, rank: int) -> bool:
    """Loose headings such as "type" or "location" are also used for other things."""
    values = _values(table, column)
    if name == "id":  # mapping programs fill an unused one with zeros
        return len(set(values)) > 1 or len(values) < 3
    if name == "activity" and rank > 0:
        return not _mostly([bool(_NO_ACTIVITY.match(value)) for value in values])
    if name in ("lat_lon", "lon_lat"):
        return _mostly([parse_degree_pair(value) is not None for value in values])
    if name in ("lat", "lon") and rank == PARTIAL_RANK:
        return _mostly([_is_degrees(value) for value in values])
    if name == "name" and rank > 0:
        return any(row.cell(column) for row in table.rows)
    return True


def _guess_from_values(table: Table, known: Columns) -> Columns:
    """A starting point for the user: the first column of words and the first two of degrees."""
    columns = dict(known)
    for column in range(_width(table)):
        values = _values(table, column)
        if column in columns.values() or not values:
            continue
        if _mostly([_is_degrees(value) and not value.lstrip("-").isdigit() for value in values]):
            columns.setdefault("lon" if "lat" in columns else "lat", column)
        elif _mostly([parse_degree_pair(value) is not None for value in values]):
            columns.setdefault("lat_lon", column)
        elif _mostly([parse_number(value) is None for value in values]):
            columns.setdefault("name", column)
    return columns


def _is_degrees(text: str) -> bool:
    degrees = parse_degrees(text)
    return degrees is not None and abs(degrees) <= 180


def _column_named(table: Table, text: str) -> int:
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= _width(table):
        return int(text) - 1
    # A header in words that we do not know is still among the first rows.
    for cells in [table.header] if table.header else [row.cells for row in table.rows[:10]]:
        keys = [key(cell) for cell in cells]
        if key(text) and key(text) in keys and not text.isdecimal():
            return keys.index(key(text))
    raise AmbiguousColumns(f"{table.source} has no column '{text}'.", preview_of(table, {}))


def _values(table: Table, column: int) -> list[str]:
    return [value for row in table.rows[:_SAMPLE_ROWS] if (value := row.cell(column))]


def _width(table: Table) -> int:
    return max([len(table.header), *(len(row.cells) for row in table.rows[:_SAMPLE_ROWS])])


def _mostly(answers: list[bool]) -> bool:
    return 2 * sum(answers) > len(answers)


def _as_field(columns: Columns) -> Field:
    needed = [name for name in ("name", *POSITION_FIELDS) if name in columns]
    return Field("columns", ",".join(f"{name}={columns[name] + 1}" for name in needed))
