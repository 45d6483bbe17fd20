"""The paper's reduction from Maximum Independent Set.

Each of the n nodes of a static graph becomes a block: a temporal path through n + 1 vertices, in
a stretch of time of its own. Blocks of adjacent nodes share a color, so a colorful path holds
whole blocks of an independent set only. A closing block, with colors of its own, can follow any.

A longest path has the α blocks of a largest independent set, the closing block, and perhaps the
tail of one more block in front, which is fewer than n + 1 vertices. So ⌊optimum / (n + 1)⌋ = α + 1.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import combinations, product
from typing import NamedTuple

import networkx as nx

from cptg.research.generators import Edge, Instance


class Cell(NamedTuple):
    """The paper's vertex v(block, position). Blocks count from 1 and positions from 0."""

    block: int
    position: int


def reduce_independent_set(static: nx.Graph) -> Instance:
    """The temporal graph, of (n + 1)² vertices, for a simple graph. Blocks follow its nodes."""
    numbered = nx.convert_node_labels_to_integers(static, first_label=1)
    n = len(numbered)
    blocks = range(1, n + 2)
    edges: list[Edge] = [
        (Cell(block, position), Cell(block, position + 1), (n + 1) * (block - 1) + position + 1)
        for block, position in product(blocks, range(n))
    ]
    edges += [
        (Cell(block, n), Cell(later, 0), (n + 1) * block)
        for block, later in combinations(blocks, 2)
        if not numbered.has_edge(block, later)
    ]
    cells = map(Cell._make, product(blocks, range(n + 1)))
    return Instance(edges, {cell: _color(cell, numbered) for cell in cells})


def independent_set_of(path: Iterable[Cell], static: nx.Graph) -> list[Hashable]:
    """The nodes whose whole block is on a colorful path: ⌊length / (n + 1)⌋ - 1 or more."""
    visits = Counter(cell.block for cell in path)
    return [node for block, node in enumerate(static, 1) if visits[block] == len(static) + 1]


def _color(cell: Cell, numbered: nx.Graph) -> str:
    """An edge's color c(i,j) occurs in both its blocks; any other color a(i,x) occurs once."""
    if numbered.has_edge(*cell):
        return f"c({min(cell)},{max(cell)})"
    return f"a({cell.block},{cell.position})"
