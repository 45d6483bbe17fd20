"""Which dates a timetable covers, and which vehicles run on one of them."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from weakref import WeakKeyDictionary
from zoneinfo import ZoneInfo

import numpy as np

from cptg.city.transit.timetable import Runs, Timetable
from cptg.clock import DAY, MINUTE, Clock, written_date
from cptg.errors import Field, InputError, Part

# A day's runs, as a share of those usual on its weekday.
FIT_TO_BORROW = 0.9
NORMAL = 0.75
THIN = 0.5
# Days below this share of the busiest are leftovers, and say nothing of what is usual.
LEFTOVER = 0.4
# Tuesday to Saturday: much is closed on the other two.
GOOD_WEEKDAYS = (1, 2, 3, 4, 5)
FIRST_DAY, LAST_DAY = date(1970, 1, 1).toordinal(), date(2201, 12, 31).toordinal()


class OutsideTimetable(InputError):
    """The timetable has no service on the date asked for."""


class _ServiceDays(NamedTuple):
    """The days on which something runs."""

    day: np.ndarray  # ordinals, rising
    share: np.ndarray  # of the runs that are usual on that weekday


# By feed, and under "" for all feeds together. Empty when the timetable holds on any date.
_known: WeakKeyDictionary[Timetable, dict[str, _ServiceDays]] = WeakKeyDictionary()


def covered_dates(timetable: Timetable) -> tuple[date, date] | None:
    """The first and last day with service, or None if the timetable holds on any date."""
    days = _service_days(timetable).get("")
    return None if days is None else _ends(days)


def default_date(timetable: Timetable | None, today: date) -> date:
    """Today if it has normal service, else the next good day for a tour, else the last."""
    days = None if timetable is None else _service_days(timetable).get("")
    if days is None:
        return today
    normal = days.day[days.share >= NORMAL]
    if today.toordinal() in normal:
        return today
    is_good = np.isin(_weekday(normal), GOOD_WEEKDAYS)
    good = normal[is_good] if is_good.any() else normal
    return date.fromordinal(good[min(int(np.searchsorted(good, today.toordinal())), len(good) - 1)])


def service_date(timetable: Timetable, day: date, borrow: bool) -> date:
    """The date whose service to use on `day`: itself, or one borrowed if it has none."""
    days = _service_days(timetable).get("")
    if days is None or day.toordinal() in days.day:
        return day
    lender = _lender(days, day)
    if borrow and lender:
        return lender
    first, last = _ends(days)
    parts: list[Part] = [f"The timetable covers {_period(days)}, "]
    if first < day < last:
        parts.append(f"but nothing runs on {day:%A} {written_date(day)}. ")
        parts += ["Choose another date or go on foot", Field("modes", "walk", is_aside=True)]
    else:
        choice = "that date" if first == last else "a date in that range"
        parts.append(f"and {written_date(day)} is outside it. Choose {choice}")
    if not lender:
        raise OutsideTimetable(*parts, f"; it has no {day:%A} to borrow.")
    loan = f", or borrow the service of {lender:%A} {written_date(lender)}"
    raise OutsideTimetable(*parts, loan, Field("borrow_timetable", is_aside=True), ".")


def service_warnings(timetable: Timetable, day: date) -> list[str]:
    """What is missing on a date that has some service: a whole feed, or most of the runs."""
    feeds = {feed: days for feed, days in _service_days(timetable).items() if feed}
    warnings = []
    for feed, days in feeds.items():
        share = days.share[days.day == day.toordinal()].sum()
        if not share:
            warnings.append(
                f"Nothing in {feed} runs on {written_date(day)}; it covers {_period(days)}."
            )
        elif share < THIN:
            usual = f"a usual {day:%A}'s service"
            warnings.append(f"On {written_date(day)}, {feed} has only {share:.0%} of {usual}.")
        services = timetable.services
        until = services["valid_until"][services["feed"] == feed].min()
        if share and day.toordinal() > until:
            last = written_date(date.fromordinal(max(until, 1)))
            warnings.append(
                f"The publisher of {feed} vouches for it only until {last}. "
                "Check the times, or get a newer feed."
            )
    return warnings


def runs_between(
    timetable: Timetable, clock: Clock, start: int, end: int, borrow: bool = False
) -> Runs:
    """Every vehicle that is under way at some time from `start` to `end`.

    Raises OutsideTimetable on a date with no service, unless the night before is still running.
    """
    days = _service_days(timetable).get("")
    is_covered = days is None or clock.day.toordinal() in days.day
    is_borrowed = borrow and service_date(timetable, clock.day, borrow) != clock.day
    trip, shift = _runs_of_any_day(timetable)
    calls = timetable.calls
    leaves = calls.depart[calls.first[trip]] + shift
    ends = calls.arrive[calls.first[trip + 1] - 1] + shift
    services = timetable.trips["service"].to_numpy()
    service, onward = services[trip], services[timetable.trips["second_part"].to_numpy()[trip]]
    is_dated = (timetable.services["feed"] != "").to_numpy()[service]
    trips, shifts = [], []
    # Another zone's day, or a clock change, can lie up to two days off.
    for later in range((start - ends.max(initial=0)) // DAY - 2, end // DAY + 3):
        day = clock.day + timedelta(later)
        used = day
        if is_borrowed and days is not None and day.toordinal() not in days.day:
            used = _lender(days, day) or day
        origin = _origins(timetable, day, clock)[service]
        origin[~is_dated] += _wall_clock_lag(clock, day, leaves[~is_dated])
        running = _running(timetable, used)
        chosen = running[service] & running[onward]
        chosen &= (ends + origin >= start) & (leaves + origin <= end)
        is_covered |= later < 0 and bool(is_dated[chosen].any())
        trips.append(trip[chosen])
        shifts.append((shift + origin)[chosen])
    if not is_covered:
        service_date(timetable, clock.day, borrow)
    return Runs(np.concatenate(trips, dtype=np.int32), np.concatenate(shifts, dtype=np.int32))


def _runs_of_any_day(timetable: Timetable) -> Runs:
    """Each trip once, or once for each start that its frequencies give, on its own clock."""
    trip, start, end, headway = (
        timetable.frequencies[["trip", "start", "end", "headway"]].to_numpy(np.int64).T
    )
    count = -((start - end) // headway)
    row = np.repeat(np.arange(len(trip)), count)
    nth = np.arange(len(row)) - (np.cumsum(count) - count)[row]
    calls = timetable.calls
    shift = (start - calls.depart[calls.first[trip]])[row] + nth * headway[row]
    plain = np.flatnonzero(np.bincount(trip, minlength=len(timetable.trips)) == 0)
    return Runs(np.append(plain, trip[row]), np.append(np.zeros_like(plain), shift))


def _origins(timetable: Timetable, day: date, clock: Clock) -> np.ndarray:
    """By service, the second of `clock` that its times count from: noon less 12 hours."""
    codes, zones = timetable.services["timezone"].factorize()
    noons = [clock.seconds(datetime.combine(day, time(12), ZoneInfo(zone))) for zone in zones]
    return np.array(noons, np.int64)[codes] - DAY // 2


def _wall_clock_lag(clock: Clock, day: date, leaves: np.ndarray) -> np.ndarray | int:
    """What makes a departure keep to the wall clock, where the clocks change around that day."""
    midnight = datetime.combine(day, time())
    if clock.seconds(midnight + timedelta(2)) - clock.seconds(midnight) == 2 * DAY:
        return 0
    quarter = 15 * MINUTE  # clocks change on a quarter of an hour
    quarters, which = np.unique(leaves // quarter * quarter, return_inverse=True)
    walls = [clock.seconds(midnight + timedelta(seconds=second)) for second in quarters.tolist()]
    from_noon = clock.seconds(midnight + timedelta(hours=12)) - DAY // 2 + quarters
    return (np.array(walls, np.int64) - from_noon)[which]


def _running(timetable: Timetable, day: date) -> np.ndarray:
    """By service, whether it runs on a day."""
    service, exception_day, runs = (column.to_numpy() for _, column in timetable.exceptions.items())
    running = _by_rule(timetable, np.arange(len(timetable.services)), np.array(day.toordinal()))
    today = exception_day == day.toordinal()
    running[service[today]] = runs[today]
    return running


def _by_rule(timetable: Timetable, service: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Whether services run on days, exceptions aside."""
    weekdays, first, last = (
        timetable.services[name].to_numpy()[service]
        for name in ("weekdays", "first_day", "last_day")
    )
    return (first <= day) & (day <= last) & (weekdays >> _weekday(day) & 1 == 1)


