"""A plan in the kernels' numbering: what annealers, threads and recombination hand to each other."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, OFF, SETTLED, SKIPPED, UNASSIGNED, City
from solver.anneal.kernels.structs import Flags, Integers
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.patterns import each_pattern


@dataclass(frozen=True)
class SolutionArrays:
    calls: Integers
    """Visits, and `~site` for each unload. Route `r` is `calls[bounds[r]:bounds[r + 1]]`."""
    bounds: Integers
    route_of: Integers
    """By stop."""
    cost: float = math.inf
    """Infinite unless an annealer has found the solution valid."""

    @classmethod
    def of(
        cls, layout: Layout, routes: Mapping[int, Sequence[int] | Integers], drop_offs: Mapping[int, int]
    ) -> "SolutionArrays":
        """`drop_offs` has a bank for some stops. Residents who have no visit are left out."""
        city = layout.city
        route_of = np.where(layout.free[city.stops.resident], OFF, SETTLED).astype(np.int32)
        route_of[list(drop_offs)] = DROP_OFF - np.array(list(drop_offs.values()), np.int32)
        sizes = np.zeros(len(layout.slots) + 1, np.int64)
        sizes[[route + 1 for route in routes]] = [len(calls) for calls in routes.values()]
        calls = np.concatenate([[], *(routes[route] for route in sorted(routes))]).astype(np.int32)
        return cls.from_calls(city, calls, np.cumsum(sizes), route_of)

    @classmethod
    def from_calls(cls, city: City, calls: Integers, bounds: Integers, off_route: Integers) -> "SolutionArrays":
        """Stops that are on no route are as in `off_route`. Residents whose stops are then all `OFF` are left out."""
        solution = cls(calls.astype(np.int32), bounds, off_route.astype(np.int32))
        solution.route_of[solution.stops(city)] = solution.routes_of_calls[calls >= 0]
        out = np.flatnonzero((solution.route_of.reshape(city.facts.days, -1) == OFF).all(axis=0))
        solution.route_of[out] = np.where(city.stops.skip_cost[out] < FAR, SKIPPED, UNASSIGNED)
        return solution

    @property
    def is_unassigned(self) -> Flags:
        return np.asarray(self.route_of == UNASSIGNED)

    @property
    def is_left_out(self) -> Flags:
        return np.asarray((self.route_of == UNASSIGNED) | (self.route_of == SKIPPED))

    @property
    def is_open(self) -> Flags:
        """The stops that stand for a decision: all but those that are `SETTLED` or `OFF`."""
        return np.asarray((self.route_of != SETTLED) & (self.route_of != OFF))

    @cached_property
    def unassigned(self) -> int:
        return int(np.count_nonzero(self.is_unassigned))

    @property
    def is_valid(self) -> bool:
        return self.cost < math.inf

    @property
    def rank(self) -> tuple[float, float]:
        return self.unassigned if self.is_valid else math.inf, self.cost

    @cached_property
    def sizes(self) -> Integers:
        """Each route's number of stops."""
        return np.bincount(self.route_of[self.route_of >= 0], minlength=len(self.bounds) - 1)

    @property
    def used(self) -> Integers:
        return np.flatnonzero(self.sizes)

    @property
    def route_length(self) -> float:
        """The number of stops on the route of a typical stop."""
        return float(self.sizes @ self.sizes / max(self.sizes.sum(), 1))

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(self.is_open))

    @cached_property
    def routes_of_calls(self) -> Integers:
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))

    def route(self, route: int) -> Integers:
        return self.calls[self.bounds[route] : self.bounds[route + 1]]

    def stops(self, city: City) -> Integers:
        """The stop of each call that is no unload."""
        pickups = self.calls >= 0
        return stops_of(city, self.calls[pickups], self.routes_of_calls[pickups])

    def sites(self, city: City) -> Integers:
        """The site that receives each stop's waste, or `NONE`."""
        sites = np.where(self.route_of <= DROP_OFF, DROP_OFF - self.route_of, NONE)
        sites[self.stops(city)] = receiving_sites(self.calls, self.bounds, city.vehicles.bank)[self.calls >= 0]
        return sites

    def fleet_is_settled(self, layout: Layout) -> bool:
        """Whether vehicles all cost the same, and more than all else. One more would be hard to be rid of again."""
        fixed = layout.city.vehicles.fixed_cost
        return bool(
            self.rank[0] == 0 and len(fixed) and np.ptp(fixed) == 0 and 2 * fixed[0] * len(self.used) > self.cost
        )

    def beats(self, other: "SolutionArrays") -> bool:
        """By more than rounding."""
        return self.rank < (other.rank[0], other.cost * (1 - 1e-10))

    def without(self, city: City, stops: Flags) -> "SolutionArrays":
        """Leaves out the residents of these stops, on all days. One with a settled or pinned stop stays as they are."""
        bound = ((self.route_of == SETTLED) | city.stops.pinned).reshape(city.facts.days, -1).any(axis=0)
        out = (stops.reshape(city.facts.days, -1).any(axis=0) & ~bound)[city.stops.resident]
        return self.taking(city, ~out, OFF)

    def taking(self, city: City, stops: Flags, otherwise: int) -> "SolutionArrays":
        """Only these stops, and the unloads of the routes that keep any."""
        route_of, kept = np.where(stops, self.route_of, otherwise), self.calls < 0
        kept &= (np.bincount(route_of[route_of >= 0], minlength=len(self.sizes)) + city.vehicles.loaded)[
            self.routes_of_calls
        ] > 0
        kept[self.calls >= 0] = stops[self.stops(city)]
        return self.from_calls(city, self.calls[kept], np.append(0, np.cumsum(kept))[self.bounds], route_of)

    def consistent(self, city: City) -> "SolutionArrays":
        """Without the residents whose visits fit none of their patterns, or mix two services."""
        if city.facts.days == 1:
            return self
        by_day, bits = self.route_of.reshape(city.facts.days, -1), 1 << np.arange(city.facts.days)
        pickups, drop_offs = bits @ (by_day >= 0), bits @ (by_day <= DROP_OFF)
        fits = (pickups | drop_offs) == 0
        for days in each_pattern(city):
            fits |= ((pickups == days) & (drop_offs == 0)) | ((drop_offs == days) & (pickups == 0))
        return self if fits.all() else self.without(city, ~fits[city.stops.resident])

    def with_routes(self, other: "SolutionArrays", routes: Flags) -> "SolutionArrays":
        """With the other's calls on these routes. `route_of` stays as it is."""
        sizes = np.where(routes, np.diff(other.bounds), np.diff(self.bounds))
        firsts = np.where(routes, len(self.calls) + other.bounds[:-1], self.bounds[:-1])
        calls = np.concatenate([self.calls, other.calls])[ranges(firsts, sizes)]
        return replace(self, calls=calls, bounds=np.append(0, np.cumsum(sizes)), cost=math.inf)


def stops_of(city: City, visits: Integers, routes: Integers) -> Integers:
    return np.asarray(city.vehicles.day[routes].astype(np.int64) * city.facts.residents + city.visits.resident[visits])


def receiving_sites(calls: Integers, bounds: Integers, banks: Integers) -> Integers:
    """For each call of some routes, the site of the next unload, or else the route's bank."""
    unloads, sizes = np.append(np.flatnonzero(calls < 0), len(calls)), np.diff(bounds)
    following = unloads[np.searchsorted(unloads, np.arange(len(calls)))]
    return np.where(following < np.repeat(bounds[1:], sizes), ~np.append(calls, 0)[following], np.repeat(banks, sizes))


def ranges(firsts: Integers, sizes: Integers) -> Integers:
    """All the numbers of these ranges, one range after another."""
    return np.asarray(np.repeat(firsts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum()))
