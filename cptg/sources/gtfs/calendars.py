"""When trips run: calendars, their exceptions, and frequencies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cptg import limits
from cptg.errors import InputError
from cptg.sources.gtfs.table_reader import Reader, stop_times_limit
from cptg.sources.gtfs.values import BLANK, converted, is_among, numbering, ordinal, seconds, whole

WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
ADDED, REMOVED = 1, 2


def read_services(reader: Reader) -> pd.DataFrame:
    """Every service that either calendar names. One with no weekly rule has no weekdays."""
    rows = reader.table("calendar", f"service_id start_date end_date {WEEKDAYS}")
    rows = reader.without_repeats("calendar", rows, "service_id")
    bits = ((converted(rows[day], whole) == 1) << bit for bit, day in enumerate(WEEKDAYS.split()))
    weekly = pd.DataFrame(
        {
            "id": rows["service_id"],
            "weekdays": sum(bits),
            "first_day": converted(rows["start_date"], ordinal),
            "last_day": converted(rows["end_date"], ordinal),
        }
    )
    is_undated = (weekly["first_day"] < 0) | (weekly["last_day"] < 0)
    weekly = reader.without("calendar", weekly, is_undated, "its dates are not YYYYMMDD")
    is_reversed = weekly["last_day"] < weekly["first_day"]
    weekly = reader.without("calendar", weekly, is_reversed, "it ends before it starts")
    blocks = reader.blocks("calendar_dates", "service_id")
    named = pd.concat(block["service_id"].drop_duplicates() for block in blocks)
    dated = pd.DataFrame({"id": named, "weekdays": 0, "first_day": 0, "last_day": 0})
    return pd.concat([weekly, dated]).drop_duplicates("id")


def read_exceptions(reader: Reader, services: pd.DataFrame) -> pd.DataFrame:
    exceptions = pd.concat(_exceptions(reader, services))
    return reader.without_repeats("calendar_dates", exceptions, "service", "day")


def _exceptions(reader: Reader, services: pd.DataFrame) -> Iterator[pd.DataFrame]:
    service_number, unused = numbering(services["id"]), 0
    for block in reader.blocks("calendar_dates", "service_id date exception_type"):
        service = converted(block["service_id"], service_number)
        day, kind = converted(block["date"], ordinal), converted(block["exception_type"], whole)
        rows = pd.DataFrame({"service": service, "day": day, "runs": kind == ADDED}, block.index)
        is_used = service != BLANK
        is_bad = (day < 0) | ~np.isin(kind, (ADDED, REMOVED))
        reason = "its date is not YYYYMMDD, or its exception_type is not 1 or 2"
        yield reader.without("calendar_dates", rows[is_used], is_bad[is_used], reason)
        unused += int(np.count_nonzero(~is_used))
    reader.reject_many("calendar_dates", unused, "no trip in the city has that service_id")


def read_frequencies(reader: Reader, trips: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """The valid rows by trip `id`, and for each trip whether it is a pattern for such rows."""
    rows = reader.table("frequencies", "trip_id start_time end_time headway_secs", "exact_times")
    frequencies = pd.DataFrame(
        {
            "id": rows["trip_id"],
            "start": seconds(rows["start_time"]),
            "end": seconds(rows["end_time"]),
            "headway": converted(rows["headway_secs"], whole),
            "is_exact": converted(rows["exact_times"], whole) == 1,
        }
    )
    for is_bad, reason in (
        (~is_among(frequencies["id"], trips["id"]), "its trip is not in trips.txt"),
        ((frequencies[["start", "end"]] < 0).any(axis=1), "its time is not H:MM:SS within a week"),
        (frequencies["end"] <= frequencies["start"], "it does not end after it starts"),
        (frequencies["headway"] <= 0, "its headway_secs is not a positive whole number"),
    ):
        frequencies = reader.without("frequencies", frequencies, is_bad, reason)
    frequencies = reader.without_repeats(
        "frequencies", frequencies, "id", "start", "end", "headway"
    )
    return frequencies, is_among(trips["id"], rows["trip_id"])


def from_first_call(reader: Reader, frequencies: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """Frequencies by trip number, timed at the first call that is kept, and within the limits."""
    numbered = trips[["id", "lead", "calls"]].assign(trip=np.arange(len(trips)))
    rows = frequencies.rename_axis("row").reset_index().merge(numbered, on="id")
    runs = np.ceil((rows["end"] - rows["start"]) / rows["headway"])
    if runs.max() > limits.MAX_RUNS_PER_FREQUENCY:
        raise InputError(
            f"Row {rows['row'][runs.idxmax()]} of frequencies.txt in {reader.name} makes "
            f"{runs.max():,.0f} runs, over the limit of {limits.MAX_RUNS_PER_FREQUENCY:,}. "
            "Check its headway_secs."
        )
    if (runs * rows["calls"]).sum() > stop_times_limit():
        raise reader.too_big("frequencies", f"{stop_times_limit():,} stop times in all its runs")
    return rows.assign(start=rows["start"] + rows["lead"], end=rows["end"] + rows["lead"])
