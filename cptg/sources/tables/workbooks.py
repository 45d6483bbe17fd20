"""The sheets of an xlsx file as rows of text.

openpyxl streams them. Readers that hold a sheet as one block run out of memory on a single stray
cell in its far corner.
"""

import datetime as dt
import io
import warnings
from collections.abc import Iterator
from typing import Any

from cptg import limits
from cptg.errors import InputError
from cptg.sources.tables.decoding import decode, first_sign
from cptg.sources.tables.list_files import check_xml_size, unzip, xml_elements

_LAST_SHEET_ROW = 2**20


def sheets(source: str, data: bytes) -> dict[str, Iterator[tuple[int, list[str]]]]:
    """The numbered rows of each visible sheet, by its name; they are read on demand."""
    import openpyxl  # slow to load, and most lists are not workbooks

    _check_parts(source, data)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise _unreadable(source) from None
    return {sheet.title: _rows(source, sheet) for sheet in visible}


def _check_parts(source: str, data: bytes) -> None:
    """Hold the workbook's XML to the limits before openpyxl, which has none, reads it."""
    # Drawings are skipped, as Excel's own are not always well-formed and none is ever opened.
    parts = [
        decode(source, part)[0]
        for name, part in unzip(source, data, ("",)).items()
        if first_sign(part) == "<" and not name.endswith((".vml", ".svg"))
    ]
    check_xml_size(source, parts)
    for part in parts:
        list(xml_elements(source, part))


def _rows(source: str, sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # many programs state them wrongly
    rows = sheet.iter_rows(max_row=_LAST_SHEET_ROW, values_only=True)
    try:
        for number, values in enumerate(rows, start=1):
            if values:
                cells = [_text(value) for value in values[: limits.MAX_LIST_COLUMNS]]
                while cells and not cells[-1]:
                    cells.pop()
                yield number, cells
    except Exception:
        raise _unreadable(source) from None


def _text(value: Any) -> str:
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.time | dt.datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _unreadable(source: str) -> InputError:
    return InputError(f"{source} is not a readable xlsx workbook. Save it again, as xlsx or CSV.")
