"""The marks that the Lab's drawings share. Sizes are Vega expressions, so they fit any width."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import pandas as pd

INK = "currentColor"  # the theme's text color
ACCENT = "#e8590c"  # reads on light and on dark
# Off the middle, where the chords of a ring cross.
ARROW_AT = 0.62


def disc(half_width: str, half_height: str) -> Any:
    """A chart of x and y in the unit disc, which is drawn that large about the chart's middle."""

    def scale(middle: str, reach: str) -> alt.Scale:
        ends = f"{middle} - ({reach})", f"{middle} + ({reach})"
        return alt.Scale(domain=[-1, 1], range=[alt.ExprRef(end) for end in ends])

    return alt.Chart().encode(
        alt.X("x:Q", axis=None, scale=scale("width / 2", half_width)),
        alt.Y("y:Q", axis=None, scale=scale("height / 2", f"-({half_height})")),
    )


def segments(positions: pd.DataFrame, pairs: Iterable[tuple[Any, Any]]) -> pd.DataFrame:
    point = dict(zip(positions.index, zip(positions.x, positions.y, strict=True), strict=True))
    rows = [(*point[tail], *point[head]) for tail, head in pairs]
    return pd.DataFrame(rows, columns=["x", "y", "x2", "y2"], dtype=float)


def lines(chart: Any, color: str, width: float, opacity: float = 1) -> Any:
    """The rows of `segments`."""
    style = {"color": color, "strokeWidth": width, "opacity": opacity, "tooltip": None}
    return chart.mark_rule(strokeCap="round", **style).encode(alt.X2("x2:Q"), alt.Y2("y2:Q"))


def arrowheads(chart: Any, color: str, size: int) -> Any:
    """One on each row of `segments`, turned as the line is on the screen."""
    right, up = "datum.x2 - datum.x", "datum.y2 - datum.y"
    turn = "atan2(scale('x', datum.right) - scale('x', 0), scale('y', 0) - scale('y', datum.up))"
    placed = chart.transform_calculate(right=right, up=up).transform_calculate(
        x=f"datum.x + {ARROW_AT} * datum.right", y=f"datum.y + {ARROW_AT} * datum.up"
    )
    style = {"color": color, "size": size, "opacity": 1, "tooltip": None}
    return placed.mark_point(
        shape="triangle", filled=True, angle=alt.ExprRef(f"{turn} * 180 / PI"), **style
    )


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
        tags.encode(alt.Text("tag:N"), tooltip=tooltip),
    ]


def named_by_tag(vertices: pd.DataFrame) -> bool:
    """Whether names are like C2, which can stand in a disc for the color and the vertex both."""
    return bool(vertices["name"].str.rstrip("0123456789").eq(vertices.tag).all())
