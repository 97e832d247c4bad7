"""What the formulations share: each resident served once, drop-offs, bank capacity and fleet sizes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from solver.exact.network import Networks
from solver.exact.program import Builder, Program
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Plan, Tour


class Formulation(ABC):
    """Equations 1 and 13 to 22 of the paper. A subclass adds the columns that make up tours."""

    program: Program
    priced: Ints
    """Columns that are too many to give to HiGHS all at once."""

    def __init__(self, networks: Networks) -> None:
        problem = networks.problem
        self.networks, self._builder = networks, (builder := Builder())
        residents, banks = np.arange(problem.resident_count), np.arange(problem.bank_count)
        self.served_once = builder.rows(len(residents), 1, 1)
        # In shares of each bank's capacity, so that HiGHS's tolerances mean the same in any unit.
        capacity = problem.bank_capacity
        self._share = np.divide(1, capacity, out=np.ones_like(capacity), where=capacity > 0)
        self._bank_load = builder.rows(len(banks), upper=np.where(capacity > 0, 1, 0))
        self.fleet_size = builder.rows(len(problem.fleets), 0, 0)

        self._left_out = builder.columns(np.zeros(len(residents)))
        builder.put(self.served_once, self._left_out)
        self._vehicles_of = builder.columns(np.zeros(len(problem.fleets)), [f.spec.count for f in problem.fleets])
        builder.put(self.fleet_size, self._vehicles_of, -1)
        self.unserved, _ = self._total(self._left_out)
        self.vehicles, self.all_vehicles = self._total(self._vehicles_of)

        paid = problem.compensation(residents[:, None], banks)
        self._dropper, self._drop_bank = np.nonzero(np.isfinite(paid) & (problem.amount[:, None] <= capacity + 1e-9))
        self._drop_offs = builder.columns(paid[self._dropper, self._drop_bank])
        opening_costs = np.array([bank.opening_cost for bank in problem.instance.banks], dtype=np.float64)
        self._tolled = np.flatnonzero(opening_costs > 0)
        self._opened = builder.columns(opening_costs[self._tolled])
        self._needs_open = builder.rows(len(self._tolled) * len(residents), upper=0).reshape(-1, len(residents))
        builder.put(self._needs_open, self._opened[:, None], -1)
        self._serve(self._dropper, self._drop_bank, self._drop_offs)

    def encode(self, plan: Plan) -> Floats:
        """The integer columns' values for a valid plan."""
        values = np.zeros(len(self.program.cost))
        values[self._left_out] = 1
        for tour in plan.tours:
            fleet, nodes = self.networks.locate(tour)
            values[self._tour_columns(fleet, nodes)] = 1
            values[self._left_out[list(tour.stops)]] = 0
            values[self._vehicles_of[fleet]] += 1
        sent_to = np.full(len(self._left_out), -1)
        sent_to[list(plan.drop_offs)] = list(plan.drop_offs.values())
        values[self._drop_offs] = sent_to[self._dropper] == self._drop_bank
        values[self._left_out[sent_to >= 0]] = 0
        values[self._opened] = np.isin(self._tolled, [*plan.drop_offs.values(), *(tour.bank for tour in plan.tours)])
        values[self.unserved], values[self.vehicles] = values[self._left_out].sum(), len(plan.tours)
        return values

    def decode(self, values: Floats) -> Plan:
        chosen = values[self._drop_offs] > 0.5
        drop_offs = zip(self._dropper[chosen].tolist(), self._drop_bank[chosen].tolist(), strict=True)
        return Plan(tuple(self._tours(values)), dict(drop_offs))

    def hopeless(self) -> list[int]:
        """The residents whom no column serves."""
        ways = np.bincount(self.program.matrix.indices, minlength=len(self.program.row_lower))
        residents: list[int] = np.flatnonzero(ways[self.served_once] == 1).tolist()
        return residents

    @abstractmethod
    def _tour_columns(self, fleet: int, nodes: list[int]) -> list[int]: ...

    @abstractmethod
    def _tours(self, values: Floats) -> Iterator[Tour]: ...

    def _serve(self, residents: Ints, banks: Ints | int, columns: Ints) -> None:
        """Says that each column takes its resident's waste to its bank. Broadcasts."""
        residents, banks, columns = np.broadcast_arrays(residents, banks, columns)
        self._builder.put(self.served_once[residents], columns)
        self._builder.put(self._bank_load[banks], columns, self.networks.problem.amount[residents] * self._share[banks])
        tolled = np.isin(banks, self._tolled)
        self._builder.put(
            self._needs_open[np.searchsorted(self._tolled, banks[tolled]), residents[tolled]], columns[tolled]
        )

    def _total(self, columns: Ints) -> tuple[int, int]:
        """A column that is the sum of these, to bound and to branch on, and the row that makes it so."""
        total, row = self._builder.columns(0, len(self.served_once)), self._builder.rows(1, 0, 0)
        self._builder.put(row, columns)
        self._builder.put(row, total, -1)
        return int(total[0]), int(row[0])
