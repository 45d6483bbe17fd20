"""The algebraic method and the priced bound, against trying every path."""

import random

import numpy as np
import pytest

from cptg import InputError, TemporalGraph, solve
from cptg.research.generators import synthetic_instance
from cptg.solvers.budget import Budget
from cptg.solvers.edges import algebraic, edge_search
from cptg.solvers.edges.edge_space import EdgeSpace
from cptg.solvers.edges.prices import UNIT, PricedWalks, lowest_prices
from cptg.solvers.route_timing import ANYWHERE


def instance(seed):
    """Edges, colors, whether they are directed, and perhaps a start and an end."""
    rng = random.Random(seed)
    size = rng.randint(4, 13)
    edges = [(*rng.sample(range(size), 2), rng.randint(1, 14)) for _ in range(rng.randint(2, 45))]
    colors = {vertex: rng.randrange(3 + seed % 12) for vertex in range(size)}
    ends = [end if rng.random() < 0.3 else None for end in rng.sample(range(size), 2)]
    return edges, colors, seed % 3 == 0, *ends


def optimum(edges, colors, directed, start, end):
    arcs = edges + [(v, u, t) for u, v, t in edges] * (not directed)

    def longest(here, now, used):
        onward = [(v, t) for u, v, t in arcs if u == here and t > now and colors[v] not in used]
        own = len(used) * (end in (None, here))
        return max([own, *(longest(v, t, used | {colors[v]}) for v, t in onward)])

    return max(longest(v, 0, {colors[v]}) for v in colors if start in (None, v))


@pytest.mark.parametrize("seed", range(120))
def test_all_agree_with_brute_force(seed, monkeypatch):
    edges, colors, directed, start, end = case = instance(seed)
    graph, most = TemporalGraph.from_edges(edges, colors, directed=directed), optimum(*case)
    found = solve(graph, method="algebraic", start=start, end=end, seed=seed)
    assert found.colors == most <= found.upper_bound
    assert 0 <= found.error_probability < 1e-5
    assert not (found.optimal and found.error_probability)

    ends = (ANYWHERE if vertex is None else graph.names.index(vertex) for vertex in (start, end))
    walks = PricedWalks(EdgeSpace(graph, *ends, backwards=bool(seed % 2), budget=Budget()))
    if most:
        assert lowest_prices(walks, 0, Budget(work=100 * len(walks.links))).bound >= most
        prices = np.random.default_rng(seed).integers(2 * UNIT, size=walks.colors)
        assert walks.sweep(prices)[0] >= most * UNIT
    monkeypatch.setattr(edge_search, "_LEAST_PRICED_COLORS", 0)
    monkeypatch.setattr(edge_search, "_NARROW_WIDTHS", (1,))
    monkeypatch.setattr(edge_search, "_PRICING_WORK", 2000)
    best = solve(graph, start=start, end=end)
    assert (best.colors, best.upper_bound) == (most, most)


def test_the_modulus_makes_a_field():
    """Every element but zero has an inverse, x^(2^16 - 2)."""
    power = elements = np.arange(1, algebraic.FIELD_SIZE, dtype=np.uint16)
    product = np.ones_like(elements)
    for _ in range(16):
        product, power = algebraic._times(product, power), algebraic._times(power, power)
    assert (product == 1).all()


def test_it_finds_a_planted_path_that_needs_several_blocks_of_labels():
    graph = synthetic_instance("BA", 11, 3, vertices=60).graph()
    assert solve(graph, method="ctpls").colors < solve(graph, method="algebraic").colors == 11


def test_beyond_its_reach_it_refuses_or_stops_undecided():
    graph = synthetic_instance("ER 0.4", 50, 0, vertices=150).graph()
    with pytest.raises(InputError, match="beyond the algebraic method"):
        solve(graph, method="algebraic")
    stopped = solve(graph, method="algebraic", time_limit=0.2)
    assert (stopped.error_probability, stopped.optimal) == (1, False)
