"""Column generation's master: the linear relaxation of set partitioning, over the tours found so far."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from solver.exact.box import Box
from solver.exact.formulation import Formulation
from solver.exact.network import Networks
from solver.exact.program import GrowingProgram, Program
from solver.exact.relaxation import at_prices
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Tour

Column = tuple[int, tuple[int, ...]]
"""A fleet, and the nodes of its tour. An ng-route may have a node twice."""

_TOLERANCE = 1e-6
_COLUMNS_A_ROW = 8
"""With twice as many, the least promising half of the tours are dropped."""


class Frame(Formulation):
    """All of the model but its tours. Each of those adds up a visit to each of its nodes, and one vehicle."""

    def __init__(self, networks: Networks) -> None:
        super().__init__(networks)
        shape = len(networks.each), len(networks.residents)
        visits = self._builder.columns(np.zeros(shape).ravel()).reshape(shape)
        banks = np.array([network.fleet.bank for network in networks.each], dtype=np.int64)
        self._serve(networks.residents, banks[:, None], visits)
        whole = self._builder.build()
        self.program, self.priced = whole.only(np.arange(len(whole.cost) - visits.size)), np.arange(0)
        self.visits = whole.matrix[:, visits.ravel()]
        """A column for each fleet and node."""

    def hopeless(self) -> list[int]:
        reached = np.any([np.isfinite(network.cost[:, :-1]).any(axis=0) for network in self.networks.each], axis=0)
        return sorted(set(super().hopeless()) - set(self.networks.residents[reached].tolist()))

    def _tour_columns(self, fleet: int, nodes: list[int]) -> list[int]:
        return []

    def _tours(self, values: Floats) -> Iterator[Tour]:
        yield from ()


@dataclass(frozen=True)
class Prices:
    """The rows' prices, and what they mean for tours. A tour's worth is its cost less its prizes."""

    rows: Floats
    prizes: Floats
    """By fleet and node, the bank included."""
    below: Floats
    """By fleet: the worth below which a tour improves the master."""


class Master:
    def __init__(self, frame: Frame, program: Program, rate: float, stand_in_cost: float, box: Box) -> None:
        """`program` is the frame's, with the objective in which a unit of a tour's cost counts `rate`.

        Stand-ins for vehicles, and the walls of the box, keep it feasible whatever tours it has.
        """
        self._frame, self._program, self._rate = frame, program, rate
        self._lp = GrowingProgram(program)
        self._add_units(frame.fleet_size, 1, stand_in_cost)
        self._box, self._boxed_rows, first = box, frame.served_once[frame.networks.residents], self._lp.width
        for sign in 1, -1:
            self._add_units(self._boxed_rows, sign, 0)
        self._walls = np.arange(first, self._lp.width)
        self.boxed_in = True
        """Whether the box held the last prices, so that the last solution is no real one."""
        self._fixed = self._lp.width
        self._columns: list[Column] = []
        self._visits = csr_array(frame.visits.T)
        self.value = self.vehicles = 0.0
        self.solves = 0

    def limit_vehicles(self, fewest: int, most: int) -> None:
        self._program = self._program.bounding(self._frame.vehicles, fewest, most)
        self._lp.bound(self._frame.vehicles, fewest, most)

    def solve(self) -> Floats | None:
        """The rows' prices, if HiGHS finds them."""
        self.solves += 1
        self._lp.set_costs(self._walls, np.concatenate([self._box.upper, -self._box.lower]))
        if (solved := self._lp.solve()) is None:
            return None
        pressed = solved.columns[self._walls].reshape(2, -1) > _TOLERANCE
        self._box.follow(solved.prices[self._boxed_rows], *pressed)
        self.boxed_in = bool(pressed.any())
        self.value, self.vehicles = solved.value, float(solved.columns[self._frame.vehicles])
        if len(self._columns) > 2 * (kept := _COLUMNS_A_ROW * len(solved.prices)):
            reduced = solved.reduced_costs[self._fixed :]
            drop = reduced > max(np.partition(reduced, kept)[kept], _TOLERANCE)
            self._lp.drop(self._fixed + np.flatnonzero(drop))
            self._columns = list(itertools.compress(self._columns, ~drop))
        return solved.prices

    def prices(self, rows: Floats) -> Prices:
        frame = self._frame
        # A price of the wrong sign, which HiGHS allows within its tolerance, would spoil the bound.
        rows = np.where(np.isinf(self._program.row_lower), np.minimum(rows, 0), rows)
        prizes = np.pad(np.asarray(self._visits @ rows).reshape(len(frame.fleet_size), -1), ((0, 0), (0, 1)))
        return Prices(rows, prizes, np.minimum(rows[frame.fleet_size], rows[frame.all_vehicles]))

    def improving(self, columns: Sequence[Column], prices: Prices) -> list[Column]:
        return [
            (fleet, nodes)
            for fleet, nodes in columns
            if self._cost(fleet, nodes) - prices.prizes[fleet, nodes].sum() < prices.below[fleet] - _TOLERANCE
        ]

    def add(self, columns: Sequence[Column]) -> int:
        """The number of those that are new."""
        known = set(self._columns)
        if not (columns := [column for column in dict.fromkeys(columns) if column not in known]):
            return 0
        frame, width = self._frame, len(columns)
        visits = [fleet * len(frame.networks.residents) + node for fleet, nodes in columns for node in nodes]
        owners = np.repeat(np.arange(width), [len(nodes) for _, nodes in columns])
        counts = coo_array((np.ones(len(visits)), (np.array(visits), owners)), (frame.visits.shape[1], width))
        vehicles = self._units(frame.fleet_size[[fleet for fleet, _ in columns]], 1)
        costs = np.array([self._cost(*column) for column in columns])
        self._lp.add(costs, csc_array(frame.visits @ counts.tocsc() + vehicles))
        self._columns += columns
        return width

    def bound(self, prices: Prices, least: Floats) -> float:
        """Lagrange's bound, given the least that a tour of each fleet is worth. It holds at any prices.

        The fleets' rows are not priced: the cheapest tours are taken as often as their vehicles and the limits allow.
        """
        frame, program, rows = self._frame, self._program, prices.rows.copy()
        rows[frame.fleet_size] = rows[frame.all_vehicles] = 0
        fewest, most = int(program.lower[frame.vehicles]), int(program.upper[frame.vehicles])
        counts = [min(network.fleet.spec.count, most) for network in frame.networks.each]
        totals = np.append(0, np.sort(np.repeat(least, counts)).cumsum())
        return at_prices(program, rows).bound + float(totals[fewest : most + 1].min(initial=np.inf))

    def _cost(self, fleet: int, nodes: tuple[int, ...]) -> float:
        network = self._frame.networks.each[fleet]
        return self._rate * float(network.cost[(network.bank, *nodes), (*nodes, network.bank)].sum())

    def _add_units(self, rows: Ints, sign: int, cost: float) -> None:
        self._lp.add(np.full(len(rows), float(cost)), self._units(rows, sign))

    def _units(self, rows: Ints, sign: int) -> "csc_array[np.float64]":
        shape = len(self._program.row_lower), len(rows)
        return csc_array((np.full(len(rows), float(sign)), rows, np.arange(len(rows) + 1)), shape)
