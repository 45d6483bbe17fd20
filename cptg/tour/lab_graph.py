"""A request's first day as the graph that the solvers see, for the Lab."""

from typing import NamedTuple

import pandas as pd

from cptg.city.model import City
from cptg.clock import Clock
from cptg.graph import Goal, TemporalGraph
from cptg.tour.graph.day_graph import ends_of, linked_graph
from cptg.tour.graph.offers import trip_rewards
from cptg.tour.request import Request
from cptg.tour.search.day_search import DaySearch
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import resolve


class TourGraph(NamedTuple):
    graph: TemporalGraph
    goal: Goal
    clock: Clock
    table: pd.DataFrame  # by vertex: name, activity ("" for a start or end), lat, lon


def tour_graph(city: City, request: Request) -> TourGraph:
    trip = resolve(city, request)
    day = (WishPlacer(trip).placed_days() or trip.days)[0]
    search = DaySearch(trip, day)
    built = linked_graph(day, search.offers, search.network, trip_rewards(trip))
    is_visit = built.vertices.site >= 0
    places = city.places.iloc[built.vertices.site[is_visit]]
    activities = [day.activities[color] for color in built.activity]
    rows = [
        *zip(places["name"], activities, places.lat, places.lon, strict=True),
        *((spot.name, "", *spot.point) for spot in ends_of(day)),
    ]
    table = pd.DataFrame(rows, columns=["name", "activity", "lat", "lon"])
    return TourGraph(built.graph, built.goal, day.clock, table)
