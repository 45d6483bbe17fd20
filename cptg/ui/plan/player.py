"""The player, and what happens when the visitor acts in it."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import streamlit as st

from cptg.tour.query import to_query
from cptg.tour.request import Delay
from cptg.ui import session
from cptg.ui.components import Json, mount
from cptg.ui.plan import edits
from cptg.ui.plan.history import history
from cptg.ui.plan.panel import cards
from cptg.ui.plan.scene import player_scene
from cptg.ui.plan.shown import Shown


def player(shown: Shown) -> None:
    scene, past = player_scene(shown), history()
    selected = cards.selected_marker(shown.city)
    marked = {stop.get("place") for stop in scene["day"]["steps"] + scene["markers"]}
    if selected and selected["place"] not in marked:
        scene["markers"].append(selected)
    scene |= {
        "selected": selected,
        "card": cards.open_key(),
        "editing": {
            "change": "" if past.is_behind else past.change,
            "canUndo": bool(past.past) or past.is_behind,
            "isRefused": past.is_behind,
            "canRedo": bool(past.future),
        },
        "hasChosenDay": "day" in st.session_state,
        # With these the player hears of every change, even one that leaves the tour.
        "request": to_query(session.request()),
        "edits": st.session_state.get("edits", 0),
    }
    mount(
        "player",
        scene,
        key="player",
        pick=lambda event: cards.open_place(event["place"]),
        why=lambda event: cards.open_activity(event["activity"]),
        day=lambda event: session.choose_day(int(event["day"])),
        late=lambda event: _running_late(shown, event),
        edit=lambda event: _edit(shown, event),
    )


def _edit(shown: Shown, event: Json) -> None:
    actions = {
        "move": lambda: edits.move(shown, event["place"], event["day"], event["position"]),
        "remove": lambda: edits.remove(shown, event["place"]),
        "best": lambda: edits.best_order(shown),
        "undo": history().undo,
        "redo": history().redo,
        "afresh": history().afresh,
    }
    st.session_state.edits = st.session_state.get("edits", 0) + 1
    with session.noticed_errors():
        actions[event["action"]]()


def _running_late(shown: Shown, event: Json) -> None:
    moment = dt.datetime.fromtimestamp(event["at"], ZoneInfo(shown.city.timezone))
    delay = Delay(dt.time(moment.hour, moment.minute), int(event["minutes"]), shown.day)
    with session.noticed_errors():
        request = shown.request
        session.use(replace(request, delays=(*request.delays, delay)).with_past_fixed())
