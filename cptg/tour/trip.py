"""A request resolved against a city: places as rows, and times as seconds on each day's clock."""

import datetime as dt
import difflib
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from cptg.cache import remembered
from cptg.city.lookup import find_place, locate
from cptg.city.model import City
from cptg.city.places.own.activity_words import meaning_of
from cptg.city.places.own.added_stops import OWN_STOP, with_added
from cptg.city.places.place_names import name_in
from cptg.city.transit.service_calendar import default_date
from cptg.clock import MINUTE, Clock
from cptg.errors import Field, InputError
from cptg.geo import Point
from cptg.tour.graph.visiting_hours import booked_activities, is_a_glimpse
from cptg.tour.meals import mealtimes, spanned_meals
from cptg.tour.request import Request, Stay, Times


class Spot(NamedTuple):
    point: Point
    name: str


@dataclass(frozen=True, kw_only=True)
class Day:
    """Everything that one day's search must respect."""

    number: int
    clock: Clock
    begin: int
    deadline: int  # the day's end, less the time to spare
    spare: int = 0
    start: Spot | None
    end: Spot | None
    activities: tuple[str, ...]
    bookings: tuple[tuple[int, int], ...] = ()  # (place, when the visit begins)
    pinned: frozenset[int] = frozenset()
    required: frozenset[str] = frozenset()
    banned: frozenset[int] = frozenset()
    mealtimes: tuple[tuple[str, int], ...] = ()  # when each meal would best begin
    had: tuple[str, ...] = ()  # the activity of each visit that is already behind the traveller
    held: frozenset[int] = frozenset()  # its stops in an itinerary that is being repaired
    is_closed: bool = False  # then, whether it may get no stop that was not asked for

    @property
    def fixed_places(self) -> frozenset[int]:
        return self.pinned | {place for place, _ in self.bookings}

    @property
    def has_duties(self) -> bool:
        """Whether doing nothing at all could fail this day."""
        return bool(self.fixed_places or self.required or (self.start and self.end))

    @property
    def closing(self) -> int:
        """The end that the traveller asked for."""
        return self.deadline + self.spare

    def without(self, places: frozenset[int] | set[int]) -> "Day":
        return replace(self, banned=self.banned | places)


@dataclass(frozen=True, kw_only=True)
class Trip:
    city: City
    request: Request  # with its date and activities filled in
    days: tuple[Day, ...]
    pinned: tuple[int, ...]  # places and activities that some day must have
    required: tuple[str, ...]
    avoided: frozenset[int]
    kept: frozenset[int]
    place_stays: tuple[tuple[int, int], ...] = ()  # in minutes
    anchors: tuple[Spot, ...]  # starts, ends and wished-for places, which need links of their own
    is_late: bool = False  # the rest of a trip that is under way, which must always get a plan
    followed: tuple[tuple[str, str], ...] = ()  # then, the ids and names of the stops that it had


def resolve(city: City, request: Request) -> Trip:
    """Look up every name in the request; an unknown or ambiguous one is an InputError."""
    if not city.activities:
        raise InputError(
            f"The city '{city.name}' has no places to visit. Build it again with ",
            Field("osm"),
            " or ",
            Field("places"),
            ".",
        )
    city = with_added(city, request.add)
    request = _filled_in(city, request)
    hotel, start, end = (_spot(city, request, role) for role in ("hotel", "start", "end"))
    days = tuple(
        _day(
            city,
            request,
            number,
            start=(start if number == 1 or not hotel else None) or hotel,
            end=(end if number == request.days or not hotel else None) or hotel,
        )
        for number in range(1, request.days + 1)
    )
    booked = {place for day in days for place in day.fixed_places}
    pinned = dict.fromkeys(
        find_place(city, text) for text in (*request.must, *(s.name for s in request.add))
    )
    ends = [spot for day in days for spot in (day.start, day.end) if spot]
    wished = [place_spot(city, place) for place in (*pinned, *sorted(booked))]
    return Trip(
        city=city,
        request=request,
        days=days,
        pinned=tuple(place for place in pinned if place not in booked),
        required=request.must_activities,
        avoided=frozenset(find_place(city, text) for text in request.avoid),
        kept=frozenset(find_place(city, text) for text in request.keep),
        place_stays=tuple(
            (find_place(city, subject), minutes)
            for subject, minutes in request.stays
            if subject not in city.activities
        ),
        anchors=tuple(dict.fromkeys(ends + wished)),
    )


def place_row(city: City, place: int) -> Any:
    """A place's columns by name. Asking pandas for each would take longer than the search."""
    return remembered((city.fingerprint, "rows"), lambda: list(city.places.itertuples()))[place]


def place_spot(city: City, place: int, language: str | None = None) -> Spot:
    row = place_row(city, place)
    return Spot(Point(row.lat, row.lon), name_in(city, place, language))


def activities_at(city: City, place: int) -> list[str]:
    return [name for name in place_row(city, place).activities.split(";") if name]


