"""A plan in the kernels' numbering: what annealers, threads and recombination hand to each other."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, NONE, SETTLED, UNASSIGNED, Array
from solver.anneal.setup.layout import Layout
from solver.problem.plan import UNLOAD, Plan, Tour


@dataclass(frozen=True)
class SolutionArrays:
    stops: Array
    """Visits and unloads. Route `r` is `stops[bounds[r]:bounds[r + 1]]`."""
    bounds: Array
    route_of: Array
    cost: float = math.inf
    """Infinite unless an annealer has found the solution valid."""

    @classmethod
    def of(
        cls, layout: Layout, routes: Mapping[int, Sequence[int] | Array], drop_offs: Mapping[int, int]
    ) -> "SolutionArrays":
        """Everybody else is unassigned."""
        route_of = np.where(layout.free, UNASSIGNED, SETTLED).astype(np.int32)
        route_of[list(drop_offs)] = DROP_OFF - np.array(list(drop_offs.values()), np.int32)
        sizes = np.zeros(len(layout.slots) + 1, np.int64)
        sizes[[route + 1 for route in routes]] = [len(stops) for stops in routes.values()]
        stops = np.concatenate([[], *(routes[route] for route in sorted(routes))]).astype(np.int32)
        route_of_stop = np.repeat(np.arange(len(layout.slots)), sizes[1:])
        route_of[layout.city.visits.node[stops[stops != UNLOAD]]] = route_of_stop[stops != UNLOAD]
        return cls(stops, np.cumsum(sizes), route_of)

    @property
    def is_unassigned(self) -> Array:
        return self.route_of == UNASSIGNED

    @cached_property
    def unassigned(self) -> int:
        return int(np.count_nonzero(self.is_unassigned))

    @property
    def is_valid(self) -> bool:
        return self.cost < math.inf

    @property
    def rank(self) -> tuple[float, float]:
        return self.unassigned if self.is_valid else math.inf, self.cost

    @property
    def used(self) -> Array:
        """The routes that have stops."""
        return np.flatnonzero(np.diff(self.bounds))

    @property
    def residents(self) -> int:
        """How many it has to serve."""
        return int(np.count_nonzero(self.route_of != SETTLED))

    def route(self, route: int) -> Array:
        return self.stops[self.bounds[route] : self.bounds[route + 1]]

    def banks(self, layout: Layout) -> Array:
        """The bank that receives each resident's waste, or `NONE`."""
        banks = np.where(self.route_of <= DROP_OFF, DROP_OFF - self.route_of, NONE)
        banks[self.route_of >= 0] = layout.city.vehicles.bank[self.route_of[self.route_of >= 0]]
        return banks

    def fleet_is_settled(self, layout: Layout) -> bool:
        """Whether vehicles all cost the same, and more than all else. One more would be hard to be rid of again."""
        fixed = layout.city.vehicles.fixed_cost
        return bool(
            self.rank[0] == 0 and len(fixed) and np.ptp(fixed) == 0 and 2 * fixed[0] * len(self.used) > self.cost
        )

    def beats(self, other: "SolutionArrays") -> bool:
        """By more than rounding."""
        return self.rank < (other.rank[0], other.cost * (1 - 1e-10))

    def without(self, residents: Array, routes: Array, route: int = UNASSIGNED) -> "SolutionArrays":
        """Takes out whole routes, and residents who are on none. Both are masks."""
        sizes = np.diff(self.bounds)
        route_of = np.where(residents & (self.route_of < 0) & (self.route_of != SETTLED), route, self.route_of).astype(
            np.int32
        )
        route_of[np.isin(self.route_of, np.flatnonzero(routes))] = route
        bounds = np.concatenate([[0], np.cumsum(np.where(routes, 0, sizes))])
        return replace(
            self, stops=self.stops[np.repeat(~routes, sizes)], bounds=bounds, route_of=route_of, cost=math.inf
        )

    def plan(self, layout: Layout) -> Plan:
        stops = np.where(self.stops == UNLOAD, UNLOAD, layout.city.visits.node[self.stops].astype(np.int64)).tolist()
        tours = [
            Tour(slot.fleet.bank, slot.fleet.vehicle, tuple(stops[first:stop]), slot.continues)
            for slot, (first, stop) in zip(layout.slots, pairwise(self.bounds.tolist()), strict=True)
            if first < stop or slot.underway
        ]
        dropping = np.flatnonzero(self.route_of <= DROP_OFF)
        drop_offs = dict(zip(dropping.tolist(), (DROP_OFF - self.route_of[dropping]).tolist(), strict=True))
        return Plan(tuple(tours), {**layout.problem.commitments.drop_offs, **drop_offs})


def starting_solution(layout: Layout) -> SolutionArrays:
    """The problem's own start, or else what is left of the earlier plan. It may break rules."""
    problem = layout.problem
    earlier = [Tour(tour.bank, tour.vehicle, tour.rest, i) for i, tour in enumerate(problem.commitments.tours)]
    plan = problem.start or Plan(tuple(earlier))
    vacant: dict[tuple[int, int, int | None], list[int]] = {}
    for route, slot in reversed(list(enumerate(layout.slots))):
        vacant.setdefault((slot.fleet.bank, slot.fleet.vehicle, slot.continues), []).append(route)
    routes = {}
    for tour in plan.tours:
        if candidates := vacant.get((tour.bank, tour.vehicle, tour.continues)):
            route = candidates.pop()
            routes[route] = list(_visits(layout, route, tour.stops))
    banks = layout.city.drop_offs.id
    drop_offs = {who: bank for who, bank in plan.drop_offs.items() if layout.free[who] and bank in banks[who]}
    return SolutionArrays.of(layout, routes, drop_offs)


def _visits(layout: Layout, route: int, stops: Sequence[int]) -> Iterable[int]:
    """Leaves out those whom the vehicle may not serve, and meets each of the others in the first window it can."""
    city, problem = layout.city, layout.problem
    vehicle, sites, visits = city.vehicles[route], city.sites, city.visits
    allowed = (
        layout.free[list(stops)] & sites.may_pick_up[list(stops)] & city.admits[sites.access[list(stops)], vehicle.kind]
    )
    stops = [stop for stop, may in zip(stops, allowed.tolist(), strict=True) if may or stop == UNLOAD]
    if len(visits) == len(sites):
        yield from stops
        return
    clock, place = layout.nodes.upto.finish[vehicle.head], sites.point.place[vehicle.head]
    for stop in stops:
        previous, place = place, vehicle.bank if stop == UNLOAD else sites.point.place[stop]
        clock += vehicle.slowness * problem.geography.duration(previous, place)
        if stop == UNLOAD:
            clock += vehicle.unload_time
            yield stop
            continue
        choices = [stop]
        while visits.other[choices[-1]] != NONE:
            choices.append(int(visits.other[choices[-1]]))
        visit = min(choices, key=lambda choice: (max(clock - visits.late[choice], 0), visits.early[choice]))
        clock = max(clock, visits.early[visit]) + visits.stay[visit]
        yield visit
