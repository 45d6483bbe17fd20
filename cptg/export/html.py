"""One page that needs nothing else: a map and the schedule for each day, and now-and-next."""

import base64
import hashlib
from datetime import date, timedelta
from functools import cache
from importlib import resources
from itertools import groupby, pairwise
from typing import NamedTuple

import jinja2

from cptg.city.model import City
from cptg.export.outline import Entry, outline, text
from cptg.export.picture import Picture, draw
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan, wait_between

SHORTEST_WAIT_SHOWN_SECONDS = 180


class Day(NamedTuple):
    number: int
    date: date
    picture: Picture
    rows: list[tuple[str, Entry]]  # the wait before each entry in words, or ""


def write_html(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    days = [
        _day(city, plan, number, list(entries))
        for number, entries in groupby(tour.entries, lambda entry: entry.step.day)
    ]
    missed = [
        text(city.activities[name].label if name in city.activities else name)
        for name in itinerary.missed
    ]
    script = resources.files("cptg.export").joinpath("templates/now.js").read_text("utf-8")
    page = _template().render(
        tour=tour,
        days=days,
        missed=missed,
        zone=city.timezone,
        guidance=lambda step: text(wording.guidance(step, plan.time_label)),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode()


def _day(city: City, plan: Plan, number: int, entries: list[Entry]) -> Day:
    seconds = [0, *(wait_between(one.step, other.step) for one, other in pairwise(entries))]
    waits = [wording.duration(wait) * (wait >= SHORTEST_WAIT_SHOWN_SECONDS) for wait in seconds]
    rows = list(zip(waits, entries, strict=True))
    return Day(number, plan.date + timedelta(number - 1), draw(city, entries), rows)


def _ink_on(color: str) -> str:
    """Black or white, whichever reads better."""
    red, green, blue = bytes.fromhex(color[1:])
    return "#000" if 0.299 * red + 0.587 * green + 0.114 * blue > 150 else "#fff"


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cptg.export"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["ink"] = _ink_on
    return environment.get_template("page.html")
