"""The user's own timed links: one departure a row, or a column of times for each stop."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import combinations, pairwise
from pathlib import Path
from typing import NamedTuple

from cptg import limits
from cptg.clock import DAY, HOUR, MINUTE
from cptg.errors import InputError
from cptg.hours.typed import EVERY_DAY, typed_weekdays
from cptg.sources.rejects import Reject
from cptg.sources.tables.cells import is_blank, key, parse_minutes, parse_time, shortened, words
from cptg.sources.tables.layout import column_note, headed_columns
from cptg.sources.tables.list_files import check_count, list_limits, read_bytes
from cptg.sources.tables.text_tables import Row, Table, parse_table

_HEADINGS = {
    field: names.split()
    for field, names in {
        "from": """from_id from_place origin source von da de desde origen origem origine van fra
            från od from_port from_stop from_station from_city from_name origin_port origin_station
            origin_city origin_name departure_port departure_station departure_stop departure_city
            departs_from""",
        "to": """to_id to_place destination target nach a à vers hasta para destino destinazione
            ziel naar til till do to_port to_stop to_station to_city to_name dest destination_port
            destination_station destination_city destination_name arrival_port arrival_station
            arrival_stop arrival_city""",
        "depart": """departure departs departure_time depart_time dep leave abfahrt ab partenza
            salida partida vertrek avgång afgang odjazd dep_time leaves start_time abfahrtszeit
            heure_de_départ hora_de_salida std time""",
        "arrive": """arrival arrives arrival_time arrive_time arr arrivée ankunft an arrivo llegada
            chegada aankomst ankomst przyjazd arr_time end_time ankunftszeit heure_d'arrivée
            hora_de_llegada sta eta""",
        "duration": """duration_minutes duration_min minutes travel_time journey_time crossing_time
            dauer fahrzeit durée duración durata duração""",
        "mode": "transport vehicle type verkehrsmittel mezzo modo medio",
        "line": "route service ligne linie linea linha lijn linje linia",
        "days": """day weekdays weekday days_of_week day_of_week runs operates operating_days
            running_days service_days tage verkehrstage jours días giorni dagen""",
        "date": "dates datum fecha data travel_date departure_date",
        "first_date": "valid_from start_date from_date season_start gültig_ab",
        "last_date": "valid_to valid_until end_date to_date until season_end gültig_bis",
    }.items()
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
    depart: int  # seconds after midnight
    arrive: int  # never before `depart`, so perhaps in the next day
    mode: str
    line: str
    weekdays: int = EVERY_DAY  # bit 0 is Monday
    first_day: date = date.min
    last_day: date = date.max


class LinkList(NamedTuple):
    links: list[Link]
    rejects: list[Reject]
    notes: list[str]


class _BadCell(ValueError):
    """Why a row has no link."""


def read_links(path: Path, encoding: str | None = None) -> LinkList:
    table = parse_table(path.name, read_bytes(path), _header_score, encoding)
    columns = headed_columns(table.header, _HEADINGS)
    has_ends = {"from", "to", "depart"} <= columns.keys()
    if has_ends and columns.keys() & {"arrive", "duration"}:
        stops: list[int] = []
    else:
        table, columns, stops = _with_stop_columns(table, columns)
    times = [columns[name] for name in ("depart", "arrive") if name in columns] or stops
    is_short_clock = _is_on_the_short_clock(table.rows, times)
    found = LinkList([], [], [*table.notes, *filter(None, [_as_read(table, columns, stops)])])
    for row in table.rows:
        try:
            if row.fault:
                raise _BadCell(row.fault)
            found.links.extend(list(_links(table, row, columns, stops, is_short_clock)))
        except _BadCell as fault:
            found.rejects.append(Reject(path.name, row.item, str(fault)))
        check_count(path.name, len(found.links), list_limits().rows, "links")
    if is_short_clock:
        found.notes.append(
            f"{path.name} seems to use a 12-hour clock, so times from 1:00 to 5:59, and arrivals "
            "that would precede their departures, are read as pm. If not, write 01:10 for 1:10."
        )
    return found


def _header_score(cells: list[str]) -> int:
    return len(headed_columns(cells, _HEADINGS))


def _with_stop_columns(
    table: Table, columns: dict[str, int]
) -> tuple[Table, dict[str, int], list[int]]:
    """A printed timetable: stops across the top, and a row of times for each vehicle."""
    missing = [name for name in ("from", "to", "depart", "arrive") if name not in columns]
    if not table.header and table.rows:
        table = table._replace(header=table.rows[0].cells, rows=table.rows[1:])
    stops = [
        at
        for at, heading in enumerate(table.header[: limits.MAX_LIST_COLUMNS])
        if heading
        and parse_time(heading) is None
        and at not in columns.values()
        and _holds_times(table.rows, at)
    ]
    if len(stops) < 2:
        raise InputError(
            f"{table.source} has no column headed {' or '.join(map(repr, missing))}. "
            "Put a row of headings above the data: from,to,depart,arrive,mode,line,days."
        )
    headed = headed_columns(table.header, _HEADINGS).items()
    others = {n: at for n, at in headed if at not in stops and n not in ("depart", "arrive")}
    return table, others, stops


def _holds_times(rows: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows[:50] if not _is_passed(row.cell(column))]
    return 2 * sum(not c.isdecimal() and parse_time(c) is not None for c in cells) > len(cells)


def _is_passed(cell: str) -> bool:
    return is_blank(cell) or not any(map(str.isalnum, cell))


def _is_on_the_short_clock(rows: list[Row], columns: list[int]) -> bool:
    """No hour is padded or above 12, and some vehicle would else arrive before it leaves."""
    cells = [[c for at in columns if not _is_passed(c := row.cell(at))] for row in rows]
    if not all(re.fullmatch(r"(1[0-2]|[1-9])[:.]\d\d", cell) for row in cells for cell in row):
        return False
    times = [[parse_time(cell) or 0 for cell in row] for row in cells]
    departures = [row[0] for row in times if row]
    passes_noon = any(a >= 11 * HOUR and b < 3 * HOUR for a, b in pairwise(departures))
    return passes_noon or any(row != sorted(row) for row in times)


def _links(
    table: Table, row: Row, columns: dict[str, int], stops: list[int], is_short_clock: bool
) -> Iterator[Link]:
    values = {field: row.cell(columns.get(field)) for field in _HEADINGS}
    calls = [(table.header[at], row.cell(at)) for at in stops if not _is_passed(row.cell(at))]
    if not stops:
        has_length = not values["arrive"] and ("arrive" not in columns or values["duration"])
        for field in ("from", "to", "depart", "duration" if has_length else "arrive"):
            if not values[field]:
                raise _BadCell(f"its '{field}' is blank")
        calls = [(values["from"], values["depart"]), (values["to"], values["arrive"])]
    if len(calls) < 2:
        raise _BadCell("it has a time for fewer than two stops")
    times = [_time(calls[0][1])]
    times[0] += 12 * HOUR * (is_short_clock and times[0] < 6 * HOUR)
    for _, text in calls[1:]:
        gap = _time(text) - times[-1] if text else _length(values["duration"])
        times.append(
            times[-1] + (gap if gap >= 0 else gap % (12 * HOUR if is_short_clock else DAY))
        )
    names = (key(values["mode"]), *words(values["mode"]))
    mode = next((_MODES[name] for name in names if name in _MODES), "other")
    line = values["line"] or (values["mode"] if mode == "other" else "")
    for period in _periods(values):
        for (one, depart), (other, arrive) in combinations(zip(calls, times, strict=True), 2):
            # A daily link at 25:00 is one at 01:00. On given days it belongs to the night after.
            shift = depart - depart % DAY if period == (EVERY_DAY, date.min, date.max) else 0
            yield Link(
                row.item, one[0], other[0], depart - shift, arrive - shift, mode, line, *period
            )


def _time(text: str) -> int:
    if (seconds := parse_time(text)) is None:
        raise _BadCell(f"'{text[:40]}' is not a time of day; write it as HH:MM")
    return seconds


def _length(text: str) -> int:
    minutes = parse_minutes(text)
    if minutes is None or not 0 <= minutes * MINUTE <= 2 * DAY:
        raise _BadCell(f"'{text[:40]}' is not a duration; write it as 30 min or 1:30")
    return round(minutes * MINUTE)


def _periods(values: dict[str, str]) -> list[tuple[int, date, date]]:
    weekdays = typed_weekdays(values["days"]) if not is_blank(values["days"]) else EVERY_DAY
    if not weekdays:
        raise _BadCell(f"'{values['days'][:40]}' names no days of the week; write them as Mon-Fri")
    first = _date(values["first_date"]) if values["first_date"] else date.min
    last = _date(values["last_date"]) if values["last_date"] else date.max
    spans = [
        [_date(end) for end in re.split(r" (?:-|–|to) |\.\.", span)]
        for span in re.split("[,;]", values["date"])[:400]
        if span.strip()
    ]
    periods = [(weekdays, span[0], span[-1]) for span in spans] or [(weekdays, first, last)]
    if any(first > last for _, first, last in periods):
        raise _BadCell("its dates end before they begin")
    return periods


def _date(text: str) -> date:
    text = text.strip()
    try:
        if iso := re.match(r"(\d{4})[-/]?(\d\d?)[-/]?(\d\d?)\b", text):
            return date(*map(int, iso.groups()))
        if other := re.fullmatch(r"(\d\d?)([./-])(\d\d?)[./-](\d{4})", text):
            one, two, year = int(other[1]), int(other[3]), int(other[4])
            if other[2] == "/" and one != two and max(one, two) <= 12:
                raise _BadCell(f"'{text}' may have the day or the month first; write YYYY-MM-DD")
            return date(year, one, two) if two > 12 else date(year, two, one)
    except _BadCell:
        raise
    except ValueError:
        pass
    raise _BadCell(f"'{text[:40]}' is not a date; write it as YYYY-MM-DD")


def _as_read(table: Table, columns: dict[str, int], stops: list[int]) -> str:
    headings = [f"'{shortened(heading)}'" for heading in table.header]
    read = [
        f"{headings[at]} as {name}"
        for name, at in columns.items()
        if key(table.header[at]) != key(name)
    ]
    read += [f"{headings[at]} as a stop" for at in stops]
    used = {*columns.values(), *stops}
    unused = [text for at, text in enumerate(headings) if at not in used and table.header[at]]
    return column_note(table.source, read, unused)
