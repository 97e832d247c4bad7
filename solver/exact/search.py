"""The exact algorithm: a short anneal for a first plan, then a proof or a bound."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from solver.algorithm import Budget, Outcome, Report
from solver.anneal.search import anneal
from solver.exact.prover import Limits, Prover
from solver.model import Options
from solver.plan import Plan
from solver.problem import Problem

_LIMITS = Limits(labels=3_000_000)
_ANNEAL_SHARE = 0.2
_ANNEAL_ITERATIONS = 25
"""Times the square of the number of residents."""


def exact(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """`max_iterations` limits the annealer's iterations and, apart from them, the nodes of branch and bound."""
    start = _anneal_briefly(problem, options, report, budget)
    if reason := budget.stop_reason():
        return Outcome(reason)
    limits = (
        _LIMITS
        if options.max_iterations is None
        else replace(_LIMITS, nodes=min(options.max_iterations, _LIMITS.nodes))
    )
    prover = Prover(problem, start, limits)
    prover.run(budget, lambda plan: report(lambda: plan))
    budget.iterations += prover.nodes
    return Outcome("proven_optimal" if prover.proven else budget.stop_reason() or "max_iterations", prover.bound)


def _anneal_briefly(problem: Problem, options: Options, report: Report, budget: Budget) -> Plan:
    iterations = _ANNEAL_ITERATIONS * max(problem.resident_count, 10) ** 2
    if options.max_iterations is not None:
        iterations = min(iterations, options.max_iterations)
    brief = Budget(time.monotonic() + _ANNEAL_SHARE * budget.seconds_left, budget.cancelled)
    latest: deque[Callable[[], Plan]] = deque(maxlen=1)

    def remember(plan: Callable[[], Plan]) -> None:
        latest.append(plan)
        report(plan)

    anneal(problem, options.model_copy(update={"algorithm": "anneal", "max_iterations": iterations}), remember, brief)
    budget.iterations += brief.iterations
    return latest[0]() if latest else problem.start or Plan()
