"""Distance and driving time between nodes. With coordinates they are computed when needed, so no table is kept."""

import math
from typing import NamedTuple

import numpy as np

from solver.anneal.kernels.records import PLANE, PLANE_BLOCKS, SPHERE, SPHERE_BLOCKS, TABLE, Array, City, Record
from solver.anneal.kernels.stretch import smaller
from solver.problem.geography import EARTH_RADIUS
from solver.problem.jit import inlined

_SHORT_ARC = 0.01
"""Below this sine, three terms of the arcsine's series are exact to rounding."""


class Leg(NamedTuple):
    distance: float
    time: float
    unloaded: float
    """How far into `time` the vehicle is empty and ready to leave its bank; 0 on a direct leg."""


def embed(points: Array, metric: int) -> tuple[Array, ...]:
    """The four coordinates of each site, from which `distance` needs no trigonometry."""
    x, y = points.T
    if metric == SPHERE:
        return np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y), np.zeros_like(x)
    return x, y, np.cos(y / 2), np.sin(y / 2)


@inlined
def distance(city: City, origin: int, target: int) -> float:
    a, b, metric = city.sites[origin], city.sites[target], city.facts.metric
    if metric == TABLE:
        return float(city.distances[a.place, b.place])
    dx, dy = abs(a.x - b.x), abs(a.y - b.y)
    if metric == PLANE:
        return math.sqrt(dx * dx + dy * dy)
    if metric == PLANE_BLOCKS:
        return float(dx + dy)
    if metric == SPHERE_BLOCKS:
        return float(EARTH_RADIUS * (dy + smaller(dx, math.tau - dx) * (a.z * b.z - a.w * b.w)))
    sine = math.sqrt(dx * dx + dy * dy + (a.z - b.z) ** 2) / 2
    if sine < _SHORT_ARC:
        return 2 * EARTH_RADIUS * sine * (1 + sine * sine * (1 / 6 + sine * sine * 3 / 40))
    return 2 * EARTH_RADIUS * math.asin(smaller(sine, 1.0))


@inlined
def minutes(city: City, origin: int, target: int, length: float) -> float:
    """At a speed factor of 1, over a leg whose `length` is known."""
    if len(city.durations):
        return float(city.durations[city.sites[origin].place, city.sites[target].place])
    return float(length * city.facts.pace)


@inlined
def direct(city: City, vehicle: Record, origin: int, target: int) -> Leg:
    length = distance(city, origin, target)
    return Leg(length, vehicle.slowness * minutes(city, origin, target, length), 0.0)


@inlined
def by_bank(city: City, vehicle: Record, origin: int, target: int) -> Leg:
    back, out = direct(city, vehicle, origin, vehicle.tail), direct(city, vehicle, vehicle.tail, target)
    unloaded = back.time + vehicle.unload_time
    return Leg(back.distance + out.distance, unloaded + out.time, unloaded)
