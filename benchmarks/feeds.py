"""Whether a large city's own timetable is among the first three that the catalogue offers."""

import argparse
import csv
import gzip
import re
from pathlib import Path
from unittest import mock

from cptg.sources.city_table import towns_named
from cptg.sources.online import mobility, nominatim

# Each city's main operator, as a pattern of its name. Model-labelled.
OPERATORS = {
    "Porto": "STCP|Transportes Colectivos do Porto",
    "Helsinki": "HSL|Helsing",
    "Paris": "Île-de-France Mobilit|IDFM|RATP",
    "Berlin": "VBB|Berlin-Brandenburg|BVG",
    "Madrid": "EMT|Metro de Madrid|Empresa Municipal",
    "Barcelona": "TMB|Transports Metropolitans",
    "Rome": "Roma Servizi|ATAC|Roma Mobilit",
    "Milan": "ATM|Milanesi|Milano",
    "Vienna": "Wiener Linien",
    "Prague": "PID|Pražsk",
    "Budapest": "BKK|Budapesti",
    "Warsaw": "ZTM|Warszaw",
    "Lisbon": "Carris|Metro.* de Lisboa",
    "Brussels": "STIB|MIVB",
    "New York": "MTA|NYC Subway",
    "Chicago": "Chicago Transit Authority",
    "San Francisco": "SFMTA|Municipal Transportation",
    "Toronto": "Toronto Transit",
    "Montreal": "Société de transport de Montréal|STM",
    "São Paulo": "SPTrans",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    with gzip.open(parser.parse_args().data / "catalogue/feeds_v2.csv.gz", "rt") as file:
        entries = {row["id"]: row for row in csv.DictReader(file) if row["data_type"] == "gtfs"}
    print("| city | its own feed's place | proposed |\n|---|---|---|")
    ranks = []
    for name, operator in OPERATORS.items():
        town = towns_named(name)[0]
        with mock.patch.object(mobility, "_catalogue", return_value=entries):
            feeds = mobility.feeds_for(nominatim.area_around(name, town.centre).box(), name)
        is_own = [bool(re.search(operator, feed.title)) for feed in feeds]
        ranks.append(is_own.index(True) + 1 if any(is_own) else len(feeds) + 1)
        proposed = "; ".join(feed.title[:50] for feed in mobility.proposed(feeds))
        print(f"| {name} | {ranks[-1]} of {len(feeds)} | {proposed} |")
    print(f"\nAmong the first three: {sum(rank <= 3 for rank in ranks)} of {len(ranks)}")


if __name__ == "__main__":
    main()
