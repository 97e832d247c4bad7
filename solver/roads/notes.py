"""What a plan says about places that are far from any road."""

import math
from dataclasses import dataclass

from solver.model import Instance
from solver.problem.geography import Floats
from solver.roads.router import REACH_METRES
from solver.solution import Solution, Unserved

_WARN_METRES = 100
_MOST_NAMES = 50


@dataclass(frozen=True)
class Notes:
    warnings: list[str]
    off_the_map: dict[str, float]
    """Residents, and how many metres they are from a road."""

    @classmethod
    def of(cls, instance: Instance, metres: Floats) -> "Notes":
        """`metres` is by place."""
        away = iter(metres.tolist())
        banks, residents, dumps = (
            {place.id: next(away) for place in places}
            for places in (instance.banks, instance.residents, instance.dumps)
        )
        far, near, warnings = REACH_METRES, _WARN_METRES, []
        if names := _between(banks | dumps, far, math.inf):
            warnings.append(f"{_sites(dumps)} more than {far} m from any road are not used: {names}")
        if names := _between(banks | dumps, near, far):
            warnings.append(f"{_sites(dumps)} more than {near} m from any road are reached at the roadside: {names}")
        if names := _between(residents, far, math.inf):
            warnings.append(f"Residents more than {far} m from any road are not served: {names}")
        if names := _between(residents, near, far):
            warnings.append(f"Residents more than {near} m from any road are reached at the roadside: {names}")
        return cls(warnings, {key: value for key, value in residents.items() if value > far})

    def added_to(self, solution: Solution) -> Solution:
        warnings = list(dict.fromkeys(solution.warnings + self.warnings))
        return solution.model_copy(update={"warnings": warnings, "unserved": [*map(self._explain, solution.unserved)]})

    def _explain(self, unserved: Unserved) -> Unserved:
        if (metres := self.off_the_map.get(unserved.resident)) is None:
            return unserved
        message = f"the nearest road is {_length(metres)} away, and the limit is {REACH_METRES} m"
        return unserved.model_copy(update={"reason": "unreachable", "message": message})


def _sites(dumps: dict[str, float]) -> str:
    return "Banks and dumps" if dumps else "Banks"


def _between(places: dict[str, float], low: float, high: float) -> str:
    names = [f"{key} ({_length(metres)})" for key, metres in places.items() if low < metres <= high]
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" (+{more:,})" if more > 0 else "")


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"