def find_activity(city: City, text: str) -> str:
    """An activity's id, from its id or label in any letter case."""
    if text in city.activities:
        return text
    ids = {
        spelling.casefold(): activity.id
        for activity in city.activities.values()
        for spelling in (activity.label, activity.id)
    }
    if text.strip().casefold() in ids:
        return ids[text.strip().casefold()]
    if (meant := meaning_of(text).partition(";")[0]) in city.activities:
        return meant
    close = difflib.get_close_matches(text.casefold(), ids, n=1)
    hint = f"Did you mean '{ids[close[0]]}'? " if close else ""
    raise InputError(
        f"{city.title} has no activity '{text}'. {hint}Choose from {', '.join(city.activities)}."
    )


def usual_activities(city: City, request: Request) -> tuple[str, ...]:
    """For a traveller who has chosen none. A whole day has its meals, and a list all its places."""
    usual = set(city.default_activities)
    if request.aim != "variety":
        usual.update(spanned_meals(city, request, request.from_time, request.to_time))
    if request.aim == "highlights":
        usual.update(";".join(city.places.activities[city.places.is_own].unique()).split(";"))
    return tuple(name for name in city.activities if name in usual)


def _filled_in(city: City, request: Request) -> Request:
    required = tuple(find_activity(city, text) for text in request.must_activities)
    times = {find_activity(city, activity): visits for activity, visits in request.times}
    chosen = usual_activities(city, request) if request.activities is None else request.activities
    chosen = tuple(text for text in chosen if text != OWN_STOP.id or text in city.activities)
    activities = [*(find_activity(city, text) for text in chosen), *required, *times]
    zone = ZoneInfo(city.timezone)
    date = request.date or default_date(city.timetable, dt.datetime.now(zone).date())
    pins = [*request.must, *(pin.place for pin in request.must_on), *(s.name for s in request.add)]
    wished = [(text, None) for text in pins] + [(b.place, b.at) for b in request.bookings]
    for text, booked_at in wished:
        place, clock = place_row(city, find_place(city, text)), Clock(date, zone)
        if not place.activities:
            raise InputError(f"'{text}' has no activity. Give it one in the list of places.")
        offered = [name for name in place.activities.split(";") if not is_a_glimpse(place, name)]
        if booked_at is not None:
            offered = booked_activities(city, place, clock.at(booked_at), clock, offered)
        if set(offered).isdisjoint(activities):
            activities.append(_likeliest(offered, request.from_time))
    return replace(
        request,
        date=date,
        activities=tuple(name for name in city.activities if name in activities),
        must_activities=required,
        times=tuple(map(Times._make, times.items())),
        stays=tuple(Stay(_stay_subject(city, text), minutes) for text, minutes in request.stays),
        activity_times=tuple(
            row._replace(activity=find_activity(city, row.activity))
            for row in request.activity_times
        ),
    )


def _stay_subject(city: City, text: str) -> str:
    """The id of an activity, or else of a place."""
    try:
        return find_activity(city, text)
    except InputError as no_activity:
        try:
            return place_row(city, find_place(city, text)).id
        except InputError as no_place:
            raise (
                no_place if "could be" in str(no_place) or "/" in text else no_activity
            ) from None


def _likeliest(offered: list[str], at: dt.time) -> str:
    """What one does at a place whose activities were not chosen."""
    if "landmark" in offered and at.hour < 17 and offered[0] == "theatre":
        return "landmark"
    return "dinner" if "dinner" in offered and at.hour >= 15 else offered[0]


def _day(city: City, request: Request, number: int, start: Spot | None, end: Spot | None) -> Day:
    assert request.date is not None and request.activities is not None
    clock = Clock(request.date + dt.timedelta(number - 1), ZoneInfo(city.timezone))
    is_first, is_last = number == 1, number == request.days
    from_time = (is_first and request.first_day_from) or request.from_time
    to_time = (is_last and request.last_day_to) or request.to_time
    is_overnight = request.to_time < request.from_time and to_time <= from_time
    begin, deadline = clock.at(from_time), clock.at(to_time, days_later=is_overnight)
    if deadline <= begin:
        raise InputError(
            f"Day {number} would run from {from_time:%H:%M} to {to_time:%H:%M}. "
            "Begin it earlier or end it later."
        )
    pin_days = {find_place(city, place): day for place, day in request.must_on}
    spare = round(request.spare * MINUTE)
    return Day(
        number=number,
        clock=clock,
        begin=begin,
        deadline=max(deadline - spare, begin),
        spare=spare,
        start=start,
        end=end,
        activities=request.activities,
        pinned=frozenset(place for place, day in pin_days.items() if day == number),
        mealtimes=mealtimes(city, request, clock),
        bookings=tuple(
            (find_place(city, booking.place), time_in_day(booking.at, clock, deadline))
            for booking in request.bookings
            if booking.day == number
        ),
    )


def time_in_day(wall: dt.time, clock: Clock, deadline: int) -> int:
    """Seconds for a wall time, on the next morning where the day lasts until then."""
    next_morning = clock.at(wall, days_later=1)
    return next_morning if next_morning <= deadline else clock.at(wall)


def _spot(city: City, request: Request, role: str) -> Spot | None:
    """A bare position goes by its role, which reads better in a schedule than two numbers."""
    if not (text := getattr(request, role)):
        return None
    point, name = locate(city, text, request.language)
    return Spot(point, name if any(map(str.isalpha, name)) else f"the {role}")
