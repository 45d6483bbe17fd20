"""stop_times.txt, the one huge table: streamed, mended and cut to the area."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg.progress import Progress, part_of
from cptg.sources.gtfs import times
from cptg.sources.gtfs.table_reader import Reader
from cptg.sources.gtfs.values import (
    BLANK,
    UNREADABLE,
    Parser,
    converted,
    is_among,
    numbering,
    readable,
    seconds,
    whole,
)

TABLE = "stop_times"
CALLS_AT_ONCE = 500_000


class Piece(NamedTuple):
    calls: pd.DataFrame  # stop, arrive, depart, pickup, drop_off, sign, on_request; trip after trip
    # trip (a position in trips.txt), calls (how many), and lead: the seconds from its true first
    # stop to the first that is kept, NaN if the first is not timed. A trip whose times
    # contradict each other is here twice, once for each way of reading them.
    trips: pd.DataFrame
    has_estimates: bool
    signs: tuple[str, ...] = ()  # what the numbers in the calls' `sign` stand for


def read_calls(
    reader: Reader, stops: pd.DataFrame, trips: pd.DataFrame, progress: Progress
) -> Piece:
    """The calls at stops `in_area`. Trips are mended whole and cut after, so times stay true."""
    is_wanted = trips["is_usable"].to_numpy()
    if stops["in_area"].mean() < 0.5:  # a first, lighter pass keeps the rest out of memory
        is_wanted = is_wanted & _serves_area(reader, stops, trips, part_of(progress, 0, 0.4))
        progress = part_of(progress, 0.4, 1)
    signs = {"": 0}
    calls = pd.concat(_read(reader, stops, trips, is_wanted, signs, progress))
    pieces = [piece for part in _whole_trips(calls) for piece in _mend(reader, part, stops)]
    del calls
    return Piece(
        pd.concat([piece.calls for piece in pieces], ignore_index=True),
        pd.concat([piece.trips for piece in pieces], ignore_index=True),
        any(piece.has_estimates for piece in pieces),
        tuple(signs),
    )


def _serves_area(
    reader: Reader, stops: pd.DataFrame, trips: pd.DataFrame, progress: Progress
) -> np.ndarray:
    area, trip_number = stops["id"][stops["in_area"]], numbering(trips["id"])
    calls = np.zeros(len(trips) + 1, np.int64)  # the last counts those of unknown trips
    for block in reader.blocks(TABLE, "trip_id", "stop_id", progress=progress):
        in_area = is_among(block["stop_id"], area)
        np.add.at(calls, converted(block["trip_id"][in_area], trip_number), 1)
    return calls[:-1] >= 2


def _read(
    reader: Reader,
    stops: pd.DataFrame,
    trips: pd.DataFrame,
    is_wanted: np.ndarray,
    signs: dict[str, int],
    progress: Progress,
) -> Iterator[pd.DataFrame]:
    stop_number, trip_number = numbering(stops["id"]), numbering(trips["id"])
    is_wanted = np.append(is_wanted, False)
    optional = (
        "stop_id arrival_time departure_time pickup_type drop_off_type stop_headsign "
        "start_pickup_drop_off_window"
    )
    for block in reader.blocks(TABLE, "trip_id stop_sequence", optional, progress=progress):
        trip = converted(block["trip_id"], trip_number)
        reader.reject(TABLE, block.index[trip == BLANK], "its trip is not in trips.txt")
        wanted = is_wanted[trip]
        block = block if wanted.all() else block[wanted]
        calls = _numbers(reader, block, stop_number)
        calls["sign"] = converted(block["stop_headsign"], lambda s: signs.setdefault(s, len(signs)))
        calls["trip"] = trip[wanted]
        is_unplaced = calls["sequence"].to_numpy() < 0
        yield reader.without(TABLE, calls, is_unplaced, "its stop_sequence is not a whole number")


def _numbers(reader: Reader, block: pd.DataFrame, stop_number: Parser) -> pd.DataFrame:
    """A call that cannot be used stays, at no stop, since its times still bear on the others."""
    stop = converted(block["stop_id"], stop_number)
    arrive, depart = (seconds(block[name]) for name in ("arrival_time", "departure_time"))
    is_on_demand = (block["start_pickup_drop_off_window"] != "").to_numpy()
    is_unreadable = (arrive == UNREADABLE) | (depart == UNREADABLE)
    is_lost = np.zeros(len(block), bool)
    for is_bad, reason in (
        (is_on_demand, "it is served on demand"),
        (stop == BLANK, "its stop is not in stops.txt, or has no position"),
        (is_unreadable, "its time is not H:MM:SS within a week"),
    ):
        reader.reject(TABLE, block.index[is_bad & ~is_lost], reason)
        is_lost |= is_bad
    stop[is_lost] = BLANK
    arrive[is_unreadable] = depart[is_unreadable] = BLANK
    pickup, drop_off = (converted(block[name], whole) for name in ("pickup_type", "drop_off_type"))
    columns = {
        "sequence": converted(block["stop_sequence"], whole),
        "stop": stop,
        "arrive": np.where(arrive == BLANK, depart, arrive),
        "depart": np.where(depart == BLANK, arrive, depart),
        "pickup": pickup != 1,
        "drop_off": drop_off != 1,
        "on_request": (4 * _request(pickup) + _request(drop_off)).astype(np.int8),
    }
    return pd.DataFrame(columns, index=block.index.astype(np.int32))


def _request(kind: np.ndarray) -> np.ndarray:
    """2 where one must phone the operator, 3 where one must ask the driver, else 0."""
    return np.where((kind == 2) | (kind == 3), kind, 0)


def remarks_of(calls: pd.DataFrame, counts: np.ndarray, signs: tuple[str, ...]) -> pd.DataFrame:
    """A row wherever a trip's sign or its need for a request changes, from its `nth` call on."""
    first = np.cumsum(counts) - counts
    remark = calls["sign"].to_numpy(np.int64) * 16 + calls["on_request"].to_numpy()
    is_new = np.diff(remark, prepend=0) != 0
    is_new[first] = remark[first] != 0
    rows = np.flatnonzero(is_new)
    trip = np.searchsorted(first, rows, "right") - 1
    headsign = readable(pd.Series(signs, dtype="str")).array[remark[rows] // 16]
    pickup, drop_off = np.divmod(remark[rows] % 16, 4)
    columns = {"trip": trip, "nth": rows - first[trip], "headsign": headsign}
    return pd.DataFrame(columns | {"pickup": pickup, "drop_off": drop_off})


def _whole_trips(calls: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The calls in order, in parts small enough to work on, with no trip in two of them."""
    key = calls["trip"].to_numpy(np.int64) << 31 | calls["sequence"].to_numpy()
    order = np.argsort(key, kind="stable")
    del key
    trip = calls["trip"].to_numpy()[order]
    cuts = np.unique(np.searchsorted(trip, trip[CALLS_AT_ONCE::CALLS_AT_ONCE]))
    for rows in np.split(order, cuts):
        yield calls.iloc[rows]


def _mend(reader: Reader, calls: pd.DataFrame, stops: pd.DataFrame) -> Iterator[Piece]:
    is_repeat = ~(_changes(calls["trip"]) | _changes(calls["sequence"]) | _changes(calls["stop"]))
    calls = times.unwrapped(reader.without(TABLE, calls, is_repeat, "it repeats an earlier row"))
    firsts = calls[_changes(calls["trip"])].set_index("trip")["depart"]
    starts = firsts.where(firsts != BLANK)

    is_timed = times.is_between_times(calls)
    is_lost = ~is_timed & (calls["stop"].to_numpy() != BLANK)
    reader.reject(TABLE, calls.index[is_lost], "it has no time, and is not between timed stops")
    calls = calls[is_timed]
    calls = calls.assign(is_estimate=calls["depart"] == BLANK)
    yield _cut(times.rising(calls, stops, trust_later=False), stops, starts)

    steps_back = times.steps_back(calls)
    if steps_back.any():
        reason = "its time is before an earlier stop's, so no ride joins the two"
        reader.reject(TABLE, calls.index[steps_back], reason)
        calls = calls[calls["trip"].isin(calls["trip"][steps_back])]
        yield _cut(times.rising(calls, stops, trust_later=True), stops, starts)


def _cut(calls: pd.DataFrame, stops: pd.DataFrame, starts: pd.Series) -> Piece:
    """The calls in the area, of trips that have two or more there."""
    calls = calls[np.append(stops["in_area"], False)[calls["stop"].to_numpy()]]
    is_first = _changes(calls["trip"])
    calls = calls[~(is_first & np.roll(is_first, -1))]
    first = np.flatnonzero(_changes(calls["trip"]))
    trip = calls["trip"].to_numpy()[first]
    lead = calls["depart"].to_numpy()[first] - starts.loc[trip].to_numpy(float)
    return Piece(
        calls[["stop", "arrive", "depart", "pickup", "drop_off", "sign", "on_request"]].reset_index(
            drop=True
        ),
        pd.DataFrame({"trip": trip, "calls": np.diff(first, append=len(calls)), "lead": lead}),
        bool(calls["is_estimate"].any()),
    )


def _changes(column: pd.Series) -> np.ndarray:
    """Whether each value differs from the one before; the first does."""
    return np.diff(column.to_numpy(), prepend=UNREADABLE) != 0
