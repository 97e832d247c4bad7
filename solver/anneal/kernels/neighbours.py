"""Filling each resident's short lists, once, before the search."""

import numpy as np

from solver.anneal.kernels.legs import direct, distance, minutes
from solver.anneal.kernels.records import AFTER, BEFORE, NONE, SLACK, Array, City, Records
from solver.anneal.kernels.segments import halt_at, join, larger, read, timing
from solver.problem.jit import inlined, kernel

_WAIT_WEIGHT = 0.2
"""A minute that a vehicle must wait between two residents counts as this much of a minute's drive."""
_WARP_WEIGHT = 1.0


@inlined
def _rank_in(choices: Records, row: int, number: int, price: float) -> None:
    at = choices.shape[1] - 1
    if choices[row, at].id != NONE and price >= choices[row, at].price:
        return
    while at > 0 and (choices[row, at - 1].id == NONE or choices[row, at - 1].price > price):
        choices[row, at] = choices[row, at - 1]
        at -= 1
    choices[row, at].id, choices[row, at].price = number, price


@inlined
def _price_alone(city: City, nodes: Records, resident: int, route: int) -> float:
    """What a vehicle costs that serves nobody else, infinite if it cannot. Ignores any break."""
    vehicle, visit = city.vehicles[route], resident
    there = direct(city, vehicle, vehicle.head, resident)
    back = direct(city, vehicle, resident, vehicle.tail)
    while visit != NONE:
        upto = join(read(nodes[vehicle.head].upto), there.time, halt_at(city.visits[visit]))
        if timing(join(upto, back.time, read(nodes[vehicle.tail].onward)), vehicle.max_duration).lateness == 0:
            detour = there.distance + back.distance - distance(city, vehicle.head, vehicle.tail)
            return float(vehicle.fixed_cost + vehicle.distance_cost * detour)
        visit = city.visits[visit].other
    return np.inf


@kernel
def rank_depots(city: City, nodes: Records, residents: Array) -> None:
    for i in range(len(residents)):
        resident = residents[i]
        access, amount = city.sites[resident].access, city.visits[resident].amount
        for fleet in range(len(city.fleets)):
            route = city.fleets[fleet].first
            vehicle = city.vehicles[route]
            room = min(vehicle.capacity, city.banks[vehicle.bank].capacity)
            if amount <= room + SLACK and city.admits[access, vehicle.kind]:
                price = _price_alone(city, nodes, resident, route)
                if price < np.inf:
                    _rank_in(city.depots, resident, fleet, price)


@inlined
def _misfit(city: City, origin: int, target: int) -> float:
    """How badly one resident follows another, in minutes."""
    first, second = city.visits[origin], city.visits[target]
    travel = minutes(city, origin, target, distance(city, origin, target))
    if first.other != NONE or second.other != NONE:
        return travel
    wait = larger(second.early - (first.late + first.stay + travel), 0.0)
    warp = larger(first.early + first.stay + travel - second.late, 0.0)
    return travel + _WAIT_WEIGHT * wait + _WARP_WEIGHT * warp


@kernel
def rank_links(city: City, residents: Array, candidates: Array, ranking: Records) -> None:
    """Picks each resident's links from their row of `candidates`. `ranking` is two rows of scratch memory."""
    for i in range(len(residents)):
        resident = residents[i]
        for column in range(ranking.shape[1]):
            ranking[BEFORE, column].id = ranking[AFTER, column].id = NONE
        for column in range(candidates.shape[1]):
            other = candidates[i, column]
            if other != resident:
                _rank_in(ranking, BEFORE, other, _misfit(city, other, resident))
                _rank_in(ranking, AFTER, other, _misfit(city, resident, other))
        for column in range(ranking.shape[1]):
            before, after = city.links[resident, column, BEFORE], city.links[resident, column, AFTER]
            before.node, after.node = ranking[BEFORE, column].id, ranking[AFTER, column].id
            before.distance, after.distance = (
                distance(city, before.node, resident),
                distance(city, resident, after.node),
            )
