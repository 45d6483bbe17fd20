"""Graphs beyond the paper's, where no path has every color; and the algebraic method."""

import argparse
import random
from collections.abc import Iterator
from pathlib import Path

from cptg import InputError, TemporalGraph, solve
from cptg.research.generators import MODELS, TIMESTAMPS, VERTICES, random_colors, synthetic_instance
from cptg.sources.edge_list import read_edge_list


def networks(folder: Path, color_counts: list[int]) -> Iterator[tuple[str, int, TemporalGraph]]:
    for path in sorted(folder.glob("*.gz")):
        listed = read_edge_list(path, random_colors=1)
        for count in color_counts:
            rng = random.Random(count)
            colors = {vertex: rng.randrange(count) for vertex in listed.colors}
            yield (
                path.name.partition(".")[0],
                count,
                TemporalGraph.from_columns(listed.columns, colors),
            )


def unplanted(model: str, colors: int, timestamps: int = TIMESTAMPS) -> TemporalGraph:
    rng = random.Random(f"{model} {colors}")
    static = MODELS[model](VERTICES, rng)
    edges = [(u, v, rng.randint(1, timestamps)) for u, v in static.edges]
    return TemporalGraph.from_edges(edges, random_colors(static, colors, 0))


def print_large(folder: Path, color_counts: list[int], seconds: float) -> None:
    print("| graph | colors | CTPLS | `best` | bound | bound over path | s |\n" + "|---" * 7 + "|")
    generated = ((m, k, unplanted(m, k)) for m in ("BA", "ER 0.1") for k in (30, 50, 70))
    for name, colors, graph in (*networks(folder, color_counts), *generated):
        found = solve(graph, time_limit=seconds)
        gap = found.upper_bound / found.colors - 1
        cells = name, colors, found.ctpls_colors, found.colors, found.upper_bound, f"{gap:.0%}"
        print(f"| {' | '.join(map(str, cells))} | {found.seconds:.1f} |", flush=True)


def print_methods() -> None:
    print("| graph | CTPLS | ms | `best` | ms | algebraic | ms | its doubt |\n" + "|---" * 8 + "|")
    graphs = {
        f"BA, {k} colors, planted": synthetic_instance("BA", k, 0).graph() for k in (10, 12, 14, 30)
    }
    for timestamps in (10, 16):
        graphs[f"BA, 30 colors, {timestamps} timestamps"] = unplanted("BA", 30, timestamps)
    graphs["Two teams of 7 colors that never meet"] = two_teams(7)
    for name, graph in graphs.items():
        cells = []
        for method in ("ctpls", "best", "algebraic"):
            try:
                found = solve(graph, method=method)
                cells += [
                    f"{found.colors}{' proven' * found.optimal}",
                    f"{1000 * found.seconds:.0f}",
                ]
                cells += [f"{found.error_probability or 0:.0g}"] * (method == "algebraic")
            except InputError:
                cells += ["refused", "", ""]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def two_teams(colors: int) -> TemporalGraph:
    """Walks are long, and no path has more than half of the colors."""
    rng = random.Random(colors)
    pairs = MODELS["ER 0.1"](VERTICES, rng).edges
    edges = [(u, v, rng.randint(1, TIMESTAMPS)) for u, v in pairs if u % 2 == v % 2]
    return TemporalGraph.from_edges(
        edges, {v: (v % 2, rng.randrange(colors)) for v in range(VERTICES)}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--colors", type=int, nargs="+", default=[100, 200, 400])
    options = parser.parse_args()
    print_methods()
    print()
    print_large(options.data / "snap", options.colors, 10)


if __name__ == "__main__":
    main()
