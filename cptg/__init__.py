"""Tours that cover the most distinct activities: colorful paths in temporal graphs.

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "InputError": "cptg.errors",
    "Request": "cptg.tour.request",
    "TemporalGraph": "cptg.graph",
    "Travel": "cptg.routing.travel",
    "open_city": "cptg.city.store",
    "plan": "cptg.tour.planner",
    "solve": "cptg.solvers",
}
__all__ = ["InputError", "Request", "TemporalGraph", "Travel", "open_city", "plan", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `cptg --help` does not wait for numba and pandas.
    if name not in _HOMES:
        raise AttributeError(f"module 'cptg' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
