"""`cptg route`: the earliest arrival from door to door."""

from pathlib import Path
from typing import Annotated

import typer

from cptg.cli import common
from cptg.errors import InputError

Where = Annotated[str | None, typer.Option(metavar="WHERE", help="A place, a stop or LAT,LON.")]


def find_route(
    city: Annotated[str, typer.Argument(metavar="CITY", help="A stored or bundled city.")],
    start: Where = None,
    end: Where = None,
    at: Annotated[
        str | None, typer.Option(metavar="DATETIME", help="When to leave: YYYY-MM-DDTHH:MM.")
    ] = None,
    queries: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of from_lat,from_lon,to_lat,to_lon,depart."),
    ] = None,
    walk_speed: common.WalkSpeed = 4.5,
    max_walk: common.MaxWalk = 20,
    transfer_margin: common.TransferMargin = 2,
    modes: common.Modes = None,
    step_free: common.StepFree = False,
    borrow_timetable: common.BorrowTimetable = False,
    output: common.Format = "text",
) -> None:
    """Find the journey that arrives first."""
    from cptg.city.storage.store import open_city
    from cptg.cli.route_answers import answer
    from cptg.cli.route_queries import one_query, read_queries
    from cptg.routing.travel import Travel, parse_modes

    travel = Travel(
        walk_speed_kmh=walk_speed,
        max_walk_minutes=max_walk,
        transfer_margin_minutes=transfer_margin,
        modes=None if modes is None else parse_modes(modes),
        step_free=step_free,
    )
    with common.progress_bar() as progress:
        stored = open_city(city, progress)
        if queries and not (start or end or at):
            asked = read_queries(stored, queries)
        elif start and end and at and not queries:
            asked = [one_query(stored, start, end, at)]
        else:
            raise InputError("Give either all of --start, --end and --at, or --queries FILE.")
        answers = answer(stored, asked, travel, borrow_timetable, progress)
    for warning in answers.warnings:
        common.warn(warning)
    if output == "json":
        common.print_json(answers.to_json())
    else:
        print(answers.to_text())
