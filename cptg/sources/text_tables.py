"""Any CSV, TSV or xlsx table, as people save it, as rows of tidy text."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from cptg import limits
from cptg.errors import InputError
from cptg.sources import workbooks
from cptg.sources.cells import key, parse_number, tidy
from cptg.sources.decoding import decode
from cptg.sources.list_files import ZIP_MARK, check_count, check_size, list_limits, read_bytes

# On a tie the first wins: commas also occur inside numbers and names.
SEPARATORS = "\t;|,"
HEADER_SEARCH_ROWS = 50
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

# How many of the headings that the caller knows are among a row's cells.
HeaderScore = Callable[[list[str]], int]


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
    synonyms: Mapping[str, Iterable[str]],
    required: Sequence[str],
    encoding: str | None = None,
) -> list[Record]:
    """The rows under a header that calls each field by its name or a synonym, best first."""
    keys = {field: [key(name) for name in (field, *names)] for field, names in synonyms.items()}

    def columns(cells: list[str]) -> dict[str, int]:
        found = [key(cell) for cell in cells]
        known = {field: [name for name in keys[field] if name in found] for field in keys}
        return {field: found.index(names[0]) for field, names in known.items() if names}

    table = parse_table(path.name, read_bytes(path), lambda cells: len(columns(cells)), encoding)
    found = columns(table.header)
    if missing := [field for field in required if field not in found]:
        raise InputError(
            f"{path.name} has no column headed {' or '.join(map(repr, missing))}. "
            f"Put a row of headings above the data: {','.join(synonyms)}."
        )
    return [
        Record(row.item, {field: row.cell(found.get(field)) for field in keys}, row.fault)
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
    separator = max(SEPARATORS, key=lambda separator: _fit(text, separator, score))
    rows = _collect(source, _split(source, text, separator))
    table = _under_header(source, rows, score, encoding_notes(source, guess))
    return table._replace(rows=[_within(row, len(table.header)) for row in table.rows])


def encoding_notes(source: str, guess: str | None) -> tuple[str, ...]:
    note = f"{source} was read as {guess}. If its names look wrong, give --encoding."
    return (note,) if guess else ()


def _from_workbook(source: str, data: bytes, score: HeaderScore) -> Table:
    sheets = workbooks.sheets(source, data)
    tops = {name: list(islice(rows, HEADER_SEARCH_ROWS)) for name, rows in sheets.items()}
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


def _fit(text: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    """How well a separator splits the top of a text: into headings, else evenly into numbers."""
    lines = io.StringIO(text[:100_000], newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    top = [cells[: limits.MAX_LIST_COLUMNS] for cells in islice(reader, HEADER_SEARCH_ROWS)]
    top = [cells for cells in top if len(cells) > 1]
    even_rows = max(Counter(map(len, top)).values(), default=0)
    numbers = sum(parse_number(cell) is not None for cells in top for cell in cells)
    return max(map(score, top), default=0), even_rows + numbers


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
    """Whatever stands above the row with the most known headings is a title."""
    scores = [score(row.cells) for row in rows[:HEADER_SEARCH_ROWS]]
    if max(scores, default=0) < 2:
        return Table(source, [], rows, notes)
    at = scores.index(max(scores))
    header = rows[at].cells
    return Table(source, header, [row for row in rows[at + 1 :] if row.cells != header], notes)


def _within(row: Row, width: int) -> Row:
    """An unquoted separator shifts the cells after it, so a row that is too long is not trusted."""
    if width and any(row.cells[width:]):
        fault = "it has more cells than there are headings; put quotes around cells with separators"
        return row._replace(fault=fault)
    return row
