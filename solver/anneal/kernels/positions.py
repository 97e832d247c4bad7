"""Listing, in `run.positions`, where it is worth pricing one stop. Each function returns their count."""

from solver.anneal.kernels.network import TABLE
from solver.anneal.kernels.records import AFTER, BEFORE, NONE, SLACK, Choice, City, Run, State
from solver.anneal.kernels.references import prefetch
from solver.anneal.kernels.rng import below
from solver.anneal.kernels.routes import idle_vehicle
from solver.anneal.kernels.segments import larger
from solver.problem.jit import compiled, inlined

MOST_ENDS = 64
_A_CACHE_LINE = 8
"""Links, or cells of a table."""
_WIDE_SCAN = 1500
"""About how many positions a wide scan looks at."""


@inlined
def note_hole(run: Run, position: int) -> None:
    if run.control.holes < len(run.holes):
        run.holes[run.control.holes] = position
        run.control.holes += 1


@inlined
def prefetch_neighbourhood(city: City, stop: int) -> None:
    """Has the processor load, in the meantime, what pricing the stop will read first."""
    resident = city.stops[stop].resident
    prefetch(city.links, resident, 0)
    prefetch(city.links, resident, _A_CACHE_LINE)
    prefetch(city.depots, stop, 0)
    if city.network.metric.kind == TABLE:
        row = city.points[resident].row
        for line in range(-3, 4):
            prefetch(city.network.distances, row, row + line * _A_CACHE_LINE)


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
def list_linked_positions(city: City, state: State, run: Run, stop: int, price: float, first: int, last: int) -> int:
    """Those next to a range of the resident's links, unless they cannot beat `price`.

    A detour to a stop at distance `d` from either end of a leg is at least `2 * (d - leg)`.
    """
    count, nodes, reach, resident = 0, state.nodes, price * run.control.reach_per_cost, city.stops[stop].resident
    reach -= city.visits[resident].length / 2
    amount, weight = city.visits[resident].amount - SLACK, run.control.load.value * run.control.reach_per_cost
    for i in range(first, last):
        before, after = city.links[resident, i, BEFORE], city.links[resident, i, AFTER]
        position, node = before.resident + stop - resident, nodes[after.resident + stop - resident]
        route = nodes[position].route
        least = before.distance - nodes[position].leg + weight * _overload(state, route, amount)
        count = _list_once(run, count, position, (route >= 0) & (least < reach))
        least = after.distance - nodes[node.previous].leg + weight * _overload(state, node.route, amount)
        count = _list_once(run, count, node.previous, (node.route >= 0) & (least < reach))
    return count


@inlined
def _overload(state: State, route: int, amount: float) -> float:
    """Meaningless for a stop that is on no route, but found without a branch."""
    return larger(amount - state.routes[max(route, 0)].room, 0.0)


@inlined
def list_depot_positions(city: City, state: State, run: Run, stop: int, price: float, count: int) -> int:
    """Adds some idle vehicles, and in some moves the legs to and from the stop's nearest bank."""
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
