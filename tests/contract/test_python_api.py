"""The public names, their arguments and defaults, and the attributes of their results."""

import inspect
from datetime import date, time

import networkx as nx
import pytest

import cptg as api
from cptg import InputError, Request, TemporalGraph, Travel, open_city, plan, solve
from tests.contract.harbour import TUESDAY

EDGES = [("a", "b", 1), ("c", "b", 2), ("c", "d", 5), ("c", "e", 5)]
COLORS = {"a": "red", "b": "blue", "c": "green", "d": "gold", "e": "gold"}
DAY = date.fromisoformat(TUESDAY)


def test_every_released_name_is_public():
    names = {"InputError", "Request", "TemporalGraph", "Travel", "open_city", "plan", "solve"}
    assert names <= set(api.__all__)


@pytest.mark.parametrize(
    ("call", "positional", "defaults"),
    [
        (TemporalGraph.from_edges, ["edges", "colors"], {"directed": False, "rewards": None}),
        (TemporalGraph.from_networkx, ["graph"], {}),
        (
            solve,
            ["graph"],
            {"method": "best", "seed": 0, "record": False}
            | dict.fromkeys(["time_limit", "start", "end"]),
        ),
        (open_city, ["name"], {"name": "helsinki"}),
        (plan, ["city", "request"], {"request": None}),
    ],
)
def test_arguments_keep_their_names_order_and_defaults(call, positional, defaults):
    parameters = inspect.signature(call).parameters
    assert list(parameters)[: len(positional)] == positional
    assert {name: parameters[name].default for name in defaults} == defaults
    required = [name for name, it in parameters.items() if it.default is it.empty]
    assert set(required) <= set(positional)


def test_a_request_keeps_its_defaults():
    unset = "date activities start end hotel first_day_from last_day_to time_limit"
    empty = "must avoid keep must_activities bookings stays activity_times delays"
    travel = Travel(
        walk_speed_kmh=4.5,
        max_walk_minutes=20,
        transfer_margin_minutes=2,
        modes=None,
        step_free=False,
    )
    assert Request() == Request(
        **dict.fromkeys(unset.split()),
        **{name: [] for name in empty.split()},
        from_time=time(9, 30),
        to_time=time(18),
        days=1,
        pace="normal",
        travel=travel,
        borrow_timetable=False,
        alternatives=3,
        method="best",
        seed=0,
    )


def test_a_solution_has_its_path_times_and_proof():
    found = solve(TemporalGraph.from_edges(EDGES, COLORS, rewards={"e": 1}))
    assert (found.path, found.times) == (["a", "b", "c", "e"], [1, 2, 5])
    assert (found.colors, found.upper_bound, found.optimal) == (4, 4, True)
    assert found.seconds >= 0
    assert solve(TemporalGraph.from_edges(EDGES, COLORS, directed=True)).colors == 2
    assert solve(TemporalGraph.from_edges(EDGES, COLORS), start="b", end="c").path == ["b", "c"]


def test_recorded_moves_end_at_the_path():
    found = solve(TemporalGraph.from_edges(EDGES, COLORS), method="ctpls", record=True)
    assert {move.kind for move in found.moves} <= {"interval", "pick", "skip", "ls1", "ls2"}
    assert list(found.moves[-1].vertices) == found.path


def test_networkx_nodes_have_a_color_and_edges_a_time():
    graph = TemporalGraph.from_edges(EDGES, COLORS).to_networkx()
    assert dict(graph.nodes(data="color")) == COLORS
    assert sorted(when for _, _, when in graph.edges(data="time")) == [1, 2, 5, 5]
    assert solve(TemporalGraph.from_networkx(nx.Graph(graph))).colors == 4


def test_a_plan_has_its_attributes_and_the_commands_json(cptg, harbour):
    result = plan(open_city(harbour), Request(date=DAY))
    best = result.itineraries[0]
    assert (best.activities, best.upper_bound, best.optimal, best.missed) == (4, 4, True, ("bar",))
    assert not result.warnings and any("estimated" in text for text in result.caveats)
    assert all(step.start <= step.end and step.day == 1 for step in best.steps)
    assert ("inn", "Inn", "lunch") in [(v.place, v.name, v.activity) for v in best.visits]
    printed = cptg("plan", harbour, "--date", TUESDAY, "--format", "json").json
    assert result.to_json() | {"seconds": 0} == printed | {"seconds": 0}


def test_rows_are_plain_tuples_and_mean_what_the_options_do(cptg, harbour):
    request = Request(
        date=DAY,
        days=2,
        bookings=[("new", time(14)), ("old", time(11), 2)],
        stays=[("park", 25)],
        activity_times=[("lunch", time(12), time(13))],
        delays=[(time(9, 30), 10), (time(9, 30), 5, 2, 1)],
        travel=Travel(modes=("ferry",)),
    )
    options = (
        "--days 2 --booking new@14:00 --booking old@11:00/2 --stay park=25 --modes ferry "
        "--window lunch=12:00-13:00 --late 10@09:30 --late 5@09:30/2/1 --format json"
    )
    printed = cptg("plan", harbour, "--date", TUESDAY, *options.split()).json["itineraries"]
    assert printed and plan(open_city(harbour), request).to_json()["itineraries"] == printed


@pytest.mark.parametrize(
    "call",
    [
        lambda: Request(days=9),
        lambda: Travel(walk_speed_kmh=0),
        lambda: open_city("atlantis"),
        lambda: plan(open_city("bergamo"), Request(must=["nowhere"])),
        lambda: TemporalGraph.from_edges([("a", "z", 1)], COLORS),
        lambda: solve(TemporalGraph.from_edges(EDGES, COLORS), method="guess"),
    ],
)
def test_bad_input_raises_a_value_error_with_one_message(call):
    with pytest.raises(InputError) as caught:
        call()
    assert isinstance(caught.value, ValueError)
    assert caught.value.args == (str(caught.value),)
