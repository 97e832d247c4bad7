"""A mixed-integer program as arrays, and HiGHS run on one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csc_array, vstack

from solver.errors import SolveError
from solver.problem.geography import Floats, Ints

_Status = highspy.HighsModelStatus
_PRIMAL_SIMPLEX = 4
_CUT_SHORT = _Status.kInterrupt, _Status.kSolutionLimit


@dataclass(frozen=True)
class Program:
    """Least `cost @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    matrix: "csc_array[np.float64]"
    row_lower: Floats
    row_upper: Floats

    def only(self, columns: Ints) -> "Program":
        """With all other columns held at zero."""
        kept = self.cost[columns], self.lower[columns], self.upper[columns], self.integer[columns]
        return Program(*kept, self.matrix[:, columns], self.row_lower, self.row_upper)

    def counting(self, column: int) -> "Program":
        """With that column as the whole objective."""
        return replace(self, cost=(np.arange(len(self.cost)) == column).astype(np.float64))

    def bounding(self, column: int, lower: float, upper: float) -> "Program":
        program = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        program.lower[column], program.upper[column] = lower, upper
        return program

    def forbidding(self, solution: Floats) -> "Program":
        """With a row that rules out having all of its yes-or-no columns at once."""
        chosen = self.integer & (self.upper == 1) & (solution > 0.5)
        matrix = csc_array(vstack([self.matrix, csc_array(chosen[None, :].astype(np.float64))]))
        lower, upper = np.append(self.row_lower, -math.inf), np.append(self.row_upper, chosen.sum() - 1)
        return replace(self, matrix=matrix, row_lower=lower, row_upper=upper)


class Builder:
    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._cells: list[tuple[Ints, Ints, Floats]] = []
        self._width = self._height = 0

    def columns(self, cost: ArrayLike, upper: ArrayLike = 1, integer: bool = True) -> Ints:
        """Adds one from 0 to `upper` for each cost, and returns their positions."""
        added = np.array(np.broadcast_arrays(np.atleast_1d(cost), upper, integer), dtype=np.float64)
        self._columns.append(added)
        self._width += added.shape[1]
        return np.arange(self._width - added.shape[1], self._width)

    def rows(self, count: int, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        self._rows.append(np.array([np.broadcast_to(lower, count), np.broadcast_to(upper, count)], dtype=np.float64))
        self._height += count
        return np.arange(self._height - count, self._height)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1) -> None:
        """Broadcasts. Values put in the same cell add up."""
        rows, columns, values = (np.ravel(each) for each in np.broadcast_arrays(rows, columns, values))
        self._cells.append((rows, columns, values.astype(np.float64)))

    def build(self) -> Program:
        cost, upper, integer = np.concatenate(self._columns, axis=1)
        rows, columns, values = map(np.concatenate, zip(*self._cells, strict=True))
        matrix = coo_array((values, (rows, columns)), shape=(self._height, self._width)).tocsc()
        matrix.eliminate_zeros()
        return Program(cost, np.zeros(self._width), upper, integer > 0, matrix, *np.concatenate(self._rows, axis=1))


def row_prices(program: Program) -> Floats | None:
    """The duals of the linear relaxation, if HiGHS finds them."""
    highs = _loaded(replace(program, integer=np.zeros_like(program.integer)), presolve="off")
    highs.run()
    return np.array(highs.getSolution().row_dual) if highs.getModelStatus() == _Status.kOptimal else None


@dataclass(frozen=True)
class Solved:
    value: float
    columns: Floats
    reduced_costs: Floats
    prices: Floats


class GrowingProgram:
    """A linear relaxation that gains and loses columns, and is solved again from its last basis."""

    def __init__(self, program: Program) -> None:
        relaxed = replace(program, integer=np.zeros_like(program.integer))
        self._highs = _loaded(relaxed, presolve="off", simplex_strategy=_PRIMAL_SIMPLEX)

    @property
    def width(self) -> int:
        return self._highs.getNumCol()

    def add(self, cost: Floats, matrix: "csc_array[np.float64]") -> None:
        """Columns from zero up."""
        cells = matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        self._highs.addCols(len(cost), cost, np.zeros(len(cost)), np.full(len(cost), math.inf), *cells)

    def drop(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost)

    def bound(self, column: int, lower: float, upper: float) -> None:
        self._highs.changeColBounds(column, lower, upper)

    def solve(self) -> Solved | None:
        self._highs.run()
        if self._highs.getModelStatus() != _Status.kOptimal:
            self._highs.clearSolver()
            self._highs.run()
        if self._highs.getModelStatus() != _Status.kOptimal:
            return None
        found = self._highs.getSolution()
        return Solved(
            self._highs.getObjectiveValue(), *map(np.array, (found.col_value, found.col_dual, found.row_dual))
        )


@dataclass(frozen=True)
class Watcher:
    on_solution: Callable[[Floats], object]
    on_bound: Callable[[float], object]
    stopped: Callable[[], bool]


def branch_and_cut(program: Program, start: Floats, max_nodes: int, watcher: Watcher) -> tuple[Floats | None, int]:
    """The optimum, or None if cut short, and the nodes that it took. Only the integer columns of `start` matter."""

    def check_in(event: highspy.HighsCallbackEvent) -> None:
        watcher.on_bound(event.data_out.mip_dual_bound)
        event.interrupt(watcher.stopped())

    def improved(event: highspy.HighsCallbackEvent) -> None:
        watcher.on_solution(np.array(event.data_out.mip_solution))

    highs = _loaded(program, mip_rel_gap=0.0, mip_max_nodes=max_nodes)
    highs.cbMipInterrupt.subscribe(check_in)
    highs.cbMipImprovingSolution.subscribe(improved)
    whole = np.flatnonzero(program.integer).astype(np.int32)
    highs.setSolution(len(whole), whole, start[whole])
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status != _Status.kOptimal and status not in _CUT_SHORT:
        raise SolveError(f"HiGHS could not solve the exact model: {highs.modelStatusToString(status)}")
    watcher.on_bound(info.mip_dual_bound)
    optimum = np.array(highs.getSolution().col_value) if status == _Status.kOptimal else None
    return optimum, max(info.mip_node_count, 1)


def improve_on(program: Program, start: Floats, stopped: Callable[[], bool], **options: Any) -> Floats:
    """The best solution that HiGHS finds under these options, with no claim that it is optimal."""
    highs = _loaded(program, **options)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopped()))
    highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.run()
    solution = highs.getSolution()
    return np.array(solution.col_value) if solution.value_valid else start


def _loaded(program: Program, **options: Any) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    matrix = program.matrix
    highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        program.integer.astype(np.int32),
    )
    return highs
