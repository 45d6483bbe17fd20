"""Tours that cover the most distinct activities: colorful paths in temporal graphs.

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = [
    "InputError",
    "Request",
    "TemporalGraph",
    "Travel",
    "build_city",
    "open_city",
    "plan",
    "solve",
]

_HOMES = {
    "InputError": "cptg.errors",
    "Request": "cptg.tour.request",
    "TemporalGraph": "cptg.graph",
    "Travel": "cptg.routing.travel",
    "build_city": "cptg.city.build_from_files",
    "open_city": "cptg.city.storage.store",
    "plan": "cptg.tour.planner",
    "solve": "cptg.solvers",
}

if TYPE_CHECKING:
    from cptg.city.build_from_files import build_city
    from cptg.city.storage.store import open_city
    from cptg.errors import InputError
    from cptg.graph import TemporalGraph
    from cptg.routing.travel import Travel
    from cptg.solvers import solve
    from cptg.tour.planner import plan
    from cptg.tour.request import Request
else:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that `cptg --help` does not wait for numba and pandas.
        if name not in _HOMES:
            raise AttributeError(f"module 'cptg' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
