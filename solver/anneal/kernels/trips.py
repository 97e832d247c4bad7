"""Pricing a position on a vehicle that is not plain: with and without an unload on either side of the stop."""

from solver.anneal.kernels.breaks import Schedule, with_break_and, without_break
from solver.anneal.kernels.legs import Leg, by_way_of, join_over
from solver.anneal.kernels.offers import BLINK, Offer, pickup_offer
from solver.anneal.kernels.outlets import cheapest_outlet, is_loaded, site_of_trip, unloading
from solver.anneal.kernels.records import NONE, City, Run, State
from solver.anneal.kernels.rng import happens
from solver.anneal.kernels.routes import over_limits, too_far
from solver.anneal.kernels.segments import excess, halt_at, larger, read
from solver.anneal.kernels.totals import intake_price, route_penalty, running_cost
from solver.problem.jit import compiled, inlined


@inlined
def _overload(capacity: float, earlier: float, amount: float, later: float, before: bool, after: bool) -> float:
    """Of the trips around a position, with `amount` picked up in it and an unload `before` or `after` that."""
    apart = 0.0
    if before:
        apart, earlier = excess(earlier, capacity), 0.0
    if after:
        apart, later = apart + excess(later, capacity), 0.0
    return apart + excess(earlier + amount + later, capacity)


@compiled
def _added_overload(city: City, state: State, position: int, resident: int, before: bool, after: bool) -> float:
    node = state.nodes[position]
    vehicle, unloads, added = city.vehicles[node.route], node.site != NONE, 0.0
    for measure in range(city.facts.measures):
        capacity, earlier, later = city.capacities[vehicle.kind, measure], state.loads[position, measure], 0.0
        if node.next != vehicle.tail:
            later = state.loads[state.nodes[node.next].trip_end, measure] - (0.0 if unloads else earlier)
        more = _overload(capacity, earlier, city.amounts[resident, measure], later, before, after)
        added += city.weights[measure] * (more - _overload(capacity, earlier, 0.0, later, unloads, False))
    return added


@compiled
def _sites_price(city: City, state: State, run: Run, position: int, resident: int, before: int, after: int) -> float:
    """Fees and intakes. What is on board at the position may now go to another site, and the resident's to a third."""
    node = state.nodes[position]
    vehicle, day = city.vehicles[node.route], city.vehicles[node.route].day
    own = after
    if after == NONE:
        own = vehicle.bank if node.next == vehicle.tail else site_of_trip(state, vehicle, node.next)
    old, new = site_of_trip(state, vehicle, position), own if before == NONE else before
    if not is_loaded(vehicle, position):
        old = new = own
    price = (city.sites[new].fee - city.sites[old].fee) * float(state.loads[position, 0])
    price += city.sites[own].fee * float(city.amounts[resident, 0])
    if not city.facts.sites_matter:
        return price
    price += intake_price(city, state, run, own, day, position, int(own == new) - int(own == old), resident)
    if old != new and new != own:
        price += intake_price(city, state, run, new, day, position, 1, NONE)
    if old != new and old != own:
        price += intake_price(city, state, run, old, day, position, -1, NONE)
    if own != vehicle.bank and state.users[vehicle.bank] == 0:
        price += city.sites[vehicle.bank].opening_cost
    return price


@inlined
def _time_price(city: City, state: State, run: Run, route: int, schedule: Schedule, lateness: float) -> float:
    figures, longer = state.routes[route], larger(schedule.duration - state.totals[0].longest, 0.0)
    price = running_cost(city.vehicles[route], schedule.duration) - figures.running + city.facts.longest_price * longer
    return price + route_penalty(run, route, 0.0, schedule.lateness + lateness - figures.lateness)


