"""The legs that each fleet can drive, and a plan's cost and validity on them."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.exact.proximity import shortest_ways
from solver.problem import Fleet, Problem
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Plan, Tour

SLACK = 1e-7
"""What rounding may add to a load or a time."""


@dataclass(frozen=True)
class Network:
    """One fleet's world. Its nodes are the residents who may be picked up, then its bank."""

    fleet: Fleet
    capacity: float
    amount: Floats
    service_time: Floats
    opens: Floats
    closes: Floats
    """With `opens`, when service can start, given that the vehicle must get there and back."""
    cost: Floats
    """Of each leg, row = from, with the fixed cost on those that leave the bank. Infinite if no tour can use it."""
    minutes: Floats
    way_back: Floats
    """The least time from the end of service to the bank, by way of any other residents."""

    @property
    def bank(self) -> int:
        return len(self.amount) - 1

    def tour_cost(self, nodes: list[int]) -> float:
        """Infinite if it breaks a rule."""
        legs = list(zip([self.bank, *nodes], [*nodes, self.bank], strict=True))
        cost = float(sum(self.cost[leg] for leg in legs))
        if math.isinf(cost) or self.amount[nodes].sum() > self.capacity + SLACK:
            return math.inf
        busy, ready, leave_by = 0.0, self.fleet.earliest, math.inf
        for origin, target in legs:
            busy += self.minutes[origin, target]
            ready = max(ready + self.minutes[origin, target], self.opens[target])
            if ready > self.closes[target] + SLACK:
                return math.inf
            leave_by = min(leave_by, self.closes[target] - busy)
            busy, ready = busy + self.service_time[target], ready + self.service_time[target]
        return cost if max(busy, ready - leave_by) <= self.fleet.max_duration + SLACK else math.inf


class Networks:
    """Every fleet's network, in the order of `problem.fleets`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.residents = np.flatnonzero(problem.may_pick_up)
        """The resident at each node."""
        self.each = [_network(problem, fleet, self.residents) for fleet in problem.fleets]
        self._fleet_of = {(fleet.bank, fleet.vehicle): f for f, fleet in enumerate(problem.fleets)}

    def tour(self, fleet: int, nodes: list[int]) -> Tour:
        chosen = self.problem.fleets[fleet]
        return Tour(chosen.bank, chosen.vehicle, tuple(self.residents[nodes].tolist()))

    def locate(self, tour: Tour) -> tuple[int, list[int]]:
        """The inverse of `tour`."""
        return self._fleet_of[tour.bank, tour.vehicle], np.searchsorted(self.residents, tour.stops).tolist()

    def cost(self, plan: Plan) -> float:
        """Infinite if a tour breaks a rule or a bank overflows: HiGHS's tolerances are wider than ours."""
        problem = self.problem
        received: Counter[int] = Counter()
        cost = 0.0
        for tour in plan.tours:
            fleet, nodes = self.locate(tour)
            cost += self.each[fleet].tour_cost(nodes)
            received[tour.bank] += problem.amount[list(tour.stops)].sum()
        for resident, bank in plan.drop_offs.items():
            received[bank] += problem.amount[resident]
        if any(amount > problem.bank_capacity[bank] + SLACK for bank, amount in received.items()):
            return math.inf
        residents, banks = np.array(list(plan.drop_offs.items()), dtype=np.int64).reshape(-1, 2).T
        cost += float(problem.compensation(residents, banks).sum())
        return cost + sum(problem.instance.banks[bank].opening_cost for bank in received)


def _network(problem: Problem, fleet: Fleet, residents: Ints) -> Network:
    places = np.append(problem.bank_count + residents, fleet.bank)
    geography = problem.geography.for_vehicle(fleet.spec)
    distance = geography.distance(places[:, None], places)
    minutes = geography.duration(places[:, None], places) / fleet.spec.speed_factor
    capacity = min(fleet.spec.capacity, float(problem.bank_capacity[fleet.bank]))
    amount, service_time = np.append(problem.amount[residents], 0), np.append(problem.service_time[residents], 0)
    opens, closes = np.array([*(problem.windows[r][0] for r in residents), (fleet.earliest, fleet.latest)]).T

    welcome = np.array([*(_admits(problem, r, fleet) for r in residents), True])
    usable = np.isfinite(distance + minutes) & welcome & welcome[:, None] & ~np.eye(len(places), dtype=np.bool_)
    usable &= amount[:, None] + amount <= capacity + SLACK
    # A matrix may make a detour quicker than the direct leg, so only the quickest ways can rule a leg out.
    minutes = np.where(usable, minutes, np.inf)
    way_out = shortest_ways(minutes[-1], service_time[:, None] + minutes)
    way_back = shortest_ways(minutes[:, -1], service_time[:, None] + minutes.T)
    way_out[-1] = way_back[-1] = 0
    reachable = np.isfinite(way_out + way_back)
    usable &= reachable & reachable[:, None]
    way_out, way_back, minutes = (
        np.where(reachable, way_out, 0),
        np.where(reachable, way_back, 0),
        np.where(usable, minutes, 0),
    )
    opens = np.maximum(opens, fleet.earliest + way_out)
    closes = np.minimum(closes, fleet.latest - way_back - service_time)

    apart = service_time[:, None] + minutes
    usable &= (
        (opens[:, None] + apart <= closes + SLACK) & (opens <= closes + SLACK) & (opens <= closes + SLACK)[:, None]
    )
    shortest = way_out[:, None] + np.maximum(apart, opens - closes[:, None]) + service_time + way_back
    usable &= shortest <= fleet.max_duration + SLACK
    cost = np.where(usable, fleet.spec.distance_cost * np.where(usable, distance, 0), np.inf)
    cost[-1] += fleet.spec.fixed_cost
    return Network(fleet, capacity, amount, service_time, opens, closes, cost, minutes, way_back)


def _admits(problem: Problem, resident: int, fleet: Fleet) -> bool:
    allowed = problem.instance.residents[resident].allowed_vehicles
    return not allowed or fleet.spec.id in allowed
