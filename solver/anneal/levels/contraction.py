"""A smaller layout in which each chain of stops is one resident, and the way back from its solutions.

A chain has its members' load, its own distance and minutes, and the one window that keeps all of theirs. So a valid
plan of chains is a valid plan of their members, at the same cost. A chain may be driven in either direction.
"""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.chains import measure_chains
from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, OFF, SETTLED, Choice, Stop, Visit
from solver.anneal.kernels.structs import Flags, Integers, Table, table
from solver.anneal.parts import Part
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.residents import Residents, new_stops, ranked_choices, set_daily
from solver.anneal.solution_arrays import SolutionArrays, ranges


@dataclass(frozen=True)
class Chains:
    members: Integers
    """Visits, chain after chain."""
    sizes: Integers
    routes: Integers
    """For each chain, the vehicle whose speed and roads it is measured with."""
    days: Integers
    """The day that a chain is tied to; `NONE` for one that has its members' own patterns and services."""
    pinned: Flags

    @property
    def firsts(self) -> Integers:
        return np.asarray(np.cumsum(self.sizes) - self.sizes)


class Contraction:
    def __init__(self, fine: Layout, part: Part, chains: Chains) -> None:
        """The chains cover the part."""
        self.fine, self._chains, city = fine, chains, fine.city
        self._residents = city.visits.resident[chains.members]
        alone = np.flatnonzero((chains.sizes == 1) & (chains.days == NONE))
        turned = np.flatnonzero(chains.sizes > 1)

        # The visits: each chain forwards, the longer ones backwards, and the other windows of those who are alone.
        self._visit_of = np.full(len(city.visits), NONE)
        self._visit_of[self._residents[chains.firsts[alone]]] = alone
        later = np.arange(len(fine.residents), len(fine.residents.visits))
        later = later[self._visit_of[city.visits.resident[later]] != NONE]
        self._visit_of[later] = len(chains.sizes) + len(turned) + np.arange(len(later))
        forwards = np.where(
            np.repeat(np.isin(np.arange(len(chains.sizes)), alone), chains.sizes), self._residents, chains.members
        )
        backwards = chains.members[ranges(chains.firsts[turned[::-1]], chains.sizes[turned[::-1]])[::-1]]
        self._members = np.concatenate([forwards, backwards, later]).astype(np.int64)
        self._bounds = np.append(
            0, np.cumsum(np.concatenate([chains.sizes, chains.sizes[turned], np.ones_like(later)]))
        )
        owners = np.concatenate([np.arange(len(chains.sizes)), turned, self._visit_of[city.visits.resident[later]]])
        self.layout = Layout.within(fine.setting, self._as_residents(owners, turned), part.reserved, part.held_open)

    def _as_residents(self, owners: Integers, turned: Integers) -> Residents:
        fine, chains, city = self.fine, self._chains, self.fine.city
        entries, exits = self._members[self._bounds[:-1]], self._members[self._bounds[1:] - 1]
        stops, admits = self._stops()
        return Residents(
            stops=stops,
            visits=self._visits(owners, turned),
            entries=fine.residents.entries[entries],
            exits=fine.residents.exits[exits],
            amounts=np.add.reduceat(city.amounts[self._residents], chains.firsts),
            patterns=np.concatenate([city.patterns, 1 << np.arange(city.facts.days)]),
            admits=admits,
            drop_offs=self._drop_offs(),
            wanted=np.ones(len(chains.sizes), np.bool_),
        )

    def _visits(self, owners: Integers, turned: Integers) -> Table[Visit]:
        city, visits, firsts = self.fine.city, table(Visit, len(owners)), self._members[self._bounds[:-1]]
        routes = self._chains.routes[owners].astype(np.int64)
        measure_chains(self.fine.for_kernels, self._members, self._bounds, routes, visits)
        others = city.visits.other[firsts]
        visits.resident, visits.backwards = owners, np.arange(len(visits))
        visits.other = np.where(
            (self._visit_of[firsts] == visits.backwards) & (others != NONE), self._visit_of[others], NONE
        )
        backwards = len(self._chains.sizes) + np.arange(len(turned))
        possible = visits.late[backwards] >= 0
        visits.other[turned[possible]] = visits.backwards[turned[possible]] = backwards[possible]
        visits.backwards[backwards] = turned
        return visits

    def _stops(self) -> tuple[Table[Stop], Flags]:
        """With the classes of access. A chain admits only the vehicles that are as quick as its own, on its roads."""
        city, chains = self.fine.city, self._chains
        members, firsts, tied = city.stops[self._residents], chains.firsts, chains.days != NONE
        admits = np.logical_and.reduceat(city.admits[members.access], firsts)
        slowness, profiles = np.zeros((2, admits.shape[1]))
        slowness[city.vehicles.kind], profiles[city.vehicles.kind] = city.vehicles.slowness, city.vehicles.profile
        if len(city.vehicles) and (np.ptp(city.vehicles.slowness) or np.ptp(city.vehicles.profile)):
            own = city.vehicles[chains.routes]
            admits &= (chains.sizes == 1)[:, None] | (
                (slowness <= own.slowness[:, None]) & (profiles == own.profile[:, None])
            )
        restricted = np.asarray(~admits.all(axis=1))
        classes, access = np.unique(admits[restricted], axis=0, return_inverse=True)
        rows = np.zeros(len(firsts), np.int64)
        rows[restricted] = 1 + access.ravel()

        stops, one_day = new_stops(len(firsts), city.facts.days), len(city.patterns) + chains.days
        set_daily(
            stops,
            access=rows,
            restricted=restricted,
            pinned=chains.pinned,
            may_pick_up=members.may_pick_up[firsts],
            skip_cost=np.where(tied, FAR, np.minimum(np.add.reduceat(members.skip_cost, firsts), FAR)),
            first_pattern=np.where(tied, one_day, members.first_pattern[firsts]),
            last_pattern=np.where(tied, one_day, members.last_pattern[firsts]),
        )
        return stops, np.vstack([np.ones((1, admits.shape[1]), np.bool_), classes])

    def _drop_offs(self) -> Table[Choice]:
        """All the members of a chain go to one bank."""
        chains = self._chains
        banks = self.fine.city.drop_offs.id[self._residents[chains.firsts]]
        prices = self.fine.problem.compensation(
            self._residents[:, None], np.repeat(banks.clip(0), chains.sizes, axis=0)
        )
        prices = np.where(
            (banks != NONE) & (chains.days == NONE)[:, None], np.add.reduceat(prices, chains.firsts), np.inf
        )
        return ranked_choices(len(banks), np.arange(len(banks)), banks, prices)

    def contracted(self, solution: SolutionArrays, chain_of_call: Integers) -> SolutionArrays:
        """`chain_of_call` is the chain that each call begins, or `NONE`."""
        chains, days = self._chains, self.fine.city.facts.days
        own_visit = self._visit_of[solution.calls.clip(0)]
        calls = np.where(solution.calls < 0, solution.calls, np.where(own_visit != NONE, own_visit, chain_of_call))
        kept = (solution.calls < 0) | (chain_of_call != NONE)
        by_day = solution.route_of.reshape(days, -1)[:, self._residents[chains.firsts]]
        off_route = np.where((by_day >= 0) | (chains.days != NONE), OFF, by_day).ravel()
        bounds = np.append(0, np.cumsum(kept))[solution.bounds]
        return SolutionArrays.from_calls(self.layout.city, calls[kept], bounds, off_route)

    def expanded(self, solution: SolutionArrays, part: Part) -> SolutionArrays:
        """The part's stops as a solution of chains has them."""
        city, chains, visits = self.fine.city, self._chains, solution.calls.clip(0)
        sizes = np.where(solution.calls < 0, 1, np.diff(self._bounds)[visits])
        calls = np.where(
            np.repeat(solution.calls, sizes) < 0,
            np.repeat(solution.calls, sizes),
            self._members[ranges(self._bounds[visits], sizes)],
        )
        off_route = np.where(part.solution.route_of == SETTLED, SETTLED, OFF).reshape(city.facts.days, -1)
        untied = np.repeat(chains.days == NONE, chains.sizes)
        by_day = np.repeat(solution.route_of.reshape(city.facts.days, -1), chains.sizes, axis=1)[:, untied]
        off_route[:, self._residents[untied]] = np.where(by_day <= DROP_OFF, by_day, OFF)
        bounds = np.append(0, np.cumsum(sizes))[solution.bounds]
        return SolutionArrays.from_calls(city, calls, bounds, off_route.ravel())
