"""The answer to a request."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from cptg.geo import Point
from cptg.routing.legs import Ride, Walk
from cptg.tour.request import Request


@dataclass(frozen=True, kw_only=True)
class Visit:
    start: datetime  # in the city's zone
    end: datetime
    place: str
    name: str  # in the request's language
    local_name: str = ""
    about: str = ""
    activity: str
    extra: bool = False  # an earlier visit of the day counts for its activity
    booked: bool = False
    manner: str = "inside"  # or "outside", or "stroll"
    point: Point
    opening_hours: str  # listed or assumed, in OpenStreetMap's syntax
    hours_listed: bool
    hours_note: str = ""
    hours_doubt: str = ""  # why its hours may not hold that day
    website: str = ""
    wikipedia: str = ""
    step_free: bool | None = None  # None: unknown
    day: int = 1

    @property
    def seconds(self) -> int:
        return round(self.end.timestamp() - self.start.timestamp())

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": "visit",
            "day": self.day,
            "start": self.start.isoformat(),
            "end": self.end.isoformat(),
            "place": self.place,
            "name": self.name,
            "local_name": self.local_name or self.name,
            "about": self.about,
            "activity": self.activity,
            "extra": self.extra,
            "booked": self.booked,
            "manner": self.manner,
            "lat": self.point.lat,
            "lon": self.point.lon,
            "opening_hours": self.opening_hours,
            "hours": "listed" if self.hours_listed else "assumed",
            "hours_doubt": self.hours_doubt or None,
            "step_free": self.step_free,
        }


Step = Visit | Walk | Ride


@dataclass(frozen=True, kw_only=True)
class Itinerary:
    steps: tuple[Step, ...]  # of all days, in order; a gap within a day is a wait
    upper_bound: int  # proven, over all eligible places
    missed: tuple[str, ...]  # chosen activities that no day has
    title: str = ""  # how it differs from the best
    left_out: tuple[tuple[str, str], ...] = ()  # the id and name of own places, under `highlights`
    unused_seconds: int = 0  # of the days' windows, waits included

    @property
    def visits(self) -> tuple[Visit, ...]:
        return tuple(step for step in self.steps if isinstance(step, Visit))

    @property
    def activities(self) -> int:
        return sum(not visit.extra for visit in self.visits)

    @property
    def optimal(self) -> bool:
        return self.activities == self.upper_bound

    @property
    def walk_meters(self) -> int:
        return sum(step.meters for step in self.steps if isinstance(step, Walk))

    @property
    def walk_seconds(self) -> int:
        return sum(step.seconds for step in self.steps if isinstance(step, Walk))

    @property
    def ride_seconds(self) -> int:
        return sum(step.seconds for step in self.steps if isinstance(step, Ride))

    @property
    def wait_seconds(self) -> int:
        return sum(wait_between(before, after) for before, after in pairwise(self.steps))

    def to_json(self) -> dict[str, Any]:
        return {
            "activities": self.activities,
            "upper_bound": self.upper_bound,
            "optimal": self.optimal,
            "title": self.title,
            "missed": list(self.missed),
            "left_out": [{"place": place, "name": name} for place, name in self.left_out],
            "steps": [step.to_json() for step in self.steps],
        }


def wait_between(before: Step, after: Step) -> int:
    """Idle seconds between two steps; the night between two days is no wait."""
    return round(after.start.timestamp() - before.end.timestamp()) * (before.day == after.day)


class Cure(NamedTuple):
    """A request that has been tried, and does what its label says."""

    label: str
    request: Request


@dataclass(frozen=True, kw_only=True)
class Plan:
    city: str
    request: Request  # with its date and activities filled in
    timetable: str  # official, estimated, own or none
    itineraries: tuple[Itinerary, ...]  # best first; empty when nothing fits
    ctpls_activities: int  # what CTPLS alone reached
    warnings: tuple[str, ...]
    # What is estimated, borrowed or illustrative, in sentences that go wherever the plan goes.
    caveats: tuple[str, ...]
    time_label: str  # the word to put beside ride times: estimated, borrowed, illustrative or ""
    credits: tuple[str, ...]
    seconds: float  # the search alone
    cures: tuple[Cure, ...] = ()  # where nothing fits

    @property
    def date(self) -> date:
        assert self.request.date is not None
        return self.request.date

    def to_json(self) -> dict[str, Any]:
        return {
            "city": self.city,
            "date": self.date.isoformat(),
            "timetable": self.timetable,
            "warnings": [*self.warnings, *self.caveats],
            "seconds": round(self.seconds, 4),
            "ctpls_activities": self.ctpls_activities,
            "credits": list(self.credits),
            "itineraries": [itinerary.to_json() for itinerary in self.itineraries],
        }
