"""`cptg plan` as a whole process, with the kernels and the day's links on disk."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.dashboard import build_las_palmas

CASES = {"Helsinki": ["--date", "2027-06-09"], "Las Palmas": ["las_palmas", "--date", "2023-04-12"]}


def seconds(arguments: list[str]) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "cptg", "plan", *arguments]
    subprocess.run(command, capture_output=True, check=True, cwd=os.environ["CPTG_HOME"])
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--runs", type=int, default=7)
    options = parser.parse_args()
    print("| `cptg plan` | median |\n|---|---|")
    with tempfile.TemporaryDirectory() as home:
        os.environ["CPTG_HOME"] = home
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # as on a user's machine
        build_las_palmas(options.data, Path(home))
        for name, arguments in CASES.items():
            _, *later = (seconds(arguments) for _ in range(1 + options.runs))
            print(f"| {name} | {statistics.median(later):.2f} s |")


if __name__ == "__main__":
    main()
