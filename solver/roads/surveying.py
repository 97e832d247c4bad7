"""Turns a road instance into a matrix instance, and adds what the roads say to its solution."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.errors import InputError, SolveError
from solver.model import Instance, Resident, Site, Table
from solver.problem.geography import Floats
from solver.roads.geometry import fetch_lines
from solver.roads.osrm import Point, Roads, Stopped
from solver.roads.scope import refusals
from solver.roads.tables import fetch_tables
from solver.solution import Route, Solution, Unserved

_WARN_METRES = 100
_REACH_METRES = 500
"""OSRM puts any point on its nearest road, however far that is. Beyond this a place counts as off the map."""
_GRACE_SECONDS = 0.4
_GEOMETRY_TIMEOUT = 5.0


@dataclass(frozen=True)
class _Kerb:
    """Where a vehicle stops for a place."""

    point: Point
    metres: float


@dataclass(frozen=True)
class Survey:
    instance: Instance
    """The instance to plan and to evaluate on: one with `metric: road` has become a matrix."""
    _roads: Roads | None = None
    _should_stop: Callable[[], bool] = lambda: False
    _banks: Mapping[str, _Kerb] = field(default_factory=dict)
    _residents: Mapping[str, _Kerb] = field(default_factory=dict)

    def annotate(self, solution: Solution) -> Solution:
        """Names the places that are far from any road. Asks the server nothing."""
        if self._roads is None:
            return solution
        found = _warnings("Banks", self._banks, "not used") + _warnings("Residents", self._residents, "not served")
        warnings = list(dict.fromkeys(solution.warnings + found))
        return solution.model_copy(
            update={"warnings": warnings, "unserved": list(map(self._explain, solution.unserved))}
        )

    def with_geometry(self, solution: Solution) -> Solution:
        """Annotates, and draws each route. A finished plan is worth more than its lines, so a failure only warns."""
        solution = self.annotate(solution)
        if self._roads is None:
            return solution
        impatient = replace(
            self._roads, timeout=min(self._roads.timeout, _GEOMETRY_TIMEOUT), pauses=self._roads.pauses[:1]
        )
        grace_ends = time.monotonic() + _GRACE_SECONDS
        tours = [self._calls(route) for route in solution.routes]
        try:
            lines = fetch_lines(impatient, tours, lambda: time.monotonic() > grace_ends and self._should_stop())
        except SolveError as error:
            cause = "The job was stopped before it had come" if isinstance(error, Stopped) else str(error)
            return solution.model_copy(update={"warnings": [*solution.warnings, f"Routes have no geometry. {cause}"]})
        routes = [
            route.model_copy(update={"geometry": line}) for route, line in zip(solution.routes, lines, strict=True)
        ]
        return solution.model_copy(update={"routes": routes})

    def _explain(self, unserved: Unserved) -> Unserved:
        metres = self._residents[unserved.resident].metres
        if metres <= _REACH_METRES:
            return unserved
        message = f"the nearest road is {_length(metres)} away, and the limit is {_REACH_METRES} m"
        return unserved.model_copy(update={"reason": "unreachable", "message": message})

    def _calls(self, route: Route) -> list[Point]:
        home = self._banks[route.bank]
        stops = [stop.resident for stop in route.stops if stop.type != "break"]
        return [kerb.point for kerb in (home, *(home if key is None else self._residents[key] for key in stops), home)]


def survey(instance: Instance, roads: Roads | None, should_stop: Callable[[], bool] | None = None) -> Survey:
    """Fetches the tables if the metric is `road`, and leaves any other instance as it is.

    Raises InputError if it cannot be planned on roads, SolveError if the server fails, and Stopped on request.
    """
    if faults := refusals(instance, configured=roads is not None):
        raise InputError(faults)
    if instance.metric != "road" or roads is None:
        return Survey(instance)
    should_stop = should_stop or (lambda: False)
    places = instance.places
    tables = fetch_tables(roads, [_point(place) for place in places], should_stop)
    off_map = tables.kerbs[:, 2] > _REACH_METRES
    matrix = {"distances": _table(tables.kilometres, off_map), "durations": _table(tables.minutes, off_map)}
    travel = instance.travel.model_copy(update={"metric": "matrix", **matrix})
    kerbs = [
        (place.id, _Kerb((lon, lat), m)) for place, (lon, lat, m) in zip(places, tables.kerbs.tolist(), strict=True)
    ]
    banks, residents = dict(kerbs[: len(instance.banks)]), dict(kerbs[len(instance.banks) :])
    return Survey(instance.model_copy(update={"travel": travel}), roads, should_stop, banks, residents)


def _point(place: Site | Resident) -> Point:
    at = place.location
    assert at is not None and at.lon is not None and at.lat is not None, "validation requires lat and lon for roads"
    return at.lon, at.lat


def _table(cells: Floats, off_map: np.typing.NDArray[np.bool_]) -> Table:
    cells = np.where(off_map[:, None] | off_map, np.nan, cells)
    np.fill_diagonal(cells, 0)
    table: Table = np.where(np.isnan(cells), np.array(None), cells).tolist()
    return table


def _warnings(kind: str, kerbs: Mapping[str, _Kerb], fate: str) -> list[str]:
    warnings = []
    for low, high, outcome in (_REACH_METRES, math.inf, fate), (_WARN_METRES, _REACH_METRES, "reached at the roadside"):
        if names := [f"{key} ({_length(kerb.metres)})" for key, kerb in kerbs.items() if low < kerb.metres <= high]:
            warnings.append(f"{kind} more than {low} m from any road are {outcome}: {', '.join(names)}")
    return warnings


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"
