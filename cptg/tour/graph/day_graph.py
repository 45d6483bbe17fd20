"""One day as a vertex-colored temporal graph: offers are vertices and activities are colors."""

from typing import NamedTuple

import numpy as np

from cptg.clock import MINUTE
from cptg.graph import NO_COLOR, Break, DenseArcs, Goal, TemporalGraph, Vertices
from cptg.tour.graph.day_links import Network
from cptg.tour.graph.offers import Offers, as_vertices
from cptg.tour.meals import is_break
from cptg.tour.trip import Day, Spot

# In the units of a reward: a minute of travel costs 1.
TRAVEL_COST = 1 / MINUTE
WAIT_COST = 1.5 / MINUTE
RIDE_COST = 4.0
# Coffee straight after lunch is no break.
BREAK_COST = 150.0
BREAK_GAP = 110 * MINUTE


class DayGraph(NamedTuple):
    """The day's start and end, where it has them, are the last vertices."""

    day: Day
    vertices: Vertices
    arcs: DenseArcs
    graph: TemporalGraph
    goal: Goal
    activity: np.ndarray  # by vertex of a visit: its position in the day's activities


def ends_of(day: Day) -> list[Spot]:
    return [spot for spot in (day.start, day.end) if spot]


def linked_graph(day: Day, offers: Offers, network: Network, rewards: np.ndarray) -> DayGraph:
    """The graph of the offers whose places are in the network."""
    offers = offers.where(network.row_of_place[offers.place] >= 0)
    vertices = as_vertices(offers, rewards)
    rows = [*network.row_of_place[vertices.site], *map(network.row_of_spot.get, ends_of(day))]
    arcs = network.between(np.array(rows, int))
    return day_graph(day, vertices, arcs, offers.activity[offers.first_rows()])


def day_graph(day: Day, visits: Vertices, arcs: DenseArcs, activity: np.ndarray) -> DayGraph:
    vertices = _with_ends(visits, day)
    goal = Goal(
        start=len(visits.color) if day.start else None,
        end=len(vertices.color) - 1 if day.end else None,
        begin=day.begin,
        deadline=day.deadline,
        required_colors=tuple(sorted(map(day.activities.index, day.required))),
        required_sites=tuple(sorted(day.fixed_places)),
        travel_cost=TRAVEL_COST,
        wait_cost=WAIT_COST,
        link_cost=RIDE_COST,
        breaks=_breaks(day, visits, activity),
        break_gap=BREAK_GAP,
        break_cost=BREAK_COST,
    )
    return DayGraph(
        day, vertices, arcs, TemporalGraph.from_matrices(vertices, arcs), goal, activity
    )


def _breaks(day: Day, visits: Vertices, activity: np.ndarray) -> tuple[Break, ...]:
    names = {
        color: day.activities[at]
        for color, at in zip(visits.color.tolist(), activity.tolist(), strict=True)
    }
    mealtimes = dict(day.mealtimes)
    return tuple(
        Break(color, mealtimes.get(name)) for color, name in names.items() if is_break(name)
    )


def _with_ends(visits: Vertices, day: Day) -> Vertices:
    count = len(ends_of(day))
    ends = Vertices(
        color=np.full(count, NO_COLOR, np.int32),
        site=np.full(count, -1, np.int32),
        stay=np.zeros(count, np.int32),
        reward=np.zeros(count),
        window_first=visits.window_first[-1] + np.arange(1, count + 1),
        earliest=np.full(count, day.begin, np.int32),
        latest=np.full(count, day.deadline, np.int32),
    )
    return Vertices(*map(np.concatenate, zip(visits, ends, strict=True)))
