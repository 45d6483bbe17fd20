"""The street network in the form that is searched: junctions, and the chains between them.

Lengths are whole centimeters, so a walk measures exactly the same from either end.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from cptg.city.model import ACCESS_NO, Streets
from cptg.compiled import lean
from cptg.geo import cartesian
from cptg.routing.hops import offsets, owners, ranks

CM_PER_METER = 100
SHORTEST_SEGMENT_CM = 64
# A connected part with less street than this is a scrap, such as a platform or a yard.
SIZEABLE_METERS = 2000
# A point further than this from every street is outside the map.
OFF_MAP_METERS = 250
# How much further a step-free walk may join the streets, to get onto a sizeable part of them.
STEP_FREE_SNAP_METERS = 30
SAMPLE_METERS = 30
SAMPLES_COMPARED = 16
OFF_MAP = -1


class Junctions(NamedTuple):
    """Junction i has the exits `first[i]` up to `first[i + 1]`, each the start of a chain."""

    first: np.ndarray  # int64
    to: np.ndarray  # int32, by exit
    cm: np.ndarray  # int32


class Anchors(NamedTuple):
    """Where points join the streets."""

    xyz: np.ndarray  # float64 [n, 3]: the points themselves
    off_cm: np.ndarray  # int32: from the point to the street
    chain: np.ndarray  # int32, or OFF_MAP
    ends: np.ndarray  # int32 [n, 2]: the junctions at which the chain begins and ends
    ends_cm: np.ndarray  # int32 [n, 2]: how far along the chain they are


class Network:
    """Segments are numbered along their chains, and point the way their chain does."""

    def __init__(self, streets: Streets, step_free: bool) -> None:
        self._nodes = np.column_stack((streets.lat, streets.lon))
        self._xyz = cartesian(streets.lat, streets.lon)
        meters = np.linalg.norm(self._xyz[streets.tail] - self._xyz[streets.head], axis=1)
        usable = _is_sizeable(streets, meters, streets.tail != streets.head)
        penalty_meters = np.zeros(len(meters))
        if step_free:
            usable &= streets.step_free != ACCESS_NO
            penalty_meters[~_is_sizeable(streets, meters, usable)] = STEP_FREE_SNAP_METERS
        kept = np.flatnonzero(usable)
        segments = kept[self._join_chains(streets.tail[kept], streets.head[kept])]
        self._penalty_meters = penalty_meters[segments]
        self._step_free = streets.step_free[segments]
        cm = np.ceil(meters[segments] * CM_PER_METER).clip(SHORTEST_SEGMENT_CM)
        # Where each segment begins, were all chains laid end to end.
        self._begin_cm = offsets(cm.astype(np.int64))
        self._chain_cm = np.diff(self._begin_cm[self._chain_first]).astype(np.int32)
        self._link_junctions()
        self._index_segments(meters[segments])

    def _join_chains(self, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
        """Join segments wherever just two meet, and return their new order."""
        node = np.column_stack((tail, head)).ravel()  # segment i has the ends 2i and 2i + 1
        by_node = np.argsort(node, kind="stable")
        paired = by_node[np.bincount(node)[node[by_node]] == 2]
        partner = np.full(len(node), -1)
        partner[paired[::2]], partner[paired[1::2]] = paired[1::2], paired[::2]
        entered, chain = np.empty((2, len(tail)), np.int64)
        starts = np.argsort(partner >= 0, kind="stable")  # junctions first, then bare rings
        _follow_chains(starts, partner, np.zeros(len(tail), bool), entered, chain)
        self._tail, self._head, self._chain = node[entered], node[entered ^ 1], chain
        self._chain_first = offsets(np.bincount(chain))
        return entered // 2

    def _link_junctions(self) -> None:
        first = self._chain_first
        nodes = np.column_stack((self._tail[first[:-1]], self._head[first[1:] - 1]))
        ends = np.unique(nodes.ravel(), return_inverse=True)[1].astype(np.int32)
        self._ends = ends.reshape(-1, 2)
        self._exits = np.argsort(ends, kind="stable")  # chain i has the ends 2i and 2i + 1
        self.junctions = Junctions(
            offsets(np.bincount(ends)), ends[self._exits ^ 1], self._chain_cm[self._exits // 2]
        )

    def _index_segments(self, meters: np.ndarray) -> None:
        pieces = (meters // SAMPLE_METERS).astype(np.int64) + 1
        first = offsets(pieces)
        self._sampled = owners(first)
        share = (ranks(first) + 0.5) / pieces[self._sampled]
        tail, head = self._xyz[self._tail[self._sampled]], self._xyz[self._head[self._sampled]]
        samples = tail + share[:, None] * (head - tail)
        self._samples = cKDTree(samples, balanced_tree=False, compact_nodes=False)

    def anchors(self, points: np.ndarray) -> Anchors:
        """Join each point to the nearest point of any segment."""
        xyz = cartesian(points[:, 0], points[:, 1])
        chain = np.full(len(xyz), OFF_MAP, np.int32)
        off_cm = np.zeros(len(xyz), np.int32)
        ends, ends_cm = np.zeros((2, len(xyz), 2), np.int32)
        near, segment, share, off_meters = self._nearest_segments(xyz)
        chain[near] = joined = self._chain[segment]
        off_cm[near] = np.ceil(off_meters * CM_PER_METER)
        begin, end = self._begin_cm[segment], self._begin_cm[segment + 1]
        along = np.rint(share * (end - begin)) + begin - self._begin_cm[self._chain_first[joined]]
        ends[near] = self._ends[joined]
        ends_cm[near, 0], ends_cm[near, 1] = along, self._chain_cm[joined] - along
        return Anchors(xyz, off_cm, chain, ends, ends_cm)

    def _nearest_segments(self, xyz: np.ndarray) -> tuple[np.ndarray, ...]:
        """The points on the map; their segments, the share along those, and the meters off."""
        found = self._samples.query(xyz, SAMPLES_COMPARED, distance_upper_bound=OFF_MAP_METERS)[1]
        near = np.flatnonzero(found[:, 0] < self._samples.n)
        found = found[near]
        segment = self._sampled[np.where(found < self._samples.n, found, found[:, :1])]
        tail = self._xyz[self._tail[segment]]
        way, to_point = self._xyz[self._head[segment]] - tail, xyz[near, None] - tail
        share = ((way * to_point).sum(2) / np.maximum((way * way).sum(2), 1e-9)).clip(0, 1)
        off_meters = np.linalg.norm(to_point - share[..., None] * way, axis=2)
        best = np.arange(len(near)), (off_meters + self._penalty_meters[segment]).argmin(1)
        return near, segment[best], share[best], off_meters[best]

    def stretch_into(self, exit_: int) -> tuple[int, int, int]:
        """The chain of a junction's exit, walked towards that junction, as `trace` takes it."""
        chain, is_far_end = divmod(int(self._exits[exit_]), 2)
        length = int(self._chain_cm[chain])
        return (chain, 0, length) if is_far_end else (chain, length, 0)

    def trace(self, stretches: list[tuple[int, int, int]]) -> tuple[np.ndarray, np.ndarray]:
        """The line along (chain, from cm, to cm) stretches, and its segments' step-free states."""
        chain, from_cm, to_cm = np.array(stretches).T
        first, last = self._chain_first[chain], self._chain_first[chain + 1] - 1
        from_cm, to_cm = from_cm + self._begin_cm[first], to_cm + self._begin_cm[first]
        low = np.searchsorted(self._begin_cm, np.minimum(from_cm, to_cm), "right") - 1
        high = np.searchsorted(self._begin_cm, np.maximum(from_cm, to_cm)) - 1
        low = low.clip(first, last)
        high = high.clip(low, last)
        groups = offsets(high - low + 1)
        stretch, rank = owners(groups), ranks(groups)
        is_onward = (from_cm <= to_cm)[stretch]
        segment = np.where(is_onward, low[stretch] + rank, high[stretch] - rank)
        line = self._nodes[np.where(is_onward, self._head[segment], self._tail[segment])]
        line[-1] = self._point_on(segment[-1], to_cm[-1])
        return np.vstack((self._point_on(segment[0], from_cm[0]), line)), self._step_free[segment]

    def _point_on(self, segment: int, cm: int) -> np.ndarray:
        begin, end = self._begin_cm[segment : segment + 2]
        tail, head = self._nodes[self._tail[segment]], self._nodes[self._head[segment]]
        return tail + (head - tail) * (cm - begin) / max(end - begin, 1)


def _is_sizeable(streets: Streets, meters: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Which usable segments lie in a connected part that is long, or not far from the longest."""
    nodes = len(streets.lat)
    pairs = streets.tail[usable], streets.head[usable]
    graph = coo_array((np.ones(len(pairs[0])), pairs), shape=(nodes, nodes))
    part = connected_components(graph, directed=False)[1][streets.tail]
    part_meters = np.bincount(part, meters * usable)
    return usable & (part_meters[part] >= min(SIZEABLE_METERS, part_meters.max(initial=0) / 2))


@lean
def _follow_chains(
    starts: np.ndarray,
    partner: np.ndarray,
    is_seen: np.ndarray,
    entered: np.ndarray,
    chain: np.ndarray,
) -> None:
    """List the segments chain by chain, each as the end by which it is entered."""
    count = chains = 0
    for end in starts:
        if is_seen[end >> 1]:
            continue
        while end >= 0 and not is_seen[end >> 1]:
            is_seen[end >> 1] = True
            entered[count], chain[count] = end, chains
            count += 1
            end = partner[end ^ 1]
        chains += 1
