"""A route that grows at its end, and knows in constant time whether it could still go home within the rules."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.paper.network import SLACK, Network
from solver.problem.geography import Ints
from solver.problem.jit import inlined, kernel


class Route(NamedTuple):
    bank: int
    last: int
    stops: int
    load: float
    distance: float
    clock: float
    """When it is done at its last place, had it left at opening time."""
    busy: float
    """Minutes of driving and service, without waiting."""
    latest_departure: float
    """Leaving the bank later than this would miss a window."""


@inlined
def leave(network: Network, bank: int) -> Route:
    return Route(bank, bank, 0, 0.0, 0.0, network.depots[bank]["opens"], 0.0, math.inf)


@inlined
def service_start(network: Network, route: Route, place: int) -> float:
    start: float = max(route.clock + network.duration[route.last, place], network.homes[place]["opens"])
    return start


@inlined
def visit(network: Network, route: Route, place: int) -> Route:
    home = network.homes[place]
    busy_on_arrival = route.busy + network.duration[route.last, place]
    return Route(
        route.bank,
        place,
        route.stops + 1,
        route.load + home["amount"],
        route.distance + network.distance[route.last, place],
        service_start(network, route, place) + home["service_time"],
        busy_on_arrival + home["service_time"],
        min(route.latest_departure, home["closes"] - busy_on_arrival),
    )


@inlined
def is_valid(network: Network, route: Route) -> bool:
    """Whether the last visit kept its window, and going home now keeps the load, the hours and the duration."""
    depot, home = network.depots[route.bank], network.homes[route.last]
    way_back = network.duration[route.last, route.bank]
    shortest_duration = max(route.busy, route.clock - route.latest_departure) + way_back
    valid: bool = (
        route.clock <= home["closes"] + home["service_time"] + SLACK
        and route.load <= depot["capacity"] + SLACK
        and route.clock + way_back <= depot["closes"] + SLACK
        and shortest_duration <= depot["max_duration"] + SLACK
    )
    return valid


@kernel
def mark_servable(network: Network, servable: NDArray[np.bool_]) -> None:
    """By resident and bank: whether the bank's vehicle could fetch that resident alone."""
    bank_count = len(network.depots)
    for resident in range(len(servable)):
        for bank in range(bank_count):
            route = visit(network, leave(network, bank), bank_count + resident)
            servable[resident, bank] = is_valid(network, route) and route.load <= network.bank_capacity[bank] + SLACK


@kernel
def fill_route(network: Network, bank: int, room: float, waiting: NDArray[np.bool_], stops: Ints) -> int:
    """Step 4.1: while anyone waiting fits, takes the one who can be served earliest. Returns the number of stops."""
    route, length = leave(network, bank), 0
    while True:
        chosen, earliest = -1, math.inf
        for place in range(len(waiting)):
            if waiting[place] and service_start(network, route, place) < earliest:
                longer = visit(network, route, place)
                if is_valid(network, longer) and longer.load <= room + SLACK:
                    chosen, earliest = place, service_start(network, route, place)
        if chosen < 0:
            return length
        route = visit(network, route, chosen)
        waiting[chosen], stops[length] = False, chosen
        length += 1
