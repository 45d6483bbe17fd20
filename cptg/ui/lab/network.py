"""Vertices and links as a drawing, and the marks that every drawing of the Lab shares."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from cptg.ui.lab.subjects import GOLDEN_TURN, Subject

INK = "currentColor"  # the theme's text color
ACCENT = "#e8590c"  # reads on light and on dark
MOST_ON_RING = 40
MOST_DRAWN = 500
MOST_LINKS = 1500
# Names stand around the ring only where the drawing is this wide.
NAMES_FROM_PIXELS = 800


def drawn_vertices(subject: Subject, paths: Iterable[Sequence[int]]) -> pd.DataFrame:
    """Rows of the subject's table with x and y in the unit disc, leaving some out of a crowd."""
    graph = subject.graph
    weight = graph.vertices.reward if subject.is_tour else np.diff(graph.arcs.out_first)
    table = subject.table.assign(number=graph.vertices.color, weight=weight)
    table["rank"] = table.groupby("number").weight.rank(method="first", ascending=False)
    table.loc[list({vertex for path in paths for vertex in path}), "rank"] = 0
    room = max(MOST_ON_RING if subject.is_tour else MOST_DRAWN, table["rank"].eq(0).sum())
    table = table.nsmallest(room, "rank").sort_index()
    place = np.arange(len(table))
    if len(table) <= MOST_ON_RING:
        table = table.sort_values("number", kind="stable")
        radius, turn = np.ones(len(table)), place / len(table)
    else:  # a sunflower: evenly filled, with no three vertices in a row
        radius, turn = np.sqrt((place + 0.5) / len(table)), place * GOLDEN_TURN
    angle = 2 * np.pi * turn
    return table[subject.table.columns].assign(x=radius * np.sin(angle), y=radius * np.cos(angle))


def network_chart(
    drawn: pd.DataFrame,
    links: pd.DataFrame,
    path: Sequence[int],
    *,
    lit: Iterable[int],
    directed: bool,
    height: int,
) -> Any:
    """Thin links, a bold path, and the vertices, of which only the `lit` have their full color."""
    is_ring = len(drawn) <= MOST_ON_RING
    room = "min(width, height)"
    across = (
        f"min(34, {room} * {2.6 / len(drawn)})"
        if is_ring
        else f"{room} * {0.72 / len(drawn) ** 0.5}"
    )
    has_names = is_ring and not _is_named_by_tag(drawn)
    margin = f"(width > {NAMES_FROM_PIXELS} ? 44 : 19)" if has_names else 19
    base = disc(f"({room} / 2 - {margin})")
    vertices = drawn.assign(lit=drawn.index.isin([*lit, *path]))
    if is_ring and _is_named_by_tag(drawn):
        vertices["tag"] = vertices["name"]
    thin = segments(drawn, links.head(MOST_LINKS).itertuples(index=False))
    bold = segments(drawn, pairwise(path))
    faintness = 0.55 if len(thin) < 100 else 0.22
    layers = [
        *lines(base, thin, arrows=directed, color=INK, width=1.2, opacity=faintness),
        *lines(base, bold, arrows=True, color=ACCENT, width=3),
        *vertex_marks(base.properties(data=vertices[~vertices.lit]), across, opacity=0.3),
        *vertex_marks(base.properties(data=vertices[vertices.lit]), across),
    ]
    if not is_ring:
        layers += vertex_marks(base.properties(data=drawn.loc[list(path)]), f"max(19, {across})")
    if has_names:
        layers.append(_names(base.properties(data=vertices)))
    return alt.layer(*layers, height=height)


def disc(radius: str) -> Any:
    """A chart of x and y in the unit disc, which stays round at any width. `radius` is Vega's."""

    def scale(low: str, high: str) -> alt.Scale:
        return alt.Scale(domain=[-1, 1], range=[alt.ExprRef(low), alt.ExprRef(high)])

    return alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=scale(f"width / 2 - {radius}", f"width / 2 + {radius}")),
        alt.Y("y:Q", axis=None, scale=scale(f"height / 2 + {radius}", f"height / 2 - {radius}")),
    )


def segments(positions: pd.DataFrame, pairs: Iterable[tuple[Any, Any]]) -> pd.DataFrame:
    point = dict(zip(positions.index, zip(positions.x, positions.y, strict=True), strict=True))
    rows = [(*point[tail], *point[head]) for tail, head in pairs]
    return pd.DataFrame(rows, columns=["x", "y", "x2", "y2"], dtype=float)


def lines(
    base: Any, ends: pd.DataFrame, *, arrows: bool, color: str, width: float, opacity: float = 1
) -> list[Any]:
    """Layers for `segments`, perhaps with an arrowhead half way."""
    rules = base.properties(data=ends).encode(x2="x2:Q", y2="y2:Q")
    layers = [rules.mark_rule(color=color, strokeWidth=width, opacity=opacity, tooltip=None)]
    if arrows:
        right, up = ends.x2 - ends.x, ends.y2 - ends.y
        heads = pd.DataFrame({"x": ends.x + right / 2, "y": ends.y + up / 2})
        heads["angle"] = np.degrees(np.arctan2(right, up))
        marks = base.properties(data=heads).encode(alt.Angle("angle:Q", scale=None))
        style = {"color": color, "size": 60 * width, "opacity": opacity, "tooltip": None}
        layers.append(marks.mark_point(shape="triangle", filled=True, **style))
    return layers


def vertex_marks(chart: Any, across: str, opacity: float = 1) -> list[Any]:
    """Discs in each row's `fill`, `across` pixels wide, with its `tag` inside."""
    discs = chart.mark_circle(size=alt.ExprRef(f"pow({across}, 2)"), opacity=opacity)
    ink = alt.ExprRef("contrast(datum.fill, 'white') > 3.8 ? 'white' : '#111'")
    tags = chart.mark_text(
        color=ink if opacity == 1 else INK,
        fontSize=alt.ExprRef(f"({across}) * (length(datum.tag) > 2 ? 0.4 : 0.5)"),
        fontWeight=600,
        opacity=1 if opacity == 1 else 0.6,
    )
    tooltip = [alt.Tooltip("name:N", title="Vertex"), alt.Tooltip("color:N", title="Color")]
    return [
        discs.encode(alt.Fill("fill:N", scale=None), tooltip=tooltip),
        tags.encode(text="tag:N", tooltip=tooltip),
    ]


def _is_named_by_tag(drawn: pd.DataFrame) -> bool:
    return bool(drawn["name"].str.rstrip("0123456789").eq(drawn.tag).all())


def _names(chart: Any) -> Any:
    return chart.encode(text="name:N").mark_text(
        align=alt.ExprRef("datum.x > -0.01 ? 'left' : 'right'"),
        dx=alt.ExprRef("datum.x * 26"),
        dy=alt.ExprRef("-datum.y * 20 - pow(datum.y, 41) * 16"),
        color=INK,
        fontSize=13,
        limit=alt.ExprRef(f"width > {NAMES_FROM_PIXELS} ? 170 : 1"),
        opacity=alt.ExprRef("datum.lit ? 1 : 0.5"),
        tooltip=None,
    )
