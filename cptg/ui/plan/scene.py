"""The plan as the data that static/player.js draws. Times are seconds from the first step."""

import datetime as dt
from dataclasses import replace
from itertools import cycle
from zoneinfo import ZoneInfo

from cptg.cache import remembered
from cptg.city.model import Activity, City
from cptg.city.places.own.own_places import SIGHT
from cptg.city.places.place_names import name_in
from cptg.clock import HOUR, MINUTE
from cptg.export.web_links import directions_link
from cptg.geo import Point
from cptg.routing.legs import Ride, Walk
from cptg.tour import wording
from cptg.tour.graph.shortlist import activity_by_place
from cptg.tour.itinerary import Itinerary, Plan, Step, Visit, wait_between
from cptg.tour.request import Request
from cptg.tour.trip import place_row
from cptg.ui import session
from cptg.ui.components import Json
from cptg.ui.maps import bounds_of, lon_lat, map_scene
from cptg.ui.plan.settings.activity_pills import named_after_places
from cptg.ui.plan.shown import Shown
from cptg.ui.plans import located

MODE_ICONS = {
    "bus": "directions_bus",
    "tram": "tram",
    "metro": "subway",
    "train": "train",
    "ferry": "directions_boat",
    "cable": "gondola_lift",
}
END_ICONS = {"start": "trip_origin", "end": "sports_score", "hotel": "hotel"}
END_COLOR = "#37474f"
RIDE_COLOR = "#2f74d0"
DAY_COLORS = ("#0b7268", "#c2410c", "#5b46c8", "#b0246b", "#1d63b8", "#6b6a00", "#6d4c41")
LISTED_WAIT_SECONDS = 3 * MINUTE
MOST_HOUR_MARKS = 9


def player_scene(shown: Shown) -> Json:
    steps = _whole_trip(shown) if shown.is_whole_trip else _steps(shown, shown.steps)
    ends = _ends(shown)
    dots = _candidates(shown)
    positions = [
        at
        for step in steps + ends
        if step.get("kind") != "day"
        for at in step.get("path") or [step["point"]]
    ]
    bounds = bounds_of(positions) or bounds_of([dot["point"] for dot in dots]) or shown.city.box
    stops = [step["point"] for step in steps if step["kind"] == "visit"]
    missed = shown.itinerary.missed if shown.itinerary else ()
    day = {
        "origin": shown.steps[0].start.timestamp() if steps else 0,
        "title": shown.itinerary.title if shown.itinerary else "",
        "number": shown.day,
        "isWholeTrip": shown.is_whole_trip,
        "spans": _day_spans(shown),
        "steps": steps,
        "hours": [] if shown.is_whole_trip else _hour_marks(shown.steps),
        "timeLabel": shown.plan.time_label if shown.plan else "",
        "totals": _totals(shown.itinerary, shown.steps) if shown.itinerary else [],
        "missed": [
            {"id": name, **_look(shown.city.activities[name])}
            for name in missed
            if name not in named_after_places(shown.city)
        ],
        "leftOut": [{"place": place, "title": name} for place, name in _left_out(shown)],
    }
    return {
        "map": map_scene(shown.city.stored, bounds, dots)
        | {
            "faint": True,
            "subject": [shown.number, shown.day, shown.is_whole_trip],
            "stops": stops,
        },
        "day": day,
        "markers": ends,
    }


def _left_out(shown: Shown) -> tuple[tuple[str, str], ...]:
    return shown.itinerary.left_out if shown.itinerary else ()


def _look(activity: Activity) -> Json:
    return {"label": activity.label, "icon": activity.icon, "color": activity.color}


def marker(where: str, point: Point, title: str, icon: str, color: str = END_COLOR) -> Json:
    return {"place": where, "point": lon_lat(point), "title": title, "icon": icon, "color": color}


def _day_spans(shown: Shown) -> list[tuple[float, float]]:
    """When each day is "today": from its midnight to the next, or to its last step."""
    zone, steps = ZoneInfo(shown.city.timezone), shown.itinerary.steps if shown.itinerary else ()
    spans = []
    for day in range(1, shown.request.days + 1):
        begin, end = (dt.datetime.combine(shown.date_of(day + n), dt.time(), zone) for n in (0, 1))
        end = max([end, *(step.end for step in steps if step.day == day)])
        spans.append((begin.timestamp(), end.timestamp()))
    return spans


