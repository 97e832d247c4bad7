"""The compact formulation, for when tours are too long to generate: a column for every leg of every fleet.

It stands for equations 2 to 12 and 23 of the paper. Vehicles of one fleet share their columns, which removes their
symmetry, and load and time flow along the legs in place of the paper's big-M rows.
"""

from collections.abc import Iterator

import numpy as np

from solver.exact.formulation import Formulation
from solver.exact.network import SLACK, Networks
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Tour

_NEGLIGIBLE = 1e-4
"""A share of the capacity or of the day too small to keep HiGHS from closing a loop."""
_MOST_NODES, _MOST_LEGS = 100, 60_000
"""Beyond these, HiGHS gets nowhere with it."""


class Flow(Formulation):
    @staticmethod
    def fits(networks: Networks) -> bool:
        nodes = len(networks.residents)
        return nodes <= _MOST_NODES and nodes**2 * len(networks.each) <= _MOST_LEGS

    def __init__(self, networks: Networks) -> None:
        super().__init__(networks)
        self._bank = len(networks.residents)
        cost = np.array([network.cost for network in networks.each])
        self._fleet, self._origin, self._target = np.nonzero(np.isfinite(cost))
        self._legs = self._builder.columns(cost[self._fleet, self._origin, self._target])
        self._outward, self._homeward = self._origin == self._bank, self._target == self._bank
        # Fleets share what flows between two nodes: only one of them can drive there.
        self._pairs, self._pair = np.unique(self._origin * (self._bank + 1) + self._target, return_inverse=True)
        self._join_legs()
        self._rule_out_loops(self._limit_load(), self._limit_time())
        self.priced = np.arange(0)
        self.program = self._builder.build()

    def _join_legs(self) -> None:
        builder, networks, inward, onward = self._builder, self.networks, ~self._homeward, ~self._outward
        banks = np.array([network.fleet.bank for network in networks.each])
        self._serve(networks.residents[self._target[inward]], banks[self._fleet[inward]], self._legs[inward])
        builder.put(self.fleet_size[self._fleet[self._outward]], self._legs[self._outward])
        balance = builder.rows(len(banks) * self._bank, 0, 0).reshape(len(banks), self._bank)
        builder.put(balance[self._fleet[inward], self._target[inward]], self._legs[inward])
        builder.put(balance[self._fleet[onward], self._origin[onward]], self._legs[onward], -1)

    def _limit_load(self) -> Floats:
        """Returns what each leg adds to the load."""
        capacity = np.array([network.capacity for network in self.networks.each])
        amount = self.networks.each[0].amount
        capacity = np.minimum(capacity, amount.sum()) + SLACK
        amount, capacity = amount / capacity.max(), capacity / capacity.max()
        gain: Floats = amount[self._target]
        self._carry(amount[self._origin], capacity[self._fleet] - gain, gain)
        return gain

    def _limit_time(self) -> Floats:
        """Returns what each leg adds to the clock."""
        each, fleet, origin, target = self.networks.each, self._fleet, self._origin, self._target
        apart = np.array([network.service_time[:, None] + network.minutes for network in each])
        opens, closes = np.array([network.opens for network in each]), np.array([network.closes for network in each])
        # No tour needs longer than to wait for the last window and then take the slowest leg from every node.
        dawn, dusk = opens.min(), opens.max() + apart.max(axis=(0, 2)).sum()
        closes = np.minimum(closes, dusk) + SLACK
        day = closes.max() - dawn
        opens, closes = (opens - dawn) / day, (closes - dawn) / day
        gain: Floats = apart[fleet, origin, target] / day
        latest = np.minimum(closes[fleet, origin], closes[fleet, target] - gain)
        starts = self._carry(opens[fleet, origin], latest, gain, waits=True)
        longest = (np.array([network.fleet.max_duration for network in each]) + SLACK) / day
        if (longest < 1).any():
            departures = self._carry(opens[fleet, -1], latest, np.zeros_like(gain))
            elapsed = [(starts, 1), (departures, -1)]
            self._hold(elapsed, np.zeros_like(gain), np.minimum(longest, 1)[fleet] - gain)
        return gain

    def _rule_out_loops(self, load: Floats, minutes: Floats) -> None:
        """Load and time rule out loops that miss the bank, unless some legs add neither."""
        if (np.maximum(load, minutes)[~self._outward & ~self._homeward] < _NEGLIGIBLE).any():
            one = np.ones(len(self._legs))
            self._carry(0 * one, self._bank * one, one)

    def _carry(self, least: Floats, most: Floats, gain: Floats, waits: bool = False) -> Ints:
        """A quantity that grows along each tour, given its limits at each leg's origin and its gain on the leg.

        Returns a column for each pair of nodes: the quantity at the origin if the pair is driven, and zero if not.
        """
        builder, inward = self._builder, ~self._homeward
        carried = builder.columns(np.zeros(len(self._pairs)), np.inf, integer=False)
        self._hold([(carried, 1)], least, most)
        balance = builder.rows(self._bank, 0, np.inf if waits else 0)
        for ends, sign in zip(np.divmod(self._pairs, self._bank + 1), (1, -1), strict=True):
            builder.put(balance[ends[ends != self._bank]], carried[ends != self._bank], sign)
        builder.put(balance[self._target[inward]], self._legs[inward], -gain[inward])
        return carried

    def _hold(self, terms: list[tuple[Ints, int]], least: Floats, most: Floats) -> None:
        """Holds each pair's signed sum between the limits of whichever of its legs is driven, at zero if none is."""
        for limit, lower, upper in (least, 0, np.inf), (most, -np.inf, 0):
            rows = self._builder.rows(len(self._pairs), lower, upper)
            self._builder.put(rows[self._pair], self._legs, -limit)
            for columns, sign in terms:
                self._builder.put(rows, columns, sign)

    def _tour_columns(self, fleet: int, nodes: list[int]) -> list[int]:
        following = np.full(self._bank + 1, -1)
        following[[self._bank, *nodes]] = [*nodes, self._bank]
        columns: list[int] = self._legs[(self._fleet == fleet) & (following[self._origin] == self._target)].tolist()
        return columns

    def _tours(self, values: Floats) -> Iterator[Tour]:
        driven = values[self._legs] > 0.5
        following = dict(zip(self._origin[driven].tolist(), self._target[driven].tolist(), strict=True))
        for leg in np.flatnonzero(driven & self._outward):
            nodes = [int(self._target[leg])]
            while following[nodes[-1]] != self._bank:
                nodes.append(following[nodes[-1]])
            yield self.networks.tour(int(self._fleet[leg]), nodes)
