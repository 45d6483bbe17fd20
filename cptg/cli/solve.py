"""`cptg solve`: the most colorful temporal path in an edge list."""

from pathlib import Path
from typing import Annotated

import typer

from cptg.cli import common


def solve_edge_list(
    edges: Annotated[Path, typer.Argument(help="Rows of 'u v t' or 'u v anything t'.")],
    colors: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Rows of 'vertex color'.")
    ] = None,
    random_colors: Annotated[
        int | None, typer.Option(metavar="K", help="Draw each vertex's color from K.")
    ] = None,
    directed: Annotated[bool, typer.Option("--directed", help="Edges lead from u to v.")] = False,
    start: Annotated[str | None, typer.Option(metavar="VERTEX", help="Where to start.")] = None,
    end: Annotated[str | None, typer.Option(metavar="VERTEX", help="Where to end.")] = None,
    method: common.Method = "best",
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    output: common.Format = "text",
) -> None:
    """Find the most colorful temporal path in an edge list."""
    from cptg.graph import TemporalGraph
    from cptg.solvers import solve
    from cptg.sources.edge_list import read_edge_list

    listed = read_edge_list(edges, colors=colors, random_colors=random_colors, seed=seed)
    graph = TemporalGraph.from_columns(*listed, directed=directed)
    solution = solve(graph, method=method, time_limit=time_limit, seed=seed, start=start, end=end)
    if output == "json":
        keys = "method", "path", "times", "colors", "upper_bound", "optimal", "seconds"
        common.print_json({key: getattr(solution, key) for key in (*keys, "ctpls_colors")})
        return
    if not solution.path:
        print("No path joins these ends." if solution.optimal else "No path was found in time.")
        return
    most = "more" if solution.optimal else f"more than {solution.upper_bound}"
    print(
        f"{solution.colors} of {len(graph.palette)} colors, and no path has {most} "
        f"(CTPLS alone: {solution.ctpls_colors}; {solution.seconds:.3f} s)"
    )
    for vertex, time in zip(solution.path, [None, *solution.times], strict=False):
        print(f"{'start' if time is None else time:>18}  {vertex} (color {graph.colors[vertex]})")
