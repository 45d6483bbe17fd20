"""Answers that take more searching, and so wait until they are asked for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from cptg.tour.advice import left_out
from cptg.tour.advice.swaps import swaps
from cptg.tour.itinerary import Visit
from cptg.ui import session
from cptg.ui.plan.controls import request_button
from cptg.ui.plan.shown import Shown
from cptg.ui.plans import searched
from cptg.ui.text import plain

Answer = TypeVar("Answer")


def why_not_activity(shown: Shown, activity: str) -> None:
    if shown.itinerary and activity in shown.itinerary.missed:
        _reason(_ask(shown, left_out.why_not_activity, activity))
    elif shown.itinerary and activity in {visit.activity for visit in shown.itinerary.visits}:
        st.success("It is in this plan.", icon=":material/check:")
    else:
        st.caption("It is not among the chosen activities.")


def why_not_place(shown: Shown, place: str) -> None:
    if shown.itinerary:
        box = st.expander("Why is it left out?", type="compact", key="why", on_change="rerun")
        if box.open:
            with box:
                _reason(_ask(shown, left_out.why_not_place, place))


def swap_stop(shown: Shown, visit: Visit) -> None:
    box = st.expander("Swap this stop", type="compact", key="swap", on_change="rerun")
    if not box.open:
        return
    with box, st.container(gap="xsmall"):
        found = _ask(shown, swaps, visit)
        if not found:
            st.caption("No other place for this activity fits the day.")
        for swap in found:
            label = f"**{plain(swap.name)}** :gray[{plain(swap.cost)}]"
            request_button(label, swap.request, f"swap {swap.place}", width="stretch", wrap=True)


def _ask(shown: Shown, question: Callable[..., Answer], subject: Any) -> Answer:
    key = question.__name__, shown.request, session.language(), shown.number, subject
    city, plan = shown.city, shown.plan
    if plan:  # an answer plans many times, so each gets the usual work
        plan = replace(plan, request=replace(plan.request.with_past_fixed(), time_limit=None))
    with st.spinner("Planning again"):
        return searched(city, key, lambda: question(city, plan, shown.itinerary, subject))


def _reason(reason: left_out.Reason) -> None:
    st.markdown(plain(reason.text))
    for number, cure in enumerate(reason.cures):
        request_button(
            plain(cure.label), cure.request, f"cure {number}", width="stretch", wrap=True
        )
