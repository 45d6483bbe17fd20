"""The tab that shows the temporal graph itself, one moment at a time."""

import streamlit as st

from cptg.clock import MINUTE
from cptg.ui.charts import show_chart
from cptg.ui.lab.choice import choose_subject
from cptg.ui.lab.graph_drawing import (
    FEW_LINKS,
    MOST_LINKS,
    MOST_ON_RING,
    drawn_vertices,
    network_chart,
)
from cptg.ui.lab.subjects import Subject
from cptg.ui.text import plain

MOST_MOMENTS = 200
TOUR_MOMENT_SECONDS = 5 * MINUTE


def temporal_graph() -> None:
    subject = choose_subject()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="lab_moment"):
        first, last = _choose_moment(subject)
        shows_path = st.toggle("The path of `best` so far", value=True)
    with st.spinner("Solving"):
        best = subject.found("best")
    path = [
        vertex
        for vertex, time in zip(best.vertices, subject.reached(best.begins), strict=True)
        if shows_path and time <= last
    ]
    drawn = drawn_vertices(subject, [best.vertices])
    links = subject.links(drawn.index, first, last)
    st.markdown(_count(subject, len(links), subject.period(first, last)))
    lit = list(drawn.index)
    if subject.is_tour:
        lit = [vertex for vertex in lit if subject.is_open(vertex, first)]
    elif len(drawn) > MOST_ON_RING:
        lit = list(links.to_numpy().ravel())
    focus = path[-1:] if len(links) > FEW_LINKS else list(drawn.index)
    chart = network_chart(subject, drawn, links, path, focus=focus, lit=lit, height=520)
    show_chart(chart, alt="The vertices, and the links that are active at the chosen time")
    st.caption(_key(subject, len(drawn)))


def _choose_moment(subject: Subject) -> tuple[int, int]:
    """A timestamp, or a run of them where there are too many for a slider."""
    begin, after = subject.span
    length = TOUR_MOMENT_SECONDS if subject.is_tour else -(-after // MOST_MOMENTS)
    starts = range(begin, after, length)
    first = begin
    if len(starts) > 1:
        by_label = {subject.clock(start): start for start in starts}
        middle = subject.clock(starts[len(starts) // 2])
        first = by_label[st.select_slider("Time", list(by_label), middle)]
    return first, min(first + length, after) - 1


def _count(subject: Subject, links: int, period: str) -> str:
    count = "1 link is" if links == 1 else f"{links:,} links are"
    shown = f" The first {MOST_LINKS:,} are drawn." if links > MOST_LINKS else ""
    return f"**{count} active** at {'' if subject.is_tour else 'time '}{plain(period)}.{shown}"


def _key(subject: Subject, drawn: int) -> str:
    notes = [
        "Letters give a vertex's color. Thin lines are the active links; where they are many, "
        "those from the path's end stand out."
    ]
    if subject.is_tour:
        notes.append(
            "A link is active when its journey departs; walks are always possible and are not "
            "drawn. A faint vertex is one where no visit can begin at this time."
        )
    if drawn < len(subject.table):
        measure = "rewarding" if subject.is_tour else "connected"
        notes.append(
            f"Only {drawn} of {len(subject.table):,} vertices are drawn and counted: the path's, "
            f"and the most {measure} of each color."
        )
    return " ".join(notes)
