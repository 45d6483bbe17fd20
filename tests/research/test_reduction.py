import networkx as nx
import pytest

from cptg import solve
from cptg.research.reduction import Cell, independent_set_of, reduce_independent_set

ATLAS = nx.graph_atlas_g()


def graphs_of(nodes):
    return [graph for graph in ATLAS if len(graph) == nodes]


def independence_number(graph):
    return nx.max_weight_clique(nx.complement(graph), weight=None)[1]


def colorful_paths(instance):
    """Every colorful temporal path, by brute force."""
    links = {vertex: [] for vertex in instance.colors}
    for u, v, time in instance.edges:
        links[u].append((v, time))
        links[v].append((u, time))
    stack = [((vertex,), {color}, 0) for vertex, color in instance.colors.items()]
    while stack:
        path, used, now = stack.pop()
        yield path
        stack += [
            ((*path, vertex), used | {instance.colors[vertex]}, time)
            for vertex, time in links[path[-1]]
            if time > now and instance.colors[vertex] not in used
        ]


def assert_reads_back_a_largest_independent_set(path, graph):
    alpha = independence_number(graph)
    chosen = independent_set_of(path, graph)
    assert len(path) // (len(graph) + 1) == alpha + 1
    assert len(chosen) == alpha
    assert graph.subgraph(chosen).number_of_edges() == 0


def test_construction_is_the_papers_on_two_nodes_and_an_edge():
    edges, colors, _ = reduce_independent_set(nx.path_graph(2))
    assert sorted(edges, key=lambda edge: edge[2]) == [
        ((1, 0), (1, 1), 1),
        ((1, 1), (1, 2), 2),
        ((1, 2), (3, 0), 3),
        ((2, 0), (2, 1), 4),
        ((2, 1), (2, 2), 5),
        ((2, 2), (3, 0), 6),
        ((3, 0), (3, 1), 7),
        ((3, 1), (3, 2), 8),
    ]
    assert colors[Cell(1, 2)] == colors[Cell(2, 1)]
    assert (len(colors), len(set(colors.values()))) == (9, 8)


@pytest.mark.parametrize("nodes", range(7))
def test_every_longest_path_gives_a_largest_independent_set(nodes):
    for graph in graphs_of(nodes):
        paths = list(colorful_paths(reduce_independent_set(graph)))
        optimum = max(map(len, paths))
        for path in paths:
            if len(path) == optimum:
                assert_reads_back_a_largest_independent_set(path, graph)


@pytest.mark.parametrize("nodes", range(6))
def test_any_colorful_path_gives_an_independent_set_of_the_promised_size(nodes):
    for graph in graphs_of(nodes):
        for path in colorful_paths(reduce_independent_set(graph)):
            chosen = independent_set_of(path, graph)
            assert len(chosen) >= len(path) // (nodes + 1) - 1
            assert not any(graph.has_edge(u, v) for u in chosen for v in chosen)


@pytest.mark.parametrize(
    "graphs",
    [ATLAS[1:209], ATLAS[209::20], [nx.petersen_graph()], [nx.Graph(["ab", "bz", "za", "zq"])]],
    ids=["up to six nodes", "seven nodes", "over 64 colors", "named nodes"],
)
def test_solver_finds_a_largest_independent_set(graphs):
    for graph in graphs:
        solution = solve(reduce_independent_set(graph).graph())
        assert solution.optimal
        assert_reads_back_a_largest_independent_set(solution.path, graph)


def test_optimum_can_exceed_whole_blocks_by_the_tail_of_another():
    graph = nx.empty_graph(5)
    graph.add_edges_from([(0, 2), (3, 4)])
    optimum = max(map(len, colorful_paths(reduce_independent_set(graph))))
    assert (optimum, independence_number(graph)) == (4 * 6 + 2, 3)
