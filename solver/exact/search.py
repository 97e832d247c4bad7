"""The exact algorithm: from the problem's starting plan to a proof or a bound."""

from dataclasses import replace

from solver.exact.prover import Limits, Prover
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan

_LIMITS = Limits(labels=3_000_000)


def exact(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """`max_iterations` limits the nodes of branch and bound."""
    if reason := budget.stop_reason():
        return Outcome(reason)
    limits = (
        _LIMITS
        if options.max_iterations is None
        else replace(_LIMITS, nodes=min(options.max_iterations, _LIMITS.nodes))
    )
    prover = Prover(problem, problem.start or Plan(), limits)
    prover.run(budget, lambda plan: report(lambda: plan))
    budget.iterations += prover.nodes
    return Outcome("proven_optimal" if prover.proven else budget.stop_reason() or "max_iterations", prover.bound)
