"""Moves that take a fixed time, such as walks and changes, as a sparse table."""

from typing import NamedTuple, Self

import numpy as np

from cptg.clock import NEVER


class Hops(NamedTuple):
    """Source i has the hops `first[i]` up to `first[i + 1]`."""

    first: np.ndarray  # int64
    to: np.ndarray  # int32
    seconds: np.ndarray  # int32

    @classmethod
    def of(cls, source: np.ndarray, to: np.ndarray, seconds: np.ndarray, sources: int) -> Self:
        """The table of these hops, each source's shortest first."""
        order = np.argsort(source.astype(np.int64) << 32 | seconds)
        first = offsets(np.bincount(source, minlength=sources))
        return cls(first, to[order].astype(np.int32), seconds[order].astype(np.int32))

    @classmethod
    def none(cls, sources: int) -> Self:
        return cls(np.zeros(sources + 1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int32))

    @property
    def sources(self) -> int:
        return len(self.first) - 1

    def source(self) -> np.ndarray:
        """Where each hop begins."""
        return owners(self.first)

    def of_source(self, source: int) -> np.ndarray:
        """Where the hops from one source lead."""
        return self.to[self.first[source] : self.first[source + 1]]

    def between(self, source: int, to: int) -> int:
        """The seconds of a hop that exists."""
        return int(self.seconds[self.first[source] + (self.of_source(source) == to).argmax()])

    def turned(self, targets: int) -> "Hops":
        """The same hops, grouped by their other end."""
        return Hops.of(self.to, self.source(), self.seconds, targets)

    def part(self, first: int, last: int) -> "Hops":
        """The hops of the sources from `first` up to `last`, which are numbered from 0."""
        starts = self.first[first : last + 1]
        hops = slice(starts[0], starts[-1])
        return Hops(starts - starts[0], self.to[hops], self.seconds[hops])

    def only(self, kept: np.ndarray) -> "Hops":
        return Hops(offsets(kept)[self.first], self.to[kept], self.seconds[kept])

    def pooled(self, sources: np.ndarray, first: np.ndarray) -> "Hops":
        """With a source for each group of these: the shortest hop that any of its members has."""
        starts, counts = self.first[sources], np.diff(self.first)[sources]
        hop_first = offsets(counts)
        hops = np.repeat(starts, counts) + ranks(hop_first)
        group, targets = owners(hop_first[first]), int(self.to.max(initial=0)) + 1
        seconds = np.full((len(first) - 1, targets), NEVER, np.int32)
        np.minimum.at(seconds.ravel(), group * targets + self.to[hops], self.seconds[hops])
        source, to = np.nonzero(seconds < NEVER)
        return Hops.of(source, to, seconds[source, to], len(seconds))

    def soonest(self, times: np.ndarray) -> np.ndarray:
        """By source, the least of a hop's seconds plus the time at its other end."""
        soonest = np.full(self.sources, NEVER, np.int32)
        np.minimum.at(soonest, self.source(), times[self.to] + self.seconds)
        return soonest

    def row(self, targets: int) -> np.ndarray:
        """Seconds by target from the only source, NEVER where there is no hop."""
        row = np.full(targets, NEVER, np.int32)
        row[self.to] = self.seconds
        return row

    def dense(self, targets: int) -> np.ndarray:
        """Seconds by source and target, NEVER where there is no hop."""
        table = np.full((self.sources, targets), NEVER, np.int32)
        table[self.source(), self.to] = self.seconds
        return table


def offsets(counts: np.ndarray) -> np.ndarray:
    """Where each group of these sizes begins, and where the last one ends."""
    first = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=first[1:])
    return first


def owners(first: np.ndarray) -> np.ndarray:
    """The group of each item: the inverse of `offsets`."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))


def ranks(first: np.ndarray) -> np.ndarray:
    """The position of each item within its group."""
    return np.arange(first[-1]) - np.repeat(first[:-1], np.diff(first))
