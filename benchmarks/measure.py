"""One timed solve. It uses only what every release has, so that it can also time another checkout."""

import math
import resource
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import Json, with_options
from solver.model import Instance
from solver.solution import Solution
from solver.solve import solve
from solver.validation import parse_instance

Trace = list[tuple[float, float]]
"""Seconds and cost of each new best that serves everybody."""


@dataclass(frozen=True)
class Measured:
    """Times start with the parsed instance."""

    limit: float
    seconds: float
    trace: Trace
    moves: int
    rate: float
    """Moves a second of processor time from the first plan on, since preparation would water a difference down."""
    megabytes: float
    """The peak of the whole process so far."""
    cost: float
    unserved: int
    vehicles: list[str]
    """The type of each route."""
    warnings: list[str]

    @property
    def served_after(self) -> float:
        return self.trace[0][0] if self.trace else math.inf

    @property
    def overrun(self) -> float:
        return self.seconds - self.limit


def timed(instance: Instance, optimum: float = -math.inf) -> tuple[Solution, Measured]:
    """The search is stopped at `optimum`, where more time can change nothing."""
    trace: Trace = []
    moves: list[tuple[int, float]] = []

    def on_best(best: Solution) -> None:
        moves.append((best.iterations or 0, time.process_time()))
        if not best.unserved:
            trace.append((time.monotonic() - began, best.cost.total))

    began = time.monotonic()
    solution = solve(instance, on_best=on_best, should_stop=lambda: bool(trace) and trace[-1][1] <= optimum)
    on_best(solution)
    (moves_before, searching_since), (moves_after, ended) = moves[0], moves[-1]
    return solution, Measured(
        limit=instance.options.seconds or math.inf,
        seconds=time.monotonic() - began,
        trace=trace,
        moves=moves_after,
        rate=(moves_after - moves_before) / max(ended - searching_since, 1e-9),
        megabytes=_peak_bytes() / 1e6,
        cost=solution.cost.total,
        unserved=len(solution.unserved),
        vehicles=[route.vehicle for route in solution.routes],
        warnings=solution.warnings,
    )


def measure(document: Json, seconds: float, seed: int = 0) -> Measured:
    return timed(with_options(parse_instance(document), seconds, seed))[1]


def _peak_bytes() -> int:
    """On Linux `ru_maxrss` starts from the parent's size."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
