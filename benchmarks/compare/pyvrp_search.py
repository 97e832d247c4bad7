"""Runs PyVRP until a deadline, as it comes or with a fleet minimiser and penalties suited to the instance."""

import time
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from benchmarks.compare.pyvrp_model import SCALE, Translation
from solver.problem import Problem
from solver.problem.plan import UNLOAD, Plan

_INFEASIBLE = np.iinfo(np.int64).max
_FLEET_SHARE = 0.5
"""Of the time, at most, goes to minimising the fleet."""
_PENALTY = 100
"""The greatest penalty, in units of distance, unless a vehicle costs more."""
_UPDATES = 50
"""Iterations between changes of the penalties."""


@dataclass(frozen=True)
class Search:
    problem: Problem
    seed: int
    deadline: float
    on_cost: Callable[[float], None]
    """Told the cost of the best feasible solution after each iteration."""

    def plain(self) -> Plan | None:
        """PyVRP's default settings. None if it finds nothing feasible."""
        return self._solve(Translation(self.problem), pyvrp.SolveParams(), self.deadline)

    def tuned(self) -> Plan | None:
        whole = Translation(self.problem)
        params = _suited(whole.data)
        start = self._fewest_vehicles(params) if _fixed_cost_dominates(whole.data) else None
        return self._solve(whole, params, self.deadline, start)

    def _fewest_vehicles(self, params: pyvrp.SolveParams) -> Plan | None:
        """The loop of `pyvrp.minimise_fleet`, which itself refuses several banks and optional clients.

        It serves the required clients only, and takes away the shortest route's vehicle for as long as that succeeds.
        """
        now = time.monotonic()
        until = now + _FLEET_SHARE * (self.deadline - now)
        best = self._solve(Translation(self.problem, required_only=True), params, until, first_feasible=True)
        while best and len(best.tours) > 1 and time.monotonic() < until:
            start = _without_shortest_tour(best, self.problem)
            fewer = Translation(_only_vehicles_of(start, self.problem), required_only=True)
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
            if feasible := best_cost < _INFEASIBLE:
                self.on_cost(translation.cost(best_cost))
            return (feasible and first_feasible) or time.monotonic() >= until

        data, initial = translation.data, translation.solution(start) if start else None
        with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
            best = pyvrp.solve(data, stop, self.seed, collect_stats=False, params=params, initial_solution=initial).best
        return translation.plan(best) if best.is_feasible() else None


def _suited(data: pyvrp.ProblemData) -> pyvrp.SolveParams:
    """PyVRP starts at half its greatest penalty, and by default takes tens of thousands of iterations to come down."""
    dearest = max(kind.fixed_cost for kind in data.vehicle_types()) / SCALE
    return pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(_UPDATES, max_penalty=max(_PENALTY, dearest)))


def _fixed_cost_dominates(data: pyvrp.ProblemData) -> bool:
    """Whether all vehicles are of one size, so that fewer is better, and cost more than driving across the area."""
    across = int(data.distance_matrix(0).max())
    kinds = data.vehicle_types()
    alike = len({kind.capacity[0] for kind in kinds}) == 1
    return alike and all(kind.fixed_cost > across * kind.unit_distance_cost for kind in kinds)


def _without_shortest_tour(plan: Plan, problem: Problem) -> Plan:
    """Its residents are dealt out to the ends of the others, on a new trip if one is left, for the search to repair."""
    shortest, *others = sorted(plan.tours, key=lambda tour: len(tour.stops))
    residents = tuple(stop for stop in shortest.stops if stop != UNLOAD)
    tours = []
    for number, tour in enumerate(others):
        dealt = residents[number :: len(others)]
        if dealt and tour.stops.count(UNLOAD) + 1 < problem.instance.vehicles[tour.vehicle].max_trips:
            dealt = (UNLOAD, *dealt)
        tours.append(replace(tour, stops=tour.stops + dealt))
    return replace(plan, tours=tuple(tours))


def _has_room(data: pyvrp.ProblemData) -> bool:
    room = sum(kind.num_available * kind.max_trips * kind.capacity[0] for kind in data.vehicle_types())
    return room >= sum(client.delivery[0] for client in data.clients())


def _only_vehicles_of(plan: Plan, problem: Problem) -> Problem:
    used = Counter((tour.bank, tour.vehicle) for tour in plan.tours)
    fleets = [
        replace(fleet, spec=fleet.spec.model_copy(update={"count": count}))
        for fleet in problem.fleets
        if (count := used[fleet.bank, fleet.vehicle])
    ]
    return replace(problem, fleets=tuple(fleets))
