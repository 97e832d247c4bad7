"""Distance and driving time between two points. With coordinates they are computed when needed, without a table."""

import math
from typing import NamedTuple

from solver.anneal.kernels.structs import Floats, Index, Int32, Struct, Table
from solver.problem.geography import EARTH_RADIUS
from solver.problem.jit import compiled, inlined
from solver.problem.road_tables import BEHIND, KILOMETRES_A_TICK, TICKS_A_MINUTE

PLANE, PLANE_BLOCKS, SPHERE, SPHERE_BLOCKS, TABLE, ROAD = range(6)
_SHORT_ARC = 0.01
"""Below this sine, three terms of the arcsine's series are exact to rounding."""


class Point(Struct):
    """A place, with coordinates from which `distance` needs no trigonometry."""

    x: float
    y: float
    z: float
    w: float
    place: Index
    row: Index
    """Of the tables. Neighbours have rows and columns close together, so that their legs share cache lines."""


class Heading(Struct):
    """One way of standing at a place on a street. `road_tables.HEADING` explains the fields."""

    leave: float
    arrive: float
    from_hub: float
    row: int
    first: Int32
    width: Int32
    column: Int32
    hub: Int32


class Metric(Struct):
    kind: int
    pace: float
    """Minutes for a unit of distance, where no table gives durations."""
    symmetric: bool
    """Whether every leg is as long, and takes as long, in both directions."""
    triangular: bool
    """Whether no leg is made shorter or quicker by a stop on the way. By road, that is nearly so."""
    no_way_distance: float
    no_way_minutes: float
    """What stands in for a road leg with no way through."""


class Network(NamedTuple):
    metric: Metric
    distances: Floats
    durations: Floats
    """Both empty unless the metric is `TABLE`, and the second also where it follows from the first."""
    headings: Table[Heading]
    """By profile, two for each place. Empty unless the metric is `ROAD`."""
    legs: Floats


@compiled
def _by_road(network: Network, profile: int, origin: int, target: int) -> float:
    """The quickest leg from either heading to either heading, as one number."""
    if origin == target:
        return 0.0
    best = math.inf
    for i in range(2):
        a = network.headings[profile, 2 * origin + i]
        for j in range(2):
            b = network.headings[profile, 2 * target + j]
            leg, column = a.leave + b.arrive, b.column - a.first
            if column < 0 or column >= a.width:
                leg = a.leave + network.legs[a.row - 1 - b.hub] + b.from_hub
            elif a.column != b.column or leg <= BEHIND:
                leg += network.legs[a.row + column]
            best = leg if leg < best else best
    return best


@inlined
def _ticks(leg: float) -> float:
    return float(int(leg + 0.5))


@inlined
def distance(network: Network, profile: int, a: Point, b: Point) -> float:
    """For vehicles of a road `profile`, which is 0 where all travel alike."""
    kind = network.metric.kind
    if kind >= TABLE:
        if kind == TABLE:
            return float(network.distances[a.row, b.row])
        leg = _by_road(network, profile, a.place, b.place)
        if leg == math.inf:
            return network.metric.no_way_distance
        return (leg - _ticks(leg)) * KILOMETRES_A_TICK if leg > _ticks(leg) else 0.0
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
    kind = network.metric.kind
    if kind < TABLE or (kind == TABLE and len(network.durations) == 0):
        return length * network.metric.pace
    if kind == TABLE:
        return float(network.durations[a.row, b.row])
    leg = _by_road(network, profile, a.place, b.place)
    return network.metric.no_way_minutes if leg == math.inf else _ticks(leg) / TICKS_A_MINUTE
