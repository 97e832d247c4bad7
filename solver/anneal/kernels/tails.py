"""Exchanging the ends of two routes (2-opt*), and reversing stops (2-opt).

With a head or an idle vehicle, an exchange splits, merges or moves whole routes.
"""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.legs import direct, distance
from solver.anneal.kernels.outlets import ANY_SITE
from solver.anneal.kernels.positions import note_hole
from solver.anneal.kernels.records import NONE, City, Run, State
from solver.anneal.kernels.rng import below, happens
from solver.anneal.kernels.routes import close_whole_route, link, open_route
from solver.anneal.kernels.segments import excess
from solver.anneal.kernels.totals import book_pickup, route_penalty
from solver.problem.jit import compiled, inlined

_CROSSING_LINKS = 12
_CROSSING_LEEWAY = 6
"""An exchange is worth making if its new legs cost less than this many times the temperature more than the old."""


@inlined
def _can_move(city: City, state: State, cut: int, route: int) -> bool:
    """Whether the stops after `cut` may go to that route."""
    at = state.nodes[cut].next
    while city.facts.has_restricted and at < city.facts.stops:
        if city.stops[at].locked or not city.admits[city.stops[at].access, city.vehicles[route].kind]:
            return False
        at = state.nodes[at].next
    return True


@compiled
def _attach(city: City, state: State, run: Run, cut: int, at: int, site: int) -> None:
    """Makes the stops from `at` on the end of the route of `cut`."""
    nodes, route = state.nodes, state.nodes[cut].route
    while at < city.facts.stops:
        sparse_set.add(run.changes.nodes, at)
        book_pickup(city, state, at, -1)
        nodes[at].route = route
        book_pickup(city, state, at, 1)
        link(city, state, run, cut, at, site)
        cut, at, site = at, nodes[at].next, nodes[at].site
    link(city, state, run, cut, city.vehicles[route].tail, site)


@compiled
def exchange_tails(city: City, state: State, run: Run, cut: int, other: int) -> bool:
    one, two = state.nodes[cut], state.nodes[other]
    if not (_can_move(city, state, cut, two.route) and _can_move(city, state, other, one.route)):
        return False
    tail, other_tail = one.next, two.next
    # A whole route that follows another one's end is a trip of its own, where the vehicle may make one.
    site = ANY_SITE if one.site != NONE or two.site != NONE or max(cut, other) >= city.facts.stops else NONE
    open_route(city, state, run, one.route)
    open_route(city, state, run, two.route)
    _attach(city, state, run, cut, other_tail, site)
    _attach(city, state, run, other, tail, site)
    for position in (cut, other):
        close_whole_route(city, state, run, state.nodes[position].route)
        note_hole(run, position)
    return True


@compiled
def reverse(city: City, state: State, run: Run, one: int, other: int) -> None:
    """Reverses the stops between two positions of one route."""
    nodes, route = state.nodes, state.nodes[one].route
    at, tail = one, city.vehicles[route].tail
    while at != other and at != tail:
        at = nodes[at].next
    cut, at = (one, other) if at == other else (other, one)
    first, after, last_site, site = nodes[cut].next, nodes[at].next, nodes[at].site, nodes[cut].site
    open_route(city, state, run, route)
    note_hole(run, cut)
    while cut != first:
        onward = nodes[at].previous
        book_pickup(city, state, at, -1)
        nodes[at].visit = city.visits[nodes[at].visit].backwards
        book_pickup(city, state, at, 1)
        link(city, state, run, cut, at, site)
        cut, site, at = at, nodes[onward].site, onward
    link(city, state, run, first, after, last_site)
    close_whole_route(city, state, run, route)
    note_hole(run, first)


@inlined
def _crossing(city: City, state: State, run: Run, cut: int, other: int) -> float:
    """What going from `cut` to the stop after `other` adds, that leg alone considered."""
    node, following = state.nodes[cut], state.nodes[other].next
    vehicle = city.vehicles[node.route]
    leg = direct(
        city, vehicle, node.visit, state.nodes[following if following < city.facts.stops else vehicle.tail].visit
    )
    price = vehicle.distance_cost * (leg.distance - node.leg)
    if city.facts.timed:
        lateness = state.segments[cut].upto.finish + leg.time - state.segments[following].onward.latest
        price += run.control.time.value * max(lateness, 0.0)
    return price


