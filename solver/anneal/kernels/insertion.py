"""Finding the cheapest way to serve one resident: a gap in a route, a new route, or a drop-off."""

from typing import NamedTuple

from solver.anneal.kernels.breaks import timing_with_break_and
from solver.anneal.kernels.chance import below, happens
from solver.anneal.kernels.ledger import intake_price, move_price, route_penalty
from solver.anneal.kernels.legs import by_bank, direct, distance, minutes
from solver.anneal.kernels.records import NONE, City, Record, Run, State
from solver.anneal.kernels.routes import can_unload, idle_vehicle
from solver.anneal.kernels.stretch import Timing, excess, halt_at, join, read, timing
from solver.jit import compiled, inlined

UNLOAD_BEFORE, UNLOAD_AFTER = 1, 2
_BLINK = 0.01
"""How often a better gap is overlooked, so that the greedy choice is not always the same."""
_WIDE_SCAN = 1500
"""About how many gaps a wide scan looks at."""


class Offer(NamedTuple):
    """With no gap and no drop-off, `price` is only the price to beat."""

    price: float
    gap: int
    visit: int
    unloads: int
    drop_off: int
    """A column of `City.drop_offs`."""


@inlined
def no_offer(price: float) -> Offer:
    return Offer(price, NONE, NONE, 0, NONE)


@inlined
def gap_offer(price: float, gap: int, visit: int, unloads: int) -> Offer:
    return Offer(price, gap, visit, unloads, NONE)


@inlined
def _time_price(run: Run, route: int, vehicle: Record, figures: Record, times: Timing) -> float:
    running = vehicle.duration_cost * times.duration - figures.running
    return float(running + route_penalty(run, route, 0.0, times.lateness - figures.lateness))


@inlined
def _overload(capacity: float, earlier: float, amount: float, later: float, unloads: int) -> float:
    """Of the trips around a gap, with `amount` picked up in it."""
    apart = 0.0
    if unloads & UNLOAD_BEFORE:
        apart, earlier = excess(earlier, capacity), 0.0
    if unloads & UNLOAD_AFTER:
        apart, later = apart + excess(later, capacity), 0.0
    return apart + excess(earlier + amount + later, capacity)


@compiled
def _try_with_trips_and_break(
    city: City, state: State, run: Run, resident: int, gap: int, base: float, best: Offer
) -> Offer:
    """Tries the gap with and without an unload on either side. The break is placed only for offers that could win."""
    before, following = state.nodes[gap], state.nodes[gap].next
    route, after, amount = before.home, state.nodes[following], city.visits[resident].amount
    vehicle, figures = city.vehicles[route], state.routes[route]
    overload = _overload(vehicle.capacity, before.on_board, 0.0, after.to_come, UNLOAD_BEFORE * int(before.unloads))
    spare_trips = vehicle.max_trips - figures.trips + int(before.unloads)
    for unloads in range(4 if spare_trips > 1 else 3 if spare_trips > 0 else 1):
        first, second = unloads & UNLOAD_BEFORE > 0, unloads & UNLOAD_AFTER > 0
        if (first and not can_unload(city, vehicle, gap, resident)) or (second and following == vehicle.tail):
            continue
        there = by_bank(city, vehicle, gap, resident) if first else direct(city, vehicle, gap, resident)
        back = by_bank(city, vehicle, resident, following) if second else direct(city, vehicle, resident, following)
        added = _overload(vehicle.capacity, before.on_board, amount, after.to_come, unloads) - overload
        floor = base + vehicle.distance_cost * (there.distance + back.distance) + route_penalty(run, route, added, 0.0)
        visit = resident if floor < best.price or before.unloads or not city.facts.triangular else NONE
        while visit != NONE:
            stop = halt_at(city.visits[visit])
            whole = join(join(read(before.upto), there.time, stop), back.time, read(after.onward))
            price = floor + _time_price(run, route, vehicle, figures, timing(whole, vehicle.max_duration))
            if vehicle.takes_break and price < best.price:
                times = timing_with_break_and(city, state.nodes, gap, there, stop, back)
                price = floor + _time_price(run, route, vehicle, figures, times)
            if price < best.price and not happens(run.control, _BLINK):
                best = gap_offer(price, gap, visit, unloads)
            visit = city.visits[visit].other
    return best


