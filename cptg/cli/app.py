"""`cptg app`: the dashboard."""

import os
from typing import Annotated

import typer

from cptg import settings


def open_dashboard(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Port to listen on.  [default: 8501]")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    public: Annotated[
        bool, typer.Option("--public", help="Serve strangers: cities read-only, work capped.")
    ] = False,
) -> None:
    """Open the dashboard."""
    from cptg.ui.server import serve

    if public:
        os.environ["CPTG_PUBLIC"] = "1"
    serve(port, open_browser=not (no_browser or settings.is_public()))
