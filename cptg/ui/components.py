"""Our own scripts as Streamlit components."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from cptg.ui import assets

Json = dict[str, Any]


def mount(script: str, data: Json, key: str, **handlers: Callable[[Json], None]) -> None:
    """Show static/SCRIPT.js with this data. What it sends goes to the handler of that name."""
    address = f"new URL('{assets.URL_PREFIX}/{script}.js', document.baseURI)"
    loader = f"const view = await import({address});\nexport default view.default;"
    component = st.components.v2.component(f"cptg_{script}", js=loader, isolate_styles=False)

    def callback(event: str) -> Callable[[], None]:
        return lambda: handlers[event](st.session_state[key][event])

    callbacks: Json = {f"on_{event}_change": callback(event) for event in handlers}
    component(data=data, key=key, **callbacks)
