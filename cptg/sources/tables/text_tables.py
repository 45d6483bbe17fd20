"""Any CSV, TSV or xlsx table, as people save it, as rows of tidy text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from cptg import limits
from cptg.errors import InputError
from cptg.sources.tables import workbooks
from cptg.sources.tables.cells import tidy
from cptg.sources.tables.decoding import decode
from cptg.sources.tables.layout import (
    SAMPLE_ROWS,
    HeaderScore,
    Synonyms,
    find_header,
    find_separator,
    headed_columns,
)
from cptg.sources.tables.list_files import (
    ZIP_MARK,
    check_count,
    check_size,
    list_limits,
    read_bytes,
)

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    item: str  # "row 12", as the user's editor counts
    cells: list[str]
    fault: str = ""  # why it cannot be used

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table(NamedTuple):
    source: str
    header: list[str]  # empty where there is none
    rows: list[Row]
    notes: tuple[str, ...] = ()  # what was guessed or passed over


class Record(NamedTuple):
    item: str
    values: dict[str, str]  # every field; "" where the column or the cell is missing
    fault: str


def read_records(
    path: Path,
    synonyms: Synonyms,
    required: Sequence[str],
    encoding: str | None = None,
) -> list[Record]:
    """The rows under a header that calls each field by its name or a synonym, best first."""

    def score(cells: list[str]) -> int:
        return len(headed_columns(cells, synonyms))

    table = parse_table(path.name, read_bytes(path), score, encoding)
    found = headed_columns(table.header, synonyms)
    if missing := [field for field in required if field not in found]:
        raise InputError(
            f"{path.name} has no column headed {' or '.join(map(repr, missing))}. "
            f"Put a row of headings above the data: {','.join(synonyms)}."
        )
    return [
        Record(row.item, {field: row.cell(found.get(field)) for field in synonyms}, row.fault)
        for row in table.rows
    ]


def parse_table(source: str, data: bytes, score: HeaderScore, encoding: str | None = None) -> Table:
    """The table on the sheet, and with the separator, that gives the best header."""
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError(f"{source} is an old or locked Excel file. Save it as xlsx or CSV.")
    if data.startswith(ZIP_MARK):
        return _from_workbook(source, data, score)
    text, guess = decode(source, data, encoding)
    if text.lstrip()[:15].lower().startswith(("<!doctype", "<html")):
        raise InputError(f"{source} is a web page, not a table. Download the file itself.")
    rows = _collect(source, _split(source, text, find_separator(text, score)))
    table = _under_header(source, rows, score, encoding_notes(source, guess))
    return table._replace(rows=[_within(row, len(table.header)) for row in table.rows])


def encoding_notes(source: str, guess: str | None) -> tuple[str, ...]:
    note = f"{source} was read as {guess}. If its names look wrong, give --encoding."
    return (note,) if guess else ()


def _from_workbook(source: str, data: bytes, score: HeaderScore) -> Table:
    sheets = workbooks.sheets(source, data)
    tops = {name: list(islice(rows, SAMPLE_ROWS)) for name, rows in sheets.items()}
    fits = {
        name: max(score(cells) for _, cells in top)
        for name, top in tops.items()
        if any(cells for _, cells in top)
    }
    if not fits:
        raise InputError(f"{source} has only empty sheets. Save it again with the list in it.")
    best = max(fits, key=fits.__getitem__)
    note = f"Only the sheet '{best}' of {source} was read. Save another as a file of its own."
    rows = _collect(source, chain(tops[best], sheets[best]))
    return _under_header(source, rows, score, (note,) if len(fits) > 1 else ())


def _split(source: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    check_count(source, text.count(separator), list_limits().values, "cells")
    lines: list[str] = []  # of the row being read

    def remembered_lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=None):
            lines.append(line)
            yield line

    number = 1
    try:
        for cells in csv.reader(remembered_lines(), delimiter=separator, skipinitialspace=True):
            if len(lines) > 1:  # a cell of several lines, or a stray quote that swallows rows
                next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
            yield number, cells
            number += 1
            lines.clear()
    except csv.Error:
        raise InputError(
            f"Row {number} of {source} has a quotation mark that is not closed, or a cell too "
            "long to read. Mend that row."
        ) from None


def _collect(source: str, numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
    most = list_limits()
    filled: list[tuple[int, list[str]]] = []
    cell_count = characters = 0
    for number, cells in numbered:
        cell_count += len(cells) or 1
        characters += sum(map(len, cells))
        check_count(source, cell_count, most.values, "cells")
        check_size(source, characters, most.unpacked_bytes, "MB of text")
        check_count(source, len(cells), limits.MAX_LIST_COLUMNS, "columns")
        if any(cells):
            check_count(source, len(filled), most.rows, "rows")
            filled.append((number, cells))
    rows = (Row(f"row {number}", list(map(tidy, cells))) for number, cells in filled)
    return [row for row in rows if any(row.cells)]


def _under_header(
    source: str, rows: list[Row], score: HeaderScore, notes: tuple[str, ...]
) -> Table:
    at = find_header([row.cells for row in rows[:SAMPLE_ROWS]], score, least=2)
    if at is None:
        return Table(source, [], rows, notes)
    header = rows[at].cells
    return Table(source, header, [row for row in rows[at + 1 :] if row.cells != header], notes)


def _within(row: Row, width: int) -> Row:
    """An unquoted separator shifts the cells after it, so a row that is too long is not trusted."""
    if width and any(row.cells[width:]):
        fault = "it has more cells than there are headings; put quotes around cells with separators"
        return row._replace(fault=fault)
    return row
