"""How near residents are to each other and to banks, never overstated, and without a table of all pairs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from solver.problem.geography import EARTH_RADIUS, Floats, Geography, Ints

_NEIGHBOURS = 5
_JITTER = 1e-11
"""Of the map's size. A k-d tree cannot split points that coincide, and would compare them all with each other."""


@dataclass(frozen=True)
class Proximity:
    """One row a place. Every distance is at most the true one, in either direction."""

    neighbours: Ints
    """The rows of its nearest other places, nearest first."""
    gaps: Floats
    """The distances to those. Infinite where there are too few."""
    bank: Floats
    """The shortest single leg between it and a bank."""
    depth: Floats
    """The shortest way between it and a bank, by way of any others."""
    minutes: Floats
    """The least time that a leg leaving it takes."""


def proximity(geography: Geography, places: Ints, banks: Ints) -> Proximity:
    """`banks` are all the places where a trip can begin or end."""
    if geography.tabulated:
        return _from_table(geography, places, banks)
    points, norm = flattened(geography)
    jitter = _JITTER * float(np.ptp(points))
    shaken = points[places] + np.random.default_rng(0).uniform(0, jitter, (len(places), points.shape[1]))
    tree = KDTree(shaken, balanced_tree=False)
    gaps, neighbours = np.empty((len(places), _NEIGHBOURS)), np.empty((len(places), _NEIGHBOURS), dtype=np.int64)
    # Asked in the tree's own order, which is kinder to the cache. The nearest of all is the place itself.
    gaps[tree.indices], neighbours[tree.indices] = tree.query(shaken[tree.indices], range(2, _NEIGHBOURS + 2), p=norm)
    gaps = np.maximum(gaps - points.shape[1] * jitter, 0)
    bank = nearest_bank(geography, places, banks)
    return Proximity(neighbours, gaps, bank, bank, geography.pace * np.minimum(gaps[:, 0], bank))


def nearest_bank(geography: Geography, places: Ints, banks: Ints) -> Floats:
    """Only for coordinates."""
    points, norm = flattened(geography)
    return np.asarray(KDTree(points[banks]).query(points[places], p=norm)[0])


def least_distances(geography: Geography, places: Ints) -> Floats:
    """Between all pairs of a few places, by way of any others. Only for coordinates."""
    points, norm = flattened(geography)
    return np.asarray(sum(np.abs(axis[:, None] - axis) ** norm for axis in points[places].T) ** (1 / norm))


def shortest_ways(direct: Floats, legs: Floats) -> Floats:
    """Dijkstra's algorithm on a full table (row = from), given the length of the direct leg to each place."""
    ways, pending = direct.copy(), np.ones(len(direct), dtype=np.bool_)
    for _ in direct:
        nearest = np.where(pending, ways, np.inf).argmin()
        pending[nearest] = False
        np.minimum(ways, ways[nearest] + legs[nearest], out=ways)
    return ways


def flattened(geography: Geography) -> tuple[Floats, int]:
    """Points and a norm between them that obeys the triangle inequality and is at most the instance's distance."""
    norm = 1 if geography.metric == "manhattan" else 2
    if not geography.on_earth:
        return geography.points, norm
    lon, lat = geography.points.T
    if norm == 2:
        return EARTH_RADIUS * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]), norm
    east = np.remainder(lon - lon[0] + np.pi, 2 * np.pi) - np.pi
    narrowest = np.cos(lat).min() if np.ptp(east) <= np.pi else 0.0
    return EARTH_RADIUS * np.column_stack([narrowest * east, lat - lat[0]]), norm


def _from_table(geography: Geography, places: Ints, banks: Ints) -> Proximity:
    rows = places[:, None]
    legs = geography.distance(rows, places)
    legs = np.minimum(legs, legs.T)
    np.fill_diagonal(legs, np.inf)
    bank = np.minimum(geography.distance(rows, banks), geography.distance(banks, rows)).min(axis=1)
    padded = np.pad(legs, ((0, 0), (0, _NEIGHBOURS)), constant_values=np.inf)
    neighbours = np.argpartition(padded, range(_NEIGHBOURS), axis=1)[:, :_NEIGHBOURS]
    onward = geography.duration(rows, np.concatenate([places, banks]))
    np.fill_diagonal(onward, np.inf)
    gaps = np.take_along_axis(padded, neighbours, axis=1)
    return Proximity(neighbours, gaps, bank, shortest_ways(bank, legs), onward.min(axis=1))
