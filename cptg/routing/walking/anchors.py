"""Where points join the streets."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from cptg.compiled import lean, step
from cptg.geo import cartesian
from cptg.routing.hops import offsets, owners, ranks
from cptg.routing.walking.street_network import CM_PER_METER, Chains, Network

# A point further than this from every street is off the map.
OFF_MAP_METERS = 250
# A point between streets belongs to no one of them: it joins each that is about as near as the
# nearest. Else a cycleway or a tunnel that passes a little closer would trap it.
JOINS = 5  # the last is kept for a step-free street
ABOUT_AS_NEAR_RATIO = 2
ABOUT_AS_NEAR_METERS = (5, 25)  # the least and the most that it may be further
# How much further a point may join a street that steps do not cut off, if it has no such.
CUT_OFF_METERS = 30
SAMPLE_METERS = 30
SAMPLES_COMPARED = 16
NO_CHAIN, BLOCKED = -1, -2
JOIN = np.dtype(
    [
        ("chain", np.int32),
        ("segment", np.int32),
        ("off_cm", np.int32),  # from the point to the street
        ("begin", np.int32),  # the junctions at the chain's ends
        ("end", np.int32),
        ("begin_cm", np.int32),  # and how far along the chain they are
        ("end_cm", np.int32),
    ]
)


class Anchors(NamedTuple):
    xyz: np.ndarray  # float64 [points, 3]
    joins: np.ndarray  # JOIN [points, JOINS], the nearest first; NO_CHAIN for each one lacking

    def part(self, first: int, last: int) -> "Anchors":
        return Anchors(self.xyz[first:last], self.joins[first:last])


class Segments(NamedTuple):
    xyz: np.ndarray  # float64 [segments, 2, 3]: the beginning and the end
    chain: np.ndarray
    is_cut_off: np.ndarray


class StreetIndex:
    """Finds the segments near a point, by points sampled along each."""

    def __init__(self, network: Network) -> None:
        self._chains = chains = network.chains
        self._is_blocked = np.append(network.is_blocked, False)  # the last is for NO_CHAIN
        xyz = cartesian(chains.line[..., 0], chains.line[..., 1])
        self._segments = Segments(xyz, owners(chains.first), network.is_cut_off)
        pieces = np.diff(chains.begin_cm) // (SAMPLE_METERS * CM_PER_METER) + 1
        first = offsets(pieces)
        segment = owners(first)
        share = ((ranks(first) + 0.5) / pieces[segment])[:, None]
        samples = (1 - share) * xyz[segment, 0] + share * xyz[segment, 1]
        self._samples = cKDTree(samples, balanced_tree=False, compact_nodes=False)
        self._sampled = np.append(segment, -1)  # the tree numbers a missing neighbour last

    def anchors(self, points: np.ndarray) -> Anchors:
        xyz = cartesian(points[:, 0], points[:, 1])
        found = self._samples.query(xyz, SAMPLES_COMPARED, distance_upper_bound=OFF_MAP_METERS)[1]
        anchors = Anchors(xyz, np.empty((len(xyz), JOINS), JOIN))
        _join(
            self._chains, self._segments, self._sampled[found], np.empty(SAMPLES_COMPARED), anchors
        )
        chain = anchors.joins["chain"]
        chain[self._is_blocked[chain]] = BLOCKED
        return anchors


@lean
def _join(
    chains: Chains, segments: Segments, nearby: np.ndarray, costs: np.ndarray, anchors: Anchors
) -> None:
    """Join each point to the best of its nearby segments, at most once on each chain."""
    for point in range(len(nearby)):
        xyz, candidates = anchors.xyz[point], nearby[point]
        if candidates[0] < 0:
            for join in anchors.joins[point]:
                join.chain = NO_CHAIN
            continue
        for nth, segment in enumerate(candidates):
            costs[nth] = _foot(segments.xyz[segment], xyz)[1] if segment >= 0 else math.inf
        least, most = ABOUT_AS_NEAR_METERS
        nearest = costs[_lowest(costs)]
        limit = nearest + min(least + nearest * (ABOUT_AS_NEAR_RATIO - 1), most)
        is_cut_off = True
        for slot, join in enumerate(anchors.joins[point]):
            if slot == JOINS - 1:
                limit = (nearest + CUT_OFF_METERS) if is_cut_off else 0.0
                for nth, segment in enumerate(candidates):
                    if segments.is_cut_off[segment]:
                        costs[nth] = math.inf
            join.chain, best = NO_CHAIN, _lowest(costs)
            if costs[best] < limit:
                _fill(join, chains, segments, candidates[best], xyz)
                is_cut_off &= segments.is_cut_off[join.segment]
                for nth, segment in enumerate(candidates):
                    if segments.chain[segment] == join.chain:
                        costs[nth] = math.inf


@step
def _fill(join: Any, chains: Chains, segments: Segments, segment: int, xyz: np.ndarray) -> None:
    share, meters = _foot(segments.xyz[segment], xyz)
    chain, begin_cm = segments.chain[segment], chains.begin_cm
    at_cm = begin_cm[segment] + round(share * (begin_cm[segment + 1] - begin_cm[segment]))
    join.chain, join.segment, join.off_cm = chain, segment, math.ceil(meters * CM_PER_METER)
    join.begin, join.end = chains.junction[2 * chain], chains.junction[2 * chain + 1]
    join.begin_cm = at_cm - begin_cm[chains.first[chain]]
    join.end_cm = begin_cm[chains.first[chain + 1]] - at_cm


@step
def _foot(ends: np.ndarray, xyz: np.ndarray) -> tuple[float, float]:
    """The share along a segment of its point nearest to `xyz`, and the meters between them."""
    along = length = off = 0.0
    for axis in range(3):
        way = ends[1, axis] - ends[0, axis]
        along += way * (xyz[axis] - ends[0, axis])
        length += way * way
    share = min(max(along / max(length, 1e-9), 0.0), 1.0)
    for axis in range(3):
        gap = ends[0, axis] + share * (ends[1, axis] - ends[0, axis]) - xyz[axis]
        off += gap * gap
    return share, math.sqrt(off)


@step
def _lowest(costs: np.ndarray) -> int:
    best = 0
    for nth in range(len(costs)):
        if costs[nth] < costs[best]:
            best = nth
    return best
