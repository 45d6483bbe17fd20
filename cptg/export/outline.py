"""What every export says, in text that any format can hold. Each format does its own escaping."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cptg.city.model import City
from cptg.clock import Clock, written_date
from cptg.export.web_links import directions_link, safe_link
from cptg.geo import Point
from cptg.hours.intervals import open_intervals, spell
from cptg.routing.legs import Ride, Walk
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan, Step, Visit

WALK_COLOR, RIDE_COLOR = "#37474f", "#1565c0"
# Control characters, line breaks and the code points that XML forbids.
NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A step in words."""

    step: Step
    kind: str  # visit, walk or ride
    title: str
    color: str
    points: tuple[Point, ...]  # a visit's one, or a leg's two or more
    cautions: tuple[str, ...]
    links: dict[str, str]  # by label
    facts: tuple[str, ...]
    number: int | None = None  # of a visit, within its day
    activity: str = ""
    time_label: str = ""  # of a ride whose times are not official

    @property
    def hours(self) -> str:
        return f"{self.step.start:%H:%M}–{self.step.end:%H:%M}"

    @property
    def details(self) -> list[str]:
        """Lines for a format that has one field for them all."""
        label = f" ({self.time_label})" if self.time_label else ""
        when = f"{self.step.start:%a} {self.hours}{label}"
        links = (f"{label}: {url}" for label, url in self.links.items())
        return [" · ".join([when, *self.facts]), *self.cautions, *links]


class Outline(NamedTuple):
    title: str
    summary: str
    entries: list[Entry]
    caveats: list[str]
    credits: list[str]
    has_several_days: bool

    @property
    def small_print(self) -> list[str]:
        return [*self.caveats, *self.credits]

    def map_name(self, entry: Entry) -> str:
        """A name that tells an entry's turn in a maps app, which shows no order."""
        day = f"Day {entry.step.day}, " if self.has_several_days else ""
        turn = f"{entry.number}." if entry.number else f"{entry.step.start:%H:%M}"
        return f"{day}{turn} {entry.title}"


def outline(city: City, plan: Plan, itinerary: Itinerary) -> Outline:
    entries = []
    visits: Counter[int] = Counter()
    for step in itinerary.steps:
        if isinstance(step, Visit):
            visits[step.day] += 1
            entries.append(_visit_entry(city, plan, step, visits[step.day]))
        else:
            entries.append(_leg_entry(plan, step))
    days = sorted({plan.date, plan.date + timedelta(plan.request.days - 1)})
    return Outline(
        title=text(f"{city.title}, {' to '.join(map(written_date, days))}"),
        summary=f"{wording.verdict(plan, itinerary)}. {wording.totals(itinerary)}.",
        entries=entries,
        caveats=list(_texts([*plan.caveats, *plan.warnings])),
        credits=list(_texts(plan.credits)),
        has_several_days=plan.request.days > 1,
    )


def text(raw: str) -> str:
    return NOT_TEXT.sub(" ", raw).strip()


def _texts(lines: Iterable[str]) -> tuple[str, ...]:
    return tuple(text(line) for line in lines if line)


def _color(color: str, otherwise: str) -> str:
    return color.lower() if re.fullmatch("#[0-9a-fA-F]{6}", color) else otherwise


def _visit_entry(city: City, plan: Plan, visit: Visit, number: int) -> Entry:
    activity = city.activities[visit.activity]
    links = {"Website": safe_link(visit.website), "Wikipedia": safe_link(visit.wikipedia)}
    return Entry(
        step=visit,
        kind="visit",
        title=text(wording.describe(visit)),
        color=_color(activity.color, WALK_COLOR),
        points=(visit.point,),
        cautions=_texts(wording.cautions(visit, plan)),
        links={label: url for label, url in links.items() if url},
        facts=_texts(
            [
                activity.label,
                wording.duration(visit.seconds),
                _open_hours(city, visit),
                wording.why_here(visit),
            ]
        ),
        number=number,
        activity=text(activity.label),
    )


def _open_hours(city: City, visit: Visit) -> str:
    """The listed hours on the day of the visit."""
    if not visit.hours_listed:
        return ""
    clock = Clock(visit.start.date(), ZoneInfo(city.timezone))
    intervals = open_intervals(visit.opening_hours, visit.point, clock, city.region)
    return f"Hours: {spell(intervals, clock)}"


def _leg_entry(plan: Plan, leg: Walk | Ride) -> Entry:
    is_ride = isinstance(leg, Ride)
    stops = f"{leg.stops} stop{'s' * (leg.stops != 1)}" if isinstance(leg, Ride) else ""
    return Entry(
        step=leg,
        kind="ride" if is_ride else "walk",
        title=text(wording.describe(leg, plan.time_label)),
        color=_color(leg.color, RIDE_COLOR) if isinstance(leg, Ride) else WALK_COLOR,
        points=leg.shape if len(leg.shape) >= 2 else (leg.origin, leg.target),
        cautions=_texts(wording.cautions(leg, plan)),
        links={"Directions": directions_link(leg)},
        facts=_texts([wording.duration(leg.seconds), stops]),
        time_label=plan.time_label if is_ride else "",
    )
