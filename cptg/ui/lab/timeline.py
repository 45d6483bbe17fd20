"""A path as a chart of color against time: a row that it leaves empty is a color that it lacks."""

import json
from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from cptg.ui.lab.network import ACCENT, INK, vertex_marks
from cptg.ui.lab.subjects import Subject

Interval = tuple[int, int]  # its first and last time
AXIS_PIXELS = 50
NAMES_FROM_PIXELS = 480


def timeline_height(subject: Subject) -> int:
    return int(np.clip(subject.color_count * 16, 370, 3200)) + AXIS_PIXELS


def timeline_chart(
    subject: Subject,
    path: Sequence[int],
    begins: Sequence[int],
    *,
    intervals: Sequence[Interval] = (),
    current: Interval | None = None,
    added: Sequence[int] = (),
) -> Any:
    """The path over CTPLS's intervals, with a ring around the vertices just `added`."""
    colors = subject.table.color.iloc[np.argsort(subject.graph.vertices.color)].unique().tolist()
    height = timeline_height(subject)
    across = min(32, max(17, (height - AXIS_PIXELS) / len(colors) - 2))
    visits = subject.table.loc[list(path)].assign(
        time=np.add(subject.reached(begins), 0.5), order=range(len(path))
    )
    visits["until"] = visits.time + subject.graph.vertices.stay[list(path)]
    is_short = visits["name"].str.rstrip("0123456789").eq(visits.tag) & (across > 24)
    visits["tag"] = visits.tag.mask(is_short, visits["name"])
    x = _time_axis(subject, intervals)
    y = alt.Y("color:N", title=None, scale=alt.Scale(domain=colors)).axis(
        grid=True, labelColor=INK, labelFontSize=13 if across > 24 else 11, labelLimit=110
    )
    chart = alt.Chart(visits).encode(x, y)
    size = f"min({across}, max(17, width / 14))"
    layers = [
        _bands(intervals, current).encode(x),
        chart.transform_fold(["time", "until"], as_=["end", "time"])
        .mark_line(color=ACCENT, strokeWidth=2.5, tooltip=None)
        .encode(order="time:Q"),
        chart.mark_rule(strokeWidth=9, tooltip=None).encode(
            alt.Stroke("fill:N", scale=None), x2="until:Q"
        ),
        chart.properties(data=visits[visits.index.isin(added)]).mark_point(
            size=alt.ExprRef(f"pow({size} + 8, 2)"), color=INK, opacity=1, tooltip=None
        ),
        *vertex_marks(chart, size),
    ]
    if across > 24:
        layers.append(_names(chart.properties(data=visits[~is_short]), subject))
    return alt.layer(*layers, height=height).resolve_scale(stroke="independent")


def _time_axis(subject: Subject, intervals: Sequence[Interval]) -> alt.X:
    """Timestamps are evenly spaced, as they are to CTPLS, and labelled with their own values."""
    first, after = subject.span
    if subject.is_tour:
        times, margin = list(range(-(-first // 3600) * 3600, after, 3600)), (after - first) / 40
    else:
        times = [start for start, _ in intervals] or list(range(0, after, -(-after // 10)))
        margin = 1 + after / 60
    labels = {f"{time + 0.5}": subject.clock(time) for time in times}
    axis = alt.Axis(
        values=list(map(float, labels)),
        labelExpr=f"{json.dumps(labels)}[datum.value]",
        labelOverlap="greedy",
        labelSeparation=10,
        labelColor=INK,
        grid=False,
    )
    scale = alt.Scale(domain=[first - margin, after + margin / 2], nice=False, zero=False)
    return alt.X("time:Q", title="Time", axis=axis, scale=scale)


def _bands(intervals: Sequence[Interval], current: Interval | None) -> Any:
    rows = [
        (first, last + 1, 0.22 if (first, last) == current else 0.06 * (1 - number % 2))
        for number, (first, last) in enumerate(intervals)
    ]
    bands = alt.Chart(pd.DataFrame(rows, columns=["time", "until", "shade"], dtype=float))
    return bands.mark_rect(color=INK, tooltip=None).encode(
        alt.Opacity("shade:Q", scale=None), x2="until:Q"
    )


def _names(chart: Any, subject: Subject) -> Any:
    """Above the vertex, on the side that has room."""
    is_late = f"datum.time > {np.dot(subject.span, (0.25, 0.75))}"
    return chart.encode(text="name:N").mark_text(
        align=alt.ExprRef(f"{is_late} ? 'right' : 'left'"),
        dx=alt.ExprRef(f"{is_late} ? -22 : 22"),
        dy=-12,
        color=INK,
        fontSize=12,
        limit=alt.ExprRef(f"width > {NAMES_FROM_PIXELS} ? 160 : 1"),
        tooltip=None,
    )
