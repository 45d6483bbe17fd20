"""`cptg reproduce`: the paper's Tables 1 and 2."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cptg.cli.common import Format, Seed, TimeLimit, print_json, progress_bar, warn
from cptg.errors import InputError
from cptg.research.published import GRAPHS_PER_CELL

WhichTable = Annotated[Literal["1", "2"] | None, typer.Option(help="Run only this table.")]
Snap = Annotated[
    list[Path] | None,
    typer.Option(metavar="PATH", help="A SNAP file for Table 2, or a folder of them. Repeatable."),
]
Graphs = Annotated[int, typer.Option(min=1, metavar="N", help="Graphs in each cell of Table 1.")]

TITLES = {
    "table_1": "Table 1: colors found, as mean ± deviation (least–most), and mean times",
    "table_2": "Table 2: colors found, and times",
}


def reproduce(
    table: WhichTable = None,
    snap: Snap = None,
    graphs: Graphs = GRAPHS_PER_CELL,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    output: Format = "text",
) -> None:
    """Run the paper's experiments with both methods, beside its figures."""
    from cptg.research import experiments, tables

    if table == "2" and not snap:
        raise InputError("Table 2 needs the SNAP networks. Give their folder with --snap.")
    # Read first, so that a bad file does not waste a run of Table 1.
    files = {} if table == "1" else experiments.network_files(snap or ())
    networks = {name: experiments.read_network(file) for name, file in files.items()}
    results: dict[str, list[Any]] = {}
    with progress_bar() as progress:
        options: dict[str, Any] = {"seed": seed, "time_limit": time_limit, "progress": progress}
        if table != "2":
            results["table_1"] = experiments.table_1(graphs, **options)
        if networks:
            results["table_2"] = experiments.table_2(networks, **options)

    if output == "json":
        print_json({name: [row.to_json() for row in rows] for name, rows in results.items()})
    else:
        for name, rows in results.items():
            _print_table(TITLES[name], [tables.cells(row) for row in rows])
    if table is None and not snap:
        warn("Table 2 was left out. Give the folder of the SNAP networks with --snap.")


def _print_table(title: str, rows: list[dict[str, str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(*rows[0], box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row.values())
    # Wider than any table: a narrow terminal wraps lines, where rich would cut figures short.
    Console(width=400, markup=False, emoji=False, highlight=False).print(title, table)
