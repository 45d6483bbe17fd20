"""The chart of activities covered against finishing time."""

from typing import Any

import pandas as pd
import streamlit as st

from cptg.tour.advice.coverage_curve import coverage_curve
from cptg.tour.itinerary import Plan
from cptg.ui.charts import show_chart
from cptg.ui.plan.shown import Shown
from cptg.ui.plans import searched

COLOR = "#1f9d8f"


def coverage_chart(shown: Shown) -> None:
    city, plan = shown.city, shown.plan
    if plan is None:
        return
    title = "What would one more hour buy?"
    box = st.expander(title, icon=":material/more_time:", key="curve", on_change="rerun")
    if box.open:
        with box, st.spinner("Planning for each finishing time"):
            curve = searched(city, ("curve", shown.request), lambda: coverage_curve(city, plan))
            rows = [(f"{finish:%H:%M}", count) for finish, count in curve]
            bars = _bars(pd.DataFrame(rows, columns=["Finish", "Activities"]), plan)
            show_chart(bars, "; ".join(f"{count} activities by {at}" for at, count in rows))


def _bars(table: pd.DataFrame, plan: Plan) -> Any:
    import altair as alt  # half a second, which the first tour should not wait for

    chosen = f"{plan.request.to_time:%H:%M}"
    label = f", {plan.time_label} times" if plan.time_label else ""
    finish = alt.X("Finish:O", sort=None, title=f"Finish by (yours: {chosen}{label})")
    chart = alt.Chart(table, height=240).encode(
        finish.axis(labelAngle=0, labelOverlap=True), alt.Y("Activities:Q").axis(tickMinStep=1)
    )
    opacity = alt.when(alt.datum.Finish == chosen).then(alt.value(1)).otherwise(alt.value(0.45))
    bars = chart.mark_bar(color=COLOR, cornerRadiusEnd=4).encode(opacity=opacity)
    return bars + chart.mark_text(dy=-8, color=COLOR, fontWeight=600).encode(text="Activities:Q")
