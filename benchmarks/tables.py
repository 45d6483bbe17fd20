"""The paper's Tables 1 and 2: our CTPLS beside the published figures, and `best` beside both."""

import argparse
from pathlib import Path
from statistics import mean, median

from cptg.research.experiments import network_files, read_network, table_2
from cptg.research.generators import synthetic_instance
from cptg.research.published import GRAPHS_PER_CELL, TABLE_1
from cptg.solvers import solve

HARD_CELLS = ("BA", 30), ("ER 0.1", 50)
EASY_SECONDS, HARD_SECONDS = 1.0, 10.0


def print_table_1(seeds: range) -> None:
    print("| graphs | colors | CTPLS, paper | CTPLS, ours | off by | best | optimal ", end="")
    print("| limit, s | median, ms | slowest, ms |\n" + "|---" * 10 + "|")
    for (model, colors), paper in TABLE_1.items():
        limit = HARD_SECONDS if (model, colors) in HARD_CELLS else EASY_SECONDS
        graphs = (synthetic_instance(model, colors, seed).graph() for seed in seeds)
        runs = [solve(graph, time_limit=limit) for graph in graphs]
        ctpls, times = mean(run.ctpls_colors for run in runs), [run.seconds * 1000 for run in runs]
        print(
            f"| {model} | {colors} | {paper.mean:g} | {ctpls:.2f} | {ctpls / paper.mean - 1:+.0%} "
            f"| {mean(run.colors for run in runs):.2f} "
            f"| {sum(run.optimal for run in runs)} of {len(runs)} "
            f"| {limit:g} | {median(times):.1f} | {max(times):.0f} |",
            flush=True,
        )


def print_table_2(folder: Path, seed: int) -> None:
    print("| network | colors | planted | CTPLS, paper | CTPLS, ours | best | bound | ms |")
    print("|---" * 8 + "|")
    for name, file in network_files([folder]).items():
        for row in table_2({name: read_network(file)}, seed=seed):
            print(
                f"| {name} | {row.colors} | {'yes' if row.planted else 'no'} "
                f"| {row.paper.colors if row.paper else ''} | {row.ctpls.colors} "
                f"| {row.best.colors} | {row.best.upper_bound} | {row.best.seconds * 1000:.0f} |",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--graphs", type=int, default=GRAPHS_PER_CELL, help="in a cell of Table 1")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_table_1(range(options.seed, options.seed + options.graphs))
    print()
    if (options.data / "snap").is_dir():
        print_table_2(options.data / "snap", options.seed)
    else:
        print(f"Table 2 needs the SNAP networks in {options.data / 'snap'}.")


if __name__ == "__main__":
    main()
