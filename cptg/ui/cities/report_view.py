"""What a city holds, on a map and in tables, and every row that was left out."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from cptg import cache
from cptg.city.model import City
from cptg.city.report import city_report
from cptg.clock import written_date
from cptg.routing.walking.street_search import DETOUR_FACTOR
from cptg.sources.rejects import Reject
from cptg.ui.labels import page_note
from cptg.ui.maps import overview_map
from cptg.ui.text import plain

Report = dict[str, Any]

NEUTRAL_COLOR = "#7a858b"
_TIMETABLES = {
    "official": "Official",
    "estimated": "Estimated",
    "own": "Your own",
    "none": "None",
}


def show_report(city: City) -> None:
    report = cache.remembered(("report", city.name, city.fingerprint), lambda: city_report(city))
    if city.illustrative:
        st.warning(
            "Illustrative sample: the timetable is made up and the positions are approximate.",
            icon=":material/draw:",
        )
    _figures(city, report)
    left, right = st.columns([3, 2])
    with left:
        overview_map(city, _dots(city), key="city_map")
    with right:
        _activities(city, report)
    if city.notes:
        with st.expander("How your files were read", expanded=True, icon=":material/info:"):
            show_notes(city.notes)
    show_left_out(city.rejects)
    if report["lines"]:
        with st.expander(f"Lines ({len(report['lines']):,})", icon=":material/directions_bus:"):
            st.dataframe(pd.DataFrame(report["lines"]).rename(columns=str.title), hide_index=True)


def show_credits(city: City) -> None:
    st.caption(plain(" · ".join([f"Time zone {city.timezone}", *city.credits])))


def show_notes(notes: Sequence[str]) -> None:
    st.caption("\n".join(f"- {plain(page_note(note))}" for note in notes))


def show_left_out(rejects: Sequence[Reject]) -> None:
    if rejects:
        with st.expander(f"Left out ({len(rejects):,})", icon=":material/playlist_remove:"):
            st.dataframe(pd.DataFrame(rejects, columns=["File", "What", "Why"]), hide_index=True)


def _figures(city: City, report: Report) -> None:
    kind = "Made up" if city.illustrative else _TIMETABLES[report["timetable"]]
    streets = f"{report['street_km']:,.0f} km", "for walking"
    no_streets = "No map", f"walks are {DETOUR_FACTOR} × the straight line"
    figures = [
        ("Places", f"{report['places']:,}", f"{report['places_with_hours']:,} list their hours"),
        ("Streets", *(streets if city.streets else no_streets)),
        ("Lines", f"{len(report['lines']):,}", f"{report['stops']:,} stops"),
        ("Timetable", kind, _dates(report)),
    ]
    with st.container(horizontal=True):
        for label, value, remark in figures:
            with st.container(border=True, gap=None, height="stretch"):
                st.metric(label, value)
                st.caption(remark)


def _dates(report: Report) -> str:
    if not report["dates"]:
        return "walking only" if report["timetable"] == "none" else "any date"
    days = map(date.fromisoformat, dict.fromkeys(report["dates"]))
    return " to ".join(map(written_date, days))


def _dots(city: City) -> pd.DataFrame:
    if city.places.empty and city.timetable:
        return city.timetable.stops.assign(color=NEUTRAL_COLOR)
    colors = {name: activity.color for name, activity in city.activities.items()}
    main = city.places["activities"].str.replace(";.*", "", regex=True)
    return city.places.assign(color=main.map(colors).fillna(NEUTRAL_COLOR))


def _activities(city: City, report: Report) -> None:
    if not report["activities"]:
        st.info("There is nothing to visit yet. Build the city again with a map or some places.")
        return
    rows = pd.DataFrame(report["activities"]).sort_values("places", ascending=False, kind="stable")
    rows["label"] = [[label] for label in rows["label"]]
    activities = city.activities.values()
    st.dataframe(
        rows[["label", "places", "with_hours"]],
        hide_index=True,
        height=min(420, 38 + 35 * len(rows)),
        column_config={
            "label": st.column_config.MultiselectColumn(
                "Activity",
                options=[activity.label for activity in activities],
                color=[activity.color for activity in activities],
            ),
            "places": st.column_config.NumberColumn("Places", format="localized"),
            "with_hours": st.column_config.NumberColumn("With hours", format="localized"),
        },
    )
