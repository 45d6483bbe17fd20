"""Vertices and links as a drawing."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from cptg.ui.lab.drawing import (
    ACCENT,
    INK,
    arrowheads,
    disc,
    lines,
    named_by_tag,
    segments,
    vertex_marks,
)
from cptg.ui.lab.subjects import GOLDEN_TURN, Subject

MOST_ON_RING = 40
MOST_OF_A_TOUR = 26
MOST_DRAWN = 500
MOST_LINKS = 1500
FEW_LINKS = 30
# Names stand around the ring only where the drawing is this wide.
NAMES_FROM_PIXELS = 800


def drawn_vertices(subject: Subject, paths: Iterable[Sequence[int]]) -> pd.DataFrame:
    """Rows of the subject's table with x and y in the unit disc, leaving some out of a crowd."""
    graph = subject.graph
    weight = graph.vertices.reward if subject.is_tour else np.diff(graph.arcs.out_first)
    table = subject.table.assign(number=graph.vertices.color, weight=weight)
    table["rank"] = table.groupby("number").weight.rank(method="first", ascending=False)
    table.loc[list({vertex for path in paths for vertex in path}), "rank"] = 0
    room = max(MOST_OF_A_TOUR if subject.is_tour else MOST_DRAWN, table["rank"].eq(0).sum())
    table = table.nsmallest(room, "rank").sort_index()
    place = np.arange(len(table))
    if len(table) <= MOST_ON_RING:
        table = table.sort_values("number", kind="stable")
        radius, turn = np.ones(len(table)), (place + 0.5) / len(table)
    else:  # a sunflower: evenly filled, with no three vertices in a row
        radius, turn = np.sqrt((place + 0.5) / len(table)), place * GOLDEN_TURN
    angle = 2 * np.pi * turn
    return table[subject.table.columns].assign(x=radius * np.sin(angle), y=radius * np.cos(angle))


def network_chart(
    subject: Subject,
    drawn: pd.DataFrame,
    links: pd.DataFrame,
    path: Sequence[int],
    *,
    focus: Sequence[int],
    lit: Iterable[int],
    height: int,
) -> Any:
    """Links, a bold path, and vertices, of which only the `lit` have their full color.

    Links are faint, except for those that leave a vertex in `focus`.
    """
    is_ring = len(drawn) <= MOST_ON_RING
    has_names = is_ring and not named_by_tag(drawn)
    base, across = _canvas(len(drawn), has_names)
    vertices = drawn.assign(lit=drawn.index.isin([*lit, *path]))
    if is_ring and not has_names:
        vertices["tag"] = vertices["name"]
    is_clear = subject.leaves(links, focus)
    faint, clear, bold = (
        base.properties(data=segments(drawn, pairs))
        for pairs in (
            links[~is_clear].to_numpy()[:MOST_LINKS],
            links[is_clear].to_numpy(),
            pairwise(path),
        )
    )
    layers = [
        *vertex_marks(base.properties(data=vertices[~vertices.lit]), across, opacity=0.3),
        lines(faint, INK, width=1, opacity=np.interp(len(links), [FEW_LINKS, 300], [0.4, 0.13])),
        lines(clear, INK, width=1.7, opacity=0.8),
        *([arrowheads(clear, INK, size=90)] if subject.graph.directed else []),
        lines(bold, ACCENT, width=3.5),
        arrowheads(bold, ACCENT, size=220),
        *vertex_marks(base.properties(data=vertices[vertices.lit]), across),
    ]
    if not is_ring:
        layers += vertex_marks(base.properties(data=drawn.loc[list(path)]), f"max(22, {across})")
    if has_names:
        layers.append(_names(base.properties(data=vertices)))
    return alt.layer(*layers, height=height)


def _canvas(vertex_count: int, has_names: bool) -> tuple[Any, str]:
    """The chart to draw on, and how wide a vertex can be. A crowd spreads over the width."""
    room = "min(width, height)"
    if vertex_count > MOST_ON_RING:
        across = f"min(30, {room} * {0.68 / vertex_count**0.5})"
        return disc("min(width / 2 - 16, height)", f"{room} / 2 - 16"), across
    radius = f"{room} / 2 - (width > {NAMES_FROM_PIXELS} ? {40 if has_names else 21} : 21)"
    return disc(radius, radius), f"min(38, {room} * {2.5 / vertex_count})"


def _names(chart: Any) -> Any:
    return chart.encode(alt.Text("name:N")).mark_text(
        align=alt.ExprRef("datum.x > 0 ? 'left' : 'right'"),
        dx=alt.ExprRef("datum.x * 27"),
        dy=alt.ExprRef("-datum.y * 18 - pow(datum.y, 9) * 13"),
        color=INK,
        fontSize=14,
        limit=alt.ExprRef(f"width > {NAMES_FROM_PIXELS} ? width / 2 - 290 : 1"),
        ellipsis=" ",
        opacity=alt.ExprRef("datum.lit ? 1 : 0.5"),
        tooltip=None,
    )
