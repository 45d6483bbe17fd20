"""One pass backwards through the day that finds every best journey to many targets at once.

A row holds an arrival time for each target, so the work is mostly "take the lower of two rows",
which the processor does many targets at a time. A vehicle's row holds the arrivals open to
someone on board. A departure that improves on all later ones from its stop is news. Listeners,
which are the stops and origins nearby, each hear it when the sweep has gone back by the time
that their change or walk takes. Times here count from the events' second 0.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from cptg.clock import NEVER
from cptg.compiled import lean, step
from cptg.routing.hops import Hops
from cptg.routing.riding.events import ARRIVE, DEPART, END, INSTANT, NO_STOP, PARTS, Events


class Rows(NamedTuple):
    """Tables of times, with a column for each of the sweep's targets."""

    egress: np.ndarray  # by stop: seconds on foot to the target
    riding: np.ndarray  # by vehicle; the last row is spare
    boarding: np.ndarray  # by stop: the arrivals open to someone who boards now or later
    heard: np.ndarray  # by listener: those open to someone who gets off or sets out now


class Mail(NamedTuple):
    """News on its way. The two rings are large enough that nothing unread is overwritten."""

    listeners: Hops  # from each stop; origins are numbered after the stops
    news: np.ndarray  # a ring of rows
    letters: np.ndarray  # a ring of (listener, row of news), its length a power of two
    first: np.ndarray  # by second: where its letters begin
    last: np.ndarray
    next_news: np.ndarray  # one number


class Marks(NamedTuple):
    """The stops or listeners whose rows have fallen within this second."""

    is_marked: np.ndarray
    marked: np.ndarray
    total: np.ndarray  # one number


class Log(NamedTuple):
    walk: np.ndarray  # by origin and target: seconds on foot
    logged: np.ndarray  # by origin and target: the earliest arrival among later departures
    is_better: np.ndarray  # bool, by target
    better_words: np.ndarray  # the same bytes, eight at a time


@lean
def count_letters(events: Events, listeners: Hops, letters: np.ndarray) -> None:
    """Count the letters that would be due in each second, were every departure news."""
    for now in range(len(letters)):
        for event in _part(events, now, DEPART):
            stop = events.stop[event]
            for hop in range(listeners.first[stop], listeners.first[stop + 1]):
                letters[now - listeners.seconds[hop]] += 1


@lean
def sweep_back(
    events: Events,
    rows: Rows,
    mail: Mail,
    stops: Marks,
    told: Marks,
    log: Log,
    links: np.ndarray,
    now: int,
    end: int,
) -> tuple[int, int]:
    """Go back from second `now` to just after `end`, or until `links` may overflow.

    Its rows become (origin * targets + target, depart, arrive), the latest first.
    Returns the second to resume at and the number of links written.
    """
    count = 0
    while now > end and count + log.walk.size <= len(links):
        for event in _part(events, now, END):
            for target in range(rows.riding.shape[1]):
                rows.riding[events.vehicle[event], target] = NEVER
        for event in _part(events, now, DEPART):
            _board(rows, stops, events.stop[event], events.vehicle[event])
        _read_letters(rows, mail, told, now)
        # Rides and changes that take no time can feed one another within the second.
        _tell_at_once(rows, mail.listeners, stops, told)
        while _ride_instantly(events, rows, stops, now):
            _tell_at_once(rows, mail.listeners, stops, told)
        for event in _part(events, now, ARRIVE):
            _alight(rows, events.stop[event], events.vehicle[event], now)
        _post_news(rows, mail, stops, now)
        count += _log_links(rows, told, log, links[count:], now, events.zero)
        now -= 1
    return now, count


@step
def _part(events: Events, now: int, part: int) -> range:
    return range(events.first[now * PARTS + part], events.first[now * PARTS + part + 1])


@step
def _board(rows: Rows, stops: Marks, stop: int, vehicle: int) -> bool:
    is_news = _lower(rows.boarding, stop, rows.riding, vehicle)
    _mark(stops, stop, is_news)
    return is_news


@step
def _alight(rows: Rows, stop: int, vehicle: int, now: int) -> None:
    for target in range(rows.riding.shape[1]):
        arrival = min(rows.heard[stop, target], np.int32(now + rows.egress[stop, target]))
        rows.riding[vehicle, target] = min(rows.riding[vehicle, target], arrival)


