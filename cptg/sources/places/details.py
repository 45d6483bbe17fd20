"""The optional cells of a place. One that cannot be read is noted and never costs the row."""

import math
import re
from typing import Any

import pandas as pd

from cptg.hours.syntax import typed_hours
from cptg.sources.places.columns import Columns
from cptg.sources.tables.cells import is_blank, parse_minutes, parse_number
from cptg.sources.tables.text_tables import Row

MAX_STAY_MINUTES = 24 * 60
# The tops of the usual scales: a share, stars, marks out of ten, percent.
_SCALES = (1, 5, 10, 100)


class Details:
    def __init__(self, source: str, columns: Columns) -> None:
        self._source, self._columns = source, columns
        self._unread: dict[str, list[str]] = {"stay": [], "interest": []}

    def of(self, row: Row) -> dict[str, Any]:
        hours, website = self._cell(row, "opening_hours"), self._cell(row, "website")
        listed = typed_hours(hours)
        activities = map(str.strip, re.split("[;|]", self._cell(row, "activity")))
        return {
            "activity": ";".join(filter(None, activities)),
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
        if in_prose := (places.hours_note != "").sum():
            notes.append(
                f"In {self._source}, the hours of {in_prose} of the places are not in "
                "OpenStreetMap's syntax. They are kept as a note, and hours are assumed."
            )
        return notes

    def _cell(self, row: Row, name: str) -> str:
        text = row.cell(self._columns.get(name))
        return "" if is_blank(text) else text

    def _stay_minutes(self, row: Row) -> float:
        in_minutes = self._cell(row, "stay_minutes")
        text = in_minutes or self._cell(row, "stay_hours")
        minutes = parse_minutes(text, 1 if in_minutes else 60)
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


def scaled(scores: pd.Series) -> pd.Series:
    """Scores as shares of the least of the usual scales that holds them all."""
    lowest, highest = min(0, scores.min()), max(0, scores.max())
    top = next((top for top in _SCALES if highest <= top), highest)
    return (scores - lowest) / (top - lowest)


def _score(text: str) -> float | None:
    """A number from "4,5", "4.5/5", "80%" or a row of stars."""
    if text and set(text) <= set("*★⭐☆"):
        return len(text.replace("☆", ""))
    score = parse_number(text.partition("/")[0].removesuffix("%"))
    return score if score is not None and abs(score) < 1e15 else None
