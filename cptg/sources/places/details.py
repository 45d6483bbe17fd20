"""The optional cells of a place. One that cannot be read is noted and never costs the row."""

import math
import re
from typing import Any

import pandas as pd

from cptg.hours.typed import is_read_as_afternoon, on_typed_days, typed_hours
from cptg.sources.places.columns import Columns
from cptg.sources.places.headings import is_map_key
from cptg.sources.tables.cells import is_blank, parse_minutes, parse_number
from cptg.sources.tables.text_tables import Row, Table

MAX_STAY_MINUTES = 24 * 60
_MOST_HOURS = 9
# The tops of the usual scales: a share, stars, marks out of ten, percent.
_SCALES = (1, 5, 10, 100)


class Details:
    def __init__(self, table: Table, columns: Columns) -> None:
        self._source, self._columns = table.source, columns
        headings = [heading.strip().lower() for heading in table.header]
        self._tags = {heading: at for at, heading in enumerate(headings) if is_map_key(heading)}
        self._others = {n: headings.index(n) for n in ("layer", "address") if n in headings}
        # "type" is as often the building's, so tags outrank it. They yield to "category".
        activity = Row("", headings).cell(columns.get("activity"))
        self._tags_come_first = not activity.startswith(("activ", "categ", "kateg"))
        self._is_in_hours = _is_in_hours(table, columns.get("stay_minutes"))
        self._afternoons = 0
        self._unread: dict[str, list[str]] = {"stay": [], "interest": []}

    def of(self, row: Row) -> dict[str, Any]:
        hours, website = self._cell(row, "opening_hours"), self._cell(row, "website")
        listed = typed_hours(hours)
        activities = map(str.strip, re.split("[;|]", self._cell(row, "activity")))
        activity = ";".join(filter(None, activities))
        tags = {name: value for name, at in self._tags.items() if (value := row.cell(at))}
        self._afternoons += bool(listed) and is_read_as_afternoon(hours)
        return {
            "activity": activity,
            "tags": tags if self._tags_come_first or not activity else {},
            "layer": row.cell(self._others.get("layer")),
            "address": row.cell(self._others.get("address")),
            "stay_minutes": self._stay_minutes(row),
            "opening_hours": listed,
            "hours_note": "" if listed else hours,
            "interest": self._interest(row),
            "website": f"https://{website}" if website.lower().startswith("www.") else website,
        }

    def notes(self, places: pd.DataFrame) -> list[str]:
        notes = [
            f"In {self._source}, the {what} cannot be read in {len(cells)} of the rows, first in "
            f"{cells[0]}. Those places get the usual one."
            for what, cells in self._unread.items()
            if cells
        ]
        days = sum(bool(on_typed_days(note, "")) for note in places.hours_note)
        for count, what in (
            (self._is_in_hours, "the stays are small numbers with no unit, so hours were assumed"),
            (self._afternoons, "hours such as 9:00-5:00 are read as ending in the afternoon"),
            (days, f"{days} of the places give only their days, so their times are assumed"),
        ):
            notes += [f"In {self._source}, {what}."] * bool(count)
        if in_prose := (places.hours_note != "").sum() - days:
            notes.append(
                f"In {self._source}, the hours of {in_prose} of the places cannot be read. They "
                "are kept as a note, and hours are assumed. Write them like Tue-Sun 10:00-17:00."
            )
        return notes

    def _cell(self, row: Row, name: str) -> str:
        text = row.cell(self._columns.get(name))
        return "" if is_blank(text) else text

    def _stay_minutes(self, row: Row) -> float:
        in_minutes = self._cell(row, "stay_minutes")
        text = in_minutes or self._cell(row, "stay_hours")
        minutes = parse_minutes(text, 1 if in_minutes and not self._is_in_hours else 60)
        if minutes is None or not 0 <= minutes <= MAX_STAY_MINUTES:
            return self._unknown("stay", row, text)
        return minutes

    def _interest(self, row: Row) -> float:
        text = self._cell(row, "interest")
        score = _score(text)
        return self._unknown("interest", row, text) if score is None else score

    def _unknown(self, what: str, row: Row, text: str) -> float:
        if text:
            self._unread[what].append(f"{row.item} ('{text[:40]}')")
        return math.nan


def _is_in_hours(table: Table, column: int | None) -> bool:
    """Nobody lists stays of 3, 2 and 1.5 minutes."""
    cells = [cell for row in table.rows if not is_blank(cell := row.cell(column))]
    numbers = [parse_number(cell) or math.inf for cell in cells if cell != "0"]
    has_a_unit = "min" in Row("", table.header).cell(column).lower()
    return bool(numbers) and max(numbers) <= _MOST_HOURS and not has_a_unit


def scaled(scores: pd.Series, is_placed: pd.Series) -> pd.Series:
    """Scores as shares of the least of the usual scales that holds them all, totals aside."""
    counted = scores[is_placed] if is_placed.any() else scores
    lowest, highest = min(0, counted.min()), max(0, counted.max())
    top = next((top for top in _SCALES if highest <= top), highest)
    return ((scores - lowest) / (top - lowest)).clip(0, 1)


def _score(text: str) -> float | None:
    """A number from "4,5", "4.5/5", "80%" or a row of stars."""
    if text and set(text) <= set("*★⭐☆"):
        return len(text.replace("☆", ""))
    score = parse_number(text.partition("/")[0].removesuffix("%"))
    return score if score is not None and abs(score) < 1e15 else None
