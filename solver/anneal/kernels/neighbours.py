"""Filling the neighbour lists, once, before the search."""

import numpy as np

from solver.anneal.kernels.legs import by_way_of, direct, distance, join_over
from solver.anneal.kernels.records import AFTER, BEFORE, NONE, SLACK, Choice, City, State, Vehicle
from solver.anneal.kernels.segments import halt_at, join, larger, read, smaller, timing
from solver.anneal.kernels.structs import Integers, Table
from solver.problem.jit import compiled, inlined, kernel

_WAIT_WEIGHT = 0.2
"""A minute that a vehicle must wait between two residents counts as this much of a minute's drive."""
_WARP_WEIGHT = 1.0


@compiled
def _rank_in(choices: Table[Choice], row: int, number: int, price: float) -> None:
    at = choices.shape[1] - 1
    if choices[row, at].id != NONE and price >= choices[row, at].price:
        return
    while at > 0 and (choices[row, at - 1].id == NONE or choices[row, at - 1].price > price):
        choices[row, at] = choices[row, at - 1]
        at -= 1
    choices[row, at].id, choices[row, at].price = number, price


@inlined
def _may_carry(city: City, vehicle: Vehicle, resident: int, site: int) -> bool:
    for measure in range(city.facts.measures):
        room = smaller(city.capacities[vehicle.kind, measure], city.site_capacities[site, measure])
        if city.amounts[resident, measure] > room + SLACK:
            return False
    return (
        city.amounts[resident, 0] <= vehicle.max_amount + SLACK and vehicle.max_stops >= city.visits[resident].members
    )


@compiled
def _price_alone(city: City, blank: State, stop: int, route: int) -> float:
    """What a vehicle costs that serves nobody else, infinite if it cannot. Ignores any break."""
    vehicle, resident, best = city.vehicles[route], city.stops[stop].resident, np.inf
    start, end = blank.nodes[vehicle.head].visit, blank.nodes[vehicle.tail].visit
    if not city.admits[city.stops[stop].access, vehicle.kind]:
        return best
    for i in range(vehicle.first_outlet, vehicle.last_outlet + 1):
        site = city.outlets[i]
        visit = resident if _may_carry(city, vehicle, resident, site) else NONE
        while visit != NONE:
            there = direct(city, vehicle, start, visit)
            back = by_way_of(city, vehicle, visit, NONE if site == vehicle.bank else site, end)
            upto = join(read(blank.segments[vehicle.head].upto), there.time, halt_at(city.visits[visit]))
            whole = join_over(city, upto, back, read(blank.segments[vehicle.tail].onward))
            driven = there.distance + city.visits[visit].length + back.distance
            near = driven <= vehicle.max_distance + SLACK or not city.network.metric.triangular
            if near and timing(whole, vehicle.max_duration).lateness == 0:
                detour = driven - distance(city, vehicle.profile, start, end) * vehicle.underway
                best = smaller(best, vehicle.fixed_cost + vehicle.distance_cost * detour)
            visit = city.visits[visit].other
    return best


@kernel
def rank_depots(
    city: City, blank: State, stops: Integers, banks: Integers, fleets_at: Integers, by_kind: Table[Choice]
) -> None:
    """Each stop's fleets, from those at its row of `banks`. Bank `b`'s are from `fleets_at[b]` to `fleets_at[b + 1]`.

    The best fleet of each kind is listed before any second best. `by_kind` is a row of scratch memory for each kind.
    """
    for i in range(len(stops)):
        stop, width = stops[i], city.depots.shape[1]
        for kind in range(len(by_kind)):
            for rank in range(by_kind.shape[1]):
                by_kind[kind, rank].id = NONE
        for column in range(banks.shape[1]):
            for number in range(fleets_at[banks[i, column]], fleets_at[banks[i, column] + 1]):
                fleet = city.stops[stop].day * city.facts.fleets + number
                route = city.fleets[fleet].first
                price = _price_alone(city, blank, stop, route) if route < city.fleets[fleet].stop else np.inf
                if price < np.inf:
                    _rank_in(by_kind, city.vehicles[route].kind, fleet, price)
        for rank in range(by_kind.shape[1]):
            for kind in range(len(by_kind)):
                if by_kind[kind, rank].id != NONE and city.depots[stop, width - 1].id == NONE:
                    _rank_in(city.depots, stop, by_kind[kind, rank].id, by_kind[kind, rank].price)


@inlined
def _misfit(city: City, vehicle: Vehicle, origin: int, target: int) -> float:
    """How badly one visit follows another, in minutes."""
    first, second, travel = city.visits[origin], city.visits[target], direct(city, vehicle, origin, target).time
    if first.other != NONE or second.other != NONE or not city.facts.timed:
        return travel
    wait = larger(second.early - (first.late + first.stay + travel), 0.0)
    warp = larger(first.early + first.stay + travel - second.late, 0.0)
    return travel + _WAIT_WEIGHT * wait + _WARP_WEIGHT * warp


@compiled
def _least(city: City, vehicle: Vehicle, origin: int, target: int, of_distance: bool) -> float:
    """The least misfit or distance from one resident to another. A chain may be turned round."""
    best = np.inf
    for turned in range(4 if city.facts.exits else 1):
        a = city.visits[origin].backwards if turned & 1 else origin
        b = city.visits[target].backwards if turned & 2 else target
        best = smaller(best, distance(city, vehicle.profile, a, b) if of_distance else _misfit(city, vehicle, a, b))
    return best


@kernel
def rank_links(city: City, residents: Integers, candidates: Integers, ranking: Table[Choice]) -> None:
    """Picks each resident's links from their row of `candidates`. `ranking` is two rows of scratch memory."""
    for i in range(len(residents)):
        resident, route = residents[i], 0
        for stop in range(resident, city.facts.stops, city.facts.residents):
            route = city.fleets[city.depots[stop, 0].id].first if city.depots[stop, 0].id != NONE else route
        vehicle = city.vehicles[route]
        for column in range(ranking.shape[1]):
            ranking[BEFORE, column].id = ranking[AFTER, column].id = NONE
        for column in range(candidates.shape[1]):
            other = candidates[i, column]
            if other != resident:
                _rank_in(ranking, BEFORE, other, _least(city, vehicle, other, resident, False))
                _rank_in(ranking, AFTER, other, _least(city, vehicle, resident, other, False))
        for column in range(ranking.shape[1]):
            before, after = city.links[resident, column, BEFORE], city.links[resident, column, AFTER]
            before.resident, after.resident = ranking[BEFORE, column].id, ranking[AFTER, column].id
            before.distance = _least(city, vehicle, before.resident, resident, True)
            after.distance = _least(city, vehicle, resident, after.resident, True)
