"""Where a vehicle unloads."""

import math
from typing import NamedTuple

from solver.anneal.kernels.legs import by_way_of
from solver.anneal.kernels.offers import BLINK
from solver.anneal.kernels.records import FAR, NONE, City, Run, State, Vehicle
from solver.anneal.kernels.rng import below, happens
from solver.anneal.kernels.segments import larger
from solver.anneal.kernels.totals import intake_of, intake_price
from solver.problem.jit import compiled, inlined

ANY_SITE = -2
_BARRED = 1e200


@inlined
def is_loaded(vehicle: Vehicle, node: int) -> bool:
    return node != vehicle.head or vehicle.loaded


@inlined
def site_of_trip(state: State, vehicle: Vehicle, node: int) -> int:
    """Where what is on board after this node ends up."""
    site = state.nodes[state.nodes[node].trip_end].site
    return site if site != NONE else vehicle.bank


class Unloading(NamedTuple):
    """What is known of an unload whose site is to be chosen."""

    origin: int
    target: int
    """The visits before and after it."""
    node: int
    resident: int
    """It is of what is on board after this node, and this resident's waste. Either may be `NONE`."""
    ready: float
    due: float
    """When the vehicle can leave the origin, and must be at the target."""


@inlined
def unloading(origin: int, target: int, node: int, resident: int, ready: float, due: float) -> Unloading:
    """A call widens narrow integers, so that all of these have one type."""
    return Unloading(origin, target, node, resident, ready, due)


@inlined
def _outlet_price(
    city: City, state: State, run: Run, vehicle: Vehicle, it: Unloading, site: int, at_home: bool
) -> float:
    leg, unload = by_way_of(city, vehicle, it.origin, site, it.target), city.visits[city.sites[site].visit]
    arrival, stay = it.ready + leg.to_site, 0.0 if at_home else unload.stay
    lateness = larger(arrival - unload.late, 0.0)
    lateness += larger(larger(arrival, unload.early) + stay + leg.time - leg.to_site - it.due, 0.0)
    price = vehicle.distance_cost * leg.distance + vehicle.duration_cost * (leg.time + stay)
    price += run.control.time.value * lateness
    if it.node != NONE:
        price += city.sites[site].fee * state.loads[it.node, 0]
    if it.resident != NONE:
        price += city.sites[site].fee * city.amounts[it.resident, 0]
    if city.facts.sites_matter:
        share = int(it.node != NONE and site != site_of_trip(state, vehicle, it.node))
        price += intake_price(city, state, run, site, vehicle.day, it.node, share, it.resident)
        price += _BARRED * run.intakes[intake_of(city, site, vehicle.day)].barred
    return float(price)


@compiled
def cheapest_outlet(city: City, state: State, run: Run, vehicle: Vehicle, it: Unloading) -> int:
    """By an estimate, and so now and then any other. On the way home, the vehicle's own bank is `NONE`."""
    home_next, others = it.target == state.nodes[vehicle.tail].visit, vehicle.last_outlet - vehicle.first_outlet
    best, least = city.outlets[vehicle.first_outlet], math.inf
    if others and run.control.clock and happens(run.control, BLINK):
        best = city.outlets[vehicle.first_outlet + below(run.control, others + 1)]
    elif others:
        for i in range(vehicle.first_outlet, vehicle.last_outlet + 1):
            site = city.outlets[i]
            price = _outlet_price(city, state, run, vehicle, it, site, home_next and site == vehicle.bank)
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
    it = unloading(state.nodes[origin].visit, state.nodes[target].visit, NONE, NONE, 0.0, FAR)
    return cheapest_outlet(city, state, run, vehicle, it)
