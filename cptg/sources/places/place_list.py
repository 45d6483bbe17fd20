"""A file of any supported kind, read into one clean table of places."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cptg import limits
from cptg.errors import Field, InputError
from cptg.sources.places.columns import (
    POSITION_FIELDS,
    AmbiguousColumns,
    Columns,
    Layout,
    Preview,
    find_columns,
    position_in,
    preview_of,
)
from cptg.sources.places.details import Details, scaled
from cptg.sources.places.geojson_places import geojson_table
from cptg.sources.places.headings import header_score
from cptg.sources.places.kml_and_gpx import markup_table
from cptg.sources.places.positions import is_null_island, sign_of_swap
from cptg.sources.rejects import Reject
from cptg.sources.tables.cells import is_blank, key
from cptg.sources.tables.decoding import decode, first_sign
from cptg.sources.tables.list_files import ZIP_MARK, check_count, nothing_usable, read_bytes, unzip
from cptg.sources.tables.text_tables import Row, Table, encoding_notes, parse_table


@dataclass(frozen=True, eq=False)
class PlaceList:
    source: str
    # id, name, activity (as written, joined by ";"), lat, lon, stay_minutes, opening_hours,
    # hours_note, interest (0 to 1), website. What the file does not give is "" or NaN.
    table: pd.DataFrame
    rejects: tuple[Reject, ...]
    reading_notes: tuple[str, ...]
    preview: Preview
    is_position_confirmed: bool  # the user said which column is the latitude

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything that is guessed about the list, for the user to read."""
        without = (self.table.activity == "").sum()
        note = (
            f"{self.source} gives no activity for {without} of its places. Each takes that of the "
            "same place on the map, else one that its name suggests. The rest count as sights. "
            "To choose, add an "
            "'activity' column, or set them in the table on the Cities page."
        )
        return (*self.reading_notes, note) if without else self.reading_notes


def read_place_lists(
    paths: Sequence[Path], columns: Sequence[str] = (), encoding: str | None = None
) -> tuple[PlaceList, ...]:
    """Read the files of places, with the columns given once for all, or once for each."""
    if len(columns) not in (0, 1, len(paths)) or (columns and not paths):
        raise InputError(
            f"There are {len(columns)} ",
            Field("columns"),
            f" for {len(paths)} ",
            Field("places"),
            ". Give it once, or once "
            "for each file in the same order, with '' for a file that needs none.",
        )
    options = columns if len(columns) > 1 else ["".join(columns)] * len(paths)
    layouts = [Layout.from_option(option, encoding) for option in options]
    return tuple(map(read_places, paths, layouts))


def read_places(path: Path, layout: Layout | None = None) -> PlaceList:
    """Raises AmbiguousColumns, with a preview, where the layout must say more."""
    return parse_places(path.name, read_bytes(path), layout or Layout())


def parse_places(source: str, data: bytes, layout: Layout) -> PlaceList:
    table = _table(source, data, layout.encoding)
    if not table.rows:
        raise nothing_usable(source, "place", [])
    columns = find_columns(table, layout)
    if not table.header:
        table = _without_unknown_header(table, columns)
    preview = preview_of(table, columns)
    positions = np.array([position_in(row, columns) or (np.nan, np.nan) for row in table.rows])
    if not layout.gives_position and (sign := sign_of_swap(positions)):
        raise AmbiguousColumns(
            f"Latitude and longitude may be swapped in {source}: {sign}.", preview
        )
    details = Details(source, columns)
    places, rejects = _places(table, columns, positions, details)
    if not places:
        raise nothing_usable(source, "place", rejects)
    frame = pd.DataFrame(places).assign(interest=lambda frame: scaled(frame.interest))
    notes = (*table.notes, *_column_notes(table, columns), *details.notes(frame))
    return PlaceList(source, frame, tuple(rejects), notes, preview, layout.gives_position)


def _table(source: str, data: bytes, encoding: str | None) -> Table:
    """The content tells the format before the name does, as files are often misnamed."""
    if data.startswith(ZIP_MARK):
        if documents := unzip(source, data, (".kml",)):
            return markup_table(source, [decode(source, kml)[0] for kml in documents.values()])
        return parse_table(source, data, header_score)
    sign = first_sign(data)
    is_json = sign == "{" or source.lower().endswith("json")
    if sign != "<" and not is_json:
        return parse_table(source, data, header_score, encoding)
    text, guess = decode(source, data, encoding)
    table = markup_table(source, [text]) if sign == "<" else geojson_table(source, text)
    return table._replace(notes=encoding_notes(source, guess))


def _without_unknown_header(table: Table, columns: Columns) -> Table:
    """In a file mapped by hand, words where the first position should be are a header."""
    for at, row in enumerate(table.rows[:-1]):
        cells = [row.cell(columns[name]) for name in POSITION_FIELDS if name in columns]
        if position_in(row, columns):
            break
        if all(any(map(str.isalpha, cell)) and not is_blank(cell) for cell in cells):
            return table._replace(header=row.cells, rows=table.rows[at + 1 :])
    return table


def _places(
    table: Table, columns: Columns, positions: np.ndarray, details: Details
) -> tuple[list[dict[str, Any]], list[Reject]]:
    places: dict[object, dict[str, Any]] = {}
    rejects = []
    is_placeholder = is_null_island(positions)
    for row, (lat, lon), is_unset in zip(table.rows, positions, is_placeholder, strict=True):
        name = row.cell(columns["name"])
        reason = row.fault or _position_fault(row, columns, lat, lon, is_unset)
        reason = reason or ("" if name else "it has no name")
        if not reason:
            place = {"id": row.cell(columns.get("id")), "name": name, "lat": lat, "lon": lon}
            place |= details.of(row)
            first = places.setdefault(place["id"] or (name, lat, lon), place)
            reason = "" if first is place else _absorb(first, place)
        if reason:
            item = f"{row.item} ({name})" if name else row.item
            rejects.append(Reject(table.source, item, reason))
    return list(places.values()), rejects


def _absorb(first: dict[str, Any], again: dict[str, Any]) -> str:
    """A place listed once for each activity is one place. Returns why a row is not all used."""
    if any(first[name] != again[name] for name in ("name", "lat", "lon")):
        return f"its id '{again['id']}' is already that of {first['name']}"
    known = first["activity"].split(";")
    if again["activity"] in ("", *known):
        return "it repeats an earlier row"
    check_count(first["name"], len(known), limits.MAX_ACTIVITIES, "activities")
    first["activity"] = ";".join(filter(None, [*known, again["activity"]]))
    if any(str(first[name]) != str(again[name]) for name in ("stay_minutes", "opening_hours")):
        return "only its activity is used: an earlier row gives this place its stay and hours"
    return ""


def _position_fault(row: Row, columns: Columns, lat: float, lon: float, is_unset: bool) -> str:
    if abs(lat) <= 90 and abs(lon) <= 180 and not is_unset:
        return ""
    cells = [row.cell(columns[name]) for name in POSITION_FIELDS if name in columns]
    if is_unset or any(map(is_blank, cells)):
        return "it has no position: a coordinate is blank" + (" or 0, 0" if is_unset else "")
    written = " and ".join(f"'{cell[:40]}'" for cell in cells)
    return f"its position, {written}, is not a latitude and a longitude in degrees"


def _column_notes(table: Table, columns: Columns) -> list[str]:
    headings = {name: Row("", table.header).cell(column) for name, column in columns.items()}
    read = [f"'{text}' as {name}" for name, text in headings.items() if key(text) != key(name)]
    note = f"The columns of {table.source} were taken as follows: {', '.join(read)}."
    return [note] if read and table.header else []
