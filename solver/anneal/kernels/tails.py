"""Exchanging the ends of two routes. With a head or an idle vehicle, that splits, merges or moves whole routes."""

from solver.anneal.kernels.legs import direct
from solver.anneal.kernels.positions import note_hole
from solver.anneal.kernels.records import NONE, City, Run, State
from solver.anneal.kernels.rng import below, happens
from solver.anneal.kernels.routes import idle_vehicle, link, refresh_whole
from solver.anneal.kernels.totals import book_pickup
from solver.problem.jit import compiled, inlined

_CROSSING_LINKS = 12
_CROSSING_LEEWAY = 4
"""An exchange is worth making if its new legs cost less than this many times the temperature more than the old."""


@inlined
def _can_move(city: City, state: State, cut: int, route: int) -> bool:
    """Whether the stops after `cut` may go to that route. Whoever is locked is also restricted."""
    at = state.nodes[cut].next
    while city.facts.has_restricted and at < city.facts.residents:
        if city.sites[at].locked or not city.admits[city.sites[at].access, city.vehicles[route].kind]:
            return False
        at = state.nodes[at].next
    return True


@compiled
def _attach(city: City, state: State, run: Run, cut: int, at: int, unloads: bool) -> None:
    """Makes the stops from `at` on the end of the route of `cut`."""
    nodes, route = state.nodes, state.nodes[cut].route
    vehicle = city.vehicles[route]
    while at < city.facts.residents:
        book_pickup(city, state, at, -1)
        nodes[at].route = route
        book_pickup(city, state, at, 1)
        link(city, nodes, vehicle, cut, at, unloads)
        cut, at, unloads = at, nodes[at].next, nodes[at].unloads
    link(city, nodes, vehicle, cut, vehicle.tail, False)


@compiled
def exchange_tails(city: City, state: State, run: Run, cut: int, other: int) -> bool:
    one, two = state.nodes[cut], state.nodes[other]
    if not (_can_move(city, state, cut, two.route) and _can_move(city, state, other, one.route)):
        return False
    tail, other_tail = one.next, two.next
    # A whole route that follows another one's end is a trip of its own, where the vehicle may make one.
    unloads = one.unloads or two.unloads or max(cut, other) >= city.facts.residents
    _attach(city, state, run, cut, other_tail, unloads)
    _attach(city, state, run, other, tail, unloads)
    for position in (cut, other):
        refresh_whole(city, state, run, state.nodes[position].route)
        note_hole(run, position)
    return True


@inlined
def _crossing(city: City, state: State, cut: int, other: int) -> tuple[float, float]:
    """The cost and lateness that going from `cut` to the stop after `other` adds, that leg alone considered."""
    node, following = state.nodes[cut], state.nodes[other].next
    vehicle = city.vehicles[node.route]
    leg = direct(city, vehicle, cut, following if following < city.facts.residents else vehicle.tail)
    lateness = node.upto.finish + leg.time - state.nodes[following].onward.latest
    return vehicle.distance_cost * (leg.distance - node.leg), max(lateness, 0.0)


@inlined
def find_crossing(city: City, state: State, run: Run, resident: int) -> tuple[int, int]:
    """Two cuts, one next to the resident, where exchanging tails looks cheap and keeps the windows."""
    nodes, best, cuts = state.nodes, _CROSSING_LEEWAY * run.control.temperature, (NONE, NONE)
    for i in range(min(city.links.shape[1], _CROSSING_LINKS)):
        follows = below(run.control, 2)
        neighbour = city.links[resident, i, follows].node
        if nodes[neighbour].route < 0 or nodes[neighbour].route == nodes[resident].route:
            continue
        cut, other = (resident, neighbour) if follows else (neighbour, resident)
        other = nodes[other].previous
        (cost, late), (other_cost, other_late) = _crossing(city, state, cut, other), _crossing(city, state, other, cut)
        price = cost + other_cost + run.control.time.value * (late + other_late)
        if price < best:
            best, cuts = price, (cut, other)
    return cuts


@inlined
def draw_fleet(city: City, run: Run, resident: int) -> int:
    """One that could serve the resident, the nearer the likelier, or now and then any."""
    column = below(run.control, 1 + below(run.control, city.depots.shape[1]))
    fleet = city.depots[resident, column].id
    return fleet if fleet != NONE and not happens(run.control, 0.05) else below(run.control, len(city.fleets))


@inlined
def find_handover(city: City, state: State, run: Run, resident: int) -> tuple[int, int]:
    """Two cuts that give the resident's route, or its end, to another vehicle, or put it after another route."""
    route, fleet = state.nodes[resident].route, draw_fleet(city, run, resident)
    head, vehicles = city.vehicles[route].head, city.fleets[fleet]
    other = idle_vehicle(city, state, run, fleet)
    if other != NONE and (fleet == city.vehicles[route].fleet or happens(run.control, 0.3)):
        return int(state.nodes[resident].previous), city.vehicles[other].head
    if other == NONE or happens(run.control, 0.3):
        other = vehicles.first + below(run.control, vehicles.stop - vehicles.first)
    if other == route or run.routes[other].barred:
        return NONE, NONE
    if fleet == city.vehicles[route].fleet or happens(run.control, 0.2):
        return head, state.nodes[city.vehicles[other].tail].previous
    return head, city.vehicles[other].head
