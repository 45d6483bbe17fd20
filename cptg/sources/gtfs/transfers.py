"""transfers.txt as one rule for each pair of stops.

A trip or route that has rules of its own at a stop calls at a copy of that stop. So routing needs
to know nothing of trips to obey them.
"""

import numpy as np
import pandas as pd

from cptg.clock import DAY
from cptg.sources.gtfs.table_reader import Reader, table_rows_limit
from cptg.sources.gtfs.values import converted, is_among, whole

GUARANTEED, NEEDS_TIME, NOT_POSSIBLE, SEATED, NOT_SEATED = range(1, 6)
SIDES = ("from", "to")
MOST_COPIES = 2000  # of stops; each is one more to walk to and from

Tables = dict[str, pd.DataFrame]
_IDS = [f"{side}_{what}_id" for side in SIDES for what in ("stop", "route", "trip")]


def read_rules(reader: Reader, routes: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """The rows that name no other routes and trips than these, with `kind` and `seconds`."""
    if "transfers" not in reader.members:
        return pd.DataFrame(columns=_IDS, dtype="str").assign(kind=0, seconds=0.0)
    rows = reader.table("transfers", "transfer_type", " ".join(["min_transfer_time", *_IDS]))
    kind, least = (converted(rows[name], whole) for name in ("transfer_type", "min_transfer_time"))
    seconds = np.select([kind == NOT_POSSIBLE, kind == NEEDS_TIME], [np.inf, least.clip(0, DAY)])
    is_bad = (kind == NEEDS_TIME) & (least < 0)
    reader.reject("transfers", rows.index[is_bad], "its min_transfer_time is not a whole number")
    applies = ~is_bad
    for side in SIDES:
        for what, known in (("route", routes), ("trip", trips)):
            named = rows[f"{side}_{what}_id"]
            applies &= (named == "").to_numpy() | is_among(named, known["id"])
    return rows[_IDS].assign(kind=kind, seconds=seconds)[applies].drop_duplicates()


def transfer_tables(reader: Reader, rules: pd.DataFrame, tables: Tables) -> Tables:
    """The stops with their copies, the calls at those, and the `transfers` between them.

    The rule that names most wins: trips before routes, and a stop before its station.
    """
    stops, calls = tables["stops"].reset_index(drop=True), tables["calls"]
    rules = _by_stop(reader, rules[rules["kind"] < SEATED], stops)
    copies, stop_of_call = _copies(rules, tables)
    if len(copies) > MOST_COPIES:
        reader.note(
            "transfers.txt", "too many rules for particular trips: only stricter ones are kept"
        )
        rules, copies, stop_of_call = _generalised(rules), copies[:0], calls["stop"].to_numpy()
    originals = pd.DataFrame({"stop": np.arange(len(stops)), "route": "", "trip": ""})
    gates = pd.concat([originals, copies], ignore_index=True)
    for side in SIDES:
        rules = _at_gates(reader, rules, gates, side)
    pair = ["from_gate", "to_gate"]
    rules = rules[rules["weight"] == rules.groupby(pair)["weight"].transform("max")]
    rules = rules.assign(is_guaranteed=rules["kind"] == GUARANTEED)
    merged = rules.groupby(pair, as_index=False).agg({"seconds": "max", "is_guaranteed": "all"})
    transfers = merged[(merged["seconds"] > 0) | merged["is_guaranteed"]]
    return {
        "stops": stops.iloc[gates["stop"]].assign(original=gates["stop"].to_numpy()),
        "calls": calls.assign(stop=stop_of_call),
        "transfers": transfers.rename(columns={"from_gate": "from_stop", "to_gate": "to_stop"}),
    }


def _by_stop(reader: Reader, rules: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Each rule for every pair of stops that it names, itself or by its station, with a weight."""
    number = np.arange(len(stops))
    names = pd.concat(
        pd.DataFrame({"stop_id": stops[column], "stop": number, "is_own": column == "id"})
        for column in ("id", "station")
    )
    names = names[names["stop_id"] != ""]
    stops_named = names["stop_id"].value_counts()
    counts = (stops_named.reindex(rules[f"{side}_stop_id"], fill_value=0) for side in SIDES)
    _check_pairs(reader, np.dot(*counts))
    weight = 0
    for side in SIDES:
        rules = rules.merge(names.add_prefix(f"{side}_"), on=f"{side}_stop_id")
    for side in SIDES:
        has_trip, has_route = (rules[f"{side}_{what}_id"] != "" for what in ("trip", "route"))
        weight += np.select([has_trip, has_route], [9, 3]) + rules[f"{side}_is_own"].to_numpy(int)
    return rules.assign(weight=weight)


def _copies(rules: pd.DataFrame, tables: Tables) -> tuple[pd.DataFrame, np.ndarray]:
    """The stop, route and trip ("" for any) of each copy that is needed, and each call's stop."""
    columns = {"stop": "stop", "route_id": "route", "trip_id": "trip"}
    named = pd.concat(
        rules[[f"{side}_{name}" for name in columns]].set_axis(list(columns.values()), axis=1)
        for side in SIDES
    )
    named = named[(named["route"] != "") | (named["trip"] != "")]
    trips, stop = tables["trips"], tables["calls"]["stop"].to_numpy().copy()
    rows = np.flatnonzero(np.isin(stop, named["stop"]))
    trip = np.searchsorted(trips["calls"].cumsum(), rows, "right")
    route = tables["lines"]["id"].array[trips["line"].to_numpy()[trip]]
    calls = pd.DataFrame({"stop": stop[rows], "route": route, "trip": trips["id"].array[trip]})

    def is_named(what: str, among: pd.DataFrame) -> np.ndarray:
        keys = ["stop", what]
        return pd.MultiIndex.from_frame(calls[keys]).isin(pd.MultiIndex.from_frame(among[keys]))

    by_trip = is_named("trip", named)
    is_special = by_trip | is_named("route", named[named["trip"] == ""])
    calls = calls.assign(trip=calls["trip"].where(by_trip, ""))[is_special]
    copy = calls.groupby(list(calls), sort=False).ngroup().to_numpy()
    stop[rows[is_special]] = len(tables["stops"]) + copy
    return calls.drop_duplicates(), stop


def _generalised(rules: pd.DataFrame) -> pd.DataFrame:
    """Particular rules made to hold for all, if they are stricter: that never invents a change."""
    names = [name for name in _IDS if "stop" not in name]
    is_general = (rules[names] == "").all(axis=1)
    general, strict = rules[is_general], rules[~is_general & (rules["seconds"] > 0)]
    best = general.groupby(["from_stop", "to_stop"])["weight"].transform("max")
    kept = pd.concat([general[general["weight"] == best], strict])
    return kept.assign(weight=0, **dict.fromkeys(names, ""))


def _at_gates(reader: Reader, rules: pd.DataFrame, gates: pd.DataFrame, side: str) -> pd.DataFrame:
    """Each rule for every stop or copy that it covers on one side."""
    gates = gates.assign(gate=np.arange(len(gates))).add_prefix(f"{side}_")
    stop, trip, route = f"{side}_stop", f"{side}_trip", f"{side}_route"
    by_trip = rules[f"{trip}_id"] != ""
    by_route = ~by_trip & (rules[f"{route}_id"] != "")
    _check_pairs(reader, gates[stop].value_counts().reindex(rules[stop][~by_trip]).sum())
    parts = (
        rules[by_trip].merge(gates, left_on=[stop, f"{trip}_id"], right_on=[stop, trip]),
        rules[by_route].merge(gates, left_on=[stop, f"{route}_id"], right_on=[stop, route]),
        rules[~by_trip & ~by_route].merge(gates, on=stop),
    )
    return pd.concat(parts, ignore_index=True)


def _check_pairs(reader: Reader, count: int) -> None:
    if count > table_rows_limit():
        raise reader.too_big("transfers", f"{table_rows_limit():,} pairs of stops")
