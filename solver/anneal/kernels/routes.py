"""Editing routes: `link` nodes, then `refresh` the summaries and the totals."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.breaks import timing_with_break
from solver.anneal.kernels.legs import by_bank, direct
from solver.anneal.kernels.records import City, Record, Records, Run, State
from solver.anneal.kernels.segments import excess, halt_at, join, read, timing, write
from solver.anneal.kernels.totals import book_intake, book_route
from solver.problem.jit import compiled, inlined


@inlined
def can_unload(city: City, vehicle: Record, origin: int, target: int) -> bool:
    at_bank = city.sites[origin].point.place == city.sites[vehicle.tail].point.place
    return bool(vehicle.max_trips > 1 and target != vehicle.tail and not at_bank)


@compiled
def _measure_by_bank(city: City, node: Record, vehicle: Record, origin: int, target: int) -> None:
    node.leg, node.leg_time, _ = by_bank(city, vehicle, origin, target)


@inlined
def link(city: City, nodes: Records, vehicle: Record, origin: int, target: int, unloads: bool) -> None:
    node = nodes[origin]
    node.next, nodes[target].previous = target, origin
    node.unloads = unloads and can_unload(city, vehicle, origin, target)
    if node.unloads:
        _measure_by_bank(city, node, vehicle, origin, target)
    else:
        node.leg, node.leg_time, _ = direct(city, vehicle, origin, target)


@inlined
def _sum_forward(visits: Records, nodes: Records, at: int, tail: int) -> None:
    node = nodes[at]
    upto, driven, on_board = read(node.upto), node.driven, node.on_board
    while at != tail:
        at, travel = node.next, node.leg_time
        driven += node.leg
        node = nodes[at]
        visit = visits[node.visit]
        upto = join(upto, travel, halt_at(visit))
        on_board += visit.amount
        write(node.upto, upto)
        node.driven, node.on_board = driven, on_board


@inlined
def _sum_backward(visits: Records, nodes: Records, at: int, head: int) -> None:
    onward = read(nodes[at].onward)
    while at != head:
        at = nodes[at].previous
        node = nodes[at]
        onward = join(halt_at(visits[node.visit]), node.leg_time, onward)
        write(node.onward, onward)


@inlined
def _drop_extra_unloads(city: City, nodes: Records, vehicle: Record) -> int:
    """Returns the number of trips."""
    at, trips = vehicle.head, 1
    while at != vehicle.tail:
        if nodes[at].unloads and trips == vehicle.max_trips:
            link(city, nodes, vehicle, at, nodes[at].next, False)
        trips += int(nodes[at].unloads)
        at = nodes[at].next
    return trips


@inlined
def _weigh_trips(visits: Records, nodes: Records, vehicle: Record, figures: Record) -> None:
    at, on_board = vehicle.head, nodes[vehicle.head].on_board
    figures.load = figures.overload = 0.0
    while at != vehicle.tail:
        if nodes[at].unloads:
            figures.overload += excess(on_board, vehicle.capacity)
            on_board = 0.0
        at = nodes[at].next
        on_board += visits[nodes[at].visit].amount
        figures.load += visits[nodes[at].visit].amount
        nodes[at].on_board = on_board
    figures.overload += excess(on_board, vehicle.capacity)
    to_come = 0.0
    while at != vehicle.head:
        at = nodes[at].previous
        to_come = visits[nodes[at].visit].amount + (0.0 if nodes[at].unloads else to_come)
        nodes[at].to_come = to_come


@inlined
def _price(vehicle: Record, figures: Record, driven: float, lateness: float, duration: float) -> None:
    figures.used = figures.size > 0 or vehicle.underway
    figures.lateness = figures.used * lateness
    figures.running = figures.used * vehicle.duration_cost * duration
    figures.cost = figures.used * (vehicle.fixed_cost + vehicle.distance_cost * driven) + figures.running


@compiled
def _refresh_fully(city: City, nodes: Records, vehicle: Record, figures: Record) -> None:
    """For a vehicle that makes several trips or takes a break."""
    head, tail = vehicle.head, vehicle.tail
    figures.trips = _drop_extra_unloads(city, nodes, vehicle)
    _sum_forward(city.visits, nodes, head, tail)
    _sum_backward(city.visits, nodes, tail, head)
    _weigh_trips(city.visits, nodes, vehicle, figures)
    times = timing(read(nodes[tail].upto), vehicle.max_duration)
    if vehicle.takes_break:
        times = timing_with_break(city, nodes, vehicle)
    _price(vehicle, figures, nodes[tail].driven, times.lateness, times.duration)


@inlined
def refresh(city: City, state: State, run: Run, route: int, first: int, last: int) -> None:
    """Bring a route up to date after its links have changed between the nodes `first` and `last`."""
    vehicle, figures, nodes = city.vehicles[route], state.routes[route], state.nodes
    sparse_set.add(run.changes.routes, route)
    book_route(state, run, route, -1)
    load, used = figures.load, figures.used
    if vehicle.plain:
        _sum_forward(city.visits, nodes, first, vehicle.tail)
        _sum_backward(city.visits, nodes, last, vehicle.head)
        end = nodes[vehicle.tail]
        figures.load = end.on_board - nodes[vehicle.head].on_board
        figures.overload = excess(end.on_board, vehicle.capacity)
        times = timing(read(end.upto), vehicle.max_duration)
        _price(vehicle, figures, end.driven, times.lateness, times.duration)
    else:
        _refresh_fully(city, nodes, vehicle, figures)
    book_route(state, run, route, 1)
    book_intake(city, state, run, vehicle.bank, figures.load - load, figures.used - used)


@compiled
def refresh_whole(city: City, state: State, run: Run, route: int) -> None:
    refresh(city, state, run, route, city.vehicles[route].head, city.vehicles[route].tail)


@inlined
def idle_vehicle(city: City, state: State, run: Run, fleet: int) -> int:
    """One of the fleet's vehicles that has no stops, or -1."""
    for route in range(city.fleets[fleet].first, city.fleets[fleet].stop):
        if state.routes[route].size == 0 and not run.routes[route].barred:
            return route if state.routes[route].used or state.totals.routes < run.control.max_routes else -1
    return -1