@compiled
def _try_legs(
    city: City, state: State, run: Run, position: int, visit: int, there: Leg, back: Leg, base: float, best: Offer
) -> Offer:
    """The break is placed only for an offer that could win."""
    node, resident = state.nodes[position], city.visits[visit].resident
    route, vehicle, stop = node.route, city.vehicles[node.route], halt_at(city.visits[visit])
    detour = there.distance + back.distance - node.leg + city.visits[visit].length
    base += vehicle.distance_cost * detour + _sites_price(city, state, run, position, resident, there.site, back.site)
    if base >= best.price and node.site == NONE and city.facts.triangular:
        return best
    upto = join_over(city, read(state.segments[position].upto), there, stop)
    whole = join_over(city, upto, back, read(state.segments[node.next].onward))
    lateness = too_far(city, vehicle, state.routes[route].distance + detour)
    price = base + _time_price(city, state, run, route, without_break(vehicle, whole), lateness)
    if vehicle.takes_break and price < best.price:
        schedule = with_break_and(city, state, position, there, stop, back)
        price = base + _time_price(city, state, run, route, schedule, lateness)
    if price < best.price and not happens(run.control, BLINK):
        return pickup_offer(price, position, visit, there.site, back.site)
    return best


@inlined
def _legs_around(
    city: City, state: State, run: Run, position: int, visit: int, before: bool, after: bool
) -> tuple[Leg, Leg]:
    """To the visit and from it, with an unload `before` or `after` it at the site that looks best."""
    node, call, ready = state.nodes[position], city.visits[visit], state.segments[position].upto.finish
    vehicle, following, site = city.vehicles[node.route], state.nodes[node.next].visit, NONE
    if before:
        site = cheapest_outlet(
            city, state, run, vehicle, unloading(node.visit, visit, position, NONE, ready, call.late)
        )
    there, site = by_way_of(city, vehicle, node.visit, site, visit), NONE
    if after:
        ready = join_over(city, read(state.segments[position].upto), there, halt_at(call)).finish
        carried, due = NONE if before else position, state.segments[node.next].onward.latest
        site = cheapest_outlet(
            city, state, run, vehicle, unloading(visit, following, carried, call.resident, ready, due)
        )
    return there, by_way_of(city, vehicle, visit, site, following)


@compiled
def try_with_unloads(city: City, state: State, run: Run, position: int, visit: int, base: float, best: Offer) -> Offer:
    """`base` is the part of the price that does not depend on the route's figures."""
    node, resident = state.nodes[position], city.visits[visit].resident
    route, vehicle, figures = node.route, city.vehicles[node.route], state.routes[node.route]
    home_next = node.next == vehicle.tail
    served, load = figures.served + city.visits[visit].members, figures.load + city.visits[visit].amount
    beyond = over_limits(city, vehicle, served, load) - over_limits(city, vehicle, figures.served, figures.load)
    spare_trips = vehicle.max_trips - figures.trips + int(node.site != NONE and not home_next)
    picks_site = vehicle.last_outlet > vehicle.first_outlet and (city.facts.sites_matter or home_next)
    to_outlet = 2 * vehicle.distance_cost * larger(city.stops[resident].to_outlet - node.leg, 0.0)
    for unloads in range(4):
        before, after = unloads & 1 > 0, unloads & 2 > 0
        if int(before) + int(after and not home_next) > spare_trips or (before and not is_loaded(vehicle, position)):
            continue
        if home_next and not after and not vehicle.unloads_at_home:
            continue
        added = _added_overload(city, state, position, resident, before, after)
        price = base + route_penalty(run, route, added + beyond, 0.0)
        floor = price + (to_outlet if before or (after and not home_next) else 0.0)
        if floor < best.price or node.site != NONE or not city.facts.triangular:
            there, back = _legs_around(city, state, run, position, visit, before, after)
            best = _try_legs(city, state, run, position, visit, there, back, price, best)
        # One more unload can only pay by relieving an overload, by reaching another site, or as a short cut.
        fits = unloads == 0 and added + figures.overload == 0 and node.site == NONE
        if fits and city.facts.triangular and not picks_site:
            break
    return best
