"""The itinerary that one visitor has on screen, and those that undo and redo lead to."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import streamlit as st

from cptg.tour.editing import what_changed
from cptg.tour.itinerary import Itinerary
from cptg.tour.request import Request
from cptg.ui import session

MOST_UNDONE = 50


class Held(NamedTuple):
    request: Request  # with the itinerary's order
    number: int
    itinerary: Itinerary


@dataclass
class History:
    held: Held | None = None
    past: list[Held] = field(default_factory=list)
    future: list[Held] = field(default_factory=list)
    latest: dict[int, Request] = field(default_factory=dict)  # of each plan that has been shown
    change: str = ""
    is_retracing: bool = False

    def hold(self, new: Held) -> None:
        old, self.held = self.held, new
        self.latest[new.number] = new.request
        if old and old[:2] != new[:2]:
            is_same_plan = old.number == new.number
            self.change = what_changed(old.itinerary, new.itinerary) if is_same_plan else ""
            if not self.is_retracing:
                self.past, self.future = [*self.past[-MOST_UNDONE:], old], []
        self.is_retracing = False

    @property
    def is_behind(self) -> bool:
        """Whether a change is asked for that is not shown. After planning, it was refused."""
        return self.held is not None and self.held.request != session.request()

    def undo(self) -> None:
        if self.held and self.is_behind:
            self._return_to(self.held)
        elif self.held and self.past:
            self.future.append(self.held)
            self._return_to(self.past.pop())

    def redo(self) -> None:
        if self.held and self.future:
            self.past.append(self.held)
            self._return_to(self.future.pop())

    def choose(self, number: int) -> None:
        """Each plan keeps its own edits while another is looked at."""
        if self.held:
            order = self.latest[number].order if number in self.latest else ()
            session.use(replace(self.held.request, order=order), number=number)

    def afresh(self) -> None:
        self.latest.clear()
        session.use(replace(session.request().without_order(), keep=()))

    def _return_to(self, held: Held) -> None:
        session.use(held.request, "link", held.number)
        self.is_retracing = True


def history() -> History:
    return st.session_state.setdefault("history", History())
