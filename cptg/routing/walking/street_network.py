"""The street network in the form that is searched: junctions, and the chains between them.

Lengths are whole centimeters, so a walk measures exactly the same from either end.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cptg.city.model import ACCESS_NO, Streets
from cptg.clock import NEVER
from cptg.compiled import lean
from cptg.geo import cartesian
from cptg.routing.hops import offsets

CM_PER_METER = 100
SHORTEST_SEGMENT_CM = 64
# A connected part with less street than this is a scrap, such as a platform or a yard.
SIZEABLE_METERS = 2000


class Junctions(NamedTuple):
    """Junction i has the exits `first[i]` up to `first[i + 1]`, each the start of a chain."""

    first: np.ndarray  # int64
    to: np.ndarray  # int32, by exit
    cm: np.ndarray  # int32


class Chains(NamedTuple):
    """Chain i has the segments `first[i]` up to `first[i + 1]`, and the ends 2i and 2i + 1."""

    first: np.ndarray  # int64
    junction: np.ndarray  # int32, by end
    exit_end: np.ndarray  # int64, by exit: the end of the chain that it enters
    begin_cm: np.ndarray  # int64, by segment: where it begins, were all chains laid end to end
    line: np.ndarray  # float64 [segments, 2, 2]: the lat and lon of its beginning and its end
    step_free: np.ndarray  # int8, by segment


class Network(NamedTuple):
    junctions: Junctions
    chains: Chains
    is_cut_off: (
        np.ndarray
    )  # by segment: not step-free, or in a scrap that only such join to the rest
    is_blocked: np.ndarray  # by chain, for this traveller


def street_network(streets: Streets, step_free: bool) -> Network:
    """The same for everyone but for what is blocked, so that avoiding steps is never faster."""
    xyz = cartesian(streets.lat, streets.lon)
    meters = np.linalg.norm(xyz[streets.tail] - xyz[streets.head], axis=1)
    usable = _is_sizeable(streets, meters, streets.tail != streets.head)
    has_steps = streets.step_free == ACCESS_NO
    is_step_free = _is_sizeable(streets, meters, usable & ~has_steps)
    kept = np.flatnonzero(usable)
    node = np.column_stack((streets.tail[kept], streets.head[kept])).ravel()
    entered, first = _chained(node, has_steps[kept])
    segments, nodes = kept[entered // 2], node[np.column_stack((entered, entered ^ 1))]
    cm = np.ceil(meters[segments] * CM_PER_METER).clip(SHORTEST_SEGMENT_CM).astype(np.int64)
    end_nodes = np.column_stack((nodes[first[:-1], 0], nodes[first[1:] - 1, 1])).ravel()
    junction = np.unique(end_nodes, return_inverse=True)[1].astype(np.int32)
    chains = Chains(
        first,
        junction,
        exit_end=np.argsort(junction, kind="stable"),
        begin_cm=offsets(cm),
        line=np.column_stack((streets.lat, streets.lon))[nodes],
        step_free=streets.step_free[segments],
    )
    is_blocked = has_steps[segments[first[:-1]]] & step_free
    chain_cm = np.where(is_blocked, NEVER, np.diff(chains.begin_cm[first])).astype(np.int32)
    junctions = Junctions(
        offsets(np.bincount(junction)),
        junction[chains.exit_end ^ 1],
        chain_cm[chains.exit_end // 2],
    )
    return Network(junctions, chains, ~is_step_free[segments], is_blocked)


def _chained(node: np.ndarray, kind: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join segments wherever just two of a kind meet. Segment i has the ends `node[2i:2i + 2]`.

    Returns the end by which each segment is entered, chain by chain, and where each chain begins.
    """
    by_node = np.argsort(node, kind="stable")
    paired = by_node[np.bincount(node)[node[by_node]] == 2]
    paired = paired[(kind[paired[::2] // 2] == kind[paired[1::2] // 2]).repeat(2)]
    partner = np.full(len(node), -1)
    partner[paired[::2]], partner[paired[1::2]] = paired[1::2], paired[::2]
    entered, chain = np.empty((2, len(node) // 2), np.int64)
    starts = np.argsort(partner >= 0, kind="stable")  # junctions first, then bare rings
    _follow_chains(starts, partner, np.zeros(len(chain), bool), entered, chain)
    return entered, offsets(np.bincount(chain))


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
