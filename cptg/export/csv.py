"""A spreadsheet: a row for each step, then one for each caveat and credit."""

import csv
import io

from cptg.city.model import City
from cptg.export.outline import Entry, outline
from cptg.tour.itinerary import Itinerary, Plan

COLUMNS = "day date start end kind name activity lat lon to_lat to_lon time_label notes link"
FORMULA_MARKS = ("=", "+", "-", "@")


def write_csv(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    rows = [_row(entry) for entry in tour.entries]
    rows += [{"kind": "caveat", "notes": caveat} for caveat in tour.caveats]
    rows += [{"kind": "credit", "notes": credit} for credit in tour.credits]
    file = io.StringIO()
    writer = csv.DictWriter(file, COLUMNS.split(), quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows({column: _inert(cell) for column, cell in row.items()} for row in rows)
    return file.getvalue().encode("utf-8-sig")  # Excel needs the mark to see UTF-8


def _row(entry: Entry) -> dict[str, object]:
    row = {
        "day": entry.step.day,
        "date": f"{entry.step.start:%Y-%m-%d}",
        "start": f"{entry.step.start:%H:%M:%S}",
        "end": f"{entry.step.end:%H:%M:%S}",
        "kind": entry.kind,
        "name": entry.title,
        "activity": entry.activity,
        "lat": round(entry.points[0].lat, 6),
        "lon": round(entry.points[0].lon, 6),
        "time_label": entry.time_label,
        "notes": "; ".join(entry.cautions),
        "link": next(iter(entry.links.values()), ""),
    }
    if entry.kind != "visit":
        row |= {"to_lat": round(entry.points[-1].lat, 6), "to_lon": round(entry.points[-1].lon, 6)}
    return row


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets the mark that keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_MARKS) else cell
