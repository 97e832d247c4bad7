"""Where a vehicle unloads."""

from solver.anneal.kernels.legs import by_way_of
from solver.anneal.kernels.records import NONE, City, Run, State, Vehicle
from solver.anneal.kernels.segments import larger
from solver.anneal.kernels.totals import intake_of, intake_price
from solver.problem.jit import compiled, inlined

ANY_SITE = -2


@inlined
def is_loaded(vehicle: Vehicle, node: int) -> bool:
    return node != vehicle.head or vehicle.loaded


@inlined
def site_of_trip(state: State, vehicle: Vehicle, node: int) -> int:
    """Where what is on board after this node ends up."""
    site = state.nodes[state.nodes[node].trip_end].site
    return site if site != NONE else vehicle.bank


@compiled
def cheapest_outlet(
    city: City, state: State, run: Run, vehicle: Vehicle, origin: int, target: int, node: int, resident: int
) -> int:
    """Between two visits, for what is on board after `node` and a resident's waste. Either may be `NONE`.

    On the way home, the vehicle's own bank is `NONE`. Hours are judged by when the vehicle leaves the node.
    """
    home_next = target == state.nodes[vehicle.tail].visit
    best, least = city.outlets[vehicle.first_outlet], 1e300
    amount = (state.loads[node, 0] if node != NONE else 0.0) + (city.amounts[resident, 0] if resident != NONE else 0.0)
    ready = state.segments[node].upto.finish if node != NONE else 0.0
    for i in range(vehicle.first_outlet, vehicle.last_outlet + int(vehicle.last_outlet > vehicle.first_outlet)):
        site = city.outlets[i]
        leg, unload = by_way_of(city, vehicle, origin, site, target), city.visits[city.sites[site].visit]
        stay = 0.0 if home_next and site == vehicle.bank else unload.stay
        price = vehicle.distance_cost * leg.distance + vehicle.duration_cost * (leg.time + stay)
        price += city.sites[site].fee * amount + run.control.time.value * larger(ready + leg.to_site - unload.late, 0.0)
        if city.facts.sites_matter and price < least:
            share = int(node != NONE and site != site_of_trip(state, vehicle, node))
            price += intake_price(city, state, run, site, vehicle.day, node, share, resident)
            price += 1e200 * run.intakes[intake_of(city, site, vehicle.day)].barred
        if price < least:
            best, least = site, price
    return NONE if home_next and best == vehicle.bank else best


@compiled
def outlet_between(city: City, state: State, run: Run, vehicle: Vehicle, origin: int, target: int, site: int) -> int:
    """The nearest that the vehicle's rules allow to unloading at this site between two nodes."""
    home_next = target == vehicle.tail
    if not is_loaded(vehicle, origin) or (vehicle.max_trips == 1 and not home_next):
        return NONE
    if site == NONE and (vehicle.unloads_at_home or not home_next):
        return NONE
    for i in range(vehicle.first_outlet, vehicle.last_outlet + 1):
        if city.outlets[i] == site:
            return NONE if home_next and site == vehicle.bank else site
    return cheapest_outlet(city, state, run, vehicle, state.nodes[origin].visit, state.nodes[target].visit, NONE, NONE)
