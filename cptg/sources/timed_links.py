"""The user's own timed links: one departure a row, in one direction, every day."""

from pathlib import Path
from typing import NamedTuple

from cptg.clock import DAY
from cptg.sources.rejects import Reject
from cptg.sources.tables.cells import key, parse_time, words
from cptg.sources.tables.text_tables import Record, read_records

_HEADINGS = {
    "from": """from_id from_place origin source von da de desde origen origem origine van fra från
        od""",
    "to": """to_id to_place destination target nach a à vers hasta para destino destinazione ziel
        naar til till do""",
    "depart": """departure departs departure_time depart_time dep leave abfahrt ab partenza salida
        partida vertrek avgång afgang odjazd""",
    "arrive": """arrival arrives arrival_time arrive_time arr arrivée ankunft an arrivo llegada
        chegada aankomst ankomst przyjazd""",
    "mode": "transport vehicle type verkehrsmittel mezzo modo medio",
    "line": "route service ligne linie linea linha lijn linje linia",
}
_MODES = {
    key(word): mode
    for mode, names in {
        "bus": "bus coach autobus autocar car_postal pullman ônibus autocarro shuttle trolleybus",
        "tram": "tram tramway tranvía streetcar straßenbahn",
        "metro": "metro subway underground u_bahn metropolitana",
        "train": "train rail railway treno tren zug bahn s_bahn comboio trem trein tåg pociąg",
        "ferry": """ferry boat ship hydrofoil bateau battello traghetto aliscafo nave barco schiff
            fähre boot vaporetto""",
        "cable": """cable cable_car funicular gondola funicolare funivia funiculaire téléphérique
            seilbahn teleférico""",
    }.items()
    for word in names.split()
}


class Link(NamedTuple):
    item: str
    origin: str  # a place's id or name
    target: str
    depart: int  # seconds after midnight, within the day
    arrive: int  # never before `depart`, so perhaps in the next day
    mode: str
    line: str


def read_links(path: Path, encoding: str | None = None) -> tuple[list[Link], list[Reject]]:
    synonyms = {field: names.split() for field, names in _HEADINGS.items()}
    links, rejects = [], []
    for record in read_records(path, synonyms, ("from", "to", "depart", "arrive"), encoding):
        link = record.fault or _link(record)
        if isinstance(link, Link):
            links.append(link)
        else:
            rejects.append(Reject(path.name, record.item, link))
    return links, rejects


def _link(record: Record) -> Link | str:
    """The row's link, or why it has none."""
    values = record.values
    for field in ("from", "to", "depart", "arrive"):
        if not values[field]:
            return f"its '{field}' is blank"
    depart, arrive = parse_time(values["depart"]), parse_time(values["arrive"])
    if depart is None or arrive is None:
        wrong = values["depart" if depart is None else "arrive"]
        return f"'{wrong[:40]}' is not a time of day; write it as HH:MM"
    seconds = arrive - depart if arrive >= depart else (arrive - depart) % DAY
    names = (key(values["mode"]), *words(values["mode"]))
    mode = next((_MODES[name] for name in names if name in _MODES), "other")
    line = values["line"] or (values["mode"] if mode == "other" else "")
    depart %= DAY
    return Link(record.item, values["from"], values["to"], depart, depart + seconds, mode, line)
