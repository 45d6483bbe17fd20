"""The day's links: every journey between many points that is worth leaving for."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import THREADS, in_parallel
from cptg.limits import MB
from cptg.progress import Progress
from cptg.routing.hops import Hops, offsets, owners, ranks
from cptg.routing.native import lean
from cptg.routing.service import Service
from cptg.routing.sweep import LINKS_FOUND, NONE, TOKEN, Day, Sweep, sweep_back

MOST_TARGETS_PER_SWEEP = 160
# Rows are padded to a multiple of this, which vector instructions take whole.
TARGETS_PER_VECTOR = 8
MOST_ROW_BYTES = 400 * MB
LINKS_PER_LOG = 500_000
# A sweep weighs each departure against each change that leads to it.
MOST_CHANGES_WEIGHED = 40_000_000


class Links(NamedTuple):
    """Origin i reaches target j by the links `first[i, j]` up to `last[i, j]`, in order."""

    walk: np.ndarray  # int32 [origins, targets]: seconds, or NEVER
    first: np.ndarray  # int32 [origins, targets]
    last: np.ndarray
    departs: np.ndarray  # int32, by link
    arrives: np.ndarray

    @classmethod
    def on_foot(cls, walk: np.ndarray) -> "Links":
        return cls(walk, *np.zeros((2, *walk.shape), np.int32), *np.zeros((2, 0), np.int32))

    def mirrored(self) -> "Links":
        """The same links with time running backwards, and so from the targets to the origins."""
        count = len(self.departs)
        first, last = count - self.last.T.copy(), count - self.first.T.copy()
        return Links(self.walk.T.copy(), first, last, -self.arrives[::-1], -self.departs[::-1])


def affordable_changes(service: Service, changes: Hops) -> Hops:
    """The same table if a sweep can afford it, else only the quickest changes."""
    departures = np.diff(service.time_first) * service.can_board
    work = np.bincount(service.stop, departures, changes.sources)[changes.to]
    if work.sum() <= MOST_CHANGES_WEIGHED:
        return changes
    too_long = np.searchsorted(np.bincount(changes.seconds, work).cumsum(), MOST_CHANGES_WEIGHED)
    return changes.only((changes.seconds < too_long) | (changes.to == changes.source()))


def find_links(
    service: Service,
    changes_into: Hops,
    access: Hops,
    egress: Hops,
    walk: np.ndarray,
    progress: Progress,
) -> Links:
    """Links by vehicle that beat the walk. `access` and `egress` lead from points to stops."""
    if not (len(access.to) and len(egress.to) and len(service.stop)):
        return Links.on_foot(walk)
    day = _day(service, changes_into, access)
    tokens = _most_tokens(day)
    egress_seconds = egress.dense(changes_into.sources).T
    blocks = _blocks(walk.shape[1], tokens)
    logs = []
    for done in range(0, len(blocks), THREADS):
        progress(done / len(blocks), "Finding the day's journeys")
        logs += in_parallel(
            lambda block: list(_sweep(day, tokens, egress_seconds[:, block], walk[:, block])),
            blocks[done : done + THREADS],
        )
    return _gathered(walk, blocks, logs)


def _day(service: Service, changes_into: Hops, access: Hops) -> Day:
    stops = changes_into.sources
    listeners = Hops.of(
        np.concatenate((changes_into.source(), access.to)),
        np.concatenate((changes_into.to, stops + access.source())),
        np.concatenate((changes_into.seconds, access.seconds)),
        stops,
    )
    zero = int(service.depart.min()) - int(access.seconds.max())
    run_first = service.run_first()
    last_halt, run = service.halt_first[1:][owners(run_first)] - 1, ranks(run_first)
    second = service.arrive[service.time_first[last_halt] + run] - zero
    return Day(
        service, zero, listeners, np.column_stack((second, last_halt, run))[second.argsort()]
    )


def _most_tokens(day: Day) -> int:
    """A bound on the tokens alive at once: a run needs at most one for each of its halts."""
    service, (end, last_halt, run) = day.service, day.ends.T
    first_halt = service.halt_first[service.pattern[last_halt]]
    start = service.depart[service.time_first[first_halt] + run] - day.zero
    forgotten = (start - day.listeners.seconds.max()).clip(0)
    halts, seconds = last_halt - first_halt + 1, end[-1] + 2
    change = np.bincount(forgotten, halts, seconds) - np.bincount(end + 1, halts, seconds)
    return int(change.cumsum().max()) + 1


def _blocks(targets: int, tokens: int) -> list[slice]:
    """The targets in equal shares, small enough for memory and as many as keep threads busy."""
    most = np.clip(MOST_ROW_BYTES // (4 * tokens), TARGETS_PER_VECTOR, MOST_TARGETS_PER_SWEEP)
    sweeps = THREADS * math.ceil(targets / (THREADS * most))
    width = _padded(math.ceil(targets / sweeps))
    return [slice(first, first + width) for first in range(0, targets, width)]


def _padded(targets: int) -> int:
    return math.ceil(targets / TARGETS_PER_VECTOR) * TARGETS_PER_VECTOR


def _sweep(day: Day, tokens: int, egress: np.ndarray, walk: np.ndarray) -> Iterator[np.ndarray]:
    """The links to some targets, in pieces, as `sweep_back` writes them."""
    (stops, targets), origins, now = egress.shape, len(walk), int(day.ends[-1, 0])
    width = _padded(targets)

    def never(rows: int) -> np.ndarray:
        return np.full((rows, width), NEVER, np.int32)

    sweep = Sweep(
        egress=never(stops),
        walk=walk.copy(),
        boarding=never(stops),
        heard=never(stops + origins),
        logged=never(origins),
        rows=np.empty((tokens, width), np.int32),
        tokens=np.empty(tokens, TOKEN),
        lists=np.full((now + 1, 3), NONE, np.int32),
        told=np.empty(origins + 1, np.int32),
        is_told=np.zeros(origins, bool),
        counts=np.array([NONE, 0, len(day.ends), 0, 0]),
    )
    sweep.egress[:, :targets] = egress
    while now >= 0:
        log = np.empty((walk.size + LINKS_PER_LOG, 3), np.int32)
        now = sweep_back(day, sweep, now, log)
        yield log[: sweep.counts[LINKS_FOUND]]


def _gathered(walk: np.ndarray, blocks: list[slice], logs: list[list[np.ndarray]]) -> Links:
    """Sort the sweeps' logs by origin and target."""
    starts = offsets(np.array([sum(map(len, pieces)) for pieces in logs]))
    first, last = np.empty((2, *walk.shape), np.int32)
    departs, arrives = np.empty((2, starts[-1]), np.int32)

    def gather(index: int) -> None:
        block, pieces = blocks[index], logs[index]
        shape = walk[:, block].shape
        counts = sum(np.bincount(piece[:, 0], minlength=math.prod(shape)) for piece in pieces)
        cursor = starts[index] + np.cumsum(counts)
        last[:, block] = cursor.reshape(shape)
        while pieces:
            _scatter(pieces.pop(0), cursor, departs, arrives)
        first[:, block] = cursor.reshape(shape)

    in_parallel(gather, range(len(blocks)))
    return Links(walk, first, last, departs, arrives)


@lean
def _scatter(log: np.ndarray, cursor: np.ndarray, departs: np.ndarray, arrives: np.ndarray) -> None:
    for index in range(len(log)):
        cursor[log[index, 0]] -= 1
        link = cursor[log[index, 0]]
        departs[link], arrives[link] = log[index, 1], log[index, 2]
