"""What the page shows: the traveller's itinerary, kept as still as each change allows."""

import datetime as dt
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from cptg.city.model import City
from cptg.city.places.own.added_stops import with_added
from cptg.errors import InputError
from cptg.progress import Progress
from cptg.tour import editing
from cptg.tour.itinerary import Itinerary, Plan, Step
from cptg.tour.order import order_of
from cptg.tour.planner import plan_in_order
from cptg.tour.request import Request
from cptg.ui import session, warmup
from cptg.ui.frame import progress_bar
from cptg.ui.plan.history import Held, history
from cptg.ui.plans import cached_draft, cached_plan, is_planned, searched

WHOLE_TRIP = 0


@dataclass(frozen=True)
class Shown:
    city: City  # with the trip's own stops
    request: Request
    plan: Plan | None = None
    number: int = 1  # of the itinerary
    day: int = 1
    is_whole_trip: bool = False
    is_draft: bool = False  # the plan has this itinerary alone, and its proof is still to come
    # Why the latest change is not shown:
    error: InputError | None = None
    refusal: Plan | None = None

    @property
    def itinerary(self) -> Itinerary | None:
        itineraries = self.plan.itineraries if self.plan else ()
        return itineraries[0 if self.is_draft else self.number - 1] if itineraries else None

    @property
    def steps(self) -> list[Step]:
        steps = self.itinerary.steps if self.itinerary else ()
        return [step for step in steps if self.is_whole_trip or step.day == self.day]

    def date_of(self, day: int) -> dt.date:
        assert self.request.date is not None
        return self.request.date + dt.timedelta(day - 1)


def plan_to_show(city: City, asked: Request) -> Shown:
    """A change that cannot be made leaves the plan, with the reason and the means to mend it."""
    number, held = st.session_state.get("itinerary", 1), history().held
    try:
        with progress_bar() as progress:
            warmup.wait_for_plan(progress)
            is_long = asked.time_limit is not None
            with st.spinner("Searching longer", show_time=True) if is_long else nullcontext():
                plan, number = _own_plan(city, asked, number, progress)
            if not plan.itineraries:
                return replace(_as_it_was(city, asked, plan), refusal=plan)
            order = order_of(with_added(city, asked.add), plan.itineraries[0], asked.days)
            is_a_cure = held is not None and not asked.order  # its `keep` has done its work
            request = replace(asked, order=order, keep=() if is_a_cure else asked.keep)
            shown = replace(_shown(city, request, plan, number), is_draft=True)
            is_as_before = held is not None and held.request == request
            if is_as_before or is_long or is_planned(city, free_request(request)):
                shown = finished(shown, progress)
    except InputError as error:
        return replace(_as_it_was(city, asked, None), error=error)
    assert shown.itinerary is not None
    st.session_state.update(request=request, itinerary=shown.number, manner="repair")
    history().hold(Held(request, shown.number, shown.itinerary))
    return shown


def finished(shown: Shown, progress: Progress) -> Shown:
    """With the other plans and the whole proof. The itinerary stays as it is."""
    city = shown.city.stored
    cached_plan(city, free_request(shown.request), progress)
    plan, number = _as_ordered(city, shown.request, shown.number)
    return replace(shown, plan=plan, number=number, is_draft=False)


def free_request(request: Request) -> Request:
    return _in_language(request.without_order())


def _own_plan(city: City, asked: Request, number: int, progress: Progress) -> tuple[Plan, int]:
    """A plan whose first itinerary is the one to show, with as little search as can be."""
    manner, before = st.session_state.get("manner"), history().latest.get(number)
    if not asked.order or (
        manner == "repair" and before and editing.needs_a_fresh_start(before, asked)
    ):
        free = (cached_draft if number == 1 else cached_plan)(city, free_request(asked), progress)
        number = min(number, len(free.itineraries) or 1)
        return replace(free, itineraries=free.itineraries[number - 1 : number]), number
    is_new = manner == "repair" and before not in (None, asked)
    before, asked = _in_language(before if before and is_new else asked), _in_language(asked)
    if not is_new and len(asked.order) == asked.days:
        plan = searched(
            city, ("timed", asked), lambda: plan_in_order(city, asked, None, progress=progress)
        )
        if plan.itineraries or manner == "edit":
            return plan, number
        session.notify(f"This itinerary no longer held, and was repaired. {plan.warnings[0]}")
    search = partial(cached_draft, city)
    repair = partial(editing.repaired, city, before, asked, search, progress)
    return searched(city, ("repair", before, asked), repair), number


def _as_ordered(city: City, request: Request, number: int) -> tuple[Plan, int]:
    request, search = _in_language(request), partial(cached_plan, city)
    free = search(request.without_order())
    for itinerary in free.itineraries[number - 1 : number]:
        if order_of(with_added(city, request.add), itinerary, request.days) == request.order:
            return free, number
    plan = searched(city, ("order", request), lambda: plan_in_order(city, request, search))
    if not plan.itineraries:
        return plan, number
    # The traveller's itinerary takes the place of the one that it began as.
    itineraries = list(free.itineraries)
    number = min(number, len(itineraries) or 1)
    itineraries[number - 1 : number] = plan.itineraries[:1]
    return replace(plan, itineraries=tuple(itineraries)), number


def _as_it_was(city: City, asked: Request, empty: Plan | None) -> Shown:
    if held := history().held:
        return _shown(city, held.request, *_as_ordered(city, held.request, held.number))
    return _shown(city, asked, empty and replace(empty, warnings=()), 1)


def _shown(city: City, request: Request, plan: Plan | None, number: int) -> Shown:
    day = st.session_state.get("day", 1)
    is_whole_trip = day == WHOLE_TRIP and request.days > 1
    day = min(max(day, 1), request.days)
    return Shown(with_added(city, request.add), request, plan, number, day, is_whole_trip)


def _in_language(request: Request) -> Request:
    return replace(request, language=session.language())
