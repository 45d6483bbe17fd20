"""A feed's tables as text, a block at a time, and the record of the rows left out."""

import csv
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from typing import IO, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from cptg import limits, settings
from cptg.errors import InputError
from cptg.progress import Progress, quiet
from cptg.sources.gtfs.archive import DAMAGE, DamagedFeed, Member
from cptg.sources.rejects import Reject
from cptg.sources.tables.decoding import opened_as_text, recoded
from cptg.sources.tables.layout import find_header, find_separator, headed_columns

TEXT = pd.StringDtype("pyarrow", np.nan)
BLOCK_CHARACTERS = 4 * limits.MB
MAX_LINE_CHARACTERS = 100_000
MAX_COLUMNS = 200
MAX_LINES_ABOVE_HEADER = 10
MAX_LISTED_PER_REASON = 1000


class Header(NamedTuple):
    row: int
    separator: str
    names: list[str]


def stop_times_limit() -> int:
    return limits.PUBLIC_STOP_TIMES if settings.is_public() else limits.MAX_STOP_TIMES


def table_rows_limit() -> int:
    return limits.PUBLIC_FEED_TABLE_ROWS if settings.is_public() else limits.MAX_FEED_TABLE_ROWS


class Reader:
    """Tables come as trimmed text, "" where blank, indexed by row number as in a spreadsheet."""

    def __init__(self, name: str, members: dict[str, Member]) -> None:
        self.name = name
        self.members = members
        self.timezone = ""
        self._listed: list[Reject] = []
        self._counts: Counter[tuple[str, str]] = Counter()

    def table(self, table: str, required: str, optional: str = "") -> pd.DataFrame:
        """A whole table; one that is missing has no rows. Columns are named apart by spaces."""
        if table in self.members and self.members[table].size_bytes > limits.MAX_FEED_TABLE_BYTES:
            raise self.too_big(table, f"{limits.MAX_FEED_TABLE_BYTES // limits.MB:,} MB")
        return pd.concat(self.blocks(table, required, optional, table_rows_limit()))

    def blocks(
        self,
        table: str,
        required: str,
        optional: str = "",
        max_rows: int | None = None,
        progress: Progress = quiet,
    ) -> Iterator[pd.DataFrame]:
        """A table in pieces, of which there is at least one."""
        columns = f"{required} {optional}".split()
        max_rows = max_rows or stop_times_limit()
        texts = self._texts(table, progress)
        header, rest = self._header(table, next(texts, ""), required.split())
        self._refuse_early(table, rest, max_rows)
        row = header.row + 1
        text: str | None = rest
        while text is not None:
            if row - header.row - 1 + text.count("\n") > max_rows:
                raise self.too_big(table, f"{max_rows:,} rows")
            cells = _parse(text, header, columns)
            yield _frame(cells, columns, row)
            row += cells.num_rows
            text = next(texts, None)

    def reject(self, table: str, rows: "pd.Index | np.ndarray", reason: str) -> None:
        room = max(MAX_LISTED_PER_REASON - self._counts[table, reason], 0)
        self._listed += [Reject(self.name, f"{table}.txt row {row}", reason) for row in rows[:room]]
        self._counts[table, reason] += len(rows)

    def reject_many(self, table: str, count: int, reason: str) -> None:
        if count:
            self.note(f"{table}.txt, {count:,} row{'s' * int(count > 1)}", reason)

    def without(
        self, table: str, rows: pd.DataFrame, is_bad: "pd.Series | np.ndarray", reason: str
    ) -> pd.DataFrame:
        """The rows that are not bad; the bad ones are reported."""
        is_bad = is_bad.loc[rows.index].to_numpy() if isinstance(is_bad, pd.Series) else is_bad
        if not is_bad.any():
            return rows
        self.reject(table, rows.index[is_bad], reason)
        return rows[~is_bad]

    def without_repeats(self, table: str, rows: pd.DataFrame, *key: str) -> pd.DataFrame:
        is_repeated = rows.duplicated(list(key), keep="last").to_numpy()
        return self.without(table, rows, is_repeated, "a later row replaces it")

    def note(self, item: str, reason: str) -> None:
        if Reject(self.name, item, reason) not in self._listed:
            self._listed.append(Reject(self.name, item, reason))

    def rejects(self) -> list[Reject]:
        return self._listed + [
            Reject(self.name, f"{table}.txt, {count - MAX_LISTED_PER_REASON:,} more rows", reason)
            for (table, reason), count in self._counts.items()
            if count > MAX_LISTED_PER_REASON
        ]

    def too_big(self, table: str, limit: str) -> InputError:
        return InputError(
            f"{table}.txt in {self.name} is over the limit of {limit}. Use a smaller feed."
        )

    def _refuse_early(self, table: str, sample: str, max_rows: int) -> None:
        """Count a table's lines before parsing any, if its first block suggests too many."""
        if sample and sample.count("\n") / len(sample) * self.members[table].size_bytes > max_rows:
            lines = 0
            for text in self._texts(table, quiet):
                lines += text.count("\n")
                if lines > max_rows + MAX_LINES_ABOVE_HEADER:
                    raise self.too_big(table, f"{max_rows:,} rows")

    def _texts(self, table: str, progress: Progress) -> Iterator[str]:
        """Blocks of whole lines."""
        if table not in self.members:
            return
        done = 0
        for text in _read_blocks(self.members[table], f"{table}.txt in {self.name}"):
            progress(min(done / self.members[table].size_bytes, 1), f"Reading {self.name}")
            done += len(text)
            yield text if text.isascii() else self._recoded(table, text)

    def _recoded(self, table: str, text: str) -> str:
        mended, code_page = recoded(text, self.timezone)
        if code_page and self.timezone:
            self.note(f"{table}.txt", f"kept, but not UTF-8: names are assumed to be {code_page}")
        return mended

    def _header(self, table: str, text: str, required: list[str]) -> tuple[Header, str]:
        """The first line that names the required columns, and the text below it."""
        if not text.strip():
            return Header(1, ",", required), ""
        synonyms = dict.fromkeys(required, ())

        def score(cells: list[str]) -> int:
            return len(headed_columns(cells, synonyms))

        lines = text.split("\n", MAX_LINES_ABOVE_HEADER)
        top = lines[:MAX_LINES_ABOVE_HEADER]
        separator = find_separator("\n".join(top).replace('"', ""), score)
        rows = [line.split(separator, MAX_COLUMNS)[:MAX_COLUMNS] for line in top]
        at = find_header(rows, score, least=0) or 0
        found = headed_columns(rows[at], synonyms)
        if missing := [name for name in required if name not in found]:
            raise InputError(
                f"{table}.txt in {self.name} has no column {missing[0]}. "
                "Add it to the header, or download the feed again."
            )
        return Header(at + 1, separator, rows[at]), "\n".join(lines[at + 1 :])


