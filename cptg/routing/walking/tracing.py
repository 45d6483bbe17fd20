"""The line that a walk follows, read off the distances that a search from its target left."""

from typing import NamedTuple

import numpy as np

from cptg.compiled import lean, step
from cptg.routing.walking.anchors import Anchors
from cptg.routing.walking.street_network import SHORTEST_SEGMENT_CM, Chains, Junctions, Network
from cptg.routing.walking.street_search import is_direct

# Where the walk joins the streets, and the parts of segments that it begins and ends with.
EXTRA_POINTS = 3


class Trace(NamedTuple):
    line: np.ndarray  # lat and lon
    step_free: np.ndarray  # of the segment that each point is on


def traced(network: Network, start: Anchors, end: Anchors, cm: int, to_go: np.ndarray) -> Trace:
    """The part on streets of the shortest walk, which is `cm` long. `to_go` is by junction."""
    most = cm // SHORTEST_SEGMENT_CM + EXTRA_POINTS
    trace = Trace(np.empty((most, 2)), np.empty(most, np.int8))
    count = _trace(*network[:2], start.joins[0], end.joins[0], cm, to_go, trace)
    return Trace(trace.line[:count], trace.step_free[:count])


@lean
def _trace(
    junctions: Junctions,
    chains: Chains,
    start: np.ndarray,
    end: np.ndarray,
    cm: int,
    to_go: np.ndarray,
    trace: Trace,
) -> int:
    if is_direct(start, end, cm):
        return 0
    for join in start:
        if join.chain < 0:
            continue
        left_cm, length = cm - join.off_cm, join.begin_cm + join.end_cm
        count = _add_point(chains, join.chain, join.segment, join.begin_cm, trace, 0)
        for last in end:
            along_cm = abs(last.begin_cm - join.begin_cm)
            if last.chain == join.chain and along_cm + last.off_cm == left_cm:
                return _follow(chains, join.chain, join.begin_cm, last.begin_cm, trace, count)
        is_onward = join.end_cm + to_go[join.end] == left_cm
        if is_onward or join.begin_cm + to_go[join.begin] == left_cm:
            count = _follow(chains, join.chain, join.begin_cm, is_onward * length, trace, count)
            junction = join.end if is_onward else join.begin
            return _descend(junctions, chains, junction, end, to_go, trace, count)
    return 0


@step
def _descend(
    junctions: Junctions,
    chains: Chains,
    junction: int,
    end: np.ndarray,
    to_go: np.ndarray,
    trace: Trace,
    count: int,
) -> int:
    """Go on from a junction, always by an exit that leaves exactly its own length less to go."""
    while True:
        for last in end:
            left_cm = to_go[junction] - last.off_cm
            is_back = last.end == junction and last.end_cm == left_cm
            is_onward = last.begin == junction and last.begin_cm == left_cm
            if last.chain >= 0 and (is_back or is_onward):
                from_cm = is_back * (last.begin_cm + last.end_cm)
                return _follow(chains, last.chain, from_cm, last.begin_cm, trace, count)
        exit_ = junctions.first[junction]
        while junctions.cm[exit_] + to_go[junctions.to[exit_]] != to_go[junction]:
            exit_ += 1
        chain, length = chains.exit_end[exit_] >> 1, junctions.cm[exit_]
        from_cm = (chains.exit_end[exit_] & 1) * length
        count = _follow(chains, chain, from_cm, length - from_cm, trace, count)
        junction = junctions.to[exit_]


@step
def _follow(chains: Chains, chain: int, from_cm: int, to_cm: int, trace: Trace, count: int) -> int:
    """Add a point for each segment of a chain that lies between two distances along it."""
    first, last = chains.first[chain], chains.first[chain + 1] - 1
    low = chains.begin_cm[first] + min(from_cm, to_cm)
    high = chains.begin_cm[first] + max(from_cm, to_cm)
    for nth in range(last - first + 1):
        segment = first + nth if from_cm < to_cm else last - nth
        if max(low, chains.begin_cm[segment]) < min(high, chains.begin_cm[segment + 1]):
            count = _add_point(chains, chain, segment, to_cm, trace, count)
    return count


@step
def _add_point(chains: Chains, chain: int, segment: int, cm: int, trace: Trace, count: int) -> int:
    """Add the point of a segment that is nearest to a distance along its chain."""
    begin, end = chains.begin_cm[segment], chains.begin_cm[segment + 1]
    share = min(max((chains.begin_cm[chains.first[chain]] + cm - begin) / (end - begin), 0.0), 1.0)
    for axis in range(2):
        tail, head = chains.line[segment, 0, axis], chains.line[segment, 1, axis]
        trace.line[count, axis] = (1 - share) * tail + share * head
    trace.step_free[count] = chains.step_free[segment]
    return count + 1
