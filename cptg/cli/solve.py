"""`cptg solve`: the most colorful temporal path in an edge list."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from cptg.cli import common


def solve_edge_list(
    edges: Annotated[Path, typer.Argument(help="Rows of 'u v t', GraphML or GEXF.")],
    colors: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Rows of 'vertex color'.")
    ] = None,
    random_colors: Annotated[
        int | None, typer.Option(metavar="K", help="Draw each vertex's color from K.")
    ] = None,
    columns: Annotated[
        str, typer.Option(metavar="FIELD=COLUMN,...", help="Such as source=2,target=3,time=1.")
    ] = "",
    directed: Annotated[bool, typer.Option("--directed", help="Edges lead from u to v.")] = False,
    start: Annotated[str | None, typer.Option(metavar="VERTEX", help="Where to start.")] = None,
    end: Annotated[str | None, typer.Option(metavar="VERTEX", help="Where to end.")] = None,
    method: Annotated[
        Literal["best", "ctpls", "algebraic"],
        typer.Option(help="Our search, the paper's, or algebra."),
    ] = "best",
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    output: common.Format = "text",
) -> None:
    """Find the most colorful temporal path in an edge list."""
    from cptg.graph import TemporalGraph
    from cptg.solvers import solve
    from cptg.sources.edge_list import read_edge_list

    listed = read_edge_list(
        edges, colors=colors, random_colors=random_colors, columns=columns, seed=seed
    )
    for note in (*listed.notes, *["Edges run from source to target."] * directed):
        common.warn(note)
    graph = TemporalGraph.from_columns(*listed[:3], directed=directed)
    solution = solve(graph, method=method, time_limit=time_limit, seed=seed, start=start, end=end)
    if solution.error_probability == 1:
        common.warn("The algebraic method stopped before it could decide. A longer path may exist.")
    if output == "json":
        keys = "method", "path", "times", "colors", "upper_bound", "optimal", "seconds"
        result = {key: getattr(solution, key) for key in (*keys, "ctpls_colors")}
        if solution.error_probability is not None:
            result["error_probability"] = solution.error_probability
        common.print_json(result | {"columns": listed.numbers})
        return
    if not solution.path:
        is_settled = solution.error_probability not in (None, 1)
        unproven = (
            "Very probably no path joins these ends."
            if is_settled
            else "No path was found in time."
        )
        print("No path joins these ends." if solution.optimal else unproven)
        return
    most = "more" if solution.optimal else f"more than {solution.upper_bound}"
    print(
        f"{solution.colors} of {len(graph.palette)} colors, and no path has {most} "
        f"(CTPLS alone: {solution.ctpls_colors}; {solution.seconds:.3f} s)"
    )
    if 0 < (solution.error_probability or 0) < 1:
        print(
            f"Very probably none is longer: the chance is under {solution.error_probability:.1g}."
        )
    for vertex, time in zip(solution.path, [None, *solution.times], strict=False):
        print(f"{'start' if time is None else time:>18}  {vertex} (color {graph.colors[vertex]})")