def _weekday(ordinal: np.ndarray) -> np.ndarray:
    return (ordinal - 1) % 7


def _service_days(timetable: Timetable) -> dict[str, _ServiceDays]:
    if timetable not in _known:
        _known[timetable] = dict(_count_service_days(timetable))
    return _known[timetable]


def _count_service_days(timetable: Timetable) -> Iterator[tuple[str, _ServiceDays]]:
    feeds = timetable.services["feed"]
    trip = _runs_of_any_day(timetable).trip
    is_real = (timetable.trips["first_part"] == timetable.trips["second_part"]).to_numpy()
    service = timetable.trips["service"].to_numpy()[trip[is_real[trip]]]
    runs = np.bincount(service, minlength=len(feeds))
    total = np.zeros(LAST_DAY + 1 - FIRST_DAY)
    for feed in feeds[feeds != ""].unique():
        by_day = _runs_by_day(timetable, runs * (feeds == feed).to_numpy())
        total += by_day
        if by_day.any():
            yield feed, _with_shares(by_day)
    if total.any():
        yield "", _with_shares(total)


def _runs_by_day(timetable: Timetable, runs: np.ndarray) -> np.ndarray:
    """How many runs there are on each day from FIRST_DAY, given how many each service has."""
    services = timetable.services
    length = LAST_DAY + 1 - FIRST_DAY
    begins = np.clip(services["first_day"].to_numpy() - FIRST_DAY, 0, length)
    stops = np.clip(services["last_day"].to_numpy() + 1 - FIRST_DAY, begins, length)
    by_day = np.zeros(length)
    for weekday in range(7):
        weight = runs * (services["weekdays"].to_numpy() >> weekday & 1)
        change = np.bincount(begins, weight, length + 1) - np.bincount(stops, weight, length + 1)
        same_weekday = slice((weekday + 1 - FIRST_DAY) % 7, length, 7)
        by_day[same_weekday] = np.cumsum(change)[same_weekday]
    exceptions = timetable.exceptions[timetable.exceptions["day"].between(FIRST_DAY, LAST_DAY)]
    service, day, is_added = (column.to_numpy() for _, column in exceptions.items())
    gain = is_added.astype(int) - _by_rule(timetable, service, day)
    return by_day + np.bincount(day - FIRST_DAY, gain * runs[service], length)


def _with_shares(by_day: np.ndarray) -> _ServiceDays:
    day = np.flatnonzero(by_day > 0)
    share = by_day[day]
    for weekday in np.unique(day % 7):
        runs = share[day % 7 == weekday]
        share[day % 7 == weekday] = runs / np.median(runs[runs >= LEFTOVER * runs.max()])
    return _ServiceDays(day + FIRST_DAY, share)


def _lender(days: _ServiceDays, day: date) -> date | None:
    """The nearest date on the same weekday that has full service."""
    fit = days.day[(_weekday(days.day) == day.weekday()) & (days.share >= FIT_TO_BORROW)]
    return date.fromordinal(fit[np.abs(fit - day.toordinal()).argmin()]) if len(fit) else None


def _ends(days: _ServiceDays) -> tuple[date, date]:
    return date.fromordinal(days.day[0]), date.fromordinal(days.day[-1])


def _period(days: _ServiceDays) -> str:
    first, last = _ends(days)
    return (
        f"only {written_date(first)}"
        if first == last
        else f"{written_date(first)} to {written_date(last)}"
    )
