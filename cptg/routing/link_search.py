"""The day's links: every journey between many points that is worth leaving for."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from cptg.clock import NEVER
from cptg.compiled import THREADS, in_parallel, lean
from cptg.limits import MB
from cptg.progress import Progress
from cptg.routing.hops import Hops, offsets
from cptg.routing.riding.day_service import Service
from cptg.routing.riding.events import DEPART, PARTS, Events
from cptg.routing.riding.sweep import Log, Mail, Marks, Rows, count_letters, sweep_back

MOST_TARGETS_PER_SWEEP = 160
TARGETS_PER_LINE = 16  # of the processor's cache; rows are padded to whole lines
FEW_TARGETS = 4  # too few to be worth padding
MOST_NEWS_BYTES = 250 * MB
LINKS_PER_PIECE = 500_000
REPORTS = 6  # of progress, in each sweep
# A sweep weighs each departure against each change that leads to it.
MOST_CHANGES_WEIGHED = 25_000_000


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
    events: Events,
    changes_into: Hops,
    access: Hops,
    egress: Hops,
    walk: np.ndarray,
    progress: Progress,
) -> Links:
    """Links by vehicle that beat the walk. `access` and `egress` lead from points to stops."""
    if not (len(access.to) and len(egress.to) and events.seconds):
        return Links.on_foot(walk)
    day = _day(events, changes_into, access)
    egress_seconds = egress.dense(changes_into.sources).T
    blocks = _blocks(walk.shape[1], day.most_news)
    ends = np.linspace(day.events.seconds, -1, REPORTS + 1, dtype=int)[1:].tolist()
    logs = []
    for done in range(0, len(blocks), THREADS):
        batch = blocks[done : done + THREADS]
        sweeps = [Sweep(day, egress_seconds[:, block], walk[:, block]) for block in batch]
        for report, end in enumerate(ends):
            share = (done + len(batch) * report / REPORTS) / len(blocks)
            progress(share, "Finding the day's journeys")
            in_parallel(partial(Sweep.go_back, end=end), sweeps)
        logs += [sweep.pieces for sweep in sweeps]
    return _gathered(walk, blocks, logs)


class Day(NamedTuple):
    """What all sweeps for the same origins share."""

    events: Events
    listeners: Hops
    letter_first: np.ndarray  # by second
    most_letters: int  # on their way at one time
    most_news: int


def _day(events: Events, changes_into: Hops, access: Hops) -> Day:
    stops = changes_into.sources
    changes_into = changes_into.only(changes_into.seconds < events.seconds)
    listeners = Hops.of(
        np.concatenate((changes_into.source(), access.to)),
        np.concatenate((changes_into.to, stops + access.source())),
        np.concatenate((changes_into.seconds, access.seconds)),
        stops,
    )
    longest = int(listeners.seconds.max())
    events = events.begun_earlier(longest)
    letters = np.zeros(events.seconds, np.int64)
    count_letters(events, listeners, letters)
    departures = np.diff(events.first)[DEPART::PARTS]

    def most_at_once(counts: np.ndarray) -> int:
        total = offsets(counts)
        return int((total[longest + 1 :] - total[: -longest - 1]).max())

    return Day(events, listeners, offsets(letters), most_at_once(letters), most_at_once(departures))


def _blocks(targets: int, news: int) -> list[slice]:
    """The targets in equal shares, small enough for memory and as many as keep threads busy."""
    most = np.clip(MOST_NEWS_BYTES // (4 * news + 1), TARGETS_PER_LINE, MOST_TARGETS_PER_SWEEP)
    sweeps = THREADS * math.ceil(targets / (THREADS * most))
    width = _padded(math.ceil(targets / sweeps))
    return [slice(first, first + width) for first in range(0, targets, width)]


def _padded(targets: int) -> int:
    return math.ceil(targets / TARGETS_PER_LINE) * TARGETS_PER_LINE


class Sweep:
    """The search for the links to some targets."""

    def __init__(self, day: Day, egress: np.ndarray, walk: np.ndarray) -> None:
        (stops, targets), origins = egress.shape, len(walk)
        width = _padded(targets) if targets > FEW_TARGETS else targets
        sizes = stops, day.events.vehicles + 1, stops, stops + origins
        rows = Rows(*(_never(size, width) for size in sizes))
        rows.egress[:, :targets] = egress
        mail = Mail(
            day.listeners,
            news=_never(day.most_news, width),
            letters=np.empty((1 << day.most_letters.bit_length(), 2), np.int32),
            first=day.letter_first,
            last=day.letter_first.copy(),
            next_news=np.zeros(1, np.int64),
        )
        is_better = np.zeros(_padded(width), bool)
        self._log = Log(walk.copy(), _never(origins, width), is_better, is_better.view(np.int64))
        self._state = day.events, rows, mail, _marks(stops), _marks(stops + origins)
        self._now = day.events.seconds - 1
        self.pieces: list[np.ndarray] = []  # of the log

    def go_back(self, end: int) -> None:
        while self._now > end:
            links = np.empty((self._log.walk.size + LINKS_PER_PIECE, 3), np.int32)
            self._now, count = sweep_back(*self._state, self._log, links, self._now, end)
            self.pieces.append(links[:count])


def _never(rows: int, width: int) -> np.ndarray:
    """A table whose rows begin on cache lines."""
    cells = np.full(rows * width + TARGETS_PER_LINE, NEVER, np.int32)
    skipped = -cells.ctypes.data // cells.itemsize % TARGETS_PER_LINE
    return cells[skipped : skipped + rows * width].reshape(rows, width)


def _marks(items: int) -> Marks:
    return Marks(np.zeros(items, bool), np.empty(items + 1, np.int32), np.zeros(1, np.int64))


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
