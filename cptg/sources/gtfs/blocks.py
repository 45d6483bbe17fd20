"""Which trips a rider can sit through from one into the next: by `block_id`, or by a rule."""

import numpy as np
import pandas as pd

from cptg.clock import MINUTE
from cptg.geo import meters_between
from cptg.sources.gtfs.transfers import NOT_SEATED, SEATED, Tables

LONGEST_LAYOVER_SECONDS = 20 * MINUTE
SAME_STOP_METERS = 25
TRIPS_COMPARED = 8  # a block may hold a trip for each kind of day at much the same time
RETURN_SHARE = 0.5  # of its stops that a trip shares with the one before, if it only goes back


def seated_pairs(rules: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Rows `first` and `second` of the trips."""
    trips = _with_ends(tables)
    ruled = {kind: _ruled(rules[rules["kind"] == kind], trips) for kind in (SEATED, NOT_SEATED)}
    pairs = (_in_blocks(trips, tables) | ruled[SEATED]) - ruled[NOT_SEATED]
    first, second = np.array(sorted(pairs), int).reshape(-1, 2).T
    is_plain = ~trips["is_pattern"].to_numpy()
    in_order = trips["arrives"].to_numpy()[first] <= trips["leaves"].to_numpy()[second]
    kept = in_order & is_plain[first] & is_plain[second] & (first != second)
    return pd.DataFrame({"first": first[kept], "second": second[kept]})


def _with_ends(tables: Tables) -> pd.DataFrame:
    trips, calls = tables["trips"].reset_index(drop=True), tables["calls"]
    after = trips["calls"].cumsum().to_numpy()
    begin = after - trips["calls"].to_numpy()
    leaves, arrives = calls["depart"].to_numpy()[begin], calls["arrive"].to_numpy()[after - 1]
    return trips.assign(begin=begin, after=after, leaves=leaves, arrives=arrives)


def _ruled(rules: pd.DataFrame, trips: pd.DataFrame) -> set[tuple[int, int]]:
    row = dict(zip(trips["id"], trips.index, strict=True)) if len(rules) else {}
    named = zip(rules["from_trip_id"], rules["to_trip_id"], strict=True)
    return {(row[first], row[second]) for first, second in named if first and second}


def _in_blocks(trips: pd.DataFrame, tables: Tables) -> set[tuple[int, int]]:
    """A block's trip, and the next of each service that soon sets out from where it ends."""
    blocks = trips[trips["block"] != ""].sort_values(["block", "leaves"], kind="stable")
    stop = tables["calls"]["stop"].to_numpy()
    lat, lon = tables["stops"][["lat", "lon"]].to_numpy().T
    onward: dict[tuple[int, int], int] = {}
    for ahead in range(1, TRIPS_COMPARED + 1):
        first, second = blocks[:-ahead], blocks[ahead:]
        layover = second["leaves"].to_numpy() - first["arrives"].to_numpy()
        end, start = stop[first["after"].to_numpy() - 1], stop[second["begin"].to_numpy()]
        follows = np.asarray(first["block"].array == second["block"].array)
        follows = follows & (layover >= 0) & (layover <= LONGEST_LAYOVER_SECONDS)
        follows &= meters_between(lat[end], lon[end], lat[start], lon[start]) <= SAME_STOP_METERS
        nexts = zip(second.index[follows], second["service"][follows], strict=True)
        for trip, (following, service) in zip(first.index[follows], nexts, strict=True):
            onward.setdefault((trip, service), following)
    names = tables["stops"]["name"].factorize()[0]
    begin, after = trips["begin"].to_numpy(), trips["after"].to_numpy()

    def calls_of(trip: int) -> list[int]:
        return names[stop[begin[trip] : after[trip]]].tolist()

    pairs = ((first, second) for (first, _), second in onward.items())
    return {pair for pair in pairs if not _only_goes_back(*map(calls_of, pair))}


def _only_goes_back(first: list[int], second: list[int]) -> bool:
    """Nobody stays seated for that, and most blocks are nothing else. A ring goes on round."""
    shared = len(set(first) & set(second[1:]))
    return first[0] != first[-1] and shared > RETURN_SHARE * (len(second) - 1)
