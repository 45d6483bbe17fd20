"""The questions that `cptg route` answers, from its options or from a file."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cptg.city.lookup import locate
from cptg.city.model import City
from cptg.errors import InputError
from cptg.geo import Point
from cptg.sources.tables.cells import parse_degrees, parse_time
from cptg.sources.tables.text_tables import Record, read_records

COLUMNS = ("from_lat", "from_lon", "to_lat", "to_lon", "depart")
YEARS = range(1971, 2201)
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[t ](?P<time>.+)")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4}),? (?P<time>.+)")


class Query(NamedTuple):
    origin: Point
    target: Point
    depart: datetime  # in the city's zone
    origin_name: str = ""
    target_name: str = ""


def one_query(city: City, start: str, end: str, at: str) -> Query:
    (origin, origin_name), (target, target_name) = locate(city, start), locate(city, end)
    return Query(origin, target, _moment(city, "--at", at), origin_name, target_name)


def read_queries(city: City, path: Path) -> list[Query]:
    """A query for each row. Answers go by position, so a bad row cannot be skipped."""
    queries = []
    for record in read_records(path, dict.fromkeys(COLUMNS, ()), required=COLUMNS):
        try:
            queries.append(_query(city, record))
        except InputError as error:
            raise InputError(f"{path.name}, {record.item}: ", *error.parts) from error
    if not queries:
        raise InputError(f"{path.name} has headings and no queries. Add a row for each journey.")
    return queries


def _query(city: City, record: Record) -> Query:
    if record.fault:
        raise InputError(record.fault)
    ends = []
    for end in ("from", "to"):
        point = Point(_degrees(record, f"{end}_lat"), _degrees(record, f"{end}_lon"))
        ends.append(locate(city, f"{point.lat:.12f},{point.lon:.12f}")[0])
    return Query(ends[0], ends[1], _moment(city, "depart", record.values["depart"]))


def _degrees(record: Record, column: str) -> float:
    degrees = parse_degrees(record.values[column])
    if degrees is None:
        raise InputError(f"{column} is '{record.values[column]}'. Give degrees, such as 60.17.")
    return degrees


def _moment(city: City, name: str, text: str) -> datetime:
    moment = _parse_moment(text.strip())
    if moment is None or moment.year not in YEARS:
        raise InputError(
            f"{name} is '{text}'. Give a date and time as YYYY-MM-DDTHH:MM, "
            f"in a year from {YEARS[0]} to {YEARS[-1]}."
        )
    zone = ZoneInfo(city.timezone)
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _parse_moment(text: str) -> datetime | None:
    """ISO, or a form that spreadsheets write whose day and month cannot be mistaken."""
    with suppress(ValueError):
        if ":" in text:
            return datetime.fromisoformat(text.upper())
    match = _YEAR_FIRST.fullmatch(text.lower()) or _DAY_FIRST.fullmatch(text)
    with suppress(ValueError, OverflowError):
        if match and (seconds := parse_time(match["time"])) is not None:
            day = datetime(int(match["year"]), int(match["month"]), int(match["day"]))
            return day + timedelta(seconds=seconds)
    return None
