"""A short attempt to prove a plan optimal, so that a search can end early on an easy instance."""

from solver.algorithm import Budget
from solver.exact.enumeration import MAX_NODES
from solver.exact.prover import Limits, Prover
from solver.exact.scope import refusals
from solver.plan import Plan
from solver.problem import Problem

DEFAULT_EFFORT = 10_000


def prove(problem: Problem, best: Plan, budget: Budget, effort: int = DEFAULT_EFFORT) -> Plan | None:
    """An optimal plan (`best` itself if none is better), or None if proving one takes more work than `effort`.

    `effort` counts partial tours, and HiGHS's share grows with it. Unless the budget ends, the answer repeats exactly.
    """
    pickups = int(problem.may_pick_up.sum())
    size = problem.resident_count * problem.bank_count + pickups**2 * len(problem.fleets)
    if pickups > MAX_NODES or size > effort or refusals(problem.instance):
        return None
    prover = Prover(problem, best, Limits(effort, columns=effort / 50, nodes=max(effort // 500, 1), persist=False))
    prover.run(budget)
    return prover.best if prover.proven else None
