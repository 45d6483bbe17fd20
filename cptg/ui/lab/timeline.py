"""A path as a chart of color against time: a row that it leaves empty is a color that it lacks."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import altair as alt
import numpy as np
import pandas as pd

from cptg.ui.lab.drawing import ACCENT, INK, named_by_tag, vertex_marks
from cptg.ui.lab.subjects import Subject

Interval = tuple[int, int]  # its first and last time

AXIS_PIXELS = 70
ROOMY_ROW_PIXELS = 24
NAMES_FROM_PIXELS = 480


class TimedPath(NamedTuple):
    vertices: Sequence[int] = ()
    begins: Sequence[int] = ()


def timeline_height(subject: Subject) -> int:
    return max(subject.color_count * 15, 370) + AXIS_PIXELS


def timeline_chart(
    subject: Subject,
    path: TimedPath,
    *,
    rows_follow: Sequence[int],
    former: TimedPath | None = None,
    intervals: Sequence[Interval] = (),
    current: Interval | None = None,
    added: Sequence[int] = (),
) -> Any:
    """A path, with rings around what was `added` to the `former` one, over CTPLS's intervals.

    The colors of `rows_follow` are the lowest rows, so that a path through them only climbs.
    """
    colors = subject.table.color
    rows = list(dict.fromkeys([*colors[list(rows_follow)], *colors.unique()]))
    height = timeline_height(subject)
    row_pixels = (height - AXIS_PIXELS) / len(rows)
    is_roomy = row_pixels >= ROOMY_ROW_PIXELS
    across = f"clamp(width / 13, 19, {np.clip(row_pixels - 2, 19, 34)})"
    x = _time_axis(subject, intervals)
    y = alt.Y("color:N", title=None, scale=alt.Scale(domain=rows[::-1])).axis(
        grid=True,
        labelColor=INK,
        labelFontSize=13 if is_roomy else 11,
        labelOverlap=False,
        labelFlush=False,
    )
    base, visits = alt.Chart().encode(x, y), _visits(subject, path, is_roomy)
    chart = base.properties(data=visits)
    layers = [_bands(intervals, current).encode(x)]
    if former:
        dashes = base.properties(data=_visits(subject, former, is_roomy))
        gone = dashes.properties(data=dashes.data.drop(list(path.vertices), errors="ignore"))
        layers += [_line(dashes, color=INK, strokeWidth=1.5, strokeDash=[5, 4], opacity=0.6)]
        layers += vertex_marks(gone, across, opacity=0.3)
    stays = chart.mark_rule(strokeWidth=9, tooltip=None)
    rings = base.properties(data=visits[visits.index.isin(added)])
    layers += [
        _line(chart, color=ACCENT, strokeWidth=2.5),
        stays.encode(alt.Stroke("fill:N", scale=None), alt.X2("until:Q")),
        rings.mark_point(size=alt.ExprRef(f"pow({across} + 8, 2)"), color=INK, opacity=1),
        *vertex_marks(chart, across),
    ]
    if is_roomy and not named_by_tag(subject.table.loc[visits.index]):
        layers.append(_names(chart, subject))
    return alt.layer(*layers, height=height)


def _visits(subject: Subject, path: TimedPath, is_roomy: bool) -> pd.DataFrame:
    visits = subject.table.loc[list(path.vertices)]
    visits["time"] = np.add(subject.reached(path.begins), 0.5)
    visits["until"] = visits.time + subject.graph.vertices.stay[list(path.vertices)]
    return visits.assign(tag=visits["name"]) if is_roomy and named_by_tag(visits) else visits


def _line(visits: Any, **style: Any) -> Any:
    corners = visits.transform_fold(["time", "until"], as_=["end", "at"])
    return corners.mark_line(tooltip=None, **style).encode(alt.X("at:Q"), alt.Order("at:Q"))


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
        alt.Opacity("shade:Q", scale=None), alt.X2("until:Q")
    )


def _names(chart: Any, subject: Subject) -> Any:
    """Beside the visit, on the side that has room."""
    is_late = f"datum.time > {np.mean(subject.span)}"
    return (
        chart.transform_calculate(at=f"{is_late} ? datum.time : datum.until")
        .encode(alt.X("at:Q"), alt.Text("name:N"))
        .mark_text(
            align=alt.ExprRef(f"{is_late} ? 'right' : 'left'"),
            dx=alt.ExprRef(f"{is_late} ? -24 : 24"),
            color=INK,
            fontSize=13,
            ellipsis=" ",
            limit=alt.ExprRef(f"width > {NAMES_FROM_PIXELS} ? 260 : 1"),
            tooltip=None,
        )
    )
