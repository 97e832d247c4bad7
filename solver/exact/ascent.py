"""Held and Karp's bound on the distance through a set of stops, for any number of trips and banks.

Trips less their last legs are a forest that hangs from the banks. A penalty on each stop's legs changes every plan's
length alike, but not the lightest forest's, and the ascent seeks penalties that give each stop two legs in it.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solver.exact.forest.prim import ROOT, Forest, Legs, span_all, span_some
from solver.exact.proximity import flattened, nearest_bank
from solver.problem.geography import Floats, Geography, Ints

_NEIGHBOURS = 5
_FIRST_STEP, _LAST_STEP = 0.08, 0.001
"""Of the legs around a stop, or of half the gap around a cluster."""
_CLUSTER_GAPS = np.array([1.5, 4, 12])
"""In mean legs."""
_MOMENTUM, _MEMORY = 0.85, 0.99
_CHECKS = (0.02, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.7, 1.0)
"""The shares of the way at which the forest is made of all pairs. Only such a one gives a bound."""
_LARGEST_CHECKING_SHARE = 0.4


class Ascent:
    def __init__(self, geography: Geography, places: Ints, banks: Ints, fewest_trips: int) -> None:
        self._trips, self._forest = fewest_trips, Forest.of(len(places))
        listed = min(_NEIGHBOURS + 1, len(places))
        if geography.tabulated:
            rows = places[:, None]
            legs = geography.distance(rows, places)
            self._table, self._norm = np.ascontiguousarray(np.minimum(legs, legs.T)), 0
            self._home = np.minimum(geography.distance(rows, banks), geography.distance(banks, rows)).min(axis=1)
            near = np.argpartition(self._table, listed - 1, axis=1)[:, :listed]
        else:
            points, self._norm = flattened(geography)
            self._table = np.pad(points[places], ((0, 0), (0, 3 - points.shape[1])))
            self._home = nearest_bank(geography, places, banks)
            near = np.asarray(KDTree(self._table).query(self._table, range(1, listed + 1), p=self._norm)[1])
        self._pairs = np.zeros(0, np.int64)
        self._admit(np.repeat(np.arange(len(places)), near.shape[1]), near.ravel())

    def bounds(self, progress: Callable[[], float]) -> Iterator[float]:
        """Bounds, mostly rising. `progress` is asked once a step, and goes from 0 to 1 as the effort is spent."""
        penalty, before = np.zeros(len(self._home) + 1), progress()
        if not 0 < (first := self._checked(penalty)) < math.inf:
            return
        yield first
        cost_of_check, (groups, scale) = progress() - before, self._groups()
        members, momentum, spread = csr_array(groups.T), np.zeros(len(scale)), np.ones(len(scale))
        every = math.ceil(cost_of_check * len(_CHECKS) / _LARGEST_CHECKING_SHARE) or 1
        for check in _CHECKS[::-every][::-1]:
            best, best_penalty = -math.inf, penalty
            while (done := progress() / max(1 - 1.5 * cost_of_check, 0.1)) < check:
                self._forest.weight[:] = self._home + penalty[:-1] + penalty[-1]
                span_some(self._legs, penalty, self._forest)
                value, slope = self._value(penalty)
                if value > best:
                    best, best_penalty = value, penalty
                # Kingma and Ba's Adam, which gathers speed where the slope keeps its sign.
                slope = np.asarray(groups @ slope)
                momentum += (1 - _MOMENTUM) * (slope - momentum)
                spread += (1 - _MEMORY) * (slope * slope - spread)
                step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (done * done)
                penalty = penalty + members @ (step * scale * momentum / np.sqrt(spread + 1e-4))
            yield self._checked(best_penalty)

    def _groups(self) -> tuple["csr_array[np.float64]", Floats]:
        """Sets of penalties that move together, with the length of their steps: each alone, and each cluster's.

        A cluster that lies apart needs all its penalties raised by about that distance, which small steps never reach.
        """
        weight, parent = self._forest.weight, self._forest.parent
        size, leg = len(weight), float(weight.mean())
        reach = weight.copy()
        np.maximum.at(reach, parent[parent != ROOT], weight[parent != ROOT])
        rows, stops, scales = [np.arange(size + 1)], [np.arange(size + 1)], [np.append((2 * reach + leg) / 3, leg)]
        for apart in leg * _CLUSTER_GAPS:
            joined = np.flatnonzero((parent != ROOT) & (weight < apart))
            links = coo_array((np.ones(len(joined)), (joined, parent[joined])), (size, size))
            cluster = connected_components(links, directed=False)[1]
            inside = np.flatnonzero(np.bincount(cluster)[cluster] > 1)
            found, row = np.unique(cluster[inside], return_inverse=True)
            rows, stops = [*rows, sum(map(len, scales)) + row], [*stops, inside]
            scales.append(np.full(len(found), apart / 2))
        cells = np.concatenate(rows), np.concatenate(stops)
        return csr_array((np.ones(len(cells[0])), cells)), np.concatenate(scales)

    def _checked(self, penalty: Floats) -> float:
        """The bound at these penalties. Its legs join those that the steps use."""
        self._forest.weight[:] = self._home + penalty[:-1] + penalty[-1]
        span_all(self._table, self._norm, penalty, self._forest)
        joined = np.flatnonzero(self._forest.parent != ROOT)
        self._admit(joined, self._forest.parent[joined])
        return self._value(penalty)[0]

    def _value(self, penalty: Floats) -> tuple[float, Floats]:
        """The forest and the cheapest last legs, with the slope. The last penalty asks for as many first legs."""
        last = self._home + penalty[:-1] - penalty[-1]
        ends = np.flatnonzero(last < 0)
        if len(ends) < self._trips:
            ends = np.argpartition(last, self._trips - 1)[: self._trips]
        children = np.bincount(self._forest.parent + 1, minlength=len(penalty))
        slope = np.append(children[1:] - 1.0, children[0] - len(ends))
        slope[ends] += 1
        return float(self._forest.weight.sum() + last[ends].sum() - 2 * penalty[:-1].sum()), slope

    def _admit(self, origins: Ints, targets: Ints) -> None:
        size = len(self._home)
        self._pairs = np.unique(np.concatenate([self._pairs, origins * size + targets, targets * size + origins]))
        origins, targets = np.divmod(self._pairs, size)
        origins, targets = origins[origins != targets], targets[origins != targets]
        if self._norm:
            lengths = np.linalg.norm(self._table[origins] - self._table[targets], self._norm, axis=1)
        else:
            lengths = self._table[origins, targets]
        self._legs = Legs(np.searchsorted(origins, np.arange(size + 1)), targets, lengths)


def compile_kernels() -> None:
    """Compiles them or loads them."""
    whole, forest = np.zeros(2, np.int64), Forest.of(1)
    span_some(Legs(whole, whole, np.zeros(2)), np.zeros(2), forest)
    span_all(np.zeros((1, 3)), 2, np.zeros(2), forest)