@inlined
def mirrored_legs(city: City, state: State, one: int, other: int) -> tuple[float, float]:
    """The lengths of the legs that join two nodes to each other, and the nodes after them likewise."""
    a, b, visits = state.nodes[one], state.nodes[other], city.visits
    profile, after_a, after_b = city.vehicles[a.route].profile, state.nodes[a.next].visit, state.nodes[b.next].visit
    return (
        distance(city, profile, a.visit, visits[b.visit].backwards),
        distance(city, profile, visits[after_a].backwards, after_b),
    )


@inlined
def _load_after(city: City, state: State, at: int) -> float:
    load, at = 0.0, state.nodes[at].next
    while at < city.facts.stops:
        load += city.visits[state.nodes[at].visit].amount
        at = state.nodes[at].next
    return load


@compiled
def overload_price(city: City, state: State, run: Run, cut: int, other: int, mirrored: bool) -> float:
    """Of an exchange between plain vehicles. Working it out is far cheaper than making the exchange."""
    one, two = state.nodes[cut].route, state.nodes[other].route
    if not (city.vehicles[one].plain and city.vehicles[two].plain):
        return 0.0
    taken = _load_after(city, state, other)
    gained, price = (state.routes[two].load - taken if mirrored else taken) - _load_after(city, state, cut), 0.0
    for route in (one, two):
        figures = state.routes[route]
        overload = excess(figures.load + (gained if route == one else -gained), city.vehicles[route].capacity)
        price += route_penalty(run, route, overload - figures.overload, 0.0)
    return price


@inlined
def _cheapest_cuts(city: City, state: State, run: Run, stop: int, mirrored: bool) -> tuple[int, int]:
    nodes, best, cuts, resident = (
        state.nodes,
        _CROSSING_LEEWAY * run.control.temperature,
        (NONE, NONE),
        city.stops[stop].resident,
    )
    for i in range(min(city.links.shape[1], _CROSSING_LINKS)):
        follows = below(run.control, 2)
        neighbour = city.links[resident, i, follows].resident + stop - resident
        if nodes[neighbour].route < 0 or (nodes[neighbour].route == nodes[stop].route and not mirrored):
            continue
        if mirrored:
            cut, other = (stop, neighbour) if follows else (nodes[stop].previous, nodes[neighbour].previous)
            if nodes[cut].next == other or nodes[other].next == cut or max(nodes[cut].site, nodes[other].site) != NONE:
                continue
            detour = sum(mirrored_legs(city, state, cut, other)) - nodes[cut].leg - nodes[other].leg
            price = city.vehicles[nodes[stop].route].distance_cost * detour
        else:
            cut, other = (stop, nodes[neighbour].previous) if follows else (neighbour, nodes[stop].previous)
            price = _crossing(city, state, run, cut, other) + _crossing(city, state, run, other, cut)
        if price < best:
            best, cuts = price, (cut, other)
    return cuts


@compiled
def cross(city: City, state: State, run: Run, stop: int, leeway: float) -> bool:
    """Joins the stop to a neighbour by an exchange or a reversal, if one looks cheap and keeps the windows."""
    nodes, mirrored = state.nodes, city.facts.reversible and happens(run.control, 0.5)
    cut, other = _cheapest_cuts(city, state, run, stop, mirrored)
    if cut == NONE:
        return False
    if nodes[cut].route == nodes[other].route:
        reverse(city, state, run, cut, other)
        return True
    if overload_price(city, state, run, cut, other, mirrored) > leeway:
        return False
    if mirrored:
        vehicle = city.vehicles[nodes[other].route]
        reverse(city, state, run, vehicle.head, nodes[vehicle.tail].previous)
        other = nodes[vehicle.tail if other == vehicle.head else other].previous
    return exchange_tails(city, state, run, cut, other)
