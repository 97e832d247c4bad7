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
    """Also readies the bounds' kernels, so that a worker that has warmed up has those too."""
    from solver.exact.tightening import loaded_ascent  # Brings in scipy, which the API has no use for.

    loaded_ascent()
    return _exact_after_annealing if name == "exact" else _imported(name)


def _imported(name: AlgorithmName) -> Algorithm:
    return cast(Algorithm, getattr(importlib.import_module(f"solver.{name}.search"), name))


def _exact_after_annealing(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """`max_iterations` limits each of the two apart. Time that the proof has no use for goes back to the annealer."""
    latest: deque[Callable[[], Plan]] = deque([lambda: problem.start or Plan()], maxlen=1)

    def remember(plan: Callable[[], Plan]) -> None:
        latest.append(plan)
        report(plan)

    def anneal(start: Plan | None, iterations: int | None, budget: Budget) -> Outcome:
        asked = options.model_copy(update={"algorithm": "anneal", "max_iterations": iterations})
        return _imported("anneal")(replace(problem, start=start), asked, remember, budget)

    brief = Budget(time.monotonic() + _ANNEAL_SHARE * budget.seconds_left, budget.cancelled)
    iterations = _ANNEAL_ITERATIONS * max(problem.resident_count, 10) ** 2
    anneal(problem.start, min(iterations, options.max_iterations or iterations), brief)
    budget.iterations += brief.iterations
    outcome = _imported("exact")(replace(problem, start=latest[0]()), options, remember, budget)
    if outcome.stop_reason == "converged" and options.max_iterations is None:
        return replace(anneal(latest[0](), None, budget), lower_bound=outcome.lower_bound)
    return outcome
