"""The set-partitioning formulation: a column for every tour."""

from collections.abc import Iterator

import numpy as np

from solver.exact.enumeration import Tours
from solver.exact.formulation import Formulation
from solver.exact.network import Networks
from solver.problem.geography import Floats
from solver.problem.plan import Tour


class Partition(Formulation):
    def __init__(self, networks: Networks, listed: list[Tours]) -> None:
        super().__init__(networks)
        self._listed = [(tours, self._builder.columns(tours.cost)) for tours in listed]
        for tours, columns in self._listed:
            self._serve(networks.residents[tours.nodes], networks.each[tours.fleet].fleet.bank, columns[:, None])
            self._builder.put(self.fleet_size[tours.fleet], columns)
        self.priced = np.concatenate([np.arange(0), *(columns for _, columns in self._listed)])
        self.program = self._builder.build()

    def _tour_columns(self, fleet: int, nodes: list[int]) -> list[int]:
        """The listed tour through the same residents, which is no dearer."""
        return [
            column
            for tours, columns in self._listed
            if tours.fleet == fleet and tours.nodes.shape[1] == len(nodes)
            for column in columns[np.isin(tours.nodes, nodes).all(axis=1)].tolist()
        ]

    def _tours(self, values: Floats) -> Iterator[Tour]:
        for tours, columns in self._listed:
            for nodes in tours.nodes[values[columns] > 0.5].tolist():
                yield self.networks.tour(tours.fleet, nodes)
