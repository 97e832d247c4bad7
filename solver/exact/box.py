"""Holds the residents' prices near their recent values (the box step), or they swing too widely to find good tours."""

import numpy as np
from numpy.typing import NDArray

from solver.exact.network import Networks
from solver.problem.geography import Floats
from solver.problem.plan import Plan

_WIDTH = 0.1
"""To either side, as a share of the mean price at the start."""
_PULL = 0.3
"""The share of the way to the latest price that the centre goes."""
_WIDER, _NARROWER = 1.3, 0.6


class Box:
    def __init__(self, centre: Floats, width: float) -> None:
        self._centre: Floats = centre
        self._width: Floats = np.full(len(centre), width)
        self._narrowest, self._side = width, np.zeros(len(centre))

    @classmethod
    def around(cls, networks: Networks, plan: Plan, rate: float, fewest_vehicles: float) -> "Box":
        """Around each resident's share of the plan's cost. Where no plan has fewer vehicles, those are nobody's."""
        problem, shares = networks.problem, np.zeros(networks.problem.resident_count)
        for resident, bank in plan.drop_offs.items():
            shares[resident] = problem.compensation(np.array(resident), np.array(bank))
        for tour in plan.tours:
            fleet, nodes = networks.locate(tour)
            network = networks.each[fleet]
            legs = network.cost[[network.bank, *nodes], [*nodes, network.bank]]
            legs[0] -= network.fleet.spec.fixed_cost
            common = legs[[0, -1]].sum() / 2 + network.fleet.spec.fixed_cost * (len(plan.tours) > fewest_vehicles)
            shares[list(tour.stops)] = (legs[:-1] + legs[1:]) / 2 + common / len(nodes)
        centre = rate * shares[networks.residents]
        return cls(centre, _WIDTH * (float(centre.mean()) or 1))

    @property
    def lower(self) -> Floats:
        return self._centre - self._width

    @property
    def upper(self) -> Floats:
        return self._centre + self._width

    def follow(self, prices: Floats, above: NDArray[np.bool_], below: NDArray[np.bool_]) -> None:
        """Moves towards the prices, and widens for those that press on the same side again."""
        side = above * 1.0 - below
        change = np.where(side * self._side > 0, _WIDER, _NARROWER)
        self._centre = self._centre + _PULL * (prices - self._centre)
        self._width, self._side = np.maximum(self._width * change, self._narrowest), side
