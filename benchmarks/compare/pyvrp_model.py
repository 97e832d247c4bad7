"""A problem in PyVRP's terms, and PyVRP's solutions as plans.

Times and amounts are rounded against the vehicle, so that what PyVRP finds feasible is valid. Bank capacities are left
out, as PyVRP has none.
"""

import math
from functools import cached_property

import numpy as np
import pyvrp

from solver.problem import ANY_TIME, Fleet, Problem
from solver.problem.geography import Floats, Ints
from solver.problem.plan import UNLOAD, Plan, Tour

SCALE = 10_000
"""PyVRP's whole units in one unit of distance, time or amount."""
_FOREVER = int(np.iinfo(np.int64).max)
_NOISE = 1e-6


def _up(value: float) -> int:
    return math.ceil(SCALE * value - _NOISE)


def _down(value: float) -> int:
    return _FOREVER if math.isinf(value) else math.floor(SCALE * value + _NOISE)


class Translation:
    """The clients are the residents whom a vehicle may visit. One who may also drop off is optional, and their prize
    is their least compensation. With `required_only` those are no clients, and all drop off."""

    def __init__(self, problem: Problem, required_only: bool = False) -> None:
        self.problem = problem
        residents, banks = np.arange(problem.resident_count), np.arange(problem.bank_count)
        compensation = problem.compensation(residents[:, None], banks)
        self._cheapest_bank: Ints = compensation.argmin(axis=1)
        self._compensation: Floats = compensation.min(axis=1)
        self._may_drop_off = np.isfinite(self._compensation)
        visited = problem.may_pick_up & ~self._may_drop_off if required_only else problem.may_pick_up
        self._clients: list[int] = np.flatnonzero(visited).tolist()
        self._paid_anyway = float(self._compensation[self._may_drop_off & ~visited].sum())
        self._speeds = sorted({fleet.spec.speed_factor for fleet in problem.fleets})
        rates = [rate for fleet in problem.fleets for rate in (fleet.spec.distance_cost, fleet.spec.duration_cost)]
        if any(rate != int(rate) for rate in rates):
            raise ValueError("PyVRP needs whole costs for distance and duration")
        self._money = math.gcd(*map(int, rates))
        """Costs are divided by this, which brings them to the scale that PyVRP's penalties are made for."""

    @cached_property
    def data(self) -> pyvrp.ProblemData:
        problem = self.problem
        places = np.array([*range(problem.bank_count), *(problem.bank_count + client for client in self._clients)])
        distances, durations = (table[np.ix_(places, places)] for table in problem.geography.tables())
        return pyvrp.ProblemData(
            [pyvrp.Location(x, y) for x, y in problem.geography.points[places]],
            [self._client(resident, place) for place, resident in enumerate(self._clients, problem.bank_count)],
            self._depots(),
            [self._vehicle_type(fleet) for fleet in problem.fleets],
            [np.rint(SCALE * distances).astype(np.int64)] * len(self._speeds),
            [np.ceil(SCALE * durations / speed).astype(np.int64) for speed in self._speeds],
        )

    def cost(self, objective: int) -> float:
        """PyVRP's objective in the instance's money, with the compensation that it does not see."""
        return objective * self._money / SCALE + self._paid_anyway

    def plan(self, solution: pyvrp.Solution) -> Plan:
        tours = []
        for route in solution.routes():
            fleet = self.problem.fleets[route.vehicle_type()]
            stops = tuple(self._clients[call.idx] if call.is_client() else UNLOAD for call in route.schedule()[1:-1])
            tours.append(Tour(fleet.bank, fleet.vehicle, stops))
        others = set(np.flatnonzero(self._may_drop_off).tolist()).difference(*(tour.stops for tour in tours))
        return Plan(tuple(tours), {resident: int(self._cheapest_bank[resident]) for resident in others})

    def solution(self, plan: Plan) -> pyvrp.Solution:
        """The reverse of `plan`."""
        types = {(fleet.bank, fleet.vehicle): number for number, fleet in enumerate(self.problem.fleets)}
        calls = {resident: pyvrp.Activity(f"C{number}") for number, resident in enumerate(self._clients)}
        routes = []
        for tour in plan.tours:
            calls[UNLOAD] = pyvrp.Activity(f"D{self.problem.bank_count + tour.bank}")
            routes.append(pyvrp.Route(self.data, [calls[stop] for stop in tour.stops], types[tour.bank, tour.vehicle]))
        return pyvrp.Solution(self.data, routes)

    def _price(self, cost: float) -> int:
        return round(SCALE * cost / self._money)

    def _client(self, resident: int, place: int) -> pyvrp.Client:
        [(opens, closes)] = self.problem.windows[resident]
        optional = bool(self._may_drop_off[resident])
        return pyvrp.Client(
            place,
            delivery=[_up(self.problem.amount[resident])],
            service_duration=_up(self.problem.service_time[resident]),
            tw_early=_up(opens),
            tw_late=_down(closes),
            prize=self._price(self._compensation[resident]) if optional else 0,
            required=not optional,
        )

    def _depots(self) -> list[pyvrp.Depot]:
        """With repeat trips each bank has a twin to unload at, as PyVRP spends a depot's time on a first trip too."""
        repeats = any(fleet.spec.max_trips > 1 for fleet in self.problem.fleets)
        depots = []
        for unloading in (False, True) if repeats else (False,):
            for place, bank in enumerate(self.problem.instance.banks):
                opens, closes = bank.hours or ANY_TIME
                depots.append(pyvrp.Depot(place, _up(opens), _down(closes), _up(bank.unload_time) if unloading else 0))
        return depots

    def _vehicle_type(self, fleet: Fleet) -> pyvrp.VehicleType:
        spec = fleet.spec
        return pyvrp.VehicleType(
            num_available=spec.count,
            capacity=[_down(spec.capacity)],
            start_depot=fleet.bank,
            end_depot=fleet.bank,
            fixed_cost=self._price(spec.fixed_cost),
            tw_early=_up(fleet.earliest),
            tw_late=_down(fleet.latest),
            shift_duration=_down(fleet.max_duration),
            unit_distance_cost=int(spec.distance_cost) // self._money,
            unit_duration_cost=int(spec.duration_cost) // self._money,
            profile=self._speeds.index(spec.speed_factor),
            reload_depots=[self.problem.bank_count + fleet.bank] if spec.max_trips > 1 else [],
            max_reloads=spec.max_trips - 1,
        )
