"""Turning a state into flat arrays, and back."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.journal import forget
from solver.anneal.kernels.loop import States, keep
from solver.anneal.kernels.records import DROP_OFF, FAR, SETTLED, Array, City, Pool, Run, State, WorkSets
from solver.anneal.kernels.route_pool import collect_changed, write_stops
from solver.anneal.kernels.routes import link, refresh_whole
from solver.anneal.kernels.totals import book_intake, book_off_route, book_pickup
from solver.problem.jit import inlined, kernel
from solver.problem.plan import UNLOAD


@kernel
def write_routes(city: City, state: State, stops: Array, bounds: Array) -> None:
    """Route `r` becomes `stops[bounds[r]:bounds[r + 1]]`."""
    for route in range(len(city.vehicles)):
        bounds[route + 1] = write_stops(city, state, route, stops, bounds[route])


@inlined
def _read_route(city: City, state: State, route: int, stops: Array, first: int, stop: int) -> None:
    vehicle = city.vehicles[route]
    at, unloads = vehicle.head, False
    for i in range(first, stop):
        if stops[i] != UNLOAD:
            resident = city.visits[stops[i]].node
            state.nodes[resident].route, state.nodes[resident].visit = route, stops[i]
            link(city, state.nodes, vehicle, at, resident, unloads)
            book_pickup(city, state, resident, 1)
            at = resident
        unloads = stops[i] == UNLOAD
    link(city, state.nodes, vehicle, at, vehicle.tail, False)


@inlined
def _read_off_route(city: City, state: State, run: Run, resident: int) -> None:
    node = state.nodes[resident]
    for column in range(city.drop_offs.shape[1]):
        if city.drop_offs[resident, column].id == DROP_OFF - node.route:
            node.leg = city.drop_offs[resident, column].price
    book_off_route(city, state, run, resident, 1)


@kernel
def read_plan(
    city: City, states: States, run: Run, sets: WorkSets, pool: Pool, stops: Array, bounds: Array, route_of: Array
) -> None:
    """Loads a plan into states whose totals, routes and banks have been zeroed."""
    state = states.trial
    sparse_set.clear(sets.free)
    for bank in range(len(city.banks)):
        book_intake(city, state, run, bank, run.banks[bank].reserved, int(run.banks[bank].held_open))
    for i in range(len(route_of)):
        resident = city.by_district[i]
        state.nodes[resident].route = route_of[resident]
        sparse_set.add(run.changes.residents, resident)
        if route_of[resident] != SETTLED:
            sparse_set.add(sets.free, resident)
            if route_of[resident] < 0:
                _read_off_route(city, state, run, resident)
    for route in range(len(city.vehicles)):
        _read_route(city, state, route, stops, bounds[route], bounds[route + 1])
        refresh_whole(city, state, run, route)
    states.best.totals.unassigned, states.best.totals.cost = len(route_of) + 1, FAR
    keep(city, states, run, sets)
    if run.control.collecting:
        collect_changed(city, state, run.changes, pool)
    for bank in range(len(city.banks)):
        states.current.banks[bank] = states.best.banks[bank] = state.banks[bank]
    forget(run.changes)
