"""The algorithms by name. Each is imported when it is first asked for, because numba is slow to load."""

import importlib
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from solver.model import AlgorithmName, Options
from solver.problem import Problem
from solver.problem.algorithm import Algorithm, Budget, Outcome, Report
from solver.problem.plan import Plan

_ANNEAL_SHARE = 0.2
_ANNEAL_ITERATIONS = 25
"""Times the square of the number of residents."""


def algorithm(name: AlgorithmName) -> Algorithm:
    return _exact_after_annealing if name == "exact" else _imported(name)


def _imported(name: AlgorithmName) -> Algorithm:
    return cast(Algorithm, getattr(importlib.import_module(f"solver.{name}.search"), name))


def _exact_after_annealing(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """`max_iterations` limits each of the two apart."""
    start = _anneal_briefly(problem, options, report, budget)
    return _imported("exact")(replace(problem, start=start), options, report, budget)


def _anneal_briefly(problem: Problem, options: Options, report: Report, budget: Budget) -> Plan:
    iterations = _ANNEAL_ITERATIONS * max(problem.resident_count, 10) ** 2
    if options.max_iterations is not None:
        iterations = min(iterations, options.max_iterations)
    brief = Budget(time.monotonic() + _ANNEAL_SHARE * budget.seconds_left, budget.cancelled)
    latest: deque[Callable[[], Plan]] = deque(maxlen=1)

    def remember(plan: Callable[[], Plan]) -> None:
        latest.append(plan)
        report(plan)

    _imported("anneal")(
        problem, options.model_copy(update={"algorithm": "anneal", "max_iterations": iterations}), remember, brief
    )
    budget.iterations += brief.iterations
    return latest[0]() if latest else problem.start or Plan()
