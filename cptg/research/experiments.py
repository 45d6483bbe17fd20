"""The paper's two experiments, run with our CTPLS and with `best`."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from cptg import cache
from cptg.errors import InputError
from cptg.graph import TemporalGraph
from cptg.progress import Progress, quiet
from cptg.research.generators import Instance, random_colors, synthetic_instance, with_planted_path
from cptg.research.published import (
    GRAPHS_PER_CELL,
    NETWORKS,
    TABLE_1,
    TABLE_2,
    RealResult,
    SyntheticResult,
)
from cptg.solvers import Solution, solve
from cptg.sources.edge_list import read_edge_list

TABLE_2_COLORS = 30, 50


class Runs(NamedTuple):
    ctpls: Solution
    best: Solution


@dataclass(frozen=True)
class SyntheticRow:
    """A cell of Table 1. Its graphs have a planted path, so their optimum is `colors`."""

    model: str
    colors: int
    graphs: int
    paper: SyntheticResult
    ctpls: SyntheticResult
    best: SyntheticResult
    best_optimal: int  # on how many of the graphs

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {key: getattr(self, key)._asdict() for key in ("paper", *Runs._fields)}


@dataclass(frozen=True)
class RealRow:
    """A cell of Table 2."""

    network: str
    colors: int
    planted: bool
    paper: RealResult | None
    ctpls: Solution
    best: Solution

    def to_json(self) -> dict[str, Any]:
        fields = "colors", "upper_bound", "optimal", "seconds"
        return vars(self) | {
            "paper": self.paper._asdict() if self.paper else None,
            "ctpls": {field: getattr(self.ctpls, field) for field in fields},
            "best": {field: getattr(self.best, field) for field in fields},
        }


def table_1(
    graphs: int = GRAPHS_PER_CELL,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = quiet,
) -> list[SyntheticRow]:
    """Every cell on the graphs of seeds `seed`, `seed + 1` and so on. The limit is for `best`."""
    rows = []
    for cell, ((model, colors), paper) in enumerate(TABLE_1.items()):
        runs = []
        for number in range(graphs):
            done = (cell + number / graphs) / len(TABLE_1)
            progress(done, f"{model} with {colors} colors, graph {number + 1} of {graphs}")
            # Remembered one by one, so that a run that the page interrupts goes on where it was.
            trial = model, colors, seed + number, time_limit
            runs.append(cache.remembered(("table 1", *trial), partial(_synthetic_runs, *trial)))
        ctpls, best = (_summary(solutions) for solutions in zip(*runs, strict=True))
        optimal = sum(run.best.colors == colors for run in runs)
        rows.append(SyntheticRow(model, colors, graphs, paper, ctpls, best, optimal))
    return rows


def table_2(
    networks: Mapping[str, TemporalGraph],
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = quiet,
) -> list[RealRow]:
    """Each network in random colors (its own are ignored), without and with a planted path."""
    for name, network in networks.items():
        _check_size(name, network)
    rows = []
    cells = list(product(networks, TABLE_2_COLORS, (False, True)))
    for cell, (name, colors, planted) in enumerate(cells):
        progress(cell / len(cells), f"{name} with {colors} colors")
        network = networks[name]
        instance = Instance(list(network.edges()), random_colors(network.names, colors, seed))
        if planted:
            instance = with_planted_path(instance, colors, seed)
        runs = _runs(instance, seed, time_limit)
        rows.append(RealRow(name, colors, planted, TABLE_2.get((name, colors, planted)), *runs))
    return rows


def network_name(file_name: str) -> str:
    """The paper's name for the network in a SNAP file, or else the file's own name."""
    stem = file_name.partition(".")[0].casefold()
    return next((name for name in NETWORKS if name.casefold() == stem), file_name)


def read_network(file: Path) -> TemporalGraph:
    """A network for Table 2, which colors it afresh."""
    return TemporalGraph.from_columns(*read_edge_list(file, random_colors=1)[:3])


def network_files(paths: Iterable[Path]) -> dict[str, Path]:
    """The files given, and the paper's networks in the folders given, by name."""
    files = []
    for path in paths:
        files += _networks_in(path) if path.is_dir() else [path]
    return {network_name(file.name): file for file in files}


def _check_size(name: str, network: TemporalGraph) -> None:
    assert network.timed_edges is not None
    vertices, timestamps = len(network.names), len(network.timed_edges.timestamps)
    if min(vertices, timestamps) < max(TABLE_2_COLORS):
        raise InputError(
            f"{name} has {vertices} vertices and {timestamps} timestamps. Table 2 plants a path "
            f"through {max(TABLE_2_COLORS)} colors, so give a network with that many of both."
        )


def _networks_in(folder: Path) -> list[Path]:
    found = [file for file in sorted(folder.glob("*")) if network_name(file.name) in NETWORKS]
    if not found:
        raise InputError(
            f"{folder} holds none of the paper's networks. Download {', '.join(NETWORKS)} from "
            "snap.stanford.edu/data and keep their file names."
        )
    return found


def _synthetic_runs(model: str, colors: int, seed: int, time_limit: float | None) -> Runs:
    return _runs(synthetic_instance(model, colors, seed), seed, time_limit)


def _runs(instance: Instance, seed: int, time_limit: float | None) -> Runs:
    graph = instance.graph()
    return Runs(solve(graph, method="ctpls"), solve(graph, time_limit=time_limit, seed=seed))


def _summary(solutions: Sequence[Solution]) -> SyntheticResult:
    colors = [solution.colors for solution in solutions]
    return SyntheticResult(
        least=min(colors),
        most=max(colors),
        mean=statistics.fmean(colors),
        deviation=statistics.stdev(colors) if len(colors) > 1 else 0.0,
        seconds=statistics.fmean(solution.seconds for solution in solutions),
    )
