"""The `cptg` command. Modules here import the heavy packages only when a command runs."""

import io
import sys
from typing import NoReturn

import typer

from cptg import settings
from cptg.cli import city
from cptg.cli.app import open_dashboard
from cptg.cli.fetch import fetch
from cptg.cli.flags import flag_of
from cptg.cli.plan import plan_tour
from cptg.cli.reproduce import reproduce
from cptg.cli.route import find_route
from cptg.cli.solve import solve_edge_list
from cptg.errors import InputError

app = typer.Typer(
    help="Plan tours that cover the most distinct activities.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback(invoke_without_command=True)
def open_dashboard_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        open_dashboard()


app.command("app")(open_dashboard)
app.command("plan")(plan_tour)
app.command("route")(find_route)
app.command("solve")(solve_edge_list)
city.app.command("fetch")(fetch)
app.add_typer(city.app, name="city")
app.command()(reproduce)


def main() -> None:
    settings.collect_garbage_seldom()
    if isinstance(sys.stdout, io.TextIOWrapper):  # names come in every alphabet; locales do not
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="cptg")
    except InputError as error:
        _fail(error.worded(flag_of))
    except MemoryError:
        _fail("There is not enough memory for this. Use a smaller file or area (--bbox).")


def _fail(message: str) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)
