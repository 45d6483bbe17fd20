"""A day's plan as the solvers saw it, for the Lab. Its figures are the plan's own."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from cptg.city.model import City
from cptg.city.places.place_names import name_in
from cptg.clock import Clock
from cptg.graph import Goal, TemporalGraph
from cptg.solvers import Found, search
from cptg.tour.graph.day_graph import DayGraph, ends_of, linked_graph
from cptg.tour.graph.day_links import network_with
from cptg.tour.graph.offers import trip_rewards
from cptg.tour.itinerary import Plan
from cptg.tour.order import stops_of
from cptg.tour.search.day_search import DaySearch, vertices_of
from cptg.tour.search.wish_placement import with_all_wishes
from cptg.tour.trip import resolve


class TourGraph(NamedTuple):
    graph: TemporalGraph
    goal: Goal
    clock: Clock
    table: pd.DataFrame  # by vertex: name, activity ("" for a start or end), lat, lon
    ctpls: Found
    best: Found


def tour_graph(city: City, plan: Plan) -> TourGraph:
    """For a plan of one day, by the method `best`, that has an itinerary."""
    trip = resolve(city, plan.request)
    city, day, rewards = trip.city, with_all_wishes(trip), trip_rewards(trip)
    searched = DaySearch(trip, day)
    first = linked_graph(day, searched.offers, searched.network, rewards)
    ctpls = search(first.graph, first.goal, method="ctpls", known_bound=searched.bound, record=True)
    # The best plan may have places that are not on the shortlist.
    itinerary = plan.itineraries[0]
    stops = stops_of(city, itinerary, 1)[0]
    network = network_with(trip, day, [place for place, _ in stops])
    built = linked_graph(day, searched.all_offers, network, rewards)
    goal, seconds = built.goal, day.clock.seconds
    visits = [
        (vertex, seconds(visit.start))
        for vertex, visit in zip(vertices_of(stops, built), itinerary.visits, strict=True)
        if not visit.extra
    ]
    ends = (goal.start, day.begin), (goal.end, seconds(itinerary.steps[-1].end))
    path = [(v, at) for v, at in (ends[0], *visits, ends[1]) if v is not None]
    best = replace(
        ctpls,
        vertices=tuple(vertex for vertex, _ in path),
        begins=tuple(begin for _, begin in path),
        colors=itinerary.activities,
        upper_bound=itinerary.upper_bound,
        moves=(),
        seconds=plan.seconds,
    )
    ctpls = replace(_renumbered(ctpls, first, built), colors=plan.ctpls_activities)
    return TourGraph(built.graph, goal, day.clock, _table(city, plan, built), ctpls, best)


def _renumbered(found: Found, old: DayGraph, new: DayGraph) -> Found:
    names = map(old.day.activities.__getitem__, old.activity)
    numbers = vertices_of(list(zip(old.vertices.site.tolist(), names, strict=False)), new)
    numbers += [vertex for vertex in (new.goal.start, new.goal.end) if vertex is not None]

    def moved(vertices: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(numbers[vertex] for vertex in vertices)

    moves = (
        replace(m, vertices=moved(m.vertices), added=moved(m.added), removed=moved(m.removed))
        for m in found.moves
    )
    return replace(found, vertices=moved(found.vertices), moves=tuple(moves))


def _table(city: City, plan: Plan, built: DayGraph) -> pd.DataFrame:
    places = city.places.iloc[built.vertices.site[: len(built.activity)]]
    names = [name_in(city, place, plan.request.language) for place in places.index]
    activities = [built.day.activities[color] for color in built.activity]
    rows = [
        *zip(names, activities, places.lat, places.lon, strict=True),
        *((spot.name, "", *spot.point) for spot in ends_of(built.day)),
    ]
    return pd.DataFrame(rows, columns=["name", "activity", "lat", "lon"])
