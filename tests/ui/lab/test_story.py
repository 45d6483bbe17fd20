from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest

from cptg import Request, TemporalGraph, open_city, plan
from cptg.errors import InputError
from cptg.ui.lab import subjects
from cptg.ui.lab.choice import RECIPES, SMALL
from cptg.ui.lab.graph_drawing import MOST_DRAWN, drawn_vertices
from cptg.ui.lab.story import story
from cptg.ui.lab.subjects import toured


def subject_of(edges, **options):
    names = sorted({name for u, v, _ in edges for name in (u, v)})
    graph = TemporalGraph.from_edges(edges, {name: name for name in names}, **options)
    return subjects.uploaded(graph)


def test_first_graph_shows_every_kind_of_move_and_a_gain_by_best():
    subject = subjects.generated(RECIPES[SMALL])
    kinds = {move.kind for move in subject.found("ctpls").moves}
    assert kinds == {"interval", "pick", "skip", "ls1", "ls2"}
    assert "more than CTPLS" in story(subject)[-1].line


@pytest.mark.parametrize("seed", range(20))
def test_each_line_names_what_its_move_changed(seed):
    subject = subjects.generated(RECIPES[SMALL]._replace(seed=seed))
    *steps, best = story(subject)
    for before, step in pairwise(steps):
        old, new = set(before.path.vertices), set(step.path.vertices)
        assert set(step.added) == new - old
        assert all(name in step.line for name in subject.table["name"][list(old ^ new)])
    assert steps[-1].path.vertices == subject.found("ctpls").vertices
    assert len(best.path.vertices) == 10


def test_steps_speak_in_the_graphs_own_times():
    steps = story(subject_of([("a", "b", 10.5), ("b", "c", 20), ("c", "a", 70)], directed=True))
    assert steps[1].title == "Interval 1 of 3 (10.5)"
    assert steps[1].line.startswith("The path starts from a to b at time 10.5.")
    assert steps[2].line.startswith("The path goes on from b to c at time 20.")
    assert "skipped" in steps[3].line


def test_active_links_are_those_of_the_time_among_the_vertices():
    subject = subject_of([("a", "b", 5), ("b", "c", 9), ("c", "d", 9), ("a", "d", 12)])
    assert subject.links(range(4), 1, 1).to_numpy().tolist() == [[1, 2], [2, 3]]
    assert subject.links(range(3), 0, 1).to_numpy().tolist() == [[0, 1], [1, 2]]


def test_active_links_of_a_tour_are_the_departures_of_the_time():
    subject = subjects.toured(open_city(), Request(activities=("museum", "church")))
    first = subject.span[0] + 3600
    departures = {(u, v) for u, v, time in subject.graph.edges() if first <= time < first + 60}
    links = subject.links(subject.table.index, first, first + 59)
    assert set(links.itertuples(index=False)) == departures != set()


def test_booked_place_is_not_told_as_a_greedy_choice():
    city = open_city()
    first = plan(city, Request(activities=("church",))).itineraries[0].visits[0]
    booking = first.place, first.start.time()
    request = Request(activities=("church", "park"), bookings=[booking], end="60.17,24.94")
    steps = story(subjects.toured(city, request))
    assert steps[1].line.startswith(f"Nothing more fits before {first.name}")


def test_crowd_is_thinned_but_keeps_the_path():
    edges = [(0, leaf, leaf) for leaf in range(1, 900)]
    graph = TemporalGraph.from_edges(edges, {vertex: vertex % 5 for vertex in range(900)})
    drawn = drawn_vertices(subjects.uploaded(graph), [(898, 0, 899)])
    assert len(drawn) == MOST_DRAWN
    assert {898, 0, 899} <= set(drawn.index)


def test_too_many_colors_point_to_the_command_line():
    with pytest.raises(InputError, match="cptg solve"):
        subject_of([(0, leaf, leaf) for leaf in range(1, 300)])


@pytest.mark.parametrize(
    "settings", [{}, {"aim": "full", "start": "bergamo"}, {"must": ["Campanone"]}]
)
def test_a_tour_has_the_same_figures_in_the_lab_as_in_the_plan(settings):
    city, request = open_city("bergamo"), Request(date=date(2026, 12, 20), **settings)
    best, subject = plan(city, request), toured(city, request)
    alone = plan(city, replace(request, method="ctpls")).itineraries
    stepped = [vertex for vertex in subject.found("ctpls").vertices if vertex != subject.goal.start]
    assert best.ctpls_activities == alone[0].activities == len(stepped)
    assert alone[0].activities == max(itinerary.activities for itinerary in alone)
    found, first = subject.found("best"), best.itineraries[0]
    assert (found.colors, found.upper_bound) == (first.activities, first.upper_bound)
