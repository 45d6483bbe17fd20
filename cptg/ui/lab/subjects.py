"""A graph under study, with what it takes to draw it and to talk about it."""

import colorsys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import pandas as pd

from cptg import limits
from cptg.city.model import City
from cptg.city.places.own.added_stops import with_added
from cptg.errors import InputError
from cptg.graph import NO_COLOR, Goal, TemporalGraph
from cptg.research.generators import synthetic_instance
from cptg.solvers import Found, search
from cptg.tour.lab_graph import tour_graph
from cptg.tour.request import Request
from cptg.ui.plans import cached_plan, search_slots

GOLDEN_TURN = 0.381966  # any number of such turns spreads evenly around a circle
NO_COLOR_FILL = "#78909c"


class Recipe(NamedTuple):
    model: str
    colors: int
    vertices: int
    timestamps: int
    seed: int


@dataclass(frozen=True, eq=False)
class Subject:
    """Vertices are numbers and times are the solvers' own: ticks, or seconds in a tour."""

    graph: TemporalGraph
    goal: Goal
    # By vertex: name, color (in words), fill, and tag, the letters that stand for the color.
    table: pd.DataFrame
    span: tuple[int, int]  # half-open
    clock: Callable[[int], str]  # a time as the user knows it
    summary: str
    _found: dict[tuple[str, float | None], Found] = field(default_factory=dict)

    @property
    def is_tour(self) -> bool:
        return self.graph.timed_edges is None

    @property
    def color_count(self) -> int:
        return len(set(self.graph.vertices.color.tolist()) - {NO_COLOR})

    def found(self, method: str, time_limit: float | None = None) -> Found:
        if (method, time_limit) not in self._found:
            with search_slots:
                self._found[method, time_limit] = search(
                    self.graph, self.goal, method=method, time_limit=time_limit, record=True
                )
        return self._found[method, time_limit]

    def reached(self, begins: Sequence[int]) -> list[int]:
        """When a path comes to each vertex: its visit's begin, or the time of the edge to it."""
        if self.is_tour:
            return list(begins)
        ticks = [begin - 1 for begin in begins[1:]]
        return [ticks[0] - 1 if ticks else -1, *ticks][: len(begins)]

    def period(self, first: int, last: int) -> str:
        start, end = self.clock(first), self.clock(last + self.is_tour)
        return start if start == end else f"{start}–{end}"

    def links(self, among: Sequence[int], first: int, last: int) -> pd.DataFrame:
        """Tail and head of the links between these vertices that depart from `first` to `last`."""
        if (edges := self.graph.timed_edges) is not None:
            active = slice(*np.searchsorted(edges.tick, np.array([first, last + 1], np.int32)))
            pairs = pd.DataFrame({"tail": edges.tail[active], "head": edges.head[active]})
            return pairs[pairs.isin(among).all(axis="columns")].drop_duplicates()
        arcs, size = self.graph.arcs, len(self.table)
        rows = []
        for tail in among:
            for head in among:
                arc = tail * size + head
                departs = arcs.departs[arcs.first[arc] : arcs.last[arc]]
                if departs.searchsorted(first) < departs.searchsorted(last + 1):
                    rows.append((tail, head))
        return pd.DataFrame(rows, columns=["tail", "head"], dtype=int)

    def leaves(self, links: pd.DataFrame, vertices: Sequence[int]) -> pd.Series:
        """Which of the links can be taken from one of the vertices."""
        ends = links[["tail"]] if self.graph.directed else links
        return ends.isin(vertices).any(axis="columns")

    def is_open(self, vertex: int, time: int) -> bool:
        """Whether a visit may begin then."""
        vertices = self.graph.vertices
        windows = slice(*vertices.window_first[vertex : vertex + 2])
        return bool(
            np.any((vertices.earliest[windows] <= time) & (time <= vertices.latest[windows]))
        )


