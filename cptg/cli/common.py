"""Options and output that several commands share."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

import typer

from cptg.progress import Progress, quiet

Format = Annotated[Literal["text", "json"], typer.Option("--format", help="How to print.")]
Method = Annotated[Literal["best", "ctpls"], typer.Option(help="Our search, or the paper's.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Search for up to this long.")
]
Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1, help="Seed of the random choices.")]
WalkSpeed = Annotated[float, typer.Option(metavar="KMH", help="Walking speed.")]
MaxWalk = Annotated[float, typer.Option(metavar="MINUTES", help="Longest walk in one stretch.")]
TransferMargin = Annotated[
    float, typer.Option(metavar="MINUTES", help="Time to spare at each change.")
]
Modes = Annotated[
    str | None, typer.Option(metavar="A,B", help="Modes to ride, or 'walk' for none.")
]
StepFree = Annotated[
    bool, typer.Option("--step-free", help="Avoid steps and what is known to be inaccessible.")
]
BorrowTimetable = Annotated[
    bool,
    typer.Option("--borrow-timetable", help="Outside the timetable, use the same weekday in it."),
]


def print_json(value: Any) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def warn(message: str) -> None:
    print(message, file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error that leaves no trace; nothing when that is not a terminal."""
    if not sys.stderr.isatty():
        yield quiet
        return
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(), bars.TextColumn("{task.description}", markup=False)
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda fraction, message: bar.update(task, completed=fraction, description=message)
