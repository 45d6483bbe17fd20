"""A request as text: the address bar's query, whose keys are the command line's options."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlencode

from cptg import limits, settings
from cptg.city.model import City
from cptg.city.transit.service_calendar import service_date
from cptg.errors import Field, InputError
from cptg.routing.travel import Travel, parse_modes
from cptg.tour.order import read_order
from cptg.tour.request import (
    ActivityTime,
    AddedStop,
    Booking,
    DayPin,
    Delay,
    Order,
    Request,
    Stay,
    Times,
)
from cptg.tour.trip import resolve

Query = Mapping[str, str | Sequence[str]]

MOST_VALUES = 100


def _time(text: str) -> dt.time:
    hour, minute = map(int, _parts(r"(\d{1,2}):(\d\d)", text))
    return dt.time(0 if (hour, minute) == (24, 0) else hour, minute)


def _parts(pattern: str, text: str) -> tuple[str, ...]:
    match = re.fullmatch(pattern, text.strip(), re.DOTALL)
    if match is None:
        raise ValueError(text)
    return match.groups("1")


def _booking(text: str) -> Booking:
    place, at, day = _parts(r"(.+)@([\d:]+)(?:/(\d+))?", text)
    return Booking(place, _time(at), int(day))


def _day_pin(text: str) -> DayPin:
    place, day = _parts(r"(.+)=(\d+)", text)
    return DayPin(place, int(day))


def _added_stop(text: str) -> AddedStop:
    name, lat, lon = _parts(r"(.+)@\s*([-+]?[\d.]+)\s*,\s*([-+]?[\d.]+)", text)
    return AddedStop(name.strip(), float(lat), float(lon))


def _stay(text: str) -> Stay:
    activity, minutes = _parts(r"(.+)=(\d+)", text)
    return Stay(activity, int(minutes))


def _times(text: str) -> Times:
    activity, visits = _parts(r"(.+)=(\d+)", text)
    return Times(activity, int(visits))


def _activity_time(text: str) -> ActivityTime:
    activity, earliest, latest = _parts(r"(.+)=([\d:]+)-([\d:]+)", text)
    return ActivityTime(activity, _time(earliest), _time(latest))


def _delay(text: str) -> Delay:
    when, has_settings, query = text.partition("?")
    minutes, at, day, itinerary = _parts(r"(\d+)@([\d:]+)(?:/(\d+))?(?:/(\d+))?", when)
    following = with_query(Request(), parse_qs(query, keep_blank_values=True) | {"late": []})
    return Delay(
        _time(at), int(minutes), int(day), int(itinerary), following if has_settings else None
    )


def _delay_text(delay: Delay) -> str:
    when = f"{delay.minutes}@{delay.at:%H:%M}/{delay.day}/{delay.itinerary}"
    if delay.following is None:
        return when
    return f"{when}?{urlencode(to_query(delay.following), doseq=True, safe=':,/')}"


def _names(text: str) -> tuple[str, ...]:
    """Split at commas; a backslash keeps one inside a name."""
    names = (re.sub(r"\\(.)", r"\1", name).strip() for name in re.findall(r"(?:\\.|[^,])+", text))
    return tuple(name for name in names if name)


def _joined(names: tuple[str, ...]) -> str:
    return ",".join(re.sub(r"([\\,])", r"\\\1", name) for name in names)


class Key(NamedTuple):
    field: str
    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = str
    form: str = ""
    repeats: bool = False
    is_switch: bool = False


def _clock_key(field: str) -> Key:
    return Key(field, _time, "{:%H:%M}".format, "HH:MM, such as 09:30")


def _number_key(field: str, kind: type) -> Key:
    form = "a whole number" if kind is int else "a number"
    return Key(field, kind, lambda value: str(value).removesuffix(".0"), form)


def _switch_key(field: str) -> Key:
    return Key(
        field, lambda text: bool(["0", "1"].index(text)), "{:d}".format, "0 or 1", is_switch=True
    )


# In an order in which each key can be checked against those before it.
KEYS = {
    "borrow-timetable": _switch_key("borrow_timetable"),
    "date": Key("date", dt.date.fromisoformat, form="YYYY-MM-DD, such as 2026-05-03"),
    "from": _clock_key("from_time"),
    "to": _clock_key("to_time"),
    "days": _number_key("days", int),
    "first-day-from": _clock_key("first_day_from"),
    "last-day-to": _clock_key("last_day_to"),
    "activities": Key("activities", _names, _joined),
    "must-activities": Key("must_activities", _names, _joined),
    "aim": Key("aim"),
    "times": Key("times", _times, "{0.activity}={0.visits}".format, "ACTIVITY=N", True),
    "add": Key("add", _added_stop, "{0.name}@{0.lat:.6f},{0.lon:.6f}".format, "NAME@LAT,LON", True),
    "start": Key("start"),
    "end": Key("end"),
    "hotel": Key("hotel"),
    "must": Key("must", repeats=True),
    "must-on": Key("must_on", _day_pin, "{0.place}={0.day}".format, "PLACE=DAY", True),
    "avoid": Key("avoid", repeats=True),
    "keep": Key("keep", repeats=True),
    "booking": Key(
        "bookings", _booking, "{0.place}@{0.at:%H:%M}/{0.day}".format, "PLACE@HH:MM[/DAY]", True
    ),
    "stay": Key(
        "stays", _stay, "{0.activity}={0.minutes}".format, "ACTIVITY=MINUTES or PLACE=MINUTES", True
    ),
    "window": Key(
        "activity_times",
        _activity_time,
        "{0.activity}={0.earliest:%H:%M}-{0.latest:%H:%M}".format,
        "ACTIVITY=HH:MM-HH:MM",
        True,
    ),
    "pace": Key("pace"),
    "spare": _number_key("spare", float),
    "walk-speed": _number_key("walk_speed_kmh", float),
    "max-walk": _number_key("max_walk_minutes", float),
    "transfer-margin": _number_key("transfer_margin_minutes", float),
    "modes": Key("modes", parse_modes, lambda modes: _joined(modes) or "walk"),
    "step-free": _switch_key("step_free"),
    "language": Key("language"),
    "alternatives": _number_key("alternatives", int),
    "method": Key("method"),
    "time-limit": _number_key("time_limit", float),
    "seed": _number_key("seed", int),
    "order": Key("order", _names, _joined, repeats=True),
    "late": Key("delays", _delay, _delay_text, "MINUTES@HH:MM[/DAY[/ITINERARY]]", True),
}
_TRAVEL_FIELDS = {item.name for item in fields(Travel)}


def to_query(request: Request) -> dict[str, list[str]]:
    """The keys whose values are not the defaults."""
    query, default = {}, Request()
    for name, key in KEYS.items():
        value = _value(request, key.field)
        if value != _value(default, key.field):
            query[name] = [key.write(item) for item in (value if key.repeats else [value])]
    return query


def with_query(request: Request, query: Query) -> Request:
    """The request with these keys set. A value that cannot be read is an InputError."""
    changes = {KEYS[name].field: _read(name, texts) for name, texts in _known(query).items()}
    travel = {name: changes.pop(name) for name in _TRAVEL_FIELDS & set(changes)}
    return replace(request, travel=replace(request.travel, **travel), **changes)


def from_query(query: Query, city: City) -> tuple[Request, list[InputError]]:
    """As much of a link as still holds in this city, and the fault of each part that does not."""
    known = _known(query)
    try:
        return _checked(with_query(Request(), known), city), []
    except InputError:
        pass
    request = Request()
    faults: list[InputError] = []
    accepted: dict[str, list[str]] = {}
    for name, texts in known.items():
        if name == "order":
            request = _with_known_stops(request, _read(name, texts), city, faults)
            continue
        is_list = KEYS[name].read is _names
        for text in _names(texts[-1])[:MOST_VALUES] if is_list else texts:
            values = [*accepted.get(name, []), text]
            attempt = {name: [_joined(tuple(values))] if is_list else values}
            # A window's ends are read together: one may equal the other's default.
            if name == "from" and text == f"{request.to_time:%H:%M}" and "to" in known:
                attempt["to"] = known["to"]
            try:
                request = _checked(with_query(request, attempt), city)
                accepted[name] = values
            except InputError as error:
                faults.append(error)
    return request, faults


def _with_known_stops(
    request: Request, order: Order, city: City, faults: list[InputError]
) -> Request:
    """The request with each stop of the order that the city still has."""
    days: list[list[str]] = []
    for stops in order[: request.days]:
        days.append([])
        for stop in stops[:MOST_VALUES]:
            days[-1].append(stop)
            try:
                request = _checked(replace(request, order=tuple(map(tuple, days))), city)
            except InputError as error:
                faults.append(error)
                days[-1].pop()
    return replace(request, order=tuple(map(tuple, days)) if any(days) else ())


def _known(query: Query) -> dict[str, list[str]]:
    given = ((name, query[name]) for name in KEYS if name in query)
    lists = ((name, [texts] if isinstance(texts, str) else list(texts)) for name, texts in given)
    return {name: texts[:MOST_VALUES] for name, texts in lists if texts}


def _checked(request: Request, city: City) -> Request:
    if settings.is_public() and (request.time_limit or 0) > limits.PUBLIC_TIME_LIMIT_SECONDS:
        raise InputError(f"This server searches for {limits.PUBLIC_TIME_LIMIT_SECONDS} s at most.")
    if city.activities:
        read_order(resolve(city, request).city, request.order)
    for delay in request.delays:
        if delay.following:
            _checked(delay.following, city)
    if city.timetable is not None and request.date is not None and request.travel.modes != ():
        service_date(city.timetable, request.date, request.borrow_timetable)
    return request


def _value(request: Request, field: str) -> Any:
    return getattr(request.travel if field in _TRAVEL_FIELDS else request, field)


def _read(name: str, texts: list[str]) -> Any:
    key, values = KEYS[name], []
    for text in texts:
        try:
            values.append(key.read(text))
        except ValueError:
            raise InputError(
                Field(key.field), f" is '{text[:60]}'. Write it as {key.form}."
            ) from None
    return tuple(values) if key.repeats else values[-1]
