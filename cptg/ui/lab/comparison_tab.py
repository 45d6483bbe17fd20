"""The tab that runs both methods on one graph."""

import streamlit as st

from cptg.research.tables import elapsed
from cptg.solvers import Found
from cptg.ui.charts import show_chart
from cptg.ui.lab.choice import PAPER, choose_subject, choose_time_limit
from cptg.ui.lab.story import proof
from cptg.ui.lab.subjects import Subject
from cptg.ui.lab.timeline import TimedPath, timeline_chart


def compare_methods() -> None:
    subject = choose_subject("lab_compared", default=PAPER)
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    with row:
        time_limit = choose_time_limit("lab_compare_limit")
    with st.spinner("Solving"):
        ctpls, best = subject.found("ctpls"), subject.found("best", time_limit)
    row.container(key="lab_verdict").markdown(f"`best` finds {best.colors}. {proof(best)}")
    left, right = st.columns(2, border=True)
    with left:
        _result("CTPLS", subject, ctpls)
    with right:
        _result("best", subject, best)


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
