"""One pass backwards through the day that finds every best journey to many targets at once.

A row holds an arrival time for each target, so the work is mostly "take the lower of two rows",
which the processor does many targets at a time. Three things have a row:

- a vehicle: the arrivals open to someone on board;
- a listener, which is a stop or an origin: those open to someone who gets off or sets out now;
- news: a departure that improves on all later ones from its stop. It reaches each listener
  nearby when the sweep has gone back by the time that the change or the walk takes.

Vehicles and news are tokens, and wait in a list for the second at which they next matter.
Seconds here count from the start of the sweep, so they are never negative.
"""

from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.routing.hops import Hops
from cptg.routing.native import lean, step
from cptg.routing.service import Service

NONE = -1
NEWS, DEPARTING, ARRIVING = range(3)
# Entries of Sweep.counts.
FREE_TOKEN, TOKENS_MADE, RUNS_LEFT, ORIGINS_TOLD, LINKS_FOUND = range(5)
TOKEN = np.dtype(
    [
        ("next", np.int32),  # in its list
        ("at", np.int32),  # a vehicle's halt; for news, its next hop to a listener
        ("run", np.int32),  # of a vehicle, within its pattern
        ("stop", np.int32),  # of news
    ]
)


class Day(NamedTuple):
    """What every sweep for the same origins reads."""

    service: Service
    zero: int  # the service's time at the sweep's second 0
    listeners: Hops  # from each stop; origins are numbered after the stops
    ends: np.ndarray  # a row (second, last halt, run) for each run, in order of time


class Sweep(NamedTuple):
    """One sweep's state. Its tables of times have a column for each of its targets."""

    egress: np.ndarray  # by stop: seconds on foot to the target
    walk: np.ndarray  # by origin: the same
    boarding: np.ndarray  # by stop: the arrivals open to someone who boards now or later
    heard: np.ndarray  # by listener
    logged: np.ndarray  # by origin: what it had heard when its links were last written
    rows: np.ndarray  # by token
    tokens: np.ndarray
    lists: np.ndarray  # by second and kind: the first token
    told: np.ndarray  # the origins that have heard news in this second
    is_told: np.ndarray
    counts: np.ndarray


@lean
def sweep_back(day: Day, sweep: Sweep, now: int, links: np.ndarray) -> int:
    """Go back from second `now` until `links` may overflow, and return the second to resume at.

    Each row of `links` becomes (origin * targets + target, depart, arrive), the latest first.
    """
    sweep.counts[LINKS_FOUND] = 0
    while now >= 0 and sweep.counts[LINKS_FOUND] + sweep.walk.size < len(links):
        _start_runs(day, sweep, now)
        _depart(day, sweep, now)
        # Rides and changes that take no time can feed one another within the second.
        while True:
            _deliver(day, sweep, now)
            _ride_instantly(day, sweep, now)
            if sweep.lists[now, NEWS] == NONE:
                break
        _arrive(day, sweep, now)
        _log_links(day, sweep, now, links)
        now -= 1
    return now


@step
def _start_runs(day: Day, sweep: Sweep, now: int) -> None:
    """Make a token for each run that reaches its last stop now."""
    while sweep.counts[RUNS_LEFT] > 0 and day.ends[sweep.counts[RUNS_LEFT] - 1, 0] == now:
        sweep.counts[RUNS_LEFT] -= 1
        vehicle, end = _new_token(sweep), sweep.counts[RUNS_LEFT]
        sweep.tokens[vehicle].at, sweep.tokens[vehicle].run = day.ends[end, 1], day.ends[end, 2]
        for target in range(sweep.rows.shape[1]):
            sweep.rows[vehicle, target] = NEVER
        _wait(sweep, vehicle, now, ARRIVING)


@step
def _depart(day: Day, sweep: Sweep, now: int) -> None:
    """Board the vehicles that leave now and arrive later."""
    while sweep.lists[now, DEPARTING] != NONE:
        vehicle = _take(sweep, now, DEPARTING)
        _board(day, sweep, vehicle, sweep.tokens[vehicle].at, now)
        _back_to_arrival(day, sweep, vehicle)


@step
def _deliver(day: Day, sweep: Sweep, now: int) -> None:
    first, listeners, seconds = day.listeners
    while sweep.lists[now, NEWS] != NONE:
        news = _take(sweep, now, NEWS)
        hop, end = sweep.tokens[news].at, first[sweep.tokens[news].stop + 1]
        origin = listeners[hop] - len(sweep.boarding)
        if _lower(sweep.heard, listeners[hop], sweep.rows, news) and origin >= 0:
            sweep.told[sweep.counts[ORIGINS_TOLD]] = origin
            sweep.counts[ORIGINS_TOLD] += not sweep.is_told[origin]
            sweep.is_told[origin] = True
        sweep.tokens[news].at = hop + 1
        _wait(sweep, news, now + seconds[hop] - seconds[hop + 1] if hop + 1 < end else NONE, NEWS)


