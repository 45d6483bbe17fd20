"""What the traveller asks for: one object for the page, the address bar and the command line."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

from cptg import limits
from cptg.errors import Field, InputError, Part
from cptg.routing.travel import Travel

METHODS = ("best", "ctpls")
AIMS = ("variety", "full", "highlights")
# What a pace multiplies the usual stays by.
PACES = {"relaxed": 1.25, "normal": 1.0, "packed": 0.75}
MAX_STAY_MINUTES = 720
MAX_SPARE_MINUTES = 120
MAX_TIMES = 20
MAX_NAME = 100
MAX_STOPS = 400
LANGUAGE_CODE = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,2}")


Order = tuple[tuple[str, ...], ...]  # for each day, its stops


class DayPin(NamedTuple):
    place: str
    day: int


class AddedStop(NamedTuple):
    name: str
    lat: float
    lon: float


class Booking(NamedTuple):
    place: str
    at: dt.time
    day: int = 1


class Stay(NamedTuple):
    activity: str  # or a place
    minutes: int


class Times(NamedTuple):
    """How many visits of an activity a day should have."""

    activity: str
    visits: int


class ActivityTime(NamedTuple):
    """The whole stay lies between these times: a meal window, say."""

    activity: str
    earliest: dt.time
    latest: dt.time


class Delay(NamedTuple):
    """At `at`, on this itinerary of the plan without the delay, the traveller is late."""

    at: dt.time
    minutes: int
    day: int = 1
    itinerary: int = 1
    # The settings of that plan, so that changing others afterwards leaves what is done alone.
    following: "Request | None" = None


@dataclass(frozen=True, kw_only=True)
class Request:
    """A place is an id or an unambiguous name. A start, end or hotel may also be "LAT,LON"."""

    date: dt.date | None = None  # None: a date that the timetable covers
    from_time: dt.time = dt.time(9, 30)
    to_time: dt.time = dt.time(18, 0)  # before `from_time` means the next morning
    activities: tuple[str, ...] | None = None  # None: the city's default set
    aim: str = "variety"
    times: tuple[Times, ...] = ()
    start: str | None = None
    end: str | None = None
    hotel: str | None = None  # with one, `start` is for the first day and `end` for the last
    days: int = 1
    first_day_from: dt.time | None = None
    last_day_to: dt.time | None = None
    must: tuple[str, ...] = ()
    must_on: tuple[DayPin, ...] = ()
    add: tuple[AddedStop, ...] = ()  # pinned, and then places by their names
    order: Order = ()  # exactly these stops
    avoid: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()  # favoured but not required, so that one change leaves the rest
    must_activities: tuple[str, ...] = ()
    bookings: tuple[Booking, ...] = ()
    stays: tuple[Stay, ...] = ()
    activity_times: tuple[ActivityTime, ...] = ()
    pace: str = "normal"
    spare: float = 0  # minutes in hand before each journey's first ride, each booking and the end
    delays: tuple[Delay, ...] = ()
    travel: Travel = field(default_factory=Travel)
    borrow_timetable: bool = False
    language: str | None = None  # a code such as "en"; None: local names
    alternatives: int = 3
    method: str = "best"
    time_limit: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        # Lists and plain tuples are welcome, but a request must be hashable.
        rows = {
            "bookings": Booking,
            "must_on": DayPin,
            "add": AddedStop,
            "stays": Stay,
            "times": Times,
            "activity_times": ActivityTime,
            "delays": Delay,
        }
        for name in (item.name for item in fields(self)):
            value = getattr(self, name)
            if name in rows:
                value = value.items() if isinstance(value, Mapping) else value
                object.__setattr__(self, name, tuple(rows[name](*row) for row in value))
            elif name == "order":
                is_one_day = value and all(isinstance(stop, str) for stop in value)
                object.__setattr__(self, name, tuple(map(tuple, [value] if is_one_day else value)))
            elif isinstance(value, list | tuple):
                object.__setattr__(self, name, tuple(dict.fromkeys(value)))
        self._check()

    def with_past_fixed(self) -> "Request":
        """The same request, but what was done before each delay survives a change of settings."""
        present = replace(self, delays=())
        delays = (delay._replace(following=delay.following or present) for delay in self.delays)
        return replace(self, delays=tuple(delays))

    def without_order(self) -> "Request":
        return replace(self.with_past_fixed(), order=()) if self.order else self

    def _check(self) -> None:
        _check_choice("method", self.method, METHODS)
        _check_choice("aim", self.aim, AIMS)
        _check_choice("pace", self.pace, tuple(PACES))
        _check_range(self.days, 1, limits.MAX_DAYS, Field("days"))
        _check_range(self.alternatives, 1, limits.MAX_ALTERNATIVES, Field("alternatives"))
        _check_range(self.spare, 0, MAX_SPARE_MINUTES, Field("spare"))
        _check_range(self.seed, 0, 2**32 - 1, Field("seed"))
        if self.time_limit is not None:
            _check_range(self.time_limit, 0.001, limits.MAX_TIME_LIMIT_SECONDS, Field("time_limit"))
        if self.date is not None:
            _check_range(self.date.year, 1971, 2200, "The year of ", Field("date"))
        if self.from_time == self.to_time:
            both = f" are both {self.to_time:%H:%M}. Leave some time."
            raise InputError(Field("from_time"), " and ", Field("to_time"), both)
        if self.language is not None and not LANGUAGE_CODE.fullmatch(self.language):
            cure = "Give a code such as en, de or zh-Hant."
            raise InputError(Field("language"), f" is '{self.language[:40]}'. {cure}")
        for activity, visits in self.times:
            _check_range(visits, 1, MAX_TIMES, Field("times"), f" for {activity}")
        for stay in self.stays:
            _check_range(stay.minutes, 1, MAX_STAY_MINUTES, Field("stays"), f" for {stay.activity}")
        for pin in self.must_on:
            _check_range(pin.day, 1, self.days, "The day of ", Field("must_on"))
        for stop in self.add:
            _check_range(
                len(stop.name.strip()), 1, MAX_NAME, "The length of a name in ", Field("add")
            )
        _check_range(sum(map(len, self.order)), 0, MAX_STOPS, "The length of ", Field("order"))
        for booking in self.bookings:
            _check_range(booking.day, 1, self.days, "The day of ", Field("bookings"))
        for delay in self.delays:
            _check_range(delay.day, 1, self.days, "The day of ", Field("delays"))
            _check_range(delay.minutes, 0, MAX_STAY_MINUTES, "The delay of ", Field("delays"))
            shown = (delay.following or self).alternatives
            _check_range(delay.itinerary, 1, shown, "The itinerary of ", Field("delays"))


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(Field(name), f" has no '{value}'. Choose from {', '.join(choices)}.")


def _check_range(value: float, low: float, high: float, *subject: Part) -> None:
    if not low <= value <= high:
        raise InputError(*subject, f" is {value}. Give a number from {low} to {high}.")
