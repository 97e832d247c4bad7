"""Runs PyVRP until a deadline, as it comes or with a fleet minimiser and penalties fitted to the instance."""

import time
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from benchmarks.compare.pyvrp_model import SCALE, Translation
from benchmarks.measure import Trace
from solver.errors import SolveError
from solver.evaluator import Evaluator
from solver.model import Instance
from solver.problem.plan import UNLOAD, Plan
from solver.solution import Solution

_INFEASIBLE = np.iinfo(np.int64).max
_FLEET_SHARE = 0.5
"""Of the time, at most, goes to minimising the fleet."""
_PENALTY = 100
"""The greatest penalty, in units of distance, unless a vehicle costs more."""
_UPDATES = 50
"""Iterations between changes of the penalties."""


def solve_with_pyvrp(instance: Instance, fitted: bool) -> tuple[Solution, Trace]:
    search = _Search(instance)
    if (plan := search.fitted() if fitted else search.plain()) is None:
        raise SolveError("It found no feasible plan.")
    solution = Evaluator(instance).solution(plan)
    return solution, [*search.trace, (time.monotonic() - search.began, solution.cost.total)]


@dataclass(frozen=True)
class _Search:
    instance: Instance
    began: float = field(default_factory=time.monotonic)
    trace: Trace = field(default_factory=list)

    @property
    def deadline(self) -> float:
        return self.began + (self.instance.options.seconds or 0)

    def plain(self) -> Plan | None:
        """PyVRP's default settings. None if it finds nothing feasible."""
        return self._solve(Translation(self.instance), pyvrp.SolveParams(), self.deadline)

    def fitted(self) -> Plan | None:
        whole = Translation(self.instance)
        params = _fitted_penalties(whole.data)
        start = self._fewest_vehicles(params) if _fixed_cost_dominates(whole.data) else None
        return self._solve(whole, params, self.deadline, start)

    def _fewest_vehicles(self, params: pyvrp.SolveParams) -> Plan | None:
        """The loop of `pyvrp.minimise_fleet`, which itself refuses several banks and optional clients.

        It serves the required clients only, and takes away the shortest route's vehicle for as long as that succeeds.
        """
        now = time.monotonic()
        until = now + _FLEET_SHARE * (self.deadline - now)
        best = self._solve(Translation(self.instance, required_only=True), params, until, first_feasible=True)
        while best and len(best.tours) > 1 and time.monotonic() < until:
            start = _without_shortest_tour(best, self.instance)
            fleet = Counter((tour.bank, tour.vehicle) for tour in start.tours)
            fewer = Translation(self.instance, required_only=True, fleet=fleet)
            smaller = self._solve(fewer, params, until, start, first_feasible=True) if _has_room(fewer.data) else None
            if smaller is None:
                break
            best = smaller
        return best

    def _solve(
        self,
        translation: Translation,
        params: pyvrp.SolveParams,
        until: float,
        start: Plan | None = None,
        first_feasible: bool = False,
    ) -> Plan | None:
        def stop(best_cost: int) -> bool:
            feasible, cost = best_cost < _INFEASIBLE, translation.cost(best_cost)
            if feasible and (not self.trace or cost < self.trace[-1][1]):
                self.trace.append((time.monotonic() - self.began, cost))
            return (feasible and first_feasible) or time.monotonic() >= until

        data, initial = translation.data, translation.solution(start) if start else None
        seed = self.instance.options.seed
        with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
            best = pyvrp.solve(data, stop, seed, collect_stats=False, params=params, initial_solution=initial).best
        return translation.plan(best) if best.is_feasible() else None


def _fitted_penalties(data: pyvrp.ProblemData) -> pyvrp.SolveParams:
    """PyVRP starts at half its greatest penalty, and by default takes tens of thousands of iterations to come down."""
    dearest = max(kind.fixed_cost for kind in data.vehicle_types()) / SCALE
    return pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(_UPDATES, max_penalty=max(_PENALTY, dearest)))


def _fixed_cost_dominates(data: pyvrp.ProblemData) -> bool:
    """Whether all vehicles are of one size, so that fewer is better, and cost more than driving across the area."""
    across = int(data.distance_matrix(0).max())
    kinds = data.vehicle_types()
    alike = len({kind.capacity[0] for kind in kinds}) == 1
    return alike and all(kind.fixed_cost > across * kind.unit_distance_cost for kind in kinds)


def _without_shortest_tour(plan: Plan, instance: Instance) -> Plan:
    """Its residents are dealt out to the ends of the others, on a new trip if one is left, for the search to repair."""
    shortest, *others = sorted(plan.tours, key=lambda tour: len(tour.stops))
    residents = tuple(stop for stop in shortest.stops if stop != UNLOAD)
    tours = []
    for number, tour in enumerate(others):
        dealt = residents[number :: len(others)]
        if dealt and tour.stops.count(UNLOAD) + 1 < instance.vehicles[tour.vehicle].max_trips:
            dealt = (UNLOAD, *dealt)
        tours.append(replace(tour, stops=tour.stops + dealt))
    return replace(plan, tours=tuple(tours))


def _has_room(data: pyvrp.ProblemData) -> bool:
    room = sum(kind.num_available * kind.max_trips * kind.capacity[0] for kind in data.vehicle_types())
    return room >= sum(client.delivery[0] for client in data.clients())
