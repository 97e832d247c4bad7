"""The geography as the kernels read it, and who is near whom. All that the search knows of travel comes from here."""

import numpy as np
from scipy.spatial import KDTree

from solver.anneal.kernels.network import PLANE, PLANE_BLOCKS, SPHERE, SPHERE_BLOCKS, TABLE, Metric, Network, Point
from solver.anneal.kernels.structs import Floats, Table, record, table
from solver.problem import Problem
from solver.problem.geography import Geography, Ints

_NO_TABLE = np.zeros((0, 0))
_NO_WAY_DETOUR = 3
"""A leg with no way through is this many times the longest real one, and takes longer than any day."""


def network_of(geography: Geography, too_long: float) -> Network:
    """A leg with no way through takes more than `too_long` minutes."""
    metric = record(Metric)
    metric.kind, metric.pace = _kind(geography), geography.pace
    metric.symmetric = metric.triangular = metric.kind != TABLE
    if geography.distances is None:
        return Network(metric, _NO_TABLE, _NO_TABLE)
    distances, durations = geography.tables()
    no_way = np.isinf(distances)
    distances[no_way], durations[no_way] = _NO_WAY_DETOUR * distances[~no_way].max(), too_long + 1
    metric.symmetric = np.array_equal(distances, distances.T) and np.array_equal(durations, durations.T)
    return Network(metric, distances, durations)


def points_of(geography: Geography) -> Table[Point]:
    """One for each place."""
    points = table(Point, len(geography.points))
    points.place = np.arange(len(points))
    points.x, points.y, points.z, points.w = _embedded(geography.points, _kind(geography))
    return points


def profiles_of(problem: Problem) -> list[int]:
    """The road profile of each of the instance's vehicles."""
    return [0] * len(problem.instance.vehicles)


def longest_legs(geography: Geography) -> Floats | None:
    """For each place, at least the minutes of any real leg to it. None where there is a way between any two."""
    if geography.distances is None:
        return None
    durations = geography.tables()[1]
    return np.asarray(np.where(np.isfinite(durations), durations, 0).max(axis=0))


def nearest(geography: Geography, origins: Ints, targets: Ints, count: int) -> Ints:
    """For each origin, the positions in `targets` of the nearest `count`, nearest first."""
    count = min(count, len(targets))
    if count == 0 or len(origins) == 0:
        return np.zeros((len(origins), count), np.int64)
    if geography.distances is not None:
        both_ways = np.minimum(
            geography.distance(origins[:, None], targets), geography.distance(targets, origins[:, None])
        )
        return np.argsort(both_ways, kind="stable")[:, :count]
    points = np.column_stack(_embedded(geography.points, SPHERE)[:3]) if geography.on_earth else geography.points
    _, found = KDTree(points[targets]).query(points[origins], k=count)
    return np.reshape(found, (len(origins), count)).astype(np.int64, copy=False)


def by_district(geography: Geography, places: Ints) -> Ints:
    """Positions in `places`, as the leaves of a k-d tree. A city with a matrix is small enough for any order."""
    if geography.distances is not None:
        return np.arange(len(places))
    return np.asarray(KDTree(geography.points[places]).indices)


def _kind(geography: Geography) -> int:
    if geography.distances is not None:
        return TABLE
    if geography.metric == "manhattan":
        return SPHERE_BLOCKS if geography.on_earth else PLANE_BLOCKS
    return SPHERE if geography.on_earth else PLANE


def _embedded(points: Floats, kind: int) -> tuple[Floats, ...]:
    x, y = points.T
    if kind == SPHERE:
        return np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y), np.zeros_like(x)
    return x, y, np.cos(y / 2), np.sin(y / 2)
