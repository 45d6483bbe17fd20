"""transfers.txt as one rule for each pair of stops."""

import numpy as np
import pandas as pd

from cptg.clock import DAY
from cptg.sources.gtfs.table_reader import Reader, table_rows_limit
from cptg.sources.gtfs.values import converted, is_among, whole

NEEDS_TIME, NOT_POSSIBLE = 2, 3
SIDES = ("from", "to")


def read_transfers(
    reader: Reader, stops: pd.DataFrame, routes: pd.DataFrame, trips: pd.DataFrame
) -> pd.DataFrame:
    """The least seconds for a change from_stop to_stop; infinite where it is forbidden.

    A rule for a stop overrides one for its station. A rule for certain trips or routes holds
    for all of them if it is the stricter: that can lose a change, but never invents one.
    """
    if "transfers" not in reader.members:
        return pd.DataFrame({"from_stop": [], "to_stop": [], "seconds": []})
    rules = _rules(reader, routes, trips)
    number = np.arange(len(stops))
    names = pd.concat(
        pd.DataFrame({"stop_id": stops[column], "stop": number, "is_station": column == "station"})
        for column in ("id", "station")
    )
    names = names[names["stop_id"] != ""]
    stops_named = names["stop_id"].value_counts()
    counts = (stops_named.reindex(rules[f"{side}_stop_id"], fill_value=0) for side in SIDES)
    if np.dot(*counts) > table_rows_limit():
        raise reader.too_big("transfers", f"{table_rows_limit():,} pairs of stops")
    for side in SIDES:
        rules = rules.merge(names.add_prefix(f"{side}_"), on=f"{side}_stop_id")
    pair = ["from_stop", "to_stop"]
    rules["stations"] = rules["from_is_station"].astype(int) + rules["to_is_station"]
    fewest = rules.groupby([*pair, "is_general"])["stations"].transform("min")
    rules = rules[(rules["stations"] == fewest) | ~rules["is_general"]]
    strictest = rules.groupby(pair, as_index=False)["seconds"].max()
    return strictest[strictest["seconds"] > 0]


def _rules(reader: Reader, routes: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    optional = " ".join(f"{side}_{what}_id" for side in SIDES for what in ("stop", "route", "trip"))
    rows = reader.table("transfers", "transfer_type", f"min_transfer_time {optional}")
    kind, least = (converted(rows[name], whole) for name in ("transfer_type", "min_transfer_time"))
    seconds = np.select([kind == NOT_POSSIBLE, kind == NEEDS_TIME], [np.inf, least.clip(0, DAY)])
    is_general, applies = np.ones((2, len(rows)), bool)
    for side in SIDES:
        for what, known in (("route", routes), ("trip", trips)):
            named = rows[f"{side}_{what}_id"]
            is_general &= (named == "").to_numpy()
            applies &= (named == "").to_numpy() | is_among(named, known["id"])
    rules = rows[["from_stop_id", "to_stop_id"]].assign(seconds=seconds, is_general=is_general)
    is_bad = (kind == NEEDS_TIME) & (least < 0)
    reader.reject("transfers", rows.index[is_bad], "its min_transfer_time is not a whole number")
    return rules[applies & ~is_bad].drop_duplicates()