def _read_blocks(member: Member, label: str) -> Iterator[str]:
    try:
        with opened_as_text(member.open) as file:
            while text := file.read(BLOCK_CHARACTERS):
                yield text + _rest_of_line(file)
    except DAMAGE as error:
        raise DamagedFeed(label) from error


def _rest_of_line(file: IO[str]) -> str:
    rest = file.readline(MAX_LINE_CHARACTERS)
    if len(rest) == MAX_LINE_CHARACTERS:
        raise ValueError("the line never ends")
    return rest


def _parse(text: str, header: Header, columns: list[str]) -> pa.Table:
    """Those of the columns that the table has: by Arrow if every line is one regular row."""
    positions = headed_columns(header.names, dict.fromkeys(columns, ()))
    if not text:
        return pa.table(dict.fromkeys(positions, pa.array([], pa.large_string())))
    text = text.removesuffix("\n")
    if f'{header.separator} "' not in text:
        wanted = [str(position) for position in positions.values()]
        try:
            cells = arrow_csv.read_csv(
                pa.py_buffer(f"{text}\n".encode()),
                arrow_csv.ReadOptions(
                    column_names=[str(position) for position in range(len(header.names))],
                    use_threads=False,
                    block_size=8 * BLOCK_CHARACTERS,
                ),
                arrow_csv.ParseOptions(delimiter=header.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    include_columns=wanted, column_types=dict.fromkeys(wanted, pa.large_string())
                ),
            )
        except pa.ArrowInvalid:
            pass
        else:
            if cells.num_rows == text.count("\n") + 1:
                return cells.rename_columns(list(positions))
    values: dict[str, list[str]] = {name: [] for name in positions}
    for row in _irregular_rows(text, header.separator):
        for name, position in positions.items():
            values[name].append(row[position] if position < len(row) else "")
    return pa.table({name: pa.array(cells, pa.large_string()) for name, cells in values.items()})


def _irregular_rows(text: str, separator: str) -> Iterator[list[str]]:
    """Rows that may be short, long or span lines. A quote left open ends with its line."""
    lines = [f"{line[:MAX_LINE_CHARACTERS]}\n" for line in text.split("\n")]
    try:
        for _ in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            pass
        groups: Iterator[list[str]] = iter([lines])
    except csv.Error:
        groups = ([line] for line in lines)
    for group in groups:
        yield from csv.reader(group, delimiter=separator, skipinitialspace=True)


def _frame(cells: pa.Table, columns: list[str], first_row: int) -> pd.DataFrame:
    """The rows that are not blank, trimmed, with every column present."""
    trimmed = {name: pc.utf8_trim_whitespace(cells[name]) for name in cells.column_names}
    filled = reduce(pc.or_, (pc.not_equal(texts, "") for texts in trimmed.values()))
    blank = pa.repeat(pa.scalar("", pa.large_string()), cells.num_rows)
    frame = pd.DataFrame(
        {name: pd.array(trimmed.get(name, blank), TEXT) for name in columns},
        index=pd.RangeIndex(first_row, first_row + cells.num_rows),
        copy=False,
    )
    return frame if pc.all(filled, min_count=0).as_py() else frame[np.asarray(filled)]
