"""The tab that runs the methods on one graph."""

import streamlit as st

from cptg import limits
from cptg.research.tables import elapsed
from cptg.solvers import Found
from cptg.ui.charts import show_chart
from cptg.ui.lab.choice import PAPER, choose_subject, choose_time_limit
from cptg.ui.lab.story import proof
from cptg.ui.lab.subjects import Subject
from cptg.ui.lab.timeline import TimedPath, timeline_chart

MOST_ALGEBRAIC_COLORS = 16


def compare_methods() -> None:
    subject = choose_subject("lab_compared", default=PAPER)
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    with row:  # a tour's figures are the plan's, and the Plan page searches longer for it
        time_limit = None if subject.is_tour else choose_time_limit("lab_compare_limit")
    with st.spinner("Solving"):
        ctpls, best = subject.found("ctpls"), subject.found("best", time_limit)
    row.container(key="lab_verdict").markdown(f"`best` finds {best.colors}. {proof(best)}")
    left, right, *third = st.columns(2 if subject.is_tour else 3, border=True)
    for column in third:
        with column:
            _algebraic(subject, best)
    with left:
        _result("CTPLS", subject, ctpls)
    with right:
        _result("best", subject, best)


def _algebraic(subject: Subject, best: Found) -> None:
    if best.colors > MOST_ALGEBRAIC_COLORS:
        st.metric("Colors by algebra", "Out of reach")
        st.write(
            f"Each color doubles its work, and this graph has a path of {best.colors}. "
            f"Try the small graph, or generate one with up to {MOST_ALGEBRAIC_COLORS} colors."
        )
        return
    with st.spinner("Summing over walks"):
        found = subject.found("algebraic", limits.PUBLIC_TIME_LIMIT_SECONDS)
    _result("algebra", subject, found)
    doubt = found.error_probability or 0
    if doubt == 1:
        st.caption("Its time ran out before it could decide.")
    elif doubt:
        st.caption(
            f"Very probably none is longer: the chance is under {doubt:.1g}. That is no proof."
        )


def _result(method: str, subject: Subject, found: Found) -> None:
    with st.container(horizontal=True, wrap=False):
        st.metric(f"Colors by {method}", f"{found.colors} of {subject.color_count}")
        st.metric("Time", elapsed(found.seconds))
    chart = timeline_chart(
        subject, TimedPath(found.vertices, found.begins), rows_follow=found.vertices
    )
    show_chart(chart, alt=f"The path of {method}, by color and time")
    # The first vertex of a path of edges is where it starts, so no edge gives it a time.
    times = [
        subject.clock(time) if index or subject.is_tour else ""
        for index, time in enumerate(subject.reached(found.begins))
    ]
    path = subject.table.loc[list(found.vertices), ["name", "color"]].assign(time=times)
    with st.expander(f"The path of {method}"):
        st.dataframe(path.set_axis(["Vertex", "Color", "Reached at"], axis=1), hide_index=True)
