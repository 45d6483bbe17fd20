"""`cptg solve` on a large random edge list: time and memory, reading included."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

COLORS = 50
# The sparser the graph, the harder: at the last of these, no path is likely to hold every color.
EDGES_PER_VERTEX = 1000, 100, 10
BLOCK_EDGES = 1_000_000


def write_edges(path: Path, edges: int, vertices: int) -> None:
    """Uniform ends and times, in no order."""
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        for done in range(0, edges, BLOCK_EDGES):
            size = min(BLOCK_EDGES, edges - done)
            u, v = rng.integers(vertices, size=(2, size))
            table = pa.table({"u": u, "v": v, "t": rng.integers(10**9, 2 * 10**9, size)})
            csv.write_csv(table, file, csv.WriteOptions(include_header=False, delimiter=" "))


def run_solve(path: Path) -> tuple[dict, float, float]:
    """The answer, the seconds and the peak gigabytes of one process."""
    options = ["--random-colors", str(COLORS), "--format", "json"]
    started = time.perf_counter()
    command = [sys.executable, "-m", "cptg", "solve", str(path), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        answer = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return answer, time.perf_counter() - started, peak / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    edges = parser.parse_args().edges
    print("| edges | vertices | colors | bound | search, s | in all, s | peak, GB |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.txt"
        write_edges(path, 100, 10)
        run_solve(path)  # compiles the kernels
        for share in EDGES_PER_VERTEX:
            write_edges(path, edges, edges // share)
            answer, seconds, gigabytes = run_solve(path)
            print(
                f"| {edges:,} | {edges // share:,} | {answer['colors']} | {answer['upper_bound']} "
                f"| {answer['seconds']:.1f} | {seconds:.1f} | {gigabytes:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
