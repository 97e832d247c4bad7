"""The one signature that the algorithms share."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from solver.model import Options
from solver.problem import Problem
from solver.problem.plan import Plan
from solver.solution import StopReason


@dataclass
class Budget:
    """When a search must stop. Algorithms ask at least every 50 ms, from the thread that called them."""

    deadline: float = math.inf
    """On the clock of `time.monotonic`. It moves forward as the time that finishing takes becomes known."""
    cancelled: Callable[[], bool] = lambda: False
    iterations: int = 0
    """Counted up by the algorithm."""
    cut_short: bool = False
    """Set by the algorithm if it is cancelled before its first plan has tried everybody."""

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def stop_reason(self) -> StopReason | None:
        if self.cancelled():
            return "cancelled"
        return "time_limit" if self.seconds_left <= 0 else None


@dataclass(frozen=True)
class Outcome:
    """How a search ended. Its best plan has been reported by then."""

    stop_reason: StopReason
    lower_bound: float | None = None
    """On the cost of any plan that serves as many residents as the best one."""


Report = Callable[[Callable[[], Plan]], None]
"""Takes each new valid best, as a function that returns it: most are superseded before anyone looks."""

Algorithm = Callable[[Problem, Options, Report, Budget], Outcome]
