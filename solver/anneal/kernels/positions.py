"""Listing, in `run.positions`, where it is worth pricing one stop. Each function returns their count."""

from solver.anneal.kernels.records import AFTER, BEFORE, NONE, Choice, City, Run, State
from solver.anneal.kernels.rng import below
from solver.anneal.kernels.routes import idle_vehicle
from solver.problem.jit import compiled, inlined

MOST_ENDS = 64
_WIDE_SCAN = 1500
"""About how many positions a wide scan looks at."""


@inlined
def note_hole(run: Run, position: int) -> None:
    if run.control.holes < len(run.holes):
        run.holes[run.control.holes] = position
        run.control.holes += 1


@inlined
def _list_once(run: Run, count: int, position: int, wanted: bool) -> int:
    """Without a branch, since whether a position is wanted is hard to predict."""
    last, scan = run.listed[position], run.control.scan
    run.positions[count], run.listed[position] = position, scan if wanted else last
    return count + int(wanted & (last != scan))


@inlined
def list_holes(city: City, state: State, run: Run, stop: int) -> int:
    """The positions that this move has made. One of them is usually where the stop came from."""
    count, may_open = 0, state.totals[0].routes < run.control.max_routes
    for i in range(run.control.holes):
        route = state.nodes[run.holes[i]].route
        if route >= 0 and (may_open or state.routes[route].used):
            that_day = city.facts.days == 1 or city.vehicles[route].day == city.stops[stop].day
            count = _list_once(run, count, run.holes[i], that_day)
    return count


@inlined
def list_near_positions(city: City, state: State, run: Run, stop: int, price: float) -> int:
    """The positions next to the resident's links, and some idle vehicles, unless they cannot beat `price`.

    A detour to a stop at distance `d` from either end of a leg is at least `2 * (d - leg)`.
    """
    count, nodes, reach, resident = 0, state.nodes, price * run.control.reach_per_cost, city.stops[stop].resident
    reach -= city.visits[resident].length / 2
    for i in range(run.control.links):
        before, after = city.links[resident, i, BEFORE], city.links[resident, i, AFTER]
        position, node = before.resident + stop - resident, nodes[after.resident + stop - resident]
        near = (nodes[position].route >= 0) & (before.distance - nodes[position].leg < reach)
        count = _list_once(run, count, position, near)
        near = (node.route >= 0) & (after.distance - nodes[node.previous].leg < reach)
        count = _list_once(run, count, node.previous, near)
    for i in range(city.depots.shape[1]):
        depot = city.depots[stop, i]
        if depot.id == NONE or depot.price >= price:
            break
        count = _list_idle(city, state, run, count, depot.id)
    if run.control.ends and city.depots[stop, 0].id != NONE:
        return _list_ends(city, state, run, count, city.depots[stop, 0])
    return count


@inlined
def _list_ends(city: City, state: State, run: Run, count: int, depot: Choice) -> int:
    """The first and last legs of a depot's routes that are long enough to pass the stop, far from either end."""
    fleet = city.fleets[depot.id]
    for route in range(fleet.first, min(fleet.stop, fleet.first + MOST_ENDS // 2)):
        vehicle = city.vehicles[route]
        if state.routes[route].size > 0:
            for position in (vehicle.head, state.nodes[vehicle.tail].previous):
                run.positions[count] = position
                count += int(vehicle.fixed_cost + 2 * vehicle.distance_cost * state.nodes[position].leg > depot.price)
    return count


@inlined
def _list_idle(city: City, state: State, run: Run, count: int, fleet: int) -> int:
    route = idle_vehicle(city, state, run, fleet)
    if route == NONE:
        return count
    run.positions[count] = city.vehicles[route].head
    return count + 1


@compiled
def list_far_positions(city: City, state: State, run: Run, stop: int, anywhere: bool) -> int:
    """Whole routes, newest first: of the stop's own depots, or of that day's fleets from `anywhere`."""
    count, fleets = 0, city.facts.fleets
    offset = below(run.control, fleets)
    for i in range(fleets if anywhere else city.depots.shape[1]):
        fleet = city.stops[stop].day * fleets + (offset + i) % fleets if anywhere else city.depots[stop, i].id
        if fleet == NONE or count > 2 * _WIDE_SCAN:
            break
        for route in range(city.fleets[fleet].stop - 1, city.fleets[fleet].first - 1, -1):
            if count > _WIDE_SCAN:
                break
            at = city.vehicles[route].head if state.routes[route].size > 0 else city.vehicles[route].tail
            while at != city.vehicles[route].tail and count < 2 * _WIDE_SCAN:
                run.positions[count] = at
                count, at = count + 1, state.nodes[at].next
        count = _list_idle(city, state, run, count, fleet)
    return count
