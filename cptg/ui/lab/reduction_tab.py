"""The tab that draws the reduction from Maximum Independent Set."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import combinations, pairwise
from typing import Any

import altair as alt
import networkx as nx
import numpy as np
import pandas as pd
import streamlit as st

from cptg.research.generators import Instance
from cptg.research.reduction import Cell, independent_set_of, reduce_independent_set
from cptg.solvers import Solution, solve
from cptg.ui.charts import show_chart
from cptg.ui.lab.drawing import ACCENT, INK, disc, lines, segments, vertex_marks
from cptg.ui.lab.subjects import fill_of

MOST_NODES = 7
FIRST_EDGES = (1, 2), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6), (3, 7), (6, 7)
PLAIN_FILL = "#b0bec5"
HEIGHT = 440
RADIUS = "min(width, height) / 2 - 40"
LANE = 0.07  # between the links that run down the right side, in columns


def reduction() -> None:
    static = _choose_graph()
    instance = reduce_independent_set(static)
    solution = solve(instance.graph())
    chosen = independent_set_of(solution.path, static)
    st.container(border=True, key="lab_line").markdown(_reading(solution, chosen, len(static)))
    left, right = st.columns([2, 3], gap="medium")
    left.markdown("**The graph**")
    show_chart(
        _static_chart(static, instance, chosen), within=left, alt="The graph and the set read back"
    )
    left.caption("Ringed nodes are the independent set that is read back from the path.")
    right.markdown("**Its temporal graph**")
    show_chart(_blocks_chart(instance, solution.path, len(static)), within=right, alt="The blocks")
    right.caption(
        "Each node is a block, walked from left to right in its own times. The two vertices "
        "marked i·j share the color of the edge i–j; every small vertex has a color of its own. "
        "Links lead on only to later blocks that are not adjacent. The path is bold."
    )


def _choose_graph() -> nx.Graph:
    with st.container(horizontal=True, gap="medium"):
        size = st.number_input("Nodes", 2, MOST_NODES, 5, width=130)
        nodes = range(1, size + 1)
        edges = st.pills(
            "Edges",
            list(combinations(nodes, 2)),
            selection_mode="multi",
            default=[edge for edge in FIRST_EDGES if max(edge) <= size],
            format_func=lambda edge: f"{edge[0]}–{edge[1]}",
            wrap=True,
        )
    static = nx.empty_graph(nodes)
    static.add_edges_from(edges)
    return static


def _reading(solution: Solution, chosen: list[Hashable], n: int) -> str:
    blocks, rest = divmod(solution.colors, n + 1)
    longest = "The longest colorful path" if solution.optimal else "The longest path found"
    tail = f", and {rest} from part of one more" if rest else ""
    return (
        f"**Independent set: {{{', '.join(map(str, chosen))}}}**  \n"
        f"{longest} has {solution.colors} vertices: {blocks} whole blocks of {n + 1}{tail}. "
        f"One block only closes the path, so α = ⌊{solution.colors}/{n + 1}⌋ − 1 = {blocks - 1}."
    )


def _shared_fills(instance: Instance) -> dict[Hashable, str]:
    """A fill for each color that two vertices have, which is to say for each edge."""
    shared = [color for color, count in Counter(instance.colors.values()).items() if count > 1]
    return {color: fill_of(number) for number, color in enumerate(shared)}


def _static_chart(static: nx.Graph, instance: Instance, chosen: list[Hashable]) -> Any:
    angle = 2 * np.pi * np.arange(len(static)) / len(static)
    nodes = pd.DataFrame({"x": np.sin(angle), "y": np.cos(angle)}, index=list(static))
    nodes["name"] = nodes["tag"] = nodes.index.astype(str)
    nodes["color"] = "none"
    nodes["fill"] = np.where(nodes.index.isin(chosen), ACCENT, PLAIN_FILL)
    base, fills = disc(RADIUS, RADIUS), _shared_fills(instance)
    edges = segments(nodes, static.edges)
    edges["fill"] = [fills[instance.colors[edge]] for edge in static.edges]
    return alt.layer(
        base.properties(data=edges)
        .mark_rule(strokeWidth=5, tooltip=None)
        .encode(alt.Stroke("fill:N", scale=None), alt.X2("x2:Q"), alt.Y2("y2:Q")),
        base.properties(data=nodes.loc[chosen]).mark_point(size=54**2, color=INK, opacity=1),
        *vertex_marks(base.properties(data=nodes), "44"),
        height=HEIGHT,
    ).resolve_scale(stroke="independent")


def _blocks_chart(instance: Instance, path: list[Cell], n: int) -> Any:
    fills = _shared_fills(instance)
    rows = [
        (
            position,
            block,
            f"v({block},{position})",
            color,
            fills.get(color, ACCENT if (block, position) in path else PLAIN_FILL),
            "{}·{}".format(*sorted((block, position))) if color in fills else "",
        )
        for (block, position), color in instance.colors.items()
    ]
    cells = pd.DataFrame(rows, columns=["x", "y", "name", "color", "fill", "tag"])
    label = (
        f"[datum.value > {n} ? 'Closing' : 'Node ' + datum.value, "
        f"'times ' + ({n + 1} * datum.value - {n}) + '–' + {n + 1} * datum.value]"
    )
    base = alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=alt.Scale(domain=[-0.45, n + 0.5 + n * LANE], nice=False)),
        alt.Y("y:Q", title=None, scale=alt.Scale(domain=[n + 1.45, 0.55], nice=False)).axis(
            values=list(range(1, n + 2)), labelExpr=label, labelColor=INK, grid=False
        ),
    )
    thin = _routed([edge[:2] for edge in instance.edges], n)
    across = f"min(38, width / {n + 1.7} - 2)"
    is_shared = cells.tag != ""
    return alt.layer(
        lines(base.properties(data=thin), INK, width=1, opacity=0.35),
        lines(base.properties(data=_routed(pairwise(path), n)), ACCENT, width=4),
        *vertex_marks(base.properties(data=cells[~is_shared]), f"{across} / 2"),
        *vertex_marks(base.properties(data=cells[is_shared]), across),
        height=HEIGHT,
    )


def _routed(pairs: Iterable[tuple[Any, Any]], n: int) -> pd.DataFrame:
    """Segments for these edges. One between blocks goes around, to touch no other vertex."""
    rows = []
    for (block, position), (later, next_position) in map(sorted, pairs):
        corners = [(position, block), (next_position, later)]
        if later != block:
            lane, above = n + 0.45 + (n - block) * LANE, later - 0.5
            corners[1:1] = [(lane, block), (lane, above - 0.12), (lane - LANE, above), (0, above)]
        rows += [(*start, *end) for start, end in pairwise(corners)]
    return pd.DataFrame(rows, columns=["x", "y", "x2", "y2"])