@step
def _ride_instantly(day: Day, sweep: Sweep, now: int) -> None:
    """Board the vehicles that leave now and arrive now.

    This may be repeated, so it works on a copy of each vehicle's row: otherwise a passenger
    could get off at a stop before the one at which they got on.
    """
    service, copy = day.service, _new_token(sweep)
    vehicle = sweep.lists[now, ARRIVING]
    while vehicle != NONE:
        halt, run = sweep.tokens[vehicle].at, sweep.tokens[vehicle].run
        source = vehicle
        while not _is_first(service, halt) and _departure(day, halt - 1, run) == now:
            _copy(sweep.rows, copy, source)
            _alight(day, sweep, copy, halt, now)
            halt, source = halt - 1, copy
            _board(day, sweep, copy, halt, now)
            if _arrival(day, halt, run) != now:
                break
        vehicle = sweep.tokens[vehicle].next
    _wait(sweep, copy, NONE, NONE)


@step
def _arrive(day: Day, sweep: Sweep, now: int) -> None:
    while sweep.lists[now, ARRIVING] != NONE:
        vehicle = _take(sweep, now, ARRIVING)
        token = sweep.tokens[vehicle]
        _alight(day, sweep, vehicle, token.at, now)
        token.at -= 1
        departure = _departure(day, token.at, token.run)
        if departure < now:
            _wait(sweep, vehicle, departure, DEPARTING)
        else:
            _back_to_arrival(day, sweep, vehicle)


@step
def _log_links(day: Day, sweep: Sweep, now: int, links: np.ndarray) -> None:
    """Write a link wherever leaving now beats both leaving later and walking."""
    count, targets = sweep.counts[LINKS_FOUND], sweep.walk.shape[1]
    for index in range(sweep.counts[ORIGINS_TOLD]):
        origin = sweep.told[index]
        sweep.is_told[origin] = False
        for target in range(targets):
            arrival = sweep.heard[len(sweep.boarding) + origin, target]
            links[count, 0] = origin * targets + target
            links[count, 1], links[count, 2] = now + day.zero, arrival + day.zero
            count += arrival < min(sweep.logged[origin, target], now + sweep.walk[origin, target])
            sweep.logged[origin, target] = arrival
    sweep.counts[ORIGINS_TOLD], sweep.counts[LINKS_FOUND] = 0, count


@step
def _board(day: Day, sweep: Sweep, vehicle: int, halt: int, now: int) -> None:
    stop = day.service.stop[halt]
    hop = day.listeners.first[stop]
    is_heard = day.service.can_board[halt] and hop < day.listeners.first[stop + 1]
    if is_heard and _lower(sweep.boarding, stop, sweep.rows, vehicle):
        news = _new_token(sweep)
        _copy(sweep.rows, news, vehicle)
        sweep.tokens[news].at, sweep.tokens[news].stop = hop, stop
        _wait(sweep, news, now - day.listeners.seconds[hop], NEWS)


@step
def _alight(day: Day, sweep: Sweep, vehicle: int, halt: int, now: int) -> None:
    if day.service.can_alight[halt]:
        stop = day.service.stop[halt]
        for target in range(sweep.rows.shape[1]):
            arrival = min(sweep.heard[stop, target], np.int32(now + sweep.egress[stop, target]))
            sweep.rows[vehicle, target] = min(sweep.rows[vehicle, target], arrival)


@step
def _back_to_arrival(day: Day, sweep: Sweep, vehicle: int) -> None:
    halt, run = sweep.tokens[vehicle].at, sweep.tokens[vehicle].run
    _wait(
        sweep, vehicle, NONE if _is_first(day.service, halt) else _arrival(day, halt, run), ARRIVING
    )


@step
def _is_first(service: Service, halt: int) -> bool:
    return halt == service.halt_first[service.pattern[halt]]


@step
def _arrival(day: Day, halt: int, run: int) -> int:
    return day.service.arrive[day.service.time_first[halt] + run] - day.zero


@step
def _departure(day: Day, halt: int, run: int) -> int:
    return day.service.depart[day.service.time_first[halt] + run] - day.zero


@step
def _lower(table: np.ndarray, row: int, rows: np.ndarray, token: int) -> bool:
    """Lower a row of the table to the token's, and say whether that changed it."""
    changes = np.int32(0)
    for target in range(rows.shape[1]):
        lower = min(table[row, target], rows[token, target])
        changes = np.int32(changes | (lower ^ table[row, target]))
        table[row, target] = lower
    return changes != 0


@step
def _copy(rows: np.ndarray, token: int, source: int) -> None:
    for target in range(rows.shape[1]):
        rows[token, target] = rows[source, target]


@step
def _new_token(sweep: Sweep) -> int:
    """A freed token if there is one, so that memory never needed stays untouched."""
    token = sweep.counts[FREE_TOKEN]
    if token == NONE:
        token = sweep.counts[TOKENS_MADE]
        sweep.counts[TOKENS_MADE] += 1
    else:
        sweep.counts[FREE_TOKEN] = sweep.tokens[token].next
    return token


@step
def _wait(sweep: Sweep, token: int, second: int, kind: int) -> None:
    """Put a token in a second's list, or free it if that second is before the sweep's first."""
    if second < 0:
        sweep.tokens[token].next, sweep.counts[FREE_TOKEN] = sweep.counts[FREE_TOKEN], token
    else:
        sweep.tokens[token].next, sweep.lists[second, kind] = sweep.lists[second, kind], token


@step
def _take(sweep: Sweep, second: int, kind: int) -> int:
    token = sweep.lists[second, kind]
    sweep.lists[second, kind] = sweep.tokens[token].next
    return token
