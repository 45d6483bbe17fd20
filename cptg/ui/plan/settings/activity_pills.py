"""The pills that choose activities, and how many visits of each a day should have."""

import streamlit as st

from cptg.cache import remembered
from cptg.city.model import Activity, City
from cptg.city.places.catalogue import folded, load_catalogue
from cptg.sources.tables.cells import shortened
from cptg.tour.request import MAX_TIMES, Request
from cptg.ui import session
from cptg.ui.plan.controls import bound, with_icon
from cptg.ui.text import plain

# One pill for the activities that `cptg city build` names after places. No activity has a comma.
OWN_PLACES = Activity(",", "Your places", "#5b5f97", "star", 30)


def named_after_places(city: City) -> frozenset[str]:
    def find() -> frozenset[str]:
        own = city.places[city.places.is_own]
        return frozenset(
            activity
            for name, activity in zip(own["name"], own.activities, strict=True)
            if activity in city.activities.keys() - load_catalogue().keys()
            and folded(city.activities[activity].label) == folded(shortened(name.replace(";", " ")))
        )

    return remembered((city.fingerprint, "named after places"), find)


def activity_pills(city: City, request: Request, chosen: tuple[str, ...]) -> None:
    grouped = named_after_places(city)
    pills = {name: activity for name, activity in city.activities.items() if name not in grouped}
    pills |= {OWN_PLACES.id: OWN_PLACES} if grouped else {}
    lit = [name for name in chosen if name in pills]
    lit += [OWN_PLACES.id] * (not grouped.isdisjoint(chosen))

    def choose(names: list[str]) -> None:
        activities = [name for name in names if name != OWN_PLACES.id]
        activities += sorted(grouped) * (OWN_PLACES.id in names)
        request = session.request()
        session.change(
            activities=activities,
            must_activities=[name for name in request.must_activities if name in activities],
            times=[row for row in request.times if row.activity in activities],
        )

    st.pills(
        "Activities",
        list(pills),
        selection_mode="multi",
        format_func=lambda name: with_icon(pills[name]),
        wrap=True,
        **bound("activities", lit, choose),
    )
    _decorate(list(pills.values()), dict(request.times))


def visit_counts(city: City, request: Request, chosen: tuple[str, ...]) -> None:
    menu = st.popover(
        "How many?", type="tertiary", icon=":material/tag:", key="counts", on_change="rerun"
    )
    if menu.open:
        with menu:
            st.caption("Visits of each activity in a day, as far as they fit.")
            for name in chosen:
                if name in city.activities and name not in named_after_places(city):
                    _visit_count(request, city.activities[name])


def _visit_count(request: Request, activity: Activity) -> None:
    def apply(visits: int | None) -> None:
        others = [row for row in session.request().times if row.activity != activity.id]
        session.change(times=[*others, (activity.id, visits)] if visits else others)

    with st.container(horizontal=True, vertical_alignment="center", width=300):
        st.markdown(with_icon(activity), width="stretch")
        st.selectbox(
            f"Visits: {plain(activity.label)}",
            range(MAX_TIMES + 1),
            format_func=lambda visits: f"{visits}×" if visits else "Any",
            label_visibility="collapsed",
            width=100,
            **bound(f"times {activity.id}", dict(request.times).get(activity.id, 0), apply),
        )


def _decorate(pills: list[Activity], times: dict[str, int]) -> None:
    """Each pill gets its color, and the number of visits that was asked for."""
    rules = []
    for number, activity in enumerate(pills, 1):
        pill = f".st-key-activities button:nth-of-type({number})"
        rules.append(f"{pill} {{ --tint: {activity.color}; }}")
        if activity.id in times:
            rules.append(f'{pill}::after {{ content: "×{times[activity.id]}"; }}')
    st.html(f"<style>{''.join(rules)}</style>")
