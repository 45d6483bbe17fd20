"""The guides' lists of ten top sights, and the cities that they are for."""

import csv
import datetime as dt
from pathlib import Path
from typing import NamedTuple

from benchmarks.tours import DATES

USUAL_DATE = dt.date(2026, 5, 13)  # a Wednesday, for a city without a feed


class Sight(NamedTuple):
    rank: int
    name: str
    ids: set[str]
    stay_minutes: int


class Guide(NamedTuple):
    name: str
    folder: Path
    date: dt.date
    sights: list[Sight]


def read_guides(data: Path) -> list[Guide]:
    guides = []
    for file in sorted((data / "guides").glob("*.csv")):
        sights = [
            Sight(
                int(row["rank"]),
                row["name"],
                set(row["osm_ids"].split(";")),
                int(row["stay_minutes"]),
            )
            for row in csv.DictReader(file.read_text("utf-8").splitlines())
        ]
        folder = data / "cities" / file.stem
        guides.append(Guide(file.stem, folder, DATES.get(file.stem, USUAL_DATE), sights))
    return guides
