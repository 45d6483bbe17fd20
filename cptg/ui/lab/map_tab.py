"""The tab that shows the paper on a city's map: CTPLS step by step, and its race against `best`."""

import datetime as dt
from dataclasses import replace

import numpy as np
import streamlit as st

from cptg.city.model import City
from cptg.city.places.own.added_stops import with_added
from cptg.geo import Point
from cptg.tour.request import Request
from cptg.tour.search.stop_timing import earliest_arrival
from cptg.ui import session
from cptg.ui.components import Json, mount
from cptg.ui.lab import subjects
from cptg.ui.lab.choice import tour_subject
from cptg.ui.lab.story import Step, intervals_of, story
from cptg.ui.lab.subjects import Subject
from cptg.ui.maps import bounds_of, lon_lat, map_scene
from cptg.ui.plan.scene import END_COLOR, END_ICONS, player_scene
from cptg.ui.plan.shown import Shown
from cptg.ui.plans import cached_plan
from cptg.ui.text import plain

STEPS, RACE = "Step by step", "Race against best"
EXAMPLE_CITY = "bergamo"
EXAMPLE = Request(
    date=dt.date(2027, 6, 9), start="bergamo", from_time=dt.time(9), to_time=dt.time(19)
)


def on_the_map() -> None:
    row = st.container(horizontal=True, vertical_alignment="center")
    view = row.segmented_control(
        "View",
        [STEPS, RACE],
        default=STEPS,
        required=True,
        key="lab_view",
        label_visibility="collapsed",
    )
    is_example = row.toggle("An example where the timetable decides", key="lab_example")
    city, request = (
        (session.city_named(EXAMPLE_CITY), EXAMPLE)
        if is_example
        else session.current_city_and_request()
    )
    subject = tour_subject(city, request)
    request = subjects.studied(request)
    city = with_added(city, request.add)
    if view == RACE:
        mount("race", _race(city, request), key="race")
    else:
        mount("stepper", _stepper(city, request, subject), key="stepper")
    lines = "Stops are joined by straight lines." * (view == STEPS)
    st.caption(plain(" ".join([subject.summary, lines, *cached_plan(city, request).caveats])))
    st.caption(plain(" · ".join(city.credits)))


def _activities(city: City, request: Request) -> list[Json]:
    chosen = map(city.activities.__getitem__, cached_plan(city, request).request.activities or ())
    return [{"id": a.id, "label": a.label, "icon": a.icon, "color": a.color} for a in chosen]


def _race(city: City, request: Request) -> Json:
    """Both are the Plan page's own itineraries. Extra visits do not count."""
    runners, positions = [], []
    for method, label in ("ctpls", "CTPLS"), ("best", "best"):
        plan = cached_plan(city, replace(request, method=method))
        day = player_scene(Shown(city, request, plan))["day"]
        runners.append({"label": label, "origin": day["origin"], "steps": day["steps"]})
        positions += [at for step in day["steps"] for at in step.get("path") or [step["point"]]]
    return {
        "map": map_scene(city.stored, bounds_of(positions) or city.box, []),
        "runners": runners,
        "zone": city.timezone,
        "activities": _activities(city, request),
    }


def _stepper(city: City, request: Request, subject: Subject) -> Json:
    def vertex(row: int) -> Json:
        name, activity, lat, lon = subject.table.loc[row, ["name", "activity", "lat", "lon"]]
        look = city.activities.get(activity)
        return {
            "place": str(row),
            "title": name,
            "point": lon_lat(Point(lat, lon)),
            "activity": activity,
            "icon": look.icon if look else END_ICONS["start"],
            "color": look.color if look else END_COLOR,
        }

    steps: list[Json] = [
        {
            "title": step.title,
            "line": step.line,
            "interval": step.interval,
            "path": list(step.path.vertices),
            "former": list(step.former.vertices) if step.former else [],
            "added": list(step.added),
            "candidates": candidates(subject, step),
        }
        for step in story(subject)
    ]
    vertices = list(map(vertex, subject.table.index))
    on_paths = [vertices[row]["point"] for step in steps for row in step["path"]]
    return {
        "map": map_scene(city.stored, bounds_of(on_paths) or city.box, []),
        "vertices": vertices,
        "steps": steps,
        "intervals": [
            (first, subject.clock(first)) for first, _ in intervals_of(subject.found("ctpls"))
        ],
        "activities": _activities(city, request),
    }


def candidates(subject: Subject, step: Step) -> list[int]:
    """Of unused colors, the vertices that can be reached and begun within the step's interval."""
    if step.interval is None:
        return []
    vertices, arcs, size = subject.graph.vertices, subject.graph.arcs, len(subject.table)
    before = [vertex for vertex in step.path.vertices if vertex not in step.added]
    arrivals = np.full(size, subject.goal.begin)
    if step.origin in before:
        begin = step.path.begins[step.path.vertices.index(step.origin)]
        ready = begin + int(vertices.stay[step.origin])
        leaving = range(step.origin * size, (step.origin + 1) * size)
        arrivals[:] = [earliest_arrival(arcs, arc, ready) for arc in leaving]
    owner = np.repeat(np.arange(size), np.diff(vertices.window_first))
    begins = np.maximum(np.maximum(arrivals[owner], vertices.earliest), step.interval[0])
    fitting = owner[begins <= np.minimum(vertices.latest, step.interval[1])]
    is_new = ~np.isin(vertices.color[fitting], [*vertices.color[before], -1])
    return np.unique([*fitting[is_new], *step.added]).astype(int).tolist()
