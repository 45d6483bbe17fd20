"""How delimited text is laid out: its separator, its header, and which column is headed what.

Readers differ in how they get through the rows. They all ask here first.
"""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice

from cptg import limits
from cptg.sources.tables.cells import key, parse_number

# On a tie the first wins: commas and spaces also occur inside numbers and names.
SEPARATORS = "\t;|,"
SPACE = " "  # stands for any run of white space
SAMPLE_ROWS = 50
_SAMPLE_CHARACTERS = 100_000

# How many of the headings that the caller knows are among a row's cells.
HeaderScore = Callable[[list[str]], int]
Synonyms = Mapping[str, Iterable[str]]


def find_separator(text: str, score: HeaderScore, least_cells: int | None = None) -> str:
    """The separator that splits the top of a text into headings, else most evenly into numbers.

    Where every row is known to have `least_cells`, white space can be a separator too.
    """
    text = text[:_SAMPLE_CHARACTERS]

    def fit(separator: str) -> tuple[int, int]:
        if least_cells:
            top = [split_line(line, separator) for line in text.split("\n")[:SAMPLE_ROWS]]
            return max(map(score, top)), sum(len(cells) >= least_cells for cells in top)
        lines = io.StringIO(text, newline=None)
        rows = islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), SAMPLE_ROWS)
        top = [cells[: limits.MAX_LIST_COLUMNS] for cells in rows if len(cells) > 1]
        even_rows = max(Counter(map(len, top)).values(), default=0)
        numbers = sum(parse_number(cell) is not None for cells in top for cell in cells)
        return max(map(score, top), default=0), even_rows + numbers

    return max(SEPARATORS + SPACE * bool(least_cells), key=fit)


def split_line(line: str, separator: str) -> list[str]:
    """A line's trimmed cells, up to the last that is filled."""
    if separator == SPACE:
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    while cells and not cells[-1].strip():
        cells.pop()
    return [cell.strip() for cell in cells]


def find_header(rows: Sequence[list[str]], score: HeaderScore, least: int) -> int | None:
    """The first row with the most known headings, if it has that many. Above it is a title."""
    scores = [score(cells) for cells in rows[:SAMPLE_ROWS]]
    return scores.index(max(scores)) if max(scores, default=-1) >= least else None


def headed_columns(cells: list[str], synonyms: Synonyms, is_ranked: bool = True) -> dict[str, int]:
    """The column of each field that a row heads by its name or a synonym.

    Of several, that of the first synonym if they are ranked, and else the leftmost.
    """
    keys = [key(cell) for cell in cells[: limits.MAX_LIST_COLUMNS]]
    found = {
        field: [keys.index(name) for name in map(key, (field, *names)) if name in keys]
        for field, names in synonyms.items()
    }
    return {field: at[0] if is_ranked else min(at) for field, at in found.items() if at}


def column_note(source: str, read: list[str], unused: list[str]) -> str:
    """How the headings that are not the fields' own names were read, and those that were not."""
    taken = f"The columns of {source} were taken as follows: {', '.join(read)}." * bool(read)
    more = f" and {len(unused) - 12} more" * (len(unused) > 12)
    left = f"Not used from {source}: {', '.join(unused[:12])}{more}." * bool(unused)
    return f"{taken} {left}".strip()
