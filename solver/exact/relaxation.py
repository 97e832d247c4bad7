"""The linear relaxation of a program with very many columns, solved on the few that matter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.exact.program import Program, row_prices
from solver.problem.geography import Floats, Ints

_ENTERING = 150
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Relaxation:
    """Every solution costs at least `bound`, plus the reduced cost of any one priced column that it uses."""

    bound: float
    reduced_costs: Floats


def relax(program: Program, priced: Ints, start: Floats, stopped: Callable[[], bool]) -> Relaxation:
    """The bound is Lagrange's, worked out here, so it holds whatever prices HiGHS gives and however early it stops."""
    best = at_prices(program, np.zeros(len(program.row_lower)))
    active = np.ones(len(start), dtype=np.bool_)
    active[priced] = start[priced] > 0
    while len(priced) and not stopped() and (prices := row_prices(program.only(np.flatnonzero(active)))) is not None:
        latest = at_prices(program, prices)
        best = latest if latest.bound >= best.bound else best
        entering = np.flatnonzero(~active & (latest.reduced_costs < -_TOLERANCE))
        if not len(entering):
            break
        active[entering[np.argsort(latest.reduced_costs[entering])[:_ENTERING]]] = True
    return best


def at_prices(program: Program, prices: Floats) -> Relaxation:
    sides = np.where(prices > 0, program.row_lower, program.row_upper)
    binding = np.isfinite(sides)
    reduced = program.cost - program.matrix.T @ np.where(binding, prices, 0)
    bound = prices[binding] @ sides[binding] + (reduced * np.where(reduced < 0, program.upper, program.lower)).sum()
    return Relaxation(float(bound), reduced)
