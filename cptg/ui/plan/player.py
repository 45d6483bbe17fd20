"""The player, and what happens when the visitor clicks in it."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

from cptg.tour.query import to_query
from cptg.tour.request import Delay
from cptg.ui import session
from cptg.ui.maps import Json, mount
from cptg.ui.plan import cards
from cptg.ui.plan.scene import player_scene
from cptg.ui.plan.shown import Shown


def player(shown: Shown) -> None:
    scene = player_scene(shown)
    selected = cards.selected_marker(shown.city)
    marked = {stop.get("place") for stop in scene["day"]["steps"] + scene["markers"]}
    if selected and selected["place"] not in marked:
        scene["markers"].append(selected)
    # With the request in it, the player hears of every change, even one that leaves the tour.
    mount(
        "player",
        scene
        | {"selected": selected, "hasCard": cards.is_open(), "request": to_query(shown.request)},
        key="player",
        pick=lambda event: cards.open_place(event["place"]),
        why=lambda event: cards.open_activity(event["activity"]),
        late=lambda event: _running_late(shown, event),
    )


def _running_late(shown: Shown, event: Json) -> None:
    moment = dt.datetime.fromtimestamp(event["at"], ZoneInfo(shown.city.timezone))
    at = dt.time(moment.hour, moment.minute)
    delay = Delay(at, int(event["minutes"]), shown.day, shown.number)
    with session.noticed_errors():
        request = session.request()
        session.use(replace(request, delays=(*request.delays, delay)).with_past_fixed())
