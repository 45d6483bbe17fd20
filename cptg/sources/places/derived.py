"""Columns that a list implies: positions in links, hours spread over several, names from kinds."""

import re
from collections.abc import Callable
from functools import partial
from urllib.parse import unquote

from cptg.hours.syntax import WEEKDAYS
from cptg.hours.typed import typed_hours, typed_weekdays
from cptg.sources.places.headings import PARTIAL_RANK, field_headed, heading_words
from cptg.sources.tables.cells import is_blank, key, parse_number, parse_time
from cptg.sources.tables.text_tables import Row, Table

_PAIR = r"(-?\d\d?\.\d+)(?:, ?\+?|/|&mlon=|!4d)(-?\d{1,3}\.\d+)"
# A place's own position comes before that of the view.
_BEFORE_A_POSITION: tuple[str, ...] = (
    "!3d",
    "mlat=",
    "[?&](?:q|query|ll|destination|daddr|coordinate)=(?:loc:)?",
)
_BEFORE_A_POSITION += ("/(?:search|place)/", "^geo:", "/@", r"#map=[\d.]+/")
_IN_A_LINK = [re.compile(before + _PAIR) for before in _BEFORE_A_POSITION]
_OPENS = {"open", "opens", "opening", "openfrom", "apertura", "ouverture", "offnet", "abre"}
_CLOSES = {"close", "closes", "closing", "chiusura", "fermeture", "schliesst", "cierre", "cierra"}
_FILLERS = {"hours", "hour", "time", "times", "at", "hrs", "de", "hora", "heure", "horario"}
_SHUT_DAYS = {"closedon", "closeddays", "closedday", "closed", "weeklyoff", "dayoff", "ruhetag"}
_OPEN_DAYS = {"days", "opendays", "openingdays", "daysopen"}


def position_in_link(text: str) -> tuple[str, str] | None:
    if not text.startswith(("http", "geo:", "www.")):
        return None
    found = next(filter(None, (pattern.search(unquote(text)) for pattern in _IN_A_LINK)), None)
    return (found[1], found[2]) if found else None


def with_derived_columns(table: Table) -> tuple[Table, set[int]]:
    """The table with further columns at its right, and the columns that went into them."""
    used: set[int] = set()
    for derive in (_hours, _names) if table.header else ():
        table, columns = derive(table)
        used |= columns
    return table, used


def _appended(table: Table, heading: str, cell: Callable[[Row], str], note: str = "") -> Table:
    width = len(table.header)
    rows = [r._replace(cells=[*map(r.cell, range(width)), cell(r)]) for r in table.rows]
    notes = (*table.notes, *[f"In {table.source}, {note}."] * bool(note))
    return table._replace(header=[*table.header, heading], rows=rows, notes=notes)


def _hours(table: Table) -> tuple[Table, set[int]]:
    parts: dict[tuple[str, str], int] = {}  # by weekday or "", and by what is told of it
    for column, heading in enumerate(table.header):
        words = [word for word in heading_words(heading) if word not in _FILLERS]
        days = [
            bits
            for word in words
            if len(word) > 1 and word.isalpha() and (bits := typed_weekdays(word))
        ]
        day = ",".join(d for at, d in enumerate(WEEKDAYS) if len(days) == 1 and days[0] >> at & 1)
        cells = [cell for row in table.rows[:200] if not is_blank(cell := row.cell(column))]
        times = sum(parse_time(cell) is not None or cell.isdecimal() for cell in cells)
        is_one_time = 2 * times > len(cells) and len(words) <= 1 + bool(day)
        if is_one_time and (
            role := "opens" * bool(_OPENS & {*words}) or "closes" * bool(_CLOSES & {*words})
        ):
            parts.setdefault((day, role), column)
        elif day and len(words) <= 2 and any(map(typed_hours, cells)):
            parts.setdefault((day, "hours"), column)
        elif key(heading) in _SHUT_DAYS | _OPEN_DAYS and any(
            typed_weekdays(c) for c in cells if not c.isdecimal()
        ):
            parts.setdefault(("", "shut" if key(heading) in _SHUT_DAYS else "days"), column)
    parts = {
        (day, role): column
        for (day, role), column in parts.items()
        if role not in ("opens", "closes") or {(day, "opens"), (day, "closes")} <= parts.keys()
    }
    if not parts:
        return table, set()
    headed = [field_headed(heading) for heading in table.header]
    whole = [at for at, found in enumerate(headed) if found and found[0] == "opening_hours"]
    if whole := [at for at in whole if at not in parts.values()]:
        parts.setdefault(("", "hours"), whole[0])

    def hours(row: Row) -> str:
        cells = {part: c for part, column in parts.items() if not is_blank(c := row.cell(column))}
        rules = []
        for day in dict.fromkeys(("", *(day for day, _ in parts))):
            ends = [cells[part] for part in ((day, "opens"), (day, "closes")) if part in cells]
            ends = [re.sub(r"^(\d\d?):?(\d\d)(:00)?$", r"\1:\2", end) for end in ends]
            times = cells.get((day, "hours")) or "-".join(dict.fromkeys(ends))
            days = day or cells.get(("", "days"), "")
            rules += [f"{days} {times}".strip()] if times or (days and not day) else []
        shut = cells.get(("", "shut"), "")
        return "; ".join([*rules, *[f"{shut} closed"] * bool(typed_weekdays(shut))])

    headings = ", ".join(f"'{table.header[column]}'" for column in parts.values())
    return _appended(table, "opening_hours", hours, f"the hours come from {headings}"), {
        *parts.values()
    }


def _names(table: Table) -> tuple[Table, set[int]]:
    """Where a list has only ids and kinds, "Museum 3" is a name."""
    headed = [field_headed(heading) for heading in table.header]
    if any(found and found[0] == "name" and found[1] <= PARTIAL_RANK for found in headed):
        return table, set()
    words = [set(heading_words(heading)) for heading in table.header]
    ids = [at for at, some in enumerate(words) if some & {"id", "no", "number", "fid"}]
    kinds = [
        at
        for at, (some, found) in enumerate(zip(words, headed, strict=True))
        if some & {"kind", "type", "category", "class"} or (found and found[0] == "activity")
    ]
    has_other_text = any(
        at not in (*ids, *kinds)
        and (not found or found[0] == "name")
        and parse_number(row.cell(at) or "0") is None
        for row in table.rows[:20]
        for at, found in enumerate(headed)
    )
    if not (ids and kinds) or has_other_text:
        return table, set()

    def name(row: Row) -> str:
        return f"{row.cell(kinds[0]).capitalize()} {row.cell(ids[0])}".strip()

    table = _appended(table, "name", name, "no column has names, so each is its kind and its id")
    for heading, column in ("activity", kinds[0]), ("id", ids[0]):
        table = _appended(table, heading, partial(Row.cell, column=column))
    return table, {ids[0], kinds[0]}