def _whole_trip(shown: Shown) -> list[Json]:
    """Every day in a color of its own, under a heading."""
    entries = []
    for day, color in zip(range(1, shown.request.days + 1), cycle(DAY_COLORS)):
        title = f"Day {day}, {shown.date_of(day):%A}"
        heading = {"kind": "day", "day": day, "title": title, "isListed": True}
        own = _steps(shown, [step for step in shown.steps if step.day == day])
        entries += [
            entry | {"color": color, "passes": [], "why": "", "isListed": "path" not in entry}
            for entry in (heading, *own)
            if entry["kind"] not in ("wait", "end")
        ]
    return entries


def _steps(shown: Shown, steps: list[Step]) -> list[Json]:
    plan = shown.plan
    if plan is None or not steps:
        return []
    entries, visits = [], 0
    for before, step in zip([None, *steps], steps, strict=False):
        if before and wait_between(before, step) > 0:
            entries.append(_timed(_wait(before, step, plan), before.end, step.start, steps[0]))
        if isinstance(step, Visit):
            visits += 1
            entry: Json = _visit(step, shown.city, plan) | {"number": visits}
        else:
            entry = _ride(step, plan) if isinstance(step, Ride) else _walk(step)
            entry |= {"path": list(map(lon_lat, step.shape)), "directions": directions_link(step)}
        entry["guidance"] = wording.guidance(step, plan.time_label)
        notes = wording.cautions(step, plan)
        entry["alerts"] = [note for note in notes if wording.is_alert(note)]
        entry["facts"] += [note for note in notes if note not in entry["alerts"]]
        entries.append(_timed(entry, step.start, step.end, steps[0]))
    first, last = steps[0], steps[-1]
    if not isinstance(first, Visit):
        start = _terminus("Leave", first.origin_name, first.origin, END_ICONS["start"])
        entries.insert(0, _timed(start, first.start, first.start, first))
    if not isinstance(last, Visit):
        end = _terminus("Arrive at", last.target_name, last.target, END_ICONS["end"])
        entries.append(_timed(end, last.end, last.end, first))
    return entries


def _terminus(verb: str, name: str, point: Point, icon: str) -> Json:
    title = f"{verb} {name}"
    return {"kind": "end", "icon": icon, "point": lon_lat(point), "title": title, "caption": title}


def _timed(entry: Json, start: dt.datetime, end: dt.datetime, first: Step) -> Json:
    return {
        "start": start.timestamp() - first.start.timestamp(),
        "end": end.timestamp() - first.start.timestamp(),
        "wall": start.hour * HOUR + start.minute * MINUTE + start.second,
        "time": f"{start:%H:%M}",
        "isListed": True,
        "facts": [],
        "alerts": [],
    } | entry


def _visit(visit: Visit, city: City, plan: Plan) -> Json:
    activity = city.activities[visit.activity]
    label = SIGHT.label if activity.id in named_after_places(city) else activity.label
    facts = [label, f"until {visit.end:%H:%M}"]
    if visit.place in (*plan.request.must, *dict(plan.request.must_on)):
        facts.append("Pinned")
    return marker(visit.place, visit.point, visit.name, activity.icon, activity.color) | {
        "kind": "visit",
        "activity": visit.activity,
        "facts": facts,
        "localName": visit.local_name if visit.local_name != visit.name else "",
        "why": wording.why_here(visit),
        "caption": f"{label}: {visit.name}, until {visit.end:%H:%M}",
    }


def _walk(walk: Walk) -> Json:
    return {
        "kind": "walk",
        "icon": "directions_walk",
        "title": f"Walk {wording.duration(walk.seconds)}",
        "facts": [wording.distance(walk.meters), *filter(None, [wording.passing(walk)])],
        "passes": [
            {"kind": "passed", "place": place, "title": name, "point": lon_lat(point)}
            for place, name, point in walk.passes
        ],
        "caption": wording.describe(walk),
    }


