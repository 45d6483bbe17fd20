"""Columns of a big text table that is split by white space, commas or the like, maybe gzipped."""

import gzip
import io
import re
import zlib
from collections import Counter
from collections.abc import Iterator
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
from cptg.sources.tables.decoding import as_utf8_lines
from cptg.sources.tables.layout import (
    SAMPLE_ROWS,
    SEPARATORS,
    SPACE,
    Synonyms,
    find_separator,
    headed_columns,
    split_line,
)

Source = str | Path | BinaryIO

_COMMENT = re.compile(r"^\s*\"?[#%].*|\s#\s.*")
_BLOCK_BYTES = 4 * limits.MB


class Form(NamedTuple):
    """What a kind of file holds."""

    example: str
    headings: Synonyms  # of the wanted columns, in order
    widths: tuple[int, ...]  # of a row where no header says more; the last cell is always wanted


class Columns(NamedTuple):
    source: str
    cells: list[pa.ChunkedArray]  # of strings, one for each wanted column
    lines: np.ndarray  # the line number of each row

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.source}, line {self.lines[row]}: {message}")


class _Layout(NamedTuple):
    source: str
    example: str
    separator: str
    width: int
    wanted: list[int]
    header_line: int  # 0 if there is none


def read_columns(file: Source, form: Form, max_bytes: int, max_rows: int) -> Columns:
    source = Path(str(file if isinstance(file, str | Path) else getattr(file, "name", ""))).name
    source = source or "The file"
    data = as_utf8_lines(source, _read(source, file, max_bytes))
    if data.count(b"\n") > max_rows + SAMPLE_ROWS:
        raise InputError(f"{source} has more than {max_rows:,} lines. Cut it down to fewer.")
    layout = _layout(source, data, form)
    blocks = in_parallel(lambda block: _read_block(layout, *block), _blocks(data))
    cells, lines = zip(*blocks, strict=True)
    columns = [pa.chunked_array(parts, pa.string()) for parts in zip(*cells, strict=True)]
    result = Columns(source, columns, np.concatenate(lines))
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


def _layout(source: str, data: bytes, form: Form) -> _Layout:
    sample = list(islice(_rows(data, 1), SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{source} has no rows. Write each as '{form.example}'.")
    least = min(form.widths)
    separator = find_separator(
        "\n".join(text for _, text in sample),
        lambda cells: len(_named_columns(cells, form) or ()),
        least,
    )
    rows = [(line, split_line(text, separator)) for line, text in sample]
    for line, cells in rows:
        if wanted := _named_columns(cells, form):
            return _Layout(source, form.example, separator, len(cells), wanted, line)
        if len(cells) >= least and _is_number(cells[-1]):
            break
    widths = Counter(len(cells) for _, cells in rows if len(cells) in form.widths)
    width = max(widths, key=widths.__getitem__, default=least)
    # A header in words that we do not know stands out if the rows below it hold numbers.
    has_numbers = [any(map(_is_number, cells)) for _, cells in rows]
    above = rows[: has_numbers.index(True)] if any(has_numbers) else []
    is_header = bool(above) and len(above[-1][1]) >= width and len(form.headings) > 2
    is_header &= sum(len(cells) == width for _, cells in above) <= 1
    wanted = [*range(len(form.headings) - 1), width - 1]
    return _Layout(source, form.example, separator, width, wanted, above[-1][0] if is_header else 0)


def _named_columns(cells: list[str], form: Form) -> list[int] | None:
    """The wanted columns of a header that names the last of them. The others may go by order."""
    found = headed_columns(cells, form.headings, is_ranked=False)
    *leading, last = form.headings
    if last not in found or len(cells) < len(form.headings) or any(map(_is_number, cells)):
        return None
    if len(found) == len(form.headings):
        return list(found.values())
    others = [at for at, cell in enumerate(cells) if key(cell) and at != found[last]]
    return [*others[: len(leading)], found[last]] if len(others) >= len(leading) else None


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?", text) is not None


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
