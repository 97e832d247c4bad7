"""The legs between visits: direct, or by way of a site where the vehicle unloads."""

from typing import NamedTuple

from solver.anneal.kernels import network
from solver.anneal.kernels.records import NONE, City, Node, Vehicle
from solver.anneal.kernels.segments import DurationSegment, halt_at, join
from solver.problem.jit import compiled, inlined


class Leg(NamedTuple):
    distance: float
    time: float
    """Of driving."""
    to_site: float
    """The part of `time` that comes before the unload."""
    site: int


@inlined
def distance(city: City, profile: int, origin: int, target: int) -> float:
    return network.distance(city.network, profile, city.points[origin + city.facts.exits], city.points[target])


@inlined
def distance_to(city: City, profile: int, origin: int, target: int) -> float:
    """The same, for many origins and one target. In a symmetric table, it reads only the target's row."""
    a, b = city.points[origin + city.facts.exits], city.points[target]
    if city.network.metric.symmetric:
        a, b = b, a
    return network.distance(city.network, profile, a, b)


@inlined
def minutes(city: City, vehicle: Vehicle, origin: int, target: int, length: float) -> float:
    """Over a leg whose `length` is known."""
    a, b = city.points[origin + city.facts.exits], city.points[target]
    return vehicle.slowness * network.minutes(city.network, vehicle.profile, a, b, length)


@inlined
def direct(city: City, vehicle: Vehicle, origin: int, target: int) -> Leg:
    length = distance(city, vehicle.profile, origin, target)
    return Leg(length, minutes(city, vehicle, origin, target, length), 0.0, NONE)


@compiled
def by_way_of(city: City, vehicle: Vehicle, origin: int, site: int, target: int) -> Leg:
    """Direct if the site is `NONE`."""
    if site == NONE:
        return direct(city, vehicle, origin, target)
    unload = city.sites[site].visit
    there, onward = direct(city, vehicle, origin, unload), direct(city, vehicle, unload, target)
    return Leg(there.distance + onward.distance, there.time + onward.time, there.time, site)


@inlined
def leg_from(node: Node) -> Leg:
    return Leg(node.leg, node.leg_time, node.to_site, node.site)


@inlined
def unload_at(city: City, site: int) -> DurationSegment:
    return halt_at(city.visits[city.sites[site].visit])


@inlined
def join_over(city: City, first: DurationSegment, leg: Leg, second: DurationSegment) -> DurationSegment:
    if leg.site != NONE:
        return join(join(first, leg.to_site, unload_at(city, leg.site)), leg.time - leg.to_site, second)
    return join(first, leg.time, second)
