"""Distance and driving time between two points. With coordinates they are computed when needed, without a table."""

import math
from typing import NamedTuple

from solver.anneal.kernels.structs import Floats, Index, Struct
from solver.problem.geography import EARTH_RADIUS
from solver.problem.jit import inlined

PLANE, PLANE_BLOCKS, SPHERE, SPHERE_BLOCKS, TABLE = range(5)
_SHORT_ARC = 0.01
"""Below this sine, three terms of the arcsine's series are exact to rounding."""


class Point(Struct):
    """A place, with coordinates from which `distance` needs no trigonometry."""

    x: float
    y: float
    z: float
    w: float
    place: Index


class Metric(Struct):
    kind: int
    pace: float
    """Minutes for a unit of distance, where no table gives durations."""
    symmetric: bool
    """Whether every leg is as long, and takes as long, in both directions."""
    triangular: bool
    """Whether no leg is made shorter or quicker by a stop on the way."""


class Network(NamedTuple):
    metric: Metric
    distances: Floats
    """Empty unless the metric is `TABLE`."""
    durations: Floats
    """Empty where durations follow from distances."""


@inlined
def distance(network: Network, profile: int, a: Point, b: Point) -> float:
    """For vehicles of a road `profile`, which is 0 where all travel alike."""
    kind = network.metric.kind
    if kind == TABLE:
        return float(network.distances[a.place, b.place])
    dx, dy = abs(a.x - b.x), abs(a.y - b.y)
    if kind == PLANE:
        return math.sqrt(dx * dx + dy * dy)
    if kind == PLANE_BLOCKS:
        return dx + dy
    if kind == SPHERE_BLOCKS:
        return EARTH_RADIUS * (dy + (dx if dx < math.tau - dx else math.tau - dx) * (a.z * b.z - a.w * b.w))
    sine = math.sqrt(dx * dx + dy * dy + (a.z - b.z) ** 2) / 2
    if sine < _SHORT_ARC:
        return 2 * EARTH_RADIUS * sine * (1 + sine * sine * (1 / 6 + sine * sine * 3 / 40))
    return 2 * EARTH_RADIUS * math.asin(sine if sine < 1.0 else 1.0)


@inlined
def minutes(network: Network, profile: int, a: Point, b: Point, length: float) -> float:
    """At a speed factor of 1, over a leg whose `length` is known."""
    if len(network.durations):
        return float(network.durations[a.place, b.place])
    return length * network.metric.pace