def generated(recipe: Recipe) -> Subject:
    """Its vertices are named after their colors: C2 is the second vertex of color C."""
    model, colors, vertices, timestamps, seed = recipe
    instance = synthetic_instance(model, colors, seed, vertices=vertices, timestamps=timestamps)
    graph = instance.graph()
    tags = [_letters(color) for color in graph.vertices.color]
    seen: Counter[str] = Counter()
    names = []
    for tag in tags:
        seen[tag] += 1
        names.append(f"{tag}{seen[tag]}")
    return _of_edges(graph, names, tags, f"A path through all {colors} colors is planted.")


def uploaded(graph: TemporalGraph, as_read: str = "") -> Subject:
    if len(graph.palette) > limits.MAX_LAB_COLORS:
        raise InputError(
            f"The graph has {len(graph.palette):,} colors, and the Lab draws up to "
            f"{limits.MAX_LAB_COLORS}. Use fewer, or run `cptg solve`, which takes any number."
        )
    colors = [f"{_letters(color)} ({graph.palette[color]})" for color in graph.vertices.color]
    return _of_edges(
        graph, list(map(str, graph.names)), colors, f"Letters stand for its colors. {as_read}"
    )


def studied(request: Request) -> Request:
    """The Plan page's request as the paper's problem: one day, and the most activities."""
    first_day: dict = {
        "bookings": [booking for booking in request.bookings if booking.day == 1],
        "must_on": [pin for pin in request.must_on if pin.day == 1],
    }
    if request.days > 1:
        first_day |= {"days": 1, "last_day_to": None, "must": (), "must_activities": ()}
    aim = "variety" if request.aim == "highlights" else request.aim
    return replace(request, aim=aim, method="best", order=(), delays=(), **first_day)


def toured(city: City, request: Request) -> Subject:
    plan = cached_plan(city, studied(request))
    if not plan.itineraries:
        raise InputError("Nothing fits the current tour's first day. Change it on the Plan page.")
    city = with_added(city, request.add)
    graph, goal, clock, places, ctpls, best = tour_graph(city, plan)
    activities = [city.activities.get(activity) for activity in places.activity]
    table = pd.DataFrame(
        {
            **places,
            "color": [item.label if item else "Start or end" for item in activities],
            "fill": [item.color if item else NO_COLOR_FILL for item in activities],
            "tag": [item.label[:3] if item else "•" for item in activities],
        }
    )
    which = "with the Plan page's figures" if request.days == 1 else "as a day on its own"
    summary = (
        f"{city.title} on {clock.day:%d %b %Y}, {which}: a shortlist of "
        f"{len(table)} vertices. Colors are activities, and links are journeys by public transport"
        + (f" ({plan.time_label} timetable)." if plan.time_label else ".")
    )
    span = goal.begin, goal.deadline
    subject = Subject(graph, goal, table, span, lambda at: f"{clock.moment(at):%H:%M}", summary)
    subject._found.update({("ctpls", None): ctpls, ("best", None): best})
    return subject


def _of_edges(graph: TemporalGraph, names: list[str], colors: list[str], remark: str) -> Subject:
    assert graph.timed_edges is not None
    timestamps, numbers = graph.timed_edges.timestamps, graph.vertices.color
    fills, tags = (
        [style(color) for color in range(len(graph.palette))] for style in (fill_of, _letters)
    )
    table = pd.DataFrame(
        {
            "name": names,
            "color": colors,
            "fill": np.take(fills, numbers),
            "tag": np.take(tags, numbers),
        }
    )
    summary = (
        f"{len(names):,} vertices in {len(graph.palette)} colors, {len(graph.timed_edges.tick):,} "
        f"edges, {len(timestamps):,} timestamps. {remark}"
    )
    span = 0, len(timestamps)
    return Subject(graph, Goal(), table, span, lambda tick: str(timestamps[tick]), summary)


def _letters(number: int) -> str:
    """A to Z, then AA, AB and so on."""
    rounds, letter = divmod(number, len(ascii_uppercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_uppercase[letter]


def fill_of(number: int) -> str:
    hue, lightness = (0.58 + number * GOLDEN_TURN) % 1, (0.68, 0.8, 0.58)[number % 3]
    return (
        "#" + bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, lightness, 0.68)).hex()
    )
