"""Columns of a big text table that is split by white space, commas or the like, maybe gzipped."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits
from cptg.compiled import in_parallel
from cptg.errors import InputError
from cptg.sources.tables.cells import key
from cptg.sources.tables.column_choice import (
    Choice,
    Form,
    choose_columns,
    is_time,
    named_columns,
    usual_width,
)
from cptg.sources.tables.decoding import as_utf8_lines
from cptg.sources.tables.layout import (
    SAMPLE_ROWS,
    SEPARATORS,
    SPACE,
    find_separator,
    split_line,
)

Source = str | Path | BinaryIO

_COMMENT = re.compile(r"^\s*\"?[#%].*|\s#\s.*")
_JUDGED_ROWS = 2000
_BLOCK_BYTES = 4 * limits.MB


class Columns(NamedTuple):
    source: str
    cells: list[pa.ChunkedArray]  # of strings, one for each wanted column
    lines: np.ndarray  # the line number of each row
    numbers: dict[str, int]  # of the columns, counted from 1
    notes: tuple[str, ...]
    unit: str = "line"

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.source}, {self.unit} {self.lines[row]}: {message}")


class _Layout(NamedTuple):
    source: str
    example: str
    separator: str
    width: int
    wanted: list[int]
    header_line: int  # 0 if there is none


def read_file(file: Source, max_bytes: int) -> tuple[str, bytes]:
    """Its name, and its content unpacked."""
    source = Path(str(file if isinstance(file, str | Path) else getattr(file, "name", ""))).name
    source = source or "The file"
    return source, _read(source, file, max_bytes)


def read_columns(
    source: str, data: bytes, form: Form, max_rows: int, given: Mapping[str, str]
) -> Columns:
    data = as_utf8_lines(source, data)
    if data.count(b"\n") > max_rows + SAMPLE_ROWS:
        raise InputError(f"{source} has more than {max_rows:,} lines. Cut it down to fewer.")
    layout, choice = _layout(source, data, form, given)
    blocks = in_parallel(lambda block: _read_block(layout, *block), _blocks(data))
    cells, lines = zip(*blocks, strict=True)
    columns = [pa.chunked_array(parts, pa.string()) for parts in zip(*cells, strict=True)]
    numbers = {name: at + 1 for name, at in choice.columns.items()}
    result = Columns(source, columns, np.concatenate(lines), numbers, choice.notes)
    for column in columns:
        if (row := pc.index(column, "").as_py()) >= 0:
            raise result.error(row, f"a cell is empty. Write each row as '{form.example}'.")
    return result


def _read(source: str, file: Source, max_bytes: int) -> bytes:
    try:
        with Path(file).open("rb") if isinstance(file, str | Path) else nullcontext(file) as opened:
            data = _read_at_most(source, opened, max_bytes)
        if data.startswith(b"\x1f\x8b"):
            data = _read_at_most(source, gzip.GzipFile(fileobj=io.BytesIO(data)), max_bytes)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{source} is a cut or damaged gzip file. Fetch it again.") from None
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}). Check the path.") from None
    return data


def _read_at_most(source: str, file: BinaryIO | gzip.GzipFile, max_bytes: int) -> bytes:
    data = io.BytesIO()
    while data.tell() <= max_bytes:
        if not data.write(file.read(_BLOCK_BYTES)):
            return data.getvalue()
    raise InputError(f"{source} holds more than {max_bytes // limits.MB:,} MB. Cut it down.")


def _blocks(data: bytes) -> Iterator[tuple[memoryview, int]]:
    """Runs of whole lines, each with the number of its first."""
    start, line = 0, 1
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        yield memoryview(data)[start:end], line
        start, line = end, line + data.count(b"\n", start, end)


def _rows(data: bytes, first_line: int) -> Iterator[tuple[int, str]]:
    for line, raw in enumerate(io.BytesIO(data), first_line):
        text = _COMMENT.sub("", raw.decode()).rstrip()
        if text.strip(SEPARATORS + ' "'):
            yield line, text


def _layout(
    source: str, data: bytes, form: Form, given: Mapping[str, str]
) -> tuple[_Layout, Choice]:
    sample = list(islice(_rows(data, 1), _JUDGED_ROWS))
    if not sample:
        raise InputError(f"{source} has no rows. Write each as '{form.example}'.")
    separator = find_separator(
        "\n".join(text for _, text in sample[:SAMPLE_ROWS]),
        lambda cells: len(named_columns(cells, form)),
        len(form.headings),
    )
    rows = [(line, split_line(text, separator)) for line, text in sample]
    header_line, header = _header(rows[:SAMPLE_ROWS], form, given)
    body = [cells for line, cells in rows if line > header_line]
    width = usual_width(body, len(form.headings))
    header = header or _header_in_a_comment(data, sample[0][0], width, form)
    choice = choose_columns(source, form, header, body, given)
    wanted = list(choice.columns.values())
    return _Layout(
        source, form.example, separator, len(header) or width, wanted, header_line
    ), choice


def _header(
    rows: list[tuple[int, list[str]]], form: Form, given: Mapping[str, str]
) -> tuple[int, list[str]]:
    least = len(form.headings)
    asked = {key(text) for text in given.values() if not text.isdecimal()}
    for line, cells in rows:
        if named_columns(cells, form) or (asked and asked <= set(map(key, cells))):
            return line, cells
        if len(cells) >= least and is_time(cells[-1]):
            break
    # A header in words that we do not know stands out if the rows below it hold numbers.
    width = usual_width([cells for _, cells in rows], least)
    has_numbers = [any(map(is_time, cells)) for _, cells in rows]
    above = rows[: has_numbers.index(True)] if any(has_numbers) else []
    is_header = bool(above) and len(above[-1][1]) >= width and least > 2
    if is_header and sum(len(cells) == width for _, cells in above) <= 1:
        return above[-1][0], above[-1][1] if len(above[-1][1]) == width else []
    return 0, []


def _header_in_a_comment(data: bytes, first_row: int, width: int, form: Form) -> list[str]:
    for raw in reversed(list(islice(io.BytesIO(data), min(first_row - 1, SAMPLE_ROWS)))):
        text = re.sub(r"^[\s#%\"]*(\w+:\s)?", "", raw.decode())
        for cells in (split_line(text.strip(), separator) for separator in SEPARATORS + SPACE):
            if len(cells) == width and len(named_columns(cells, form)) > 1:
                return cells
    return []


def _read_block(layout: _Layout, block: memoryview, first_line: int) -> tuple[list, np.ndarray]:
    """Split a block of plain rows all at once, and any other block line by line."""
    data = bytes(block)
    if b'"' in data or b" # " in data:
        return _read_slowly(layout, data, first_line)
    texts = pc.split_pattern(pa.array([data], pa.string()), "\n").flatten()
    texts = pc.ascii_rtrim(texts, layout.separator + " \t")
    bare = pc.ascii_ltrim_whitespace(texts)
    is_remark = pc.or_(pc.starts_with(bare, "#"), pc.starts_with(bare, "%"))
    is_row = pc.and_not(pc.not_equal(bare, ""), is_remark).to_numpy(zero_copy_only=False)
    is_row[: max(0, layout.header_line - first_line + 1)] = False
    if layout.separator == SPACE:
        rows = pc.ascii_split_whitespace(bare.filter(is_row))
    else:
        rows = pc.split_pattern(texts.filter(is_row), layout.separator)
    if (np.diff(rows.offsets) != layout.width).any():
        return _read_slowly(layout, data, first_line)
    cells = [
        pc.ascii_trim_whitespace(rows.flatten().take(rows.offsets[:-1].to_numpy() + at))
        for at in layout.wanted
    ]
    return cells, (first_line + np.flatnonzero(is_row)).astype(np.int32)


def _read_slowly(layout: _Layout, data: bytes, first_line: int) -> tuple[list, np.ndarray]:
    rows = {
        line: _cells(layout, line, text)
        for line, text in _rows(data, first_line)
        if line > layout.header_line
    }
    cells = [pa.array([row[at] for row in rows.values()], pa.string()) for at in layout.wanted]
    return cells, np.array(list(rows), np.int32)


def _cells(layout: _Layout, line: int, text: str) -> list[str]:
    cells = split_line(text, layout.separator)
    if max(layout.wanted) < len(cells) <= layout.width:
        return cells
    if len(cells) < len(layout.wanted):  # perhaps this row is split by another sign
        for separator in SEPARATORS + SPACE:
            if len(others := split_line(text, separator)) == layout.width:
                return others
    raise InputError(
        f"{layout.source}, line {line}: expected {layout.width} values and found {len(cells)} in "
        f"{text[:60]!r}. Write each row as '{layout.example}'."
    )
