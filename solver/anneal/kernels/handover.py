"""Giving a route or some of its trips to another vehicle: of the same fleet, of another bank, or of another kind."""

from solver.anneal.kernels.records import NONE, City, Run, State
from solver.anneal.kernels.rng import below, happens
from solver.anneal.kernels.routes import idle_vehicle
from solver.anneal.kernels.segments import excess
from solver.anneal.kernels.tails import exchange_tails, overload_price, reverse
from solver.anneal.kernels.totals import route_penalty
from solver.problem.jit import compiled, inlined

_LONG_ROUTE = 15
"""In stops."""


@inlined
def draw_fleet(city: City, run: Run, stop: int) -> int:
    """One that could serve the stop, the nearer the likelier, or now and then any of its day."""
    fleet = city.depots[stop, below(run.control, 1 + below(run.control, city.depots.shape[1]))].id
    if fleet != NONE and not happens(run.control, 0.05):
        return fleet
    return city.stops[stop].day * city.facts.fleets + below(run.control, city.facts.fleets)


@compiled
def hand_over(city: City, state: State, run: Run, stop: int, leeway: float) -> bool:
    """Gives the stop's route, or its end, to another vehicle, or puts it after another route."""
    route, fleet = state.nodes[stop].route, draw_fleet(city, run, stop)
    cut, vehicles, same = city.vehicles[route].head, city.fleets[fleet], fleet == city.vehicles[route].fleet
    other = idle_vehicle(city, state, run, fleet)
    if other != NONE and (same or happens(run.control, 0.3)):
        cut, other_cut = state.nodes[stop].previous, city.vehicles[other].head
    else:
        if other == NONE or happens(run.control, 0.3):
            other = vehicles.first + below(run.control, vehicles.stop - vehicles.first)
        if other == route or vehicles.first == vehicles.stop or run.routes[other].barred:
            return False
        behind = same or happens(run.control, 0.2)
        other_cut = state.nodes[city.vehicles[other].tail].previous if behind else city.vehicles[other].head
    # A long route is dear to move, and so is moved no more often than its share of the time allows.
    if not happens(run.control, _LONG_ROUTE / state.routes[route].size):
        return False
    if overload_price(city, state, run, cut, other_cut, False) > leeway + state.routes[route].cost:
        return False
    return exchange_tails(city, state, run, cut, other_cut)


@compiled
def exchange_trips(city: City, state: State, run: Run, stop: int, other: int) -> bool:
    """Two routes of one bank swap the trips after those of two stops. Either may be turned round first.

    That drives no further, and decides which trips share a shift, and so who must wait or take a break.
    """
    nodes, one, two = state.nodes, state.nodes[stop].route, state.nodes[other].route
    if two < 0 or one == two or city.vehicles[two].plain or city.vehicles[one].bank != city.vehicles[two].bank:
        return False
    if state.routes[one].trips == 1 or not happens(run.control, 2 * _LONG_ROUTE / state.routes[one].size):
        return False
    for route in (one, two):
        if city.facts.reversible and state.routes[route].trips > 1 and happens(run.control, 0.3):
            reverse(city, state, run, city.vehicles[route].head, nodes[city.vehicles[route].tail].previous)
    return exchange_tails(city, state, run, nodes[stop].trip_end, nodes[other].trip_end)


@compiled
def refit(city: City, state: State, run: Run, route: int) -> None:
    """Gives a route to the idle vehicle of its bank that suits its load and length best, if that is another."""
    vehicle, figures, first = city.vehicles[route], state.routes[route], state.nodes[city.vehicles[route].head].next
    best, least = NONE, figures.cost + route_penalty(run, route, figures.overload, 0.0)
    for column in range(city.depots.shape[1] if figures.size and vehicle.plain else 0):
        fleet = city.depots[first, column].id
        if fleet == NONE:
            break
        other = city.vehicles[city.fleets[fleet].first]
        price = other.fixed_cost + other.distance_cost * figures.distance + other.duration_cost * figures.duration
        price += run.control.load.value * excess(figures.load, other.capacity)
        if other.bank == vehicle.bank and fleet != vehicle.fleet and price < least:
            run.control.max_routes += 1
            idle = idle_vehicle(city, state, run, fleet)
            run.control.max_routes -= 1
            best, least = (idle, price) if idle != NONE else (best, least)
    if best != NONE:
        exchange_tails(city, state, run, vehicle.head, city.vehicles[best].head)
