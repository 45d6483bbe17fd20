from itertools import pairwise

import pytest

from cptg.errors import InputError
from cptg.research.generators import (
    MODELS,
    Instance,
    random_colors,
    synthetic_instance,
    with_planted_path,
)


def is_temporal_path(path, edges):
    now = float("-inf")
    for ends in pairwise(path):
        later = [time for u, v, time in edges if {u, v} == set(ends) and time > now]
        if not later:
            return False
        now = min(later)
    return True


@pytest.mark.parametrize("model", MODELS)
def test_planted_path_is_temporal_and_has_every_color(model):
    edges, colors, planted = synthetic_instance(model, 20, seed=3, vertices=60, timestamps=19)
    assert sorted(colors[vertex] for vertex in planted) == list(range(20))
    assert is_temporal_path(planted, edges)


@pytest.mark.parametrize(
    ("model", "static_edges"), [("BA", 4900), ("ER 0.1", 12475), ("ER 0.4", 49900)]
)
def test_graphs_have_the_size_of_the_papers(model, static_edges):
    edges, colors, _ = synthetic_instance(model, 10, seed=0)
    assert len(colors) == 500
    assert len(edges) == pytest.approx(static_edges, rel=0.03)
    assert {time for _, _, time in edges} == set(range(1, 91))


def test_seed_decides_the_graph():
    first, again, other = (synthetic_instance("BA", 10, seed, vertices=40) for seed in (1, 1, 2))
    assert first == again != other


def test_nothing_but_the_search_reveals_the_planted_path():
    edges, colors, planted = synthetic_instance("BA", 30, seed=0)
    assert list(colors) == list(range(500))
    assert list(planted) != sorted(planted)
    assert [colors[vertex] for vertex in planted] != list(range(30))
    assert edges == sorted(edges, key=lambda edge: (edge[2], edge[0], edge[1]))
    assert all(u < v for u, v, _ in edges)


def test_planting_keeps_the_network_and_uses_its_own_times():
    network = [("a", "b", 0.5), ("b", "c", 7.25), ("c", "d", 3), ("d", "e", 3)]
    before = Instance(network, random_colors("abcde", 4, seed=0))
    edges, colors, planted = with_planted_path(before, 4, seed=0)
    assert set(network) <= set(edges)
    assert {time for _, _, time in edges} == {0.5, 3, 7.25}
    assert is_temporal_path(planted, edges)
    assert all(colors[vertex] == before.colors[vertex] for vertex in set("abcde") - set(planted))


@pytest.mark.parametrize("size", [{"vertices": 9}, {"timestamps": 8}])
def test_path_that_cannot_fit_is_refused(size):
    with pytest.raises(InputError, match="fewer colors"):
        synthetic_instance("ER 0.1", 10, seed=0, **size)
