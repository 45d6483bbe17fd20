"""A file of any supported kind, read into one clean table of places."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote_plus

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
    projected,
)
from cptg.sources.places.derived import with_derived_columns
from cptg.sources.places.details import Details, scaled
from cptg.sources.places.geojson_places import geojson_table
from cptg.sources.places.headings import (
    PARTIAL_RANK,
    field_headed,
    header_score,
    heading_words,
    is_map_key,
)
from cptg.sources.places.kml_and_gpx import markup_table
from cptg.sources.places.positions import could_be_either_way, is_null_island, sign_of_swap, zone_of
from cptg.sources.rejects import Reject
from cptg.sources.tables.cells import is_blank, key, shortened, tidy
from cptg.sources.tables.decoding import decode, first_sign, local_page
from cptg.sources.tables.layout import column_note
from cptg.sources.tables.list_files import ZIP_MARK, check_count, nothing_usable, read_bytes, unzip
from cptg.sources.tables.text_tables import Row, Table, encoding_notes, parse_table

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
_NO_NAMES = {"NULL", "null", "None", "NaN", "nan", "N/A", "n/a", "#N/A", "undefined"}


@dataclass(frozen=True, eq=False)
class PlaceList:
    source: str
    # id, name, activity (as written, joined by ";"), lat, lon, stay_minutes, opening_hours,
    # hours_note, interest (0 to 1), website. What the file does not give is "" or NaN.
    # Also tags, layer and address; and item and why_unplaced, for a row with no position.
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
    if not table.header and not layout.columns:
        table = _as_names(table)
    if not table.rows:
        raise nothing_usable(source, "place", [])
    table, combined = with_derived_columns(table)
    columns = find_columns(table, layout, combined)
    if not table.header:
        table = _without_unknown_header(table, columns)
    preview = preview_of(table, columns)
    positions = np.array([position_in(row, columns) or (np.nan, np.nan) for row in table.rows])
    if page := _likelier_encoding(source, data, layout, table, positions):
        found = parse_places(source, data, replace(layout, encoding=page))
        return replace(found, reading_notes=(*encoding_notes(source, page), *found.reading_notes))
    _check_positions(table, layout, positions, preview)
    details = Details(table, columns)
    places, rejects = _places(table, columns, positions, details)
    if not places:
        raise nothing_usable(source, "place", rejects)
    frame = pd.DataFrame(places).assign(
        interest=lambda frame: scaled(frame.interest, frame.lat.notna())
    )
    notes = (*table.notes, *_column_notes(table, columns, combined), *details.notes(frame))
    return PlaceList(source, frame, tuple(rejects), notes, preview, layout.gives_position)


def _table(source: str, data: bytes, encoding: str | None) -> Table:
    """The content tells the format before the name does, as files are often misnamed."""
    if data.startswith(_SHAPEFILE_MARK) or (
        data.startswith(ZIP_MARK) and unzip(source, data, (".shx",))
    ):
        raise InputError(
            f"{source} is a shapefile, which is not read. Export it as GeoJSON or CSV in WGS 84 "
            "(EPSG:4326), with QGIS or ogr2ogr."
        )
    if data.startswith(ZIP_MARK):
        if documents := unzip(source, data, (".kml",)):
            return markup_table(source, [decode(source, kml)[0] for kml in documents.values()])
        return parse_table(source, data, header_score)
    sign = first_sign(data)
    is_json = sign == "{" or source.lower().endswith("json") or re.match(rb"\W*\[\s*\{", data[:200])
    if sign != "<" and not is_json:
        return parse_table(source, data, header_score, encoding)
    text, guess = decode(source, data, encoding)
    table = markup_table(source, [text]) if sign == "<" else geojson_table(source, text)
    return table._replace(notes=encoding_notes(source, guess))


def _as_names(table: Table) -> Table:
    """Lines of words or map links, with no header but perhaps "name", are one name each."""
    lines = [", ".join(filter(None, row.cells)) for row in table.rows]
    lines = [re.sub(r"(?<=\d), (?=[-\d])", ",", line) if "http" in line else line for line in lines]
    if any(re.search(r"\d[.,]\d{2}|°", line) and "http" not in line for line in lines):
        return table
    first = field_headed(table.rows[0].cells[0]) if table.rows else None
    if first and first[0] == "name" and first[1] < PARTIAL_RANK:
        return table._replace(header=table.rows[0].cells, rows=table.rows[1:])
    rows = []
    for row, line in zip(table.rows, lines, strict=True):
        name, _, link = re.sub(r"^([-*•]|\d+[.)])\s+", "", line).partition("http")
        linked = re.search(r"/place/([^/@]*[^\W\d][^/@]*)", link)
        name = name.strip(" ,:-") or (unquote_plus(linked[1]) if linked else f"Pin in {row.item}")
        rows.append(Row(row.item, [tidy(name), link and f"http{link}"]))
    return table._replace(header=["name", "website"], rows=rows)


def _likelier_encoding(
    source: str, data: bytes, layout: Layout, table: Table, positions: np.ndarray
) -> str | None:
    """A few names are too little to guess a script from. Where they lie says more."""
    if layout.encoding or not any("--encoding" in note for note in table.notes):
        return None
    return local_page(data, zone_of(positions))


def _check_positions(table: Table, layout: Layout, positions: np.ndarray, preview: Preview) -> None:
    known = positions[~np.isnan(positions).any(axis=1)]
    if len(known) and np.mean(np.abs(known).min(axis=1) > 1000) > 0.5:
        raise InputError(projected(table.source))
    if layout.gives_position:
        return
    column = preview.columns.get("lat_lon")
    is_bracketed = table.rows[0].cell(column).startswith("[")
    is_unsaid = not {"lat", "latitude"} & set(heading_words(Row("", table.header).cell(column)))
    sign = sign_of_swap(positions)
    if not sign and is_bracketed and is_unsaid and could_be_either_way(known):
        sign = "pairs in brackets often begin with the longitude"
    if sign:
        doubt = f"Latitude and longitude may be swapped in {table.source}: {sign}."
        raise AmbiguousColumns(doubt, preview)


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
        name = "" if name in _NO_NAMES else name
        unplaced = _position_fault(row, columns, lat, lon, is_unset)
        # A row that only lacks a position may yet be found on the map.
        is_sought = bool(name) and unplaced.startswith("it has no position")
        reason = row.fault or ("" if is_sought else unplaced) or ("" if name else "it has no name")
        if not reason:
            lat, lon = (np.nan, np.nan) if is_sought else (lat, lon)
            place = {"id": row.cell(columns.get("id")), "name": name, "lat": lat, "lon": lon}
            place |= details.of(row) | {"item": row.item, "why_unplaced": unplaced}
            first = places.setdefault(place["id"] or (name, str(lat), str(lon)), place)
            reason = "" if first is place else _absorb(first, place)
        if reason:
            item = f"{row.item} ({name})" if name else row.item
            rejects.append(Reject(table.source, item, reason))
    return list(places.values()), rejects


def _absorb(first: dict[str, Any], again: dict[str, Any]) -> str:
    """A place listed once for each activity is one place. Returns why a row is not all used."""
    if any(str(first[name]) != str(again[name]) for name in ("name", "lat", "lon")):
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
    if is_unset or not cells or any(map(is_blank, cells)):
        return "it has no position: a coordinate is blank" + (" or 0, 0" if is_unset else "")
    written = " and ".join(f"'{cell[:40]}'" for cell in cells)
    return f"its position, {written}, is not a latitude and a longitude in degrees"


def _column_notes(table: Table, columns: Columns, combined: set[int]) -> list[str]:
    headings = {name: Row("", table.header).cell(column) for name, column in columns.items()}
    read = [f"'{text}' as {name}" for name, text in headings.items() if key(text) != key(name)]
    unused = [
        f"'{shortened(heading)}'"
        for at, heading in enumerate(table.header)
        if at not in {*columns.values(), *combined}
        and not (is_map_key(heading) or heading.lower() in ("", "layer", "address"))
        and any(row.cell(at) for row in table.rows)
    ]
    note = column_note(table.source, read, unused)
    return [note] if note and table.header else []
