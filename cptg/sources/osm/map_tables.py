"""An OpenStreetMap extract as arrays. Objects refer to each other by row number."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cptg.geo import Box

MISSING = -1  # the row of an object that the extract cuts off


def spans(first: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All of `first[row]:first[row + 1]` for each row in turn, and whose span each item is in."""
    counts = first[rows + 1] - first[rows]
    owner = np.repeat(np.arange(len(rows)), counts)
    return np.arange(len(owner)) + (first[rows] - np.cumsum(counts) + counts)[owner], owner


class Texts(NamedTuple):
    """A column of text that repeats itself: item i is `words[code[i]]`."""

    code: np.ndarray
    words: np.ndarray  # of str

    def at(self, items: np.ndarray | slice) -> np.ndarray:
        return self.words[self.code[items]]


@dataclass(frozen=True)
class Tags:
    """Object i has the tags `first[i]` up to `first[i + 1]`."""

    first: np.ndarray
    keys: Texts
    values: Texts

    def has(self, key: str, values: Collection[str] | None = None) -> np.ndarray:
        """Which objects have this key, with one of these values if any are given."""
        if values is None:
            return self._owners(self._items(key))
        return self.where(key, values.__contains__)

    def column(self, key: str) -> np.ndarray:
        """Every object's value for this key, or ""."""
        items = self._items(key)
        values = np.full(len(self.first) - 1, "", object)
        values[self._owner[items]] = self.values.at(items)
        return values

    def of(self, row: int) -> dict[str, str]:
        items = slice(self.first[row], self.first[row + 1])
        return dict(zip(self.keys.at(items), self.values.at(items), strict=True))

    def where(self, key: str, test: Callable[[str], object]) -> np.ndarray:
        items = self._items(key)
        codes, position = np.unique(self.values.code[items], return_inverse=True)
        passes = np.array([bool(test(word)) for word in self.values.words[codes]], bool)
        return self._owners(items[passes[position]])

    def _owners(self, items: np.ndarray) -> np.ndarray:
        found = np.zeros(len(self.first) - 1, bool)
        found[self._owner[items]] = True
        return found

    def _items(self, key: str) -> np.ndarray:
        return self._items_by_key.get(key, np.empty(0, int))

    @cached_property
    def _items_by_key(self) -> dict[str, np.ndarray]:
        order = np.argsort(self.keys.code, kind="stable")
        ends = np.cumsum(np.bincount(self.keys.code))
        return dict(zip(self.keys.words, np.split(order, ends), strict=False))

    @cached_property
    def _owner(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))


class Nodes(NamedTuple):
    id: np.ndarray
    tags: Tags
    lat: np.ndarray
    lon: np.ndarray


class Ways(NamedTuple):
    """Way i runs through `node[first[i]:first[i + 1]]`."""

    id: np.ndarray
    tags: Tags
    first: np.ndarray
    node: np.ndarray


class Relations(NamedTuple):
    """Relation i has the members `first[i]` up to `first[i + 1]`, each a node or a way."""

    id: np.ndarray
    tags: Tags
    first: np.ndarray
    node: np.ndarray
    way: np.ndarray
    role: Texts


@dataclass(frozen=True)
class OsmMap:
    source: str  # the file's name
    box: Box | None  # the area asked for, else the one that the file declares
    nodes: Nodes
    ways: Ways
    relations: Relations

    def way_nodes(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that these ways have in the extract, and whose each is (an index of `rows`)."""
        items, owner = spans(self.ways.first, rows)
        node = self.ways.node[items]
        return node[node != MISSING], owner[node != MISSING]

    def member_ways(self, rows: np.ndarray) -> np.ndarray:
        """The ways that these relations have in the extract, in member order."""
        ways = self.relations.way[spans(self.relations.first, rows)[0]]
        return ways[ways != MISSING]

    def lon_lat(self, nodes: np.ndarray) -> np.ndarray:
        return np.column_stack([self.nodes.lon[nodes], self.nodes.lat[nodes]])
