"""The legs between nodes: direct, or by way of a site where the vehicle unloads."""

from typing import NamedTuple

from solver.anneal.kernels import network
from solver.anneal.kernels.records import City, Record
from solver.problem.jit import inlined


class Leg(NamedTuple):
    distance: float
    time: float
    unloaded: float
    """How far into `time` the vehicle is empty and ready to leave its bank; 0 on a direct leg."""


@inlined
def distance(city: City, origin: int, target: int) -> float:
    return network.distance(city.network, 0, city.sites[origin].point, city.sites[target].point)


@inlined
def minutes(city: City, origin: int, target: int, length: float) -> float:
    return network.minutes(city.network, 0, city.sites[origin].point, city.sites[target].point, length)


@inlined
def direct(city: City, vehicle: Record, origin: int, target: int) -> Leg:
    length = distance(city, origin, target)
    return Leg(length, vehicle.slowness * minutes(city, origin, target, length), 0.0)


@inlined
def by_bank(city: City, vehicle: Record, origin: int, target: int) -> Leg:
    back, out = direct(city, vehicle, origin, vehicle.tail), direct(city, vehicle, vehicle.tail, target)
    unloaded = back.time + vehicle.unload_time
    return Leg(back.distance + out.distance, unloaded + out.time, unloaded)
