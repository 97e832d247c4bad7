"""Plans a city's waste collection.

    instance = wastebank.read("monday.xlsx")
    solution = wastebank.solve(instance, time_limit=30)
    print(solution.cost.total)

Each name is loaded at its first use. None needs the service's `app` and `worker`, so yours may have those names.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "Client",
    "InputError",
    "Instance",
    "Roads",
    "ServiceError",
    "Solution",
    "SolveError",
    "__version__",
    "evaluate",
    "read",
    "solve",
]
__version__ = "0.2.0"

if TYPE_CHECKING:
    from solver.errors import InputError, SolveError
    from solver.model import Instance
    from solver.roads import Roads
    from solver.solution import Solution
    from wastebank.client import Client, ServiceError
    from wastebank.planning import evaluate, read, solve
else:
    _HOMES = {
        "solver.errors": ("InputError", "SolveError"),
        "solver.model": ("Instance",),
        "solver.roads": ("Roads",),
        "solver.solution": ("Solution",),
        "wastebank.client": ("Client", "ServiceError"),
        "wastebank.planning": ("evaluate", "read", "solve"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(home), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
