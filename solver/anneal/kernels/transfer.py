"""Turning a state into flat arrays, and back."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.journal import forget
from solver.anneal.kernels.loop import keep
from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, SETTLED, City, Pool, Run, State, States, WorkSets
from solver.anneal.kernels.route_pool import collect_changed, write_calls
from solver.anneal.kernels.routes import close_whole_route, link
from solver.anneal.kernels.structs import Integers
from solver.anneal.kernels.totals import book_intake, book_off_route, book_pickup
from solver.problem.jit import inlined, kernel


@kernel
def write_routes(city: City, state: State, calls: Integers, bounds: Integers) -> None:
    """Route `r` becomes `calls[bounds[r]:bounds[r + 1]]`."""
    for route in range(len(city.vehicles)):
        bounds[route + 1] = write_calls(city, state, route, calls, bounds[route])


@inlined
def _read_route(city: City, state: State, run: Run, route: int, calls: Integers, first: int, stop: int) -> None:
    vehicle = city.vehicles[route]
    at, site = vehicle.head, NONE
    state.nodes[at].leg = state.nodes[at].leg_time = 0.0
    for i in range(first, stop):
        if calls[i] >= 0:
            following = vehicle.day * city.facts.residents + city.visits[calls[i]].resident
            node = state.nodes[following]
            node.route, node.visit, node.leg, node.leg_time = route, calls[i], 0.0, 0.0
            book_pickup(city, state, following, 1)
            link(city, state, run, at, following, site)
            at = following
        site = ~calls[i] if calls[i] < 0 else NONE
    link(city, state, run, at, vehicle.tail, site)
    state.routes[route].break_after = NONE
    sparse_set.add(run.changes.routes, route)
    close_whole_route(city, state, run, route)


@inlined
def _read_off_route(city: City, state: State, run: Run, stop: int) -> None:
    node, resident = state.nodes[stop], city.stops[stop].resident
    for column in range(city.drop_offs.shape[1] if node.route <= DROP_OFF else 0):
        if city.drop_offs[resident, column].id == DROP_OFF - node.route:
            node.leg = city.drop_offs[resident, column].price
            break
    book_off_route(city, state, run, stop, 1)


@kernel
def read_plan(
    city: City,
    states: States,
    run: Run,
    sets: WorkSets,
    pool: Pool,
    calls: Integers,
    bounds: Integers,
    route_of: Integers,
) -> None:
    """Loads a plan into a trial that is zeroed but for what its sites receive from others, and those users."""
    state = states.trial
    sparse_set.clear(sets.free)
    state.totals[0].longest, run.control.reach_per_cost = city.facts.longest_settled, 0.0
    for intake in range(len(state.overflows)):
        book_intake(city, state, run, intake % len(city.sites), intake // len(city.sites), 0.0, 0)
    for i in range(city.facts.residents):
        for stop in range(city.by_district[i], city.facts.stops, city.facts.residents):
            state.nodes[stop].route = route_of[stop]
            sparse_set.add(run.changes.nodes, stop)
            if route_of[stop] != SETTLED:
                sparse_set.add(sets.free, city.by_district[i])
                if route_of[stop] < 0:
                    _read_off_route(city, state, run, stop)
    for route in range(len(city.vehicles)):
        _read_route(city, state, run, route, calls, bounds[route], bounds[route + 1])
    states.best.totals[0].unassigned, states.best.totals[0].cost = 1 << 62, FAR
    keep(city, states, run, sets)
    if run.control.collecting:
        collect_changed(city, state, run.changes, pool)
    forget(run.changes)
