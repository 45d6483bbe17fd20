"""Above the map: what the plan achieves, its warnings, the wishes, and what to show of it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

import streamlit as st

from cptg import limits, settings
from cptg.city.model import City
from cptg.city.transit.service_calendar import OutsideTimetable, service_date
from cptg.errors import InputError
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan
from cptg.tour.request import Request
from cptg.ui import session, turns
from cptg.ui.components import mount
from cptg.ui.labels import page_message
from cptg.ui.plan.controls import bound, request_button
from cptg.ui.plan.history import history
from cptg.ui.plan.keeping import downloads, saved_trips
from cptg.ui.plan.shown import WHOLE_TRIP, Shown, finished, free_request
from cptg.ui.plan.wishes import wish_chips
from cptg.ui.plans import cached_plan
from cptg.ui.text import plain

LONGER_SECONDS = (3, 10, 30)
WHAT_IT_DOES = "Plans a day out around opening hours and departures."
HOW_IT_IS_FOUND = (
    "Places, opening hours and departures become a temporal graph, with a color for each activity. "
    "CTPLS, the heuristic of the paper “Finding Colorful Paths in Temporal Graphs”, finds a first "
    "path. A wider search then improves it, and tries to prove that no path has more colors."
)


def heading(shown: Shown) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="heading"):
        _headline(shown)
        saved_trips(shown)
        if shown.plan and shown.itinerary:
            downloads(shown, shown.plan, shown.itinerary)
    days = {day: f"Day {day}, {shown.date_of(day):%a}" for day in range(1, shown.request.days + 1)}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="days_row"):
        if len(days) > 1:
            day = WHOLE_TRIP if shown.is_whole_trip else shown.day
            _choose("day", day, days | {WHOLE_TRIP: "Whole trip"}, session.choose_day)
        wish_chips(shown.city, shown.request)


@st.fragment
def _headline(shown: Shown) -> None:
    """The proof and the other plans come in a run of their own, once the browser has the tour."""
    if session.is_partial_run():
        if st.session_state.pop("is_changed", False):
            st.rerun()
        if shown.is_draft:
            with turns.for_details.taken():
                shown = finished(shown, lambda *_: session.stop_if_outdated())
    with st.container(horizontal=True, vertical_alignment="bottom", key="achieved"):
        with st.container(gap=None, key="headline"):
            st.caption(WHAT_IT_DOES)
            st.title(f"{plain(shown.city.title)}&ensp;:gray[{_dates(shown)}]", anchor=False)
            if shown.plan and shown.itinerary:
                _verdict(shown, shown.plan, shown.itinerary)
            turn = st.session_state.turn = st.session_state.get("turn", 0) + 1
            mount("later", {"turn": shown.is_draft and turn}, "later", ready=lambda _: None)
            stops = _stops_by_plan(shown)
            st.markdown(_stop_count_style(stops), unsafe_allow_html=True)
        labels = {number: f"**Plan {number}**" for number in stops}
        _choose("itinerary", shown.number, labels, history().choose)


def _dates(shown: Shown) -> str:
    date, last = shown.date_of(shown.day), shown.date_of(shown.request.days)
    if shown.is_whole_trip:
        return f"{date.day} {date:%B} to {last.day} {last:%B %Y}"
    return f"{date:%A} {date.day} {date:%B %Y}"


def messages(shown: Shown) -> None:
    session.show_notices()
    for plan in filter(None, (shown.refusal, shown.plan)):
        for warning in plan.warnings:
            st.warning(plain(warning), icon=":material/warning:")
        if plan is shown.refusal:
            _cures(plan)
    if shown.error:
        st.error(plain(page_message(shown.error)), icon=":material/error:")
    if isinstance(shown.error, OutsideTimetable):
        _date_cures(shown.city, session.request())


def _cures(refusal: Plan) -> None:
    manner = st.session_state.get("manner", "repair")
    with st.container(horizontal=True, gap="xsmall"):
        for number, (label, request) in enumerate(refusal.cures):
            request_button(plain(label), request, f"remedy {number}", manner, wrap=True)
        if history().is_behind:
            st.button("Keep the plan as it was", type="tertiary", on_click=history().undo)


def small_print(shown: Shown) -> None:
    if not shown.plan:
        return
    box = st.expander(
        "How was this plan found?", icon=":material/science:", key="how", on_change="rerun"
    )
    if box.open:
        against = wording.against_ctpls(shown.plan)
        box.markdown(f"{HOW_IT_IS_FOUND}\n\n{against}{' activities.' * bool(against)}")
        box.page_link("pages/lab.py", label="Watch it in the Lab")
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
        verdict = wording.verdict(plan, itinerary, is_being_proven=shown.is_draft)
        st.markdown(icon + plain(verdict) + label, width="content")
        if is_for_count and not shown.is_draft:
            best = cached_plan(shown.city, free_request(shown.request)).itineraries
            if best and not best[0].optimal:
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


def _stops_by_plan(shown: Shown) -> dict[int, int | None]:
    """Until the others are known, as many as last time hold their places."""
    if not (shown.plan and shown.itinerary):
        return {}
    if shown.is_draft:
        plans = max(st.session_state.get("plans", shown.request.alternatives), shown.number)
        return dict.fromkeys(range(1, plans + 1)) | {shown.number: len(shown.itinerary.visits)}
    st.session_state.plans = len(shown.plan.itineraries)
    return {number: len(one.visits) for number, one in enumerate(shown.plan.itineraries, 1)}


def _stop_count_style(stops: dict[int, int | None]) -> str:
    """Not in the labels, because Streamlit drops a click on a label that has changed since."""
    rules = (
        f".st-key-itinerary_choice button:nth-of-type({number})"
        f"{{--stops:' · {count or '…'} stop{'s' * (count != 1)}'}}"
        for number, count in stops.items()
    )
    return f"<style>{''.join(rules)}</style>"


def _choose(name: str, current: int, labels: dict[int, str], apply: Callable[[int], None]) -> None:
    if len(labels) > 1:
        st.segmented_control(
            name.capitalize(),
            list(labels),
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound(f"{name}_choice", current, apply),
        )


def _date_cures(city: City, request: Request) -> None:
    with st.container(horizontal=True):
        request_button("Use a date that it covers", replace(request, date=None), "covered")
        try:
            for later in range(request.days):
                assert city.timetable is not None and request.date is not None
                service_date(city.timetable, request.date + timedelta(later), borrow=True)
        except InputError:
            return
        borrowed = replace(request, borrow_timetable=True)
        request_button("Borrow the same weekday's timetable", borrowed, "borrow")
