"""The geography as the kernels read it, and who is near whom. All that the search knows of travel comes from here."""

from typing import cast

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra
from scipy.spatial import KDTree

from solver.anneal.kernels.network import (
    PLANE,
    PLANE_BLOCKS,
    ROAD,
    SPHERE,
    SPHERE_BLOCKS,
    TABLE,
    Heading,
    Metric,
    Network,
    Point,
)
from solver.anneal.kernels.structs import Floats, Table, record, table
from solver.problem import Problem
from solver.problem.geography import Geography, Ints

_NO_TABLE = np.zeros((0, 0))
_NO_WAY_DETOUR = 3
"""A leg with no way through is this many times the longest real one, and takes longer than any day."""
_TOP_SPEED = 2
"""Kilometres a minute, by road."""
_ROWS_AT_ONCE = 128
_AXES = 6


def network_of(geography: Geography, too_long: float) -> Network:
    """A leg with no way through takes more than `too_long` minutes."""
    metric = record(Metric)
    metric.kind, metric.pace = _kind(geography), geography.pace
    metric.symmetric, metric.triangular = not geography.tabulated, metric.kind != TABLE
    network = Network(metric, _NO_TABLE, _NO_TABLE, table(Heading, 0, 0), np.zeros(0))
    if roads := geography.roads:
        metric.no_way_distance, metric.no_way_minutes = _NO_WAY_DETOUR * _TOP_SPEED * roads.most_minutes, too_long + 1
        headings = roads.headings.reshape(len(roads.profiles), -1).view(Heading.dtype, np.recarray)
        return network._replace(headings=cast(Table[Heading], headings), legs=roads.legs)
    if geography.distances is None:
        return network
    order = _table_order(geography)
    distances, durations = (cells.take(order, axis=0).take(order, axis=1) for cells in geography.tables())
    no_way = np.isinf(distances)
    if no_way.any():
        distances[no_way], durations[no_way] = _NO_WAY_DETOUR * distances.max(initial=0, where=~no_way), too_long + 1
    metric.symmetric = np.array_equal(distances, distances.T) and np.array_equal(durations, durations.T)
    follows = geography.durations is None and not no_way.any()
    return network._replace(distances=distances, durations=_NO_TABLE if follows else durations)


def with_shortcuts(network: Network, depots: Ints) -> Network:
    """Without the triangle inequality, the quickest way between a depot's row and a resident may be by other stops."""
    if network.metric.triangular or len(depots) == 0:
        return network
    shortcuts = network.durations.copy() if len(network.durations) else network.metric.pace * network.distances
    graph = csgraph_from_dense(shortcuts, null_value=np.inf)
    shortcuts[depots, :] = dijkstra(graph, indices=depots, min_only=True)
    shortcuts[:, depots] = dijkstra(graph.T, indices=depots, min_only=True)[:, None]
    return network._replace(durations=shortcuts)


def points_of(geography: Geography) -> Table[Point]:
    """One for each place."""
    points = table(Point, len(geography.points))
    points.place, points.row = np.arange(len(points)), _table_order(geography).argsort()
    points.x, points.y, points.z, points.w = _embedded(geography.points, _kind(geography))
    return points


def profiles_of(problem: Problem) -> list[int]:
    """The road profile of each of the instance's vehicles."""
    return [problem.geography.for_vehicle(vehicle).profiles[0] for vehicle in problem.instance.vehicles]


def longest_legs(geography: Geography) -> Floats | None:
    """For each place, at least the minutes of any real leg to it. None where there is a way between any two."""
    if geography.roads:
        return np.full(len(geography.points), geography.roads.most_minutes)
    if geography.distances is None:
        return None
    cells, pace = (geography.distances, geography.pace) if geography.durations is None else (geography.durations, 1)
    return np.asarray(pace * cells.max(axis=0, initial=0, where=np.isfinite(cells)))


def nearest(geography: Geography, origins: Ints, targets: Ints, count: int) -> Ints:
    """For each origin, the positions in `targets` of the nearest `count`, nearest first.

    By road, that is as the crow flies between the roadsides.
    """
    count = min(count, len(targets))
    if count == 0 or len(origins) == 0:
        return np.zeros((len(origins), count), np.int64)
    if geography.distances is not None:
        blocks = np.array_split(origins, len(origins) // _ROWS_AT_ONCE + 1)
        return np.concatenate([_nearest_in(geography.distances, rows, targets, count) for rows in blocks])
    points = np.column_stack(_embedded(geography.points, SPHERE)[:3]) if geography.on_earth else geography.points
    order, found = KDTree(points[origins]).indices, np.empty((len(origins), count), np.int64)  # Kind to the cache.
    found[order] = np.reshape(KDTree(points[targets]).query(points[origins[order]], k=count)[1], (-1, count))
    return found


def _nearest_in(distances: Floats, origins: Ints, targets: Ints, count: int) -> Ints:
    either_way = np.minimum(distances[origins], distances[:, origins].T)[:, targets]
    chosen = np.sort(np.argpartition(either_way, count - 1)[:, :count])
    return np.take_along_axis(chosen, np.argsort(np.take_along_axis(either_way, chosen, 1), kind="stable"), 1)


def by_district(geography: Geography, places: Ints) -> Ints:
    """Positions in `places`, as the leaves of a k-d tree. In a matrix, distances from a few places serve as axes."""
    if geography.distances is None or len(places) == 0:
        return np.asarray(KDTree(geography.points[places]).indices)
    axes = geography.distances[np.ix_(places[:: 1 + len(places) // _AXES], places)]
    return np.asarray(KDTree(np.nan_to_num(axes.T, posinf=0)).indices)


def _table_order(geography: Geography) -> Ints:
    places = np.arange(len(geography.points))
    return places if geography.distances is None else by_district(geography, places)


def _kind(geography: Geography) -> int:
    if geography.roads:
        return ROAD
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
