"""An instance in PyVRP's terms, and PyVRP's solutions as plans.

Times and amounts are rounded against the vehicle, so that what PyVRP finds feasible is valid. Bank capacities, dumps,
breaks, days and rates by measure are left out.
"""

import math
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import pyvrp

from solver.model import Instance
from solver.problem.geography import Floats, Geography, Ints
from solver.problem.plan import UNLOAD, Plan, Tour

SCALE = 10_000
"""PyVRP's whole units in one unit of distance, time or amount."""
_FOREVER = int(np.iinfo(np.int64).max)
_NOISE = 1e-6
_ANY_TIME = (0.0, math.inf)
_ROWS_AT_A_TIME = 16

Fleet = Mapping[tuple[int, int], int]
"""How many there are, by bank and vehicle."""


def _up(value: float) -> int:
    return math.ceil(SCALE * value - _NOISE)


def _down(value: float | None) -> int:
    return _FOREVER if value is None or math.isinf(value) else math.floor(SCALE * value + _NOISE)


class Translation:
    """The clients are the residents whom a vehicle may visit. One who may drop off or be skipped is optional, and their
    prize is the least that this costs. With `required_only` those are no clients."""

    def __init__(self, instance: Instance, required_only: bool = False, fleet: Fleet | None = None) -> None:
        self.instance = instance
        self._geography = Geography.of(instance)
        self._fleet = fleet or {
            (b, v): vehicle.count
            for b, bank in enumerate(instance.banks)
            for v, vehicle in enumerate(instance.vehicles)
            if vehicle.count and vehicle.bank in (None, bank.id)
        }
        residents, compensation = instance.residents, self._compensation()
        skip_costs = np.array([math.inf if each.skip_cost is None else each.skip_cost for each in residents])
        self._prizes: Floats = np.minimum(compensation.min(axis=1), skip_costs)
        self._cheapest_bank: Ints = compensation.argmin(axis=1)
        self._would_drop_off = compensation.min(axis=1) < skip_costs
        optional = np.isfinite(self._prizes)
        visited = np.array([each.service != "self_delivery" for each in residents]) & ~(optional & required_only)
        self._clients: list[int] = np.flatnonzero(visited).tolist()
        self._paid_anyway = float(self._prizes[optional & ~visited].sum())
        self._measures = sorted({measure for each in residents for measure in each.amounts})
        self._speeds = sorted({vehicle.speed_factor for vehicle in instance.vehicles})
        cents = [100 * rate for each in instance.vehicles for rate in (each.distance_cost, each.duration_cost)]
        if any(abs(rate - round(rate)) > _NOISE for rate in cents):
            raise ValueError("PyVRP needs costs for distance and duration in whole hundredths")
        self._money = math.gcd(*map(round, cents)) / 100
        """Costs are divided by this, which makes the rates whole and as small as PyVRP's penalties expect."""

    @cached_property
    def data(self) -> pyvrp.ProblemData:
        geography, banks = self._geography, len(self.instance.banks)
        places = np.array([*range(banks), *(banks + client for client in self._clients)])
        return pyvrp.ProblemData(
            [pyvrp.Location(x, y) for x, y in geography.points[places].tolist()],
            [self._client(resident, place) for place, resident in enumerate(self._clients, banks)],
            self._depots(),
            [self._vehicle_type(bank, vehicle, count) for (bank, vehicle), count in self._fleet.items()],
            [_table(places, lambda rows: np.rint(SCALE * geography.distance(rows, places)))] * len(self._speeds),
            [self._durations(places, speed) for speed in self._speeds],
        )

    def cost(self, objective: int) -> float:
        """PyVRP's objective in the instance's money, with the compensation that it does not see."""
        return objective * self._money / SCALE + self._paid_anyway

    def plan(self, solution: pyvrp.Solution) -> Plan:
        types, tours = list(self._fleet), []
        for route in solution.routes():
            stops = tuple(self._clients[call.idx] if call.is_client() else UNLOAD for call in route.schedule()[1:-1])
            tours.append(Tour(*types[route.vehicle_type()], stops))
        others = set(np.flatnonzero(self._would_drop_off).tolist()).difference(*(tour.stops for tour in tours))
        return Plan(tuple(tours), {resident: int(self._cheapest_bank[resident]) for resident in others})

    def solution(self, plan: Plan) -> pyvrp.Solution:
        """The reverse of `plan`."""
        types = {kind: number for number, kind in enumerate(self._fleet)}
        calls = {resident: pyvrp.Activity(f"C{number}") for number, resident in enumerate(self._clients)}
        routes = []
        for tour in plan.tours:
            calls[UNLOAD] = pyvrp.Activity(f"D{len(self.instance.banks) + tour.bank}")
            routes.append(pyvrp.Route(self.data, [calls[stop] for stop in tour.stops], types[tour.bank, tour.vehicle]))
        return pyvrp.Solution(self.data, routes)

    def _compensation(self) -> Floats:
        """By resident and bank. Infinite where a drop-off is not allowed."""
        terms, residents, banks = self.instance.self_delivery, self.instance.residents, len(self.instance.banks)
        distance = self._geography.distance(banks + np.arange(len(residents))[:, None], np.arange(banks))
        paid = terms.rate_per_distance * distance + [[terms.rate_per_amount * each.amount] for each in residents]
        in_range = distance <= (math.inf if terms.max_distance is None else terms.max_distance + 1e-9)
        return np.where(in_range & [[each.service != "pickup"] for each in residents], paid, np.inf)

    def _durations(self, places: Ints, speed: float) -> Ints:
        """Zeros where time neither binds nor costs, which spares PyVRP's time limit the work."""
        instance = self.instance
        if not (
            any(each.time_windows for each in instance.residents)
            or any(each.hours for each in instance.banks)
            or any(each.shift or each.duration_cost or each.max_duration is not None for each in instance.vehicles)
        ):
            return np.zeros((len(places), len(places)), np.int64)
        return _table(places, lambda rows: np.ceil(SCALE * self._geography.duration(rows, places) / speed - _NOISE))

    def _price(self, cost: float) -> int:
        return round(SCALE * cost / self._money)

    def _client(self, number: int, place: int) -> pyvrp.Client:
        resident = self.instance.residents[number]
        [(opens, closes)] = resident.time_windows or [_ANY_TIME]
        optional = math.isfinite(self._prizes[number])
        return pyvrp.Client(
            place,
            delivery=[_up(resident.amount), *(_up(resident.amounts.get(each, 0)) for each in self._measures)],
            service_duration=_up(resident.service_time),
            tw_early=_up(opens),
            tw_late=_down(closes),
            prize=self._price(self._prizes[number]) if optional else 0,
            required=not optional,
        )

    def _depots(self) -> list[pyvrp.Depot]:
        """With repeat trips each bank has a twin to unload at, as PyVRP spends a depot's time on a first trip too."""
        repeats = any(vehicle.max_trips > 1 for vehicle in self.instance.vehicles)
        depots = []
        for unloading in (False, True) if repeats else (False,):
            for place, bank in enumerate(self.instance.banks):
                opens, closes = bank.hours or _ANY_TIME
                depots.append(pyvrp.Depot(place, _up(opens), _down(closes), _up(bank.unload_time) if unloading else 0))
        return depots

    def _vehicle_type(self, bank: int, vehicle: int, count: int) -> pyvrp.VehicleType:
        spec = self.instance.vehicles[vehicle]
        opens, closes = zip(self.instance.banks[bank].hours or _ANY_TIME, spec.shift or _ANY_TIME, strict=True)
        return pyvrp.VehicleType(
            num_available=count,
            capacity=[_down(spec.capacity), *(_down(spec.capacities.get(each)) for each in self._measures)],
            start_depot=bank,
            end_depot=bank,
            fixed_cost=self._price(spec.fixed_cost),
            tw_early=_up(max(opens)),
            tw_late=_down(min(closes)),
            shift_duration=_down(spec.max_duration),
            unit_distance_cost=round(spec.distance_cost / self._money),
            unit_duration_cost=round(spec.duration_cost / self._money),
            profile=self._speeds.index(spec.speed_factor),
            reload_depots=[len(self.instance.banks) + bank] if spec.max_trips > 1 else [],
            max_reloads=spec.max_trips - 1,
        )


def _table(places: Ints, cells: Callable[[Ints], Floats]) -> Ints:
    """A few rows at a time: for 16,000 places the table alone takes 2 GB."""
    table = np.empty((len(places), len(places)), np.int64)
    for first in range(0, len(places), _ROWS_AT_A_TIME):
        table[first : first + _ROWS_AT_A_TIME] = cells(places[first : first + _ROWS_AT_A_TIME, None])
    return table