def _ride(ride: Ride, plan: Plan) -> Json:
    towards = f" towards {ride.headsign}" if ride.headsign else ""
    label = f" ({plan.time_label})" if plan.time_label else ""
    return {
        "kind": "ride",
        "icon": MODE_ICONS.get(ride.mode, "commute"),
        "color": ride.color if ride.color.lower() not in {"", "#ffffff", "#000000"} else RIDE_COLOR,
        "title": wording.line_name(ride) + towards,
        "facts": [
            f"{ride.stops} stop{'s' * (ride.stops != 1)}, {wording.duration(ride.seconds)}{label}",
        ],
        "halts": [("Board", ride.origin_name), (f"Off {ride.end:%H:%M}", ride.target_name)],
        "caption": wording.describe(ride, plan.time_label),
    }


def _wait(before: Step, after: Step, plan: Plan) -> Json:
    seconds = wait_between(before, after)
    is_delay = any(
        delay.day == after.day and before.start.time() < delay.at <= before.end.time()
        for delay in plan.request.delays
    )
    title = f"{'Running late,' if is_delay else 'Wait'} {wording.duration(seconds)}"
    caption = title
    if isinstance(after, Ride) and not is_delay:
        label = f" ({plan.time_label})" if plan.time_label else ""
        caption += f" for {wording.line_name(after)} at {after.start:%H:%M}{label}"
    return {
        "kind": "wait",
        "icon": "hourglass_empty",
        "point": lon_lat(before.point if isinstance(before, Visit) else before.target),
        "title": title,
        "caption": caption,
        "isListed": seconds >= LISTED_WAIT_SECONDS,
    }


def _hour_marks(steps: list[Step]) -> list[tuple[int, str]]:
    if not steps:
        return []
    start = steps[0].start
    length = int(steps[-1].end.timestamp() - start.timestamp())
    first = -(start.minute * MINUTE + start.second) % HOUR
    spacing = (length // HOUR // MOST_HOUR_MARKS + 1) * HOUR
    return [
        (second, f"{dt.datetime.fromtimestamp(start.timestamp() + second, start.tzinfo):%H:%M}")
        for second in range(first, length, spacing)
    ]


def _totals(itinerary: Itinerary, steps: list[Step]) -> list[Json]:
    day = replace(itinerary, steps=tuple(steps))
    return [
        {"icon": icon, "value": wording.duration(seconds), "label": label}
        for icon, seconds, label in (
            ("directions_walk", day.walk_seconds, f"walking {day.walk_meters / 1000:.1f} km"),
            ("commute", day.ride_seconds, "riding"),
            ("hourglass_empty", day.wait_seconds, "waiting"),
        )
    ]


def _ends(shown: Shown) -> list[Json]:
    """Markers for where the day starts and ends."""
    request = shown.request
    ends = {
        "start": request.start if shown.day == 1 or not request.hotel else None,
        "end": request.end if shown.day == request.days or not request.hotel else None,
        "hotel": request.hotel,
    }
    markers = []
    for role, where in ends.items():
        if where:
            point, name = located(shown.city, where, session.language())
            title = role.capitalize() + f": {name}" * any(map(str.isalpha, name))
            markers.append(marker(where, point, title, END_ICONS[role]))
    return markers


def _candidates(shown: Shown) -> list[Json]:
    if shown.plan is None:
        return []
    city, request = shown.city, shown.plan.request
    key = "dots", city.fingerprint, request.activities, request.language
    dots = remembered(key, lambda: _dots(city, request))
    visited = {step.place for step in shown.steps if isinstance(step, Visit)}
    return [dot for dot in dots if dot["id"] not in visited]


def _dots(city: City, request: Request) -> list[Json]:
    listed = activity_by_place(city.stored, request.activities or ())
    rows = (place_row(city, place) for place in listed)
    return [
        {
            "id": row.id,
            "name": f"{name_in(city, place, request.language)} · {city.activities[name].label}",
            "color": city.activities[name].color,
            "point": lon_lat(Point(row.lat, row.lon)),
        }
        for row, (place, name) in zip(rows, listed.items(), strict=True)
    ]
