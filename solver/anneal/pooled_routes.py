"""A collection of valid routes, as columns for recombination."""

from dataclasses import dataclass, field

import numpy as np

from solver.anneal.kernels.records import NONE, Pool, PooledRoute
from solver.anneal.kernels.structs import Integers, Table, joined, table
from solver.anneal.solution_arrays import ranges


@dataclass(frozen=True)
class PooledRoutes:
    routes: Table[PooledRoute] = field(default_factory=lambda: table(PooledRoute, 0))
    calls: Integers = field(default_factory=lambda: np.zeros(0, np.int32))

    @classmethod
    def drained_from(cls, pool: Pool, count: int) -> "PooledRoutes":
        """Empties the pool, keeping the `count` routes that were part of the best plans."""
        routes = cls(pool.routes[: pool.size.routes], pool.calls).in_best_company(count)
        pool.size.routes = pool.size.calls = 0
        pool.cells[:] = NONE
        return routes

    def __len__(self) -> int:
        return len(self.routes)

    def __add__(self, other: "PooledRoutes") -> "PooledRoutes":
        """Of two routes with the same fleet and stops, the cheaper stays."""
        routes = joined(self.routes, other.routes)
        routes.first[len(self) :] += len(self.calls)
        routes.stop[len(self) :] += len(self.calls)
        order = np.lexsort((routes.cost, routes.key))
        _, firsts = np.unique(routes.key[order], return_index=True)
        routes.company[order[firsts]] = np.minimum.reduceat(routes.company[order], firsts)
        return PooledRoutes(routes, np.concatenate([self.calls, other.calls])).take(order[firsts])

    @property
    def lengths(self) -> Integers:
        return np.asarray(self.routes.stop - self.routes.first)

    def in_best_company(self, count: int) -> "PooledRoutes":
        return self.take(np.argsort(self.routes.company, kind="stable")[:count])

    def counted_from(self, least: float) -> "PooledRoutes":
        """With the best `company` shifted to `least`, so that runs on different parts of a plan compare."""
        routes = self.routes.copy()
        routes.company += least - routes.company.min(initial=np.inf)
        return PooledRoutes(routes, self.calls)

    def take(self, positions: Integers) -> "PooledRoutes":
        """A copy with only these routes, and their calls in the same order with nothing between."""
        routes, lengths = self.routes[positions], self.lengths[positions]
        firsts = np.cumsum(lengths) - lengths
        calls = self.calls[ranges(routes.first, lengths)]
        routes.first, routes.stop = firsts, firsts + lengths
        return PooledRoutes(routes, calls)
