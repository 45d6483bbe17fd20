"""A timetable from the user's own timed links: each is a trip of two stops."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from cptg.city.places.catalogue import folded
from cptg.city.transit.timetable import Calls, Timetable, daily_timetable, weekly_services
from cptg.sources.rejects import Reject
from cptg.sources.tables.list_files import nothing_usable
from cptg.sources.timed_links import Link, read_links


class _Ends:
    """Finds a link's end among the places: by id, else by name, else ignoring case and accents."""

    def __init__(self, places: pd.DataFrame) -> None:
        self._ids = places["id"].tolist()
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for row, (place_id, name) in enumerate(zip(self._ids, places["name"], strict=True)):
            self._exact[name].append(row)
            for text in {folded(place_id), folded(name)}:
                self._loose[text].append(row)
        self._exact.update({place_id: [row] for row, place_id in enumerate(self._ids)})

    def rows(self, text: str) -> list[int]:
        return self._exact.get(text) or self._loose.get(folded(text), [])

    def fault(self, link: Link) -> str:
        for text in (link.origin, link.target):
            rows = self.rows(text)
            if not rows:
                return f"'{text}' is not the id or name of any place"
            if len(rows) > 1:
                ids = ", ".join(self._ids[row] for row in rows[:5])
                return f"several places are called '{text}'; use one of the ids {ids}"
        if self.rows(link.origin) == self.rows(link.target):
            return "it ends where it starts"
        return ""


def timetable_from_links(
    paths: Sequence[Path], places: pd.DataFrame, timezone: str, encoding: str | None = None
) -> tuple[Timetable, list[Reject], list[str]]:
    """The timetable, the rows left out, and how the files were read."""
    notes: list[str] = []
    ends = _Ends(places)
    links: list[Link] = []
    rejects: list[Reject] = []
    for path in paths:
        read, left_out, remarks = read_links(path, encoding)
        notes += remarks
        faults = [(link, ends.fault(link)) for link in read]
        left_out += [Reject(path.name, link.item, fault) for link, fault in faults if fault]
        left_out.sort(key=lambda reject: (len(reject.item), reject.item))
        if all(fault for _, fault in faults):
            raise nothing_usable(path.name, "link", left_out)
        links += [link for link, fault in faults if not fault]
        rejects += left_out
    rows = [ends.rows(text)[0] for link in links for text in (link.origin, link.target)]
    return _timetable(links, np.array(rows), places, timezone), list(dict.fromkeys(rejects)), notes


def _timetable(
    links: list[Link], place_of_call: np.ndarray, places: pd.DataFrame, timezone: str
) -> Timetable:
    served, stop_of_call = np.unique(place_of_call, return_inverse=True)
    stops = places.iloc[served][["id", "name", "lat", "lon"]].reset_index(drop=True)
    line_of = {line: row for row, line in enumerate(dict.fromkeys(map(_line, links)))}
    lines = pd.DataFrame(list(line_of), columns=["name", "mode"])
    trips = pd.DataFrame(
        {
            "id": [f"link/{number + 1}" for number in range(len(links))],
            "line": [line_of[_line(link)] for link in links],
            "headsign": places["name"].to_numpy()[place_of_call[1::2]],
        }
    )
    times = np.array([(link.depart, link.arrive) for link in links], np.int32).ravel()
    is_first = np.arange(len(times)) % 2 == 0
    first = np.arange(0, len(times) + 1, 2, dtype=np.int64)
    calls = Calls(first, stop_of_call.astype(np.int32), times, times.copy(), is_first, ~is_first)
    daily = daily_timetable("own", stops, lines, trips, calls, timezone)
    periods = [(k.weekdays, k.first_day.toordinal(), k.last_day.toordinal()) for k in links]
    distinct, service = np.unique(periods, axis=0, return_inverse=True)
    services = weekly_services(distinct[:, 0].tolist(), timezone)
    tables = daily.to_tables()
    tables["services"] = services.assign(first_day=distinct[:, 1], last_day=distinct[:, 2])
    tables["trips"] = tables["trips"].assign(service=service)
    return Timetable.from_tables("own", tables)


def _line(link: Link) -> tuple[str, str]:
    return link.line, link.mode
