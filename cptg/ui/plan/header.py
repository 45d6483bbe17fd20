"""Above the map: what the plan achieves, its warnings, the wishes, and what to show of it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from cptg import limits, settings
from cptg.city.transit.service_calendar import OutsideTimetable, service_date
from cptg.errors import InputError
from cptg.export import FORMATS
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan
from cptg.ui import session
from cptg.ui.labels import page_message
from cptg.ui.plan.controls import bound, request_button
from cptg.ui.plan.shown import Shown
from cptg.ui.plan.wishes import wish_chips
from cptg.ui.text import plain

LONGER_SECONDS = (3, 10, 30)


def heading(shown: Shown) -> None:
    date = shown.date_of(shown.day)
    with st.container(horizontal=True, vertical_alignment="bottom", key="heading"):
        with st.container(gap=None, key="headline"):
            st.title(
                f"{plain(shown.city.title)}&ensp;:gray[{date:%A} {date.day} {date:%B %Y}]",
                anchor=False,
            )
            if shown.plan and shown.itinerary:
                _verdict(shown, shown.plan, shown.itinerary)
        if shown.plan and shown.itinerary:
            _choose("itinerary", shown.number, _itinerary_labels(shown.plan))
            _downloads(shown, shown.plan, shown.itinerary)
    days = range(1, shown.request.days + 1)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _choose("day", shown.day, [f"Day {day}, {shown.date_of(day):%a}" for day in days])
        wish_chips(shown.city, shown.request)


def messages(shown: Shown) -> None:
    session.show_notices()
    for warning in shown.plan.warnings if shown.plan else ():
        st.warning(plain(warning), icon=":material/warning:")
    if shown.plan and shown.plan.cures:
        with st.container(horizontal=True, gap="xsmall"):
            for number, cure in enumerate(shown.plan.cures):
                request_button(plain(cure.label), cure.request, f"remedy {number}")
    if shown.error:
        st.error(plain(page_message(shown.error)), icon=":material/error:")
    if isinstance(shown.error, OutsideTimetable):
        _date_cures(shown)


def small_print(shown: Shown) -> None:
    if shown.plan:
        st.caption("  \n".join(map(plain, [*shown.plan.caveats, " · ".join(shown.plan.credits)])))


def _verdict(shown: Shown, plan: Plan, itinerary: Itinerary) -> None:
    is_in_doubt = any(visit.hours_doubt for visit in itinerary.visits)
    is_for_count = plan.request.aim != "highlights" or plan.request.method != "best"
    icon = (
        ":green[:material/verified:] "
        if itinerary.optimal and is_for_count and not is_in_doubt
        else ""
    )
    label = f" :orange-badge[{plan.time_label.capitalize()} times]" if plan.time_label else ""
    with st.container(horizontal=True, vertical_alignment="center", key="verdict"):
        st.markdown(icon + plain(wording.verdict(plan, itinerary)) + label, width="content")
        if is_for_count and not plan.itineraries[0].optimal:
            _search_longer(shown)


def _search_longer(shown: Shown) -> None:
    request = shown.request
    most = limits.PUBLIC_TIME_LIMIT_SECONDS if settings.is_public() else LONGER_SECONDS[-1]
    longer = [seconds for seconds in LONGER_SECONDS if (request.time_limit or 0) < seconds <= most]
    if request.method != "best":
        label, request = "Find the best", replace(request, method="best")
    elif longer:
        label, request = f"Search longer ({longer[0]} s)", replace(request, time_limit=longer[0])
    else:
        return
    request_button(label, request, "longer", type="tertiary", icon=":material/search:")


def _itinerary_labels(plan: Plan) -> list[str]:
    counts = (len(itinerary.visits) for itinerary in plan.itineraries)
    return [
        f"**Plan {number}** :gray[· {stops} stop{'s' * (stops != 1)}]"
        for number, stops in enumerate(counts, 1)
    ]


def _choose(name: str, current: int, labels: list[str]) -> None:
    if len(labels) > 1:
        st.segmented_control(
            name.capitalize(),
            range(1, len(labels) + 1),
            format_func=lambda number: labels[number - 1],
            required=True,
            label_visibility="collapsed",
            **bound(f"{name}_choice", current, partial(st.session_state.__setitem__, name)),
        )


def _downloads(shown: Shown, plan: Plan, itinerary: Itinerary) -> None:
    menu = st.popover("Download", icon=":material/download:", key="take", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(gap="xsmall", key="downloads"):
        for name, format in FORMATS.items():
            st.download_button(
                format.label,
                partial(format.write, shown.city, plan, itinerary),
                f"{shown.city.name}-{plan.date}.{format.suffix.lstrip('.')}",
                format.mime,
                key=f"download {name}",
                on_click="ignore",
                width="stretch",
            )
        st.caption("To share this plan, copy the page's address.")


def _date_cures(shown: Shown) -> None:
    timetable, request = shown.city.timetable, shown.request
    with st.container(horizontal=True):
        request_button("Use a date that it covers", replace(request, date=None), "covered")
        try:
            for day in range(1, request.days + 1):
                assert timetable is not None
                service_date(timetable, shown.date_of(day), borrow=True)
        except InputError:
            return
        borrowed = replace(request, borrow_timetable=True)
        request_button("Borrow the same weekday's timetable", borrowed, "borrow")
