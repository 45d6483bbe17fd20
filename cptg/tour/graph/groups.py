"""Offers merged into groups, each at least as good as any of its members."""

from functools import cached_property

import numpy as np

from cptg.city.area import METERS_PER_DEGREE
from cptg.graph import NO_SITE, Vertices
from cptg.routing.hops import offsets, owners, ranks
from cptg.tour.graph.offers import Offers

METERS_PER_SECOND = 1.25
STAY_WEIGHT = 2
_LAST_RESORT = 1e-6  # parts two places that are alike in all else


class Groups:
    """Group i holds the offers from `first[i]` up to `first[i + 1]`, which have one color."""

    def __init__(
        self, offers: Offers, traits: np.ndarray, label: np.ndarray, before: np.ndarray
    ) -> None:
        """`traits` tell offers apart, in seconds. `before` is each offer's former group."""
        order = np.lexsort((offers.earliest, label))
        self.offers, self._traits = offers.where(order), traits[order]
        self.first = offsets(np.unique(label, return_counts=True)[1])
        self._starts, self._label = self.first[:-1], owners(self.first)
        self.parent = before[order][self._starts]

    @classmethod
    def of(cls, offers: Offers, points: np.ndarray, alone: frozenset[int]) -> "Groups":
        """One for each color, apart from the places that must stand alone."""
        lat, lon = points[offers.place].T
        east = ((lon - lon[:1] + 180) % 360 - 180) * np.cos(np.radians(lat))
        seconds = np.array([lat, east]) * METERS_PER_DEGREE / METERS_PER_SECOND
        traits = np.column_stack([*seconds, STAY_WEIGHT * offers.stay, _LAST_RESORT * offers.place])
        return cls(offers, traits, offers.color, offers.color).with_alone(alone)

    def __len__(self) -> int:
        return len(self._starts)

    def with_alone(self, places: frozenset[int]) -> "Groups":
        place = self.offers.place.astype(np.int64)
        own = np.where(np.isin(place, list(places)), place + 1, 0)
        return Groups(self.offers, self._traits, own * len(self) + self._label, self._label)

    def members(self, group: int) -> Offers:
        return self.offers.where(np.arange(self.first[group], self.first[group + 1]))

    def offers_of(self, is_chosen: np.ndarray) -> Offers:
        return self.offers.where(is_chosen[self._label])

    @cached_property
    def _extents(self) -> np.ndarray:
        return self._over(np.maximum, self._traits) - self._over(np.minimum, self._traits)

    @property
    def looseness(self) -> np.ndarray:
        """By group, the seconds by which its members differ. 0 for a single offer."""
        return self._extents.max(axis=1)

    def halved(self, chosen: np.ndarray | list[int]) -> "Groups":
        """With the chosen groups parted where their members differ most."""
        along = self._traits[np.arange(len(self._label)), self._extents.argmax(axis=1)[self._label]]
        middle = (self._over(np.add, along) / np.diff(self.first))[self._label]
        is_parted = np.isin(self._label, chosen) & (self.looseness > 0)[self._label]
        label = 2 * self._label + (is_parted & (along > middle))
        return Groups(self.offers, self._traits, label, self._label)

    def finer(self, kept: np.ndarray, most: int) -> "Groups":
        """Only the kept groups, and the loosest of them halved until there are `most`."""
        rows = np.flatnonzero(kept[self._label])
        label = self._label[rows]
        groups = Groups(self.offers.where(rows), self._traits[rows], label, label)
        while (room := most - len(groups)) > 0 and (loose := groups.looseness).any():
            loosest = np.argsort(-loose, kind="stable")[:room]
            halved = groups.halved(loosest[loose[loosest] >= loose.max() / 3])
            halved.parent, groups = groups.parent[halved.parent], halved
        return groups

    @cached_property
    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Each group's distinct places, one group after another, and where each group begins."""
        pairs = np.sort(self._label.astype(np.int64) << 32 | self.offers.place)
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]  # quicker than `unique`, which hashes
        return pairs & 0xFFFFFFFF, offsets(np.bincount(pairs >> 32, minlength=len(self)))

    @cached_property
    def vertices(self) -> Vertices:
        """A group has the shortest stay of its members, and is open whenever one is."""
        offers, (places, first) = self.offers, self.places
        shift = self._label.astype(np.int64) << 32
        open_until = np.maximum.accumulate(offers.latest + shift) - shift
        is_apart = offers.earliest > np.roll(open_until, 1)
        opening = np.flatnonzero(is_apart | (ranks(self.first) == 0))
        return Vertices(
            color=offers.color[self._starts],
            site=np.where(np.diff(first) == 1, places[first[:-1]], NO_SITE),
            stay=self._over(np.minimum, offers.stay),
            reward=np.zeros(len(self)),
            window_first=np.searchsorted(opening, self.first),
            earliest=offers.earliest[opening],
            latest=np.maximum.reduceat(offers.latest, opening),
        )

    @property
    def activity(self) -> np.ndarray:
        return self.offers.activity[self._starts]

    def _over(self, combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        return combine.reduceat(values, self._starts)
