"""Orienteering with time windows, by the solver that plans tours.

With a FILE, prints its best route as JSON. Without, runs a folder of instances beside PyVRP.
"""

import argparse
import csv
import json
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from cptg.graph import NO_COLOR, NO_SITE, DenseArcs, Goal, TemporalGraph, Vertices
from cptg.solvers import search

TICKS_PER_UNIT = 100


class Instance(NamedTuple):
    """Times are in ticks. Vertex 0 is the start and the end."""

    travel: np.ndarray
    stay: np.ndarray
    reward: np.ndarray
    opens: np.ndarray
    closes: np.ndarray


def read_instance(path: Path) -> Instance:
    rows = [line.split() for line in path.read_text().splitlines()[2:] if line.strip()]
    x, y, stay, reward, opens, closes = np.array([row[1:5] + row[-2:] for row in rows], float).T
    steps_per_unit = 100 if path.name.startswith("pr") else 10
    steps = np.floor(np.hypot(x[:, None] - x, y[:, None] - y) * steps_per_unit + 1e-9).astype(int)
    stay, opens, closes = np.rint(np.array([stay, opens, closes]) * TICKS_PER_UNIT).astype(int)
    return Instance(steps * (TICKS_PER_UNIT // steps_per_unit), stay, reward, opens, closes)


def our_route(instance: Instance, seconds: float, seed: int) -> list[int]:
    travel, stay, reward, opens, closes = instance
    size = len(stay)
    color = np.array([NO_COLOR, *range(size - 1)])
    site, window_first = np.full(size, NO_SITE), np.arange(size + 1)
    no_links = np.zeros_like(travel)
    graph = TemporalGraph.from_matrices(
        Vertices(color, site, stay, reward, window_first, opens, closes),
        DenseArcs(travel, no_links, no_links, np.empty(0), np.empty(0)),
    )
    goal = Goal(start=0, end=0, deadline=closes[0], objective="reward")
    return list(search(graph, goal, time_limit=seconds, seed=seed).vertices[1:-1])


def pyvrp_score(instance: Instance, seconds: float, seed: int) -> float:
    import pyvrp

    travel, stay, reward, opens, closes = instance
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in stay]
    model.add_depot(places[0], tw_late=closes[0])
    model.add_vehicle_type(tw_late=closes[0])
    for vertex in range(1, len(places)):
        model.add_client(
            places[vertex],
            service_duration=stay[vertex],
            tw_early=opens[vertex],
            tw_late=closes[vertex],
            prize=int(reward[vertex] * 10 * TICKS_PER_UNIT),  # so that distance only breaks ties
            required=False,
        )
    matrices: Any = {"distance_matrices": [travel // 10], "duration_matrices": [travel]}
    data = model.data().replace(**matrices)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, display=False).best
    return best.prizes() / (10 * TICKS_PER_UNIT) if best.is_feasible() else 0


def compare(folder: Path, seconds: float, seed: int) -> None:
    with (folder / "optima.csv").open() as file:
        optima = {row["instance"]: int(row["optimum"]) for row in csv.DictReader(file)}
    print(f"| instance | optimum | cptg, {seconds:g} s | PyVRP, {seconds:g} s |\n|---|---|---|---|")
    gaps = []
    for name, optimum in optima.items():
        instance = read_instance(folder / f"{name}.txt")
        ours = instance.reward[our_route(instance, seconds, seed)].sum()
        theirs = pyvrp_score(instance, seconds, seed)
        gaps.append([max(0, 1 - score / optimum) for score in (ours, theirs)])
        print(f"| {name} | {optimum} | {ours:g} | {theirs:g} |", flush=True)
    by_solver = list(zip(*gaps, strict=True))
    print(f"| optima | {len(optima)} |", *(f"{column.count(0)} |" for column in by_solver))
    print("| mean gap | |", *(f"{mean(column):.3%} |" for column in by_solver))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--time-limit", type=float, default=1.0, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    source = options.file or options.data / "optw" / "optima.csv"
    if not source.is_file():
        parser.error(f"{source} is missing. Name an instance, or a --data folder that holds optw/.")
    if options.file is None:
        compare(source.parent, options.time_limit, options.seed)
    else:
        instance = read_instance(source)
        route = our_route(instance, options.time_limit, options.seed)
        print(json.dumps({"route": route, "score": round(instance.reward[route].sum())}))


if __name__ == "__main__":
    main()
