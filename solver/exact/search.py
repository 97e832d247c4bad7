"""The exact algorithm: from the problem's starting plan to a proof or a bound."""

from dataclasses import replace
from functools import partial

from solver.exact.generation import pools
from solver.exact.pricer import compile_kernels
from solver.exact.prover import Limits, Prover
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan
from solver.solution import StopReason

_LIMITS = Limits(labels=200_000)


def exact(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """`max_iterations` limits the nodes of branch and bound."""
    compile_kernels()
    if reason := budget.stop_reason():
        return Outcome(reason)
    limits = (
        _LIMITS
        if options.max_iterations is None
        else replace(_LIMITS, nodes=min(options.max_iterations, _LIMITS.nodes))
    )
    prover = Prover(problem, problem.start or Plan(), limits, partial(pools, threads=options.threads))
    prover.run(budget, lambda plan: report(lambda: plan))
    budget.iterations += prover.nodes
    spent: StopReason = "max_iterations" if prover.nodes >= limits.nodes else "converged"
    return Outcome("proven_optimal" if prover.proven else budget.stop_reason() or spent, prover.bound)