@step
def _read_letters(rows: Rows, mail: Mail, told: Marks, now: int) -> None:
    for position in range(mail.first[now], mail.last[now]):
        letter = position & (len(mail.letters) - 1)
        _tell(rows, told, mail.letters[letter, 0], mail.news, mail.letters[letter, 1])


@step
def _tell_at_once(rows: Rows, listeners: Hops, stops: Marks, told: Marks) -> None:
    for index in range(stops.total[0]):
        stop = stops.marked[index]
        for hop in range(listeners.first[stop], listeners.first[stop + 1]):
            if listeners.seconds[hop] > 0:
                break
            _tell(rows, told, listeners.to[hop], rows.boarding, stop)


@step
def _tell(rows: Rows, told: Marks, listener: int, table: np.ndarray, row: int) -> None:
    has_fallen = _lower(rows.heard, listener, table, row)
    _mark(told, listener, has_fallen & (listener >= len(rows.boarding)))


@step
def _ride_instantly(events: Events, rows: Rows, stops: Marks, now: int) -> bool:
    """Board the vehicles that leave now and arrive now, and say whether that made news.

    This is repeated, so it works on a copy of each vehicle's row: otherwise a passenger could
    get off at a stop before the one at which they got on.
    """
    spare, copied, is_news = len(rows.riding) - 1, -1, False
    part = _part(events, now, INSTANT)
    for arrival in range(part.stop - 1, part.start, -2):
        if events.vehicle[arrival] != copied:
            copied = events.vehicle[arrival]
            _copy(rows.riding, spare, rows.riding, copied)
        if events.stop[arrival] != NO_STOP:
            _alight(rows, events.stop[arrival], spare, now)
        if events.stop[arrival - 1] != NO_STOP:
            is_news |= _board(rows, stops, events.stop[arrival - 1], spare)
    return is_news


@step
def _post_news(rows: Rows, mail: Mail, stops: Marks, now: int) -> None:
    """Letters due now are never read: their listeners have been told already."""
    first, listeners, seconds = mail.listeners
    for index in range(stops.total[0]):
        stop, news = stops.marked[index], mail.next_news[0]
        stops.is_marked[stop] = False
        mail.next_news[0] = news + 1 if news + 1 < len(mail.news) else 0
        _copy(mail.news, news, rows.boarding, stop)
        for hop in range(first[stop], first[stop + 1]):
            letter = mail.last[now - seconds[hop]] & (len(mail.letters) - 1)
            mail.last[now - seconds[hop]] += 1
            mail.letters[letter, 0], mail.letters[letter, 1] = listeners[hop], news
    stops.total[0] = 0


@step
def _log_links(rows: Rows, told: Marks, log: Log, links: np.ndarray, now: int, zero: int) -> int:
    """Write a link wherever leaving now beats both leaving later and walking, and count them."""
    count, targets = 0, log.walk.shape[1]
    for index in range(told.total[0]):
        listener = told.marked[index]
        told.is_marked[listener] = False
        origin = listener - len(rows.boarding)
        for target in range(targets):
            arrival, on_foot = (
                rows.heard[listener, target],
                np.int32(now + log.walk[origin, target]),
            )
            log.is_better[target] = arrival < min(log.logged[origin, target], on_foot)
            log.logged[origin, target] = arrival
        # Few are better, so look for them a word at a time.
        for nth in range(len(log.better_words)):
            word = log.better_words[nth]
            while word:
                target = 8 * nth + trailing_zeros(word) // 8  # type: ignore[call-arg]
                word &= word - 1
                links[count, 0], links[count, 1] = origin * targets + target, now + zero
                links[count, 2] = rows.heard[listener, target] + zero
                count += 1
    told.total[0] = 0
    return count


@step
def _mark(marks: Marks, item: int, is_due: bool) -> None:
    """Without a branch, which the processor would often guess wrong."""
    marks.marked[marks.total[0]] = item
    marks.total[0] += is_due & (not marks.is_marked[item])
    marks.is_marked[item] |= is_due


@step
def _lower(table: np.ndarray, row: int, other: np.ndarray, other_row: int) -> bool:
    """Lower one row to another, and say whether that changed it."""
    changes = np.int32(0)
    for target in range(table.shape[1]):
        lower = min(table[row, target], other[other_row, target])
        changes = np.int32(changes | (lower ^ table[row, target]))
        table[row, target] = lower
    return changes != 0


@step
def _copy(table: np.ndarray, row: int, other: np.ndarray, other_row: int) -> None:
    for target in range(table.shape[1]):
        table[row, target] = other[other_row, target]
