"""Sections 4.1 and 4.2: the two-part representation, and the routes and the cost that it stands for."""

import math
from typing import NamedTuple

import numpy as np

from solver.paper.network import PICKUP, SLACK, Network, Services
from solver.paper.route import Route, is_valid, leave, visit
from solver.problem.geography import Floats, Ints
from solver.problem.jit import compiled, inlined, kernel

ZERO = -1
"""The paper's dummy zero, which ends a route. Here 0 is the first bank."""


class Sigma(NamedTuple):
    order: Ints
    """sigma1: banks, zeros and the residents who can be picked up. It begins with a bank."""
    choice: Ints
    """sigma2, by place: which of the resident's `Services` is chosen, from 0."""

    def copy(self) -> "Sigma":
        return Sigma(self.order.copy(), self.choice.copy())


class Tally(NamedTuple):
    """What the last call of `decode` found."""

    vehicles: Ints
    received: Floats
    """Like `vehicles`, by bank."""
    first_of_route: Ints
    """By place: for a resident who is picked up, the first stop of their route."""

    @staticmethod
    def of(network: Network) -> "Tally":
        banks = len(network.depots)
        return Tally(np.zeros(banks, np.int64), np.zeros(banks), np.zeros(len(network.homes), np.int64))


@kernel
def decode(network: Network, services: Services, sigma: Sigma, tally: Tally) -> tuple[float, float]:
    """The cost, and the violation that equation 24 penalises: extra vehicles plus the banks' extra load."""
    for bank in range(len(network.depots)):
        tally.vehicles[bank], tally.received[bank] = 0, 0.0
    cost = _drive(network, services, sigma, tally) + _deliver(network, services, sigma, tally)
    violation = 0.0
    for bank in range(len(network.depots)):
        violation += excess(network, bank, tally.vehicles[bank], tally.received[bank])
    return cost, violation


@inlined
def excess(network: Network, bank: int, vehicles: float, received: float) -> float:
    over: float = received - network.bank_capacity[bank]
    extra: float = vehicles - network.depots[bank]["vehicles"]
    return max(0.0, extra) + (over if over > SLACK else 0.0)


@inlined
def is_picked_up(services: Services, sigma: Sigma, place: int) -> bool:
    return bool(services.bank[services.first[place] + sigma.choice[place]] == PICKUP)


@inlined
def read(network: Network, services: Services, sigma: Sigma, route: Route, node: int) -> tuple[Route, bool, bool]:
    """The route being read after one more node of sigma1, whether the last ended there, and whether it is valid.

    It is not if a resident follows a bank that cannot fetch them even alone.
    """
    begun = route.last != route.bank
    if node < len(network.depots):
        return leave(network, route.bank if node == ZERO else node), begun, True
    if not is_picked_up(services, sigma, node):
        return route, False, True
    longer = visit(network, route, node)
    if is_valid(network, longer):
        return longer, False, True
    alone = visit(network, leave(network, route.bank), node)
    return alone, begun, is_valid(network, alone)


@inlined
def route_cost(network: Network, route: Route) -> float:
    depot, distance = network.depots[route.bank], route.distance + network.distance[route.last, route.bank]
    cost: float = depot["fixed_cost"] + depot["distance_cost"] * distance
    return cost


@inlined
def split_cost(network: Network, bank: int, last: int, place: int) -> float:
    """What it adds to end a route at one place and begin another at the next."""
    depot, distance = network.depots[bank], network.distance
    longer = distance[last, bank] + distance[bank, place] - distance[last, place]
    return float(depot["fixed_cost"] + depot["distance_cost"] * longer)


@compiled
def _drive(network: Network, services: Services, sigma: Sigma, tally: Tally) -> float:
    """Reads sigma1 into routes. The cost is infinite if one of them is not valid."""
    cost, route, first = 0.0, leave(network, sigma.order[0]), ZERO
    for position in range(len(sigma.order) + 1):
        node, before = sigma.order[position] if position < len(sigma.order) else ZERO, route
        route, ends, valid = read(network, services, sigma, route, node)
        if not valid:
            return math.inf
        if ends:
            tally.vehicles[before.bank] += 1
            tally.received[before.bank] += before.load
            cost += route_cost(network, before)
        if node >= len(network.depots) and route.last == node:
            first = node if ends or before.last == before.bank else first
            tally.first_of_route[node] = first
    return cost


@inlined
def _deliver(network: Network, services: Services, sigma: Sigma, tally: Tally) -> float:
    """Reads sigma2 into drop-offs, and gives their compensation."""
    paid = 0.0
    for place in services.deliverers:
        chosen = services.first[place] + sigma.choice[place]
        if services.bank[chosen] != PICKUP:
            tally.received[services.bank[chosen]] += network.homes[place]["amount"]
            paid += services.compensation[chosen]
    return paid
