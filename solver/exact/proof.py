"""A short attempt to prove a plan optimal, so that a search can end early on an easy instance."""

from solver.exact.enumeration import MAX_NODES
from solver.exact.prover import Limits, Prover
from solver.exact.scope import SCOPE
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan

DEFAULT_EFFORT = 10_000


def prove(problem: Problem, best: Plan, budget: Budget, effort: int = DEFAULT_EFFORT) -> Plan | None:
    """An optimal plan (`best` itself if none is better), or None if proving one takes more work than `effort`.

    `effort` counts partial tours, and HiGHS's share grows with it. Unless the budget ends, the answer repeats exactly.
    """
    pickups = int(problem.may_pick_up.sum())
    size = problem.resident_count * problem.bank_count + pickups**2 * len(problem.fleets)
    if pickups > MAX_NODES or size > effort or SCOPE.refusals(problem.instance):
        return None
    prover = Prover(problem, best, Limits(effort, columns=effort / 50, nodes=max(effort // 500, 1), persist=False))
    prover.run(budget)
    return prover.best if prover.proven else None
