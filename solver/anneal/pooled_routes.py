"""A collection of valid routes, as columns for recombination."""

from dataclasses import dataclass, field

import numpy as np

from solver.anneal.kernels.records import NONE, POOLED, Array, Pool, Records, table


@dataclass(frozen=True)
class PooledRoutes:
    routes: Records = field(default_factory=lambda: table(POOLED, 0))
    stops: Array = field(default_factory=lambda: np.zeros(0, np.int32))

    @classmethod
    def drained_from(cls, pool: Pool, count: int) -> "PooledRoutes":
        """Empties the pool, keeping the `count` routes that were part of the best plans."""
        columns = cls(pool.routes[: pool.size.routes], pool.stops).in_best_company(count)
        pool.size.routes = pool.size.stops = 0
        pool.index[:] = NONE
        return columns

    def __len__(self) -> int:
        return len(self.routes)

    def __add__(self, other: "PooledRoutes") -> "PooledRoutes":
        """Of two routes with the same fleet and residents, the cheaper stays."""
        routes = np.concatenate([self.routes, other.routes], dtype=POOLED).view(np.recarray)
        routes.first[len(self) :] += len(self.stops)
        routes.stop[len(self) :] += len(self.stops)
        order = np.lexsort((routes.cost, routes.key))
        _, firsts = np.unique(routes.key[order], return_index=True)
        routes.company[order[firsts]] = np.minimum.reduceat(routes.company[order], firsts)
        return PooledRoutes(routes, np.concatenate([self.stops, other.stops])).take(order[firsts])

    @property
    def lengths(self) -> Array:
        return self.routes.stop - self.routes.first

    def in_best_company(self, count: int) -> "PooledRoutes":
        return self.take(np.argsort(self.routes.company, kind="stable")[:count])

    def counted_from(self, least: float) -> "PooledRoutes":
        """With the best `company` shifted to `least`, so that runs on different parts of a plan compare."""
        routes = self.routes.copy()
        routes.company += least - routes.company.min(initial=np.inf)
        return PooledRoutes(routes, self.stops)

    def take(self, positions: Array) -> "PooledRoutes":
        """A copy with only these routes, and their stops in the same order with nothing between."""
        routes, lengths = self.routes[positions], self.lengths[positions]
        firsts = np.cumsum(lengths) - lengths
        stops = self.stops[np.repeat(routes.first - firsts, lengths) + np.arange(lengths.sum())]
        routes.first, routes.stop = firsts, firsts + lengths
        return PooledRoutes(routes, stops)