@inlined
def _try_gap(city: City, state: State, run: Run, resident: int, gap: int, best: Offer) -> Offer:
    """Looks at the detour first, then at the loads, and at the times only if the gap could still win."""
    before, following = state.nodes[gap], state.nodes[gap].next
    route = before.home
    vehicle, figures = city.vehicles[route], state.routes[route]
    there, back = distance(city, gap, resident), distance(city, resident, following)
    detour = vehicle.distance_cost * (there + back - before.leg)
    if detour >= best.price or not city.admits[city.sites[resident].access, vehicle.kind]:
        return best
    amount = city.visits[resident].amount
    base = intake_price(city, state, run, vehicle.bank, amount) + move_price(city, resident, route)
    if not figures.used:
        base += vehicle.fixed_cost
    if not vehicle.plain:
        return _try_with_trips_and_break(
            city, state, run, resident, gap, base - vehicle.distance_cost * before.leg, best
        )
    added = excess(state.nodes[vehicle.tail].on_board + amount, vehicle.capacity) - figures.overload
    floor = base + detour + route_penalty(run, route, added, 0.0)
    if floor >= best.price:
        return best
    time_there = vehicle.slowness * minutes(city, gap, resident, there)
    time_back = vehicle.slowness * minutes(city, resident, following, back)
    visit = resident
    while visit != NONE:
        upto = join(read(before.upto), time_there, halt_at(city.visits[visit]))
        times = timing(join(upto, time_back, read(state.nodes[following].onward)), vehicle.max_duration)
        price = floor + _time_price(run, route, vehicle, figures, times)
        if price < best.price and not happens(run.control, _BLINK):
            best = gap_offer(price, gap, visit, 0)
        visit = city.visits[visit].other
    return best


@inlined
def try_gaps(city: City, state: State, run: Run, resident: int, count: int, best: Offer) -> Offer:
    """Tries the first `count` of `run.gaps`."""
    for i in range(count):
        best = _try_gap(city, state, run, resident, run.gaps[i], best)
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


@inlined
def _list_gap(run: Run, count: int, gap: int, wanted: bool) -> int:
    """Adds a gap to `run.gaps` once. Has no branch, because none here could be predicted."""
    run.gaps[count] = gap
    count += int(wanted & (run.seen[gap] != run.control.stamp))
    run.seen[gap] = run.control.stamp if wanted else run.seen[gap]
    return count


@inlined
def list_near_gaps(city: City, state: State, run: Run, resident: int, price: float) -> int:
    """Lists the gaps next to the resident's best links, those that this move has made, and some idle vehicles."""
    run.control.stamp += 1
    count, wanted = 0, int(run.control.tune[0])
    for i in range(city.links.shape[1]):
        link = city.links[resident, i]
        node = state.nodes[link >> 1]
        count = _list_gap(run, count, node.previous if link & 1 else link >> 1, node.home >= 0)
        if count == wanted:
            break
    for i in range(run.control.holes):
        gap = run.holes[i]
        route = state.nodes[gap].home
        if route >= 0 and (state.routes[route].used or state.totals.routes < run.control.max_routes):
            count = _list_gap(run, count, gap, True)
    for i in range(city.depots.shape[1]):
        depot = city.depots[resident, i]
        if depot.id == NONE or depot.price >= price:
            break
        route = idle_vehicle(city, state, run, depot.id)
        if route != NONE:
            count = _list_gap(run, count, city.vehicles[route].head, True)
    return count


@inlined
def _list_route(city: City, state: State, run: Run, count: int, route: int) -> int:
    at = city.vehicles[route].head
    while at != city.vehicles[route].tail:
        count = _list_gap(run, count, at, True)
        at = state.nodes[at].next
    return count


@compiled
def list_far_gaps(city: City, state: State, run: Run, resident: int, count: int, anywhere: bool) -> int:
    """Adds whole routes to the list, newest first: of the resident's own depots, or of fleets from `anywhere`."""
    fleets = len(city.fleets)
    offset, enough = below(run.control, fleets), count + _WIDE_SCAN
    for i in range(fleets if anywhere else city.depots.shape[1]):
        fleet = (offset + i) % fleets if anywhere else city.depots[resident, i].id
        if fleet == NONE:
            break
        for route in range(city.fleets[fleet].stop - 1, city.fleets[fleet].first - 1, -1):
            if count >= enough:
                break
            if state.routes[route].size > 0:
                count = _list_route(city, state, run, count, route)
        idle = idle_vehicle(city, state, run, fleet)
        if idle != NONE:
            count = _list_gap(run, count, city.vehicles[idle].head, True)
    return count
