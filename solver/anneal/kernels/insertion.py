"""Finding the cheapest way to serve one resident: a position in a route, a new route, or a drop-off."""

from typing import NamedTuple

import numpy as np

from solver.anneal.kernels.breaks import timing_with_break_and
from solver.anneal.kernels.legs import by_bank, direct, distance, minutes
from solver.anneal.kernels.records import NONE, City, Record, Run, State
from solver.anneal.kernels.rng import happens
from solver.anneal.kernels.routes import can_unload
from solver.anneal.kernels.segments import Timing, excess, halt_at, join, read, smaller, timing
from solver.anneal.kernels.totals import intake_price, move_price, route_penalty
from solver.problem.jit import compiled, inlined

UNLOAD_BEFORE, UNLOAD_AFTER = 1, 2
_BLINK = 0.02
"""How often a better position is overlooked, so that the greedy choice is not always the same."""


class Offer(NamedTuple):
    """With no position and no drop-off, `price` is only the price to beat."""

    price: float
    position: int
    visit: int
    unloads: int
    drop_off: int
    """A column of `City.drop_offs`."""


@inlined
def no_offer(price: float) -> Offer:
    return Offer(price, NONE, NONE, 0, NONE)


@inlined
def position_offer(price: float, position: int, visit: int, unloads: int) -> Offer:
    return Offer(price, position, visit, unloads, NONE)


@inlined
def _change(run: Run, route: int, vehicle: Record, figures: Record, overload: float, times: Timing) -> float:
    """The price of more `overload` and of new `times` on a route."""
    running = vehicle.duration_cost * times.duration - figures.running
    return float(running + route_penalty(run, route, overload, times.lateness - figures.lateness))


@inlined
def _overload(capacity: float, earlier: float, amount: float, later: float, unloads: int) -> float:
    """Of the trips around a position, with `amount` picked up in it."""
    apart = 0.0
    if unloads & UNLOAD_BEFORE:
        apart, earlier = excess(earlier, capacity), 0.0
    if unloads & UNLOAD_AFTER:
        apart, later = apart + excess(later, capacity), 0.0
    return apart + excess(earlier + amount + later, capacity)


@compiled
def _try_with_trips_and_break(
    city: City, state: State, run: Run, resident: int, position: int, base: float, best: Offer
) -> Offer:
    """Tries with and without an unload on either side. The break is placed only for offers that could win."""
    before, following = state.nodes[position], state.nodes[position].next
    route, after, amount = before.route, state.nodes[following], city.visits[resident].amount
    vehicle, figures = city.vehicles[route], state.routes[route]
    overload = _overload(vehicle.capacity, before.on_board, 0.0, after.to_come, UNLOAD_BEFORE * int(before.unloads))
    spare_trips = vehicle.max_trips - figures.trips + int(before.unloads)
    for unloads in range(4 if spare_trips > 1 else 3 if spare_trips > 0 else 1):
        first, second = unloads & UNLOAD_BEFORE > 0, unloads & UNLOAD_AFTER > 0
        if (first and not can_unload(city, vehicle, position, resident)) or (second and following == vehicle.tail):
            continue
        there = by_bank(city, vehicle, position, resident) if first else direct(city, vehicle, position, resident)
        back = by_bank(city, vehicle, resident, following) if second else direct(city, vehicle, resident, following)
        added = _overload(vehicle.capacity, before.on_board, amount, after.to_come, unloads) - overload
        floor = base + vehicle.distance_cost * (there.distance + back.distance) + route_penalty(run, route, added, 0.0)
        visit = resident if floor < best.price or before.unloads or not city.facts.triangular else NONE
        while visit != NONE:
            stop = halt_at(city.visits[visit])
            whole = join(join(read(before.upto), there.time, stop), back.time, read(after.onward))
            price = floor + _change(run, route, vehicle, figures, 0.0, timing(whole, vehicle.max_duration))
            if vehicle.takes_break and price < best.price:
                times = timing_with_break_and(city, state.nodes, position, there, stop, back)
                price = floor + _change(run, route, vehicle, figures, 0.0, times)
            if price < best.price and not happens(run.control, _BLINK):
                best = position_offer(price, position, visit, unloads)
            visit = city.visits[visit].other
    return best


@inlined
def _try_position(city: City, state: State, run: Run, resident: int, candidate: Record, best: Offer) -> Offer:
    position, there, back, detour = candidate.position, candidate.there, candidate.back, candidate.detour
    before, following = state.nodes[position], state.nodes[position].next
    route = int(np.uint32(before.route))
    vehicle, figures, amount = city.vehicles[route], state.routes[route], city.visits[resident].amount
    base = (1 - figures.used) * vehicle.fixed_cost + intake_price(city, state, run, vehicle.bank, amount)
    if city.sites[resident].restricted:
        if not city.admits[city.sites[resident].access, vehicle.kind]:
            return best
        base += move_price(city, resident, route)
    if not vehicle.plain:
        base -= vehicle.distance_cost * before.leg
        return _try_with_trips_and_break(city, state, run, resident, position, base, best)
    added = excess(state.nodes[vehicle.tail].on_board + amount, vehicle.capacity) - figures.overload
    time_there = vehicle.slowness * minutes(city, position, resident, there)
    time_back = vehicle.slowness * minutes(city, resident, following, back)
    visit = resident
    while True:
        upto = join(read(before.upto), time_there, halt_at(city.visits[visit]))
        times = timing(join(upto, time_back, read(state.nodes[following].onward)), vehicle.max_duration)
        price = base + detour + _change(run, route, vehicle, figures, added, times)
        if price < best.price and not happens(run.control, _BLINK):
            best = position_offer(price, position, visit, 0)
        if city.visits[visit].other == NONE:
            return best
        visit = int(np.uint32(city.visits[visit].other))


@inlined
def try_positions(city: City, state: State, run: Run, resident: int, count: int, best: Offer) -> Offer:
    """Tries the first `count` of `run.positions`: all their detours first, then loads and times if one could win.

    The first loop has no branch that depends on a distance, so the processor overlaps its square roots.
    Indices are made unsigned to spare numba's check for negative ones.
    """
    kept, shortest, least = 0, 0, best.price
    for i in range(count):
        candidate, position = run.candidates[np.uint32(kept)], run.positions[i]
        before = state.nodes[position]
        there, back = distance(city, position, resident), distance(city, resident, before.next)
        detour = city.vehicles[np.uint32(before.route)].distance_cost * (there + back - before.leg)
        candidate.position, candidate.there, candidate.back, candidate.detour = position, there, back, detour
        shortest += (kept - shortest) * (detour < least)
        least = smaller(detour, least)
        kept += detour < best.price
    for i in range(kept):
        # The shortest detour goes first, as it is likely to rule out the others.
        candidate = run.candidates[shortest if i == 0 else 0 if i == shortest else i]
        if candidate.detour < best.price:
            best = _try_position(city, state, run, resident, candidate, best)
    return best


@inlined
def try_drop_offs(city: City, state: State, run: Run, resident: int, best: Offer) -> Offer:
    amount, moving = city.visits[resident].amount, move_price(city, resident, NONE)
    for column in range(city.drop_offs.shape[1]):
        bank, payment = city.drop_offs[resident, column].id, city.drop_offs[resident, column].price + moving
        if bank == NONE or payment >= best.price:
            break
        price = payment + intake_price(city, state, run, bank, amount)
        if price < best.price and not run.banks[bank].barred:
            best = Offer(price, NONE, NONE, 0, column)
    return best
