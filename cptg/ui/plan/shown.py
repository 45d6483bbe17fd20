"""What the page shows: one day of one itinerary of the plan, if there is a plan."""

import datetime as dt
from contextlib import nullcontext
from dataclasses import dataclass, replace

import streamlit as st

from cptg.city.model import City
from cptg.errors import InputError
from cptg.tour.itinerary import Itinerary, Plan, Step
from cptg.tour.request import Request
from cptg.ui import session, warmup
from cptg.ui.frame import progress_bar
from cptg.ui.plans import cached_plan


@dataclass(frozen=True)
class Shown:
    city: City
    request: Request
    plan: Plan | None = None
    error: InputError | None = None  # why there is no plan
    number: int = 1  # of the itinerary
    day: int = 1

    @property
    def itinerary(self) -> Itinerary | None:
        itineraries = self.plan.itineraries if self.plan else ()
        return itineraries[self.number - 1] if itineraries else None

    @property
    def steps(self) -> list[Step]:
        steps = self.itinerary.steps if self.itinerary else ()
        return [step for step in steps if step.day == self.day]

    def date_of(self, day: int) -> dt.date:
        assert self.request.date is not None
        return self.request.date + dt.timedelta(day - 1)


def plan_to_show(city: City, request: Request) -> Shown:
    """A request that cannot be planned still leaves the map, and the means to mend it."""
    day = min(st.session_state.get("day", 1), request.days)
    try:
        with progress_bar() as progress:
            warmup.wait_for_plan(progress)
            with (
                st.spinner("Searching longer", show_time=True)
                if request.time_limit
                else nullcontext()
            ):
                plan = cached_plan(city, replace(request, language=session.language()), progress)
    except InputError as error:
        return Shown(city, request, error=error, day=day)
    number = min(st.session_state.get("itinerary", 1), len(plan.itineraries) or 1)
    return Shown(city, request, plan, number=number, day=day)
