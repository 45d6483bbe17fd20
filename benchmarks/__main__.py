"""Run every benchmark, or those named, each in a process of its own."""

import argparse
import subprocess
import sys

NAMES = (
    *("tables", "beyond", "optw", "edges", "tours", "guides", "ranking", "lateness", "repairs"),
    *("feeds", "journeys", "estimate", "build", "capital", "command", "page", "visitors"),
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    status = 0
    for name in parser.parse_args().names or NAMES:
        print(f"\n## {name}\n", flush=True)
        status |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode
    return status


if __name__ == "__main__":
    sys.exit(main())
