"""Section 4.6: the outer loop of Figure 7, within the job's limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.model import Options, PaperOptions
from solver.paper.chain import BEST, BEST_FEASIBLE, DICE_PER_MOVE, Chain, walk
from solver.paper.coding import Coding
from solver.paper.repair import make_valid
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan

_NODES_PER_SLICE = 2_000_000
"""Decoded between two looks at the clock. A count and not a time, so that a seed repeats exactly."""


@dataclass(frozen=True)
class _Parameters:
    initial_temperature: float = 100
    cooling_rate: float = 0.97
    non_improving_limit: int = 50
    moves_per_temperature: int = 6000
    moves_scale_with_size: bool = False
    penalty: float = 1000


def paper(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """Anneals until the best has not improved for `non_improving_limit` temperatures. An iteration is one move."""
    given = (options.paper or PaperOptions()).model_dump(exclude_none=True)
    parameters = _Parameters(**given)
    coding = Coding.of(problem)
    start = construct(coding, _as_decoded(coding, problem.start) if problem.start else Plan())
    chain = Chain.of(coding.network, coding.services, coding.sigma(start), parameters.penalty)
    reporter = _Reporter(coding, chain, report, problem.start or start)
    if len(coding.services.bank) == 0:
        return Outcome("nothing_to_decide")

    rng = np.random.default_rng(options.seed % 2**64)
    allowed = math.inf if options.max_iterations is None else options.max_iterations
    for temperature, moves in _schedule(chain, parameters):
        if allowed == 0:
            return Outcome("max_iterations")
        if reason := budget.stop_reason():
            return Outcome(reason)
        moves = int(min(moves, allowed))
        walk(coding.network, coding.services, chain, temperature, rng.random((moves, DICE_PER_MOVE)))
        allowed -= moves
        budget.iterations += moves
        reporter.look()
    return Outcome("converged")


def _schedule(chain: Chain, parameters: _Parameters) -> Iterator[tuple[float, int]]:
    """Lines 6, 7 and 20 to 24: a temperature and a number of moves, slice by slice, watching the chain's best."""
    length = len(chain.current.order)
    moves = parameters.moves_per_temperature * (length if parameters.moves_scale_with_size else 1)
    per_slice = _NODES_PER_SLICE // (length + len(chain.current.choice))
    temperature, non_improving = float(parameters.initial_temperature), 0
    while non_improving < parameters.non_improving_limit:
        best_before = chain.values[BEST]
        for done in range(0, moves, per_slice):
            yield temperature, min(per_slice, moves - done)
        non_improving = 0 if chain.values[BEST] < best_before else non_improving + 1
        temperature *= parameters.cooling_rate


def _as_decoded(coding: Coding, plan: Plan) -> Plan:
    """What the representation can hold of an earlier plan: not a route with a stop that cannot be made alone."""
    tours = tuple(tour for tour in plan.tours if tour.stops and coding.fetchers[list(tour.stops), tour.bank].all())
    drop_offs = {resident: bank for resident, bank in plan.drop_offs.items() if bank in coding.banks_in_range(resident)}
    return Plan(tours, drop_offs)


class _Reporter:
    """Reports the best feasible solution; until there is one, the least penalised, made valid."""

    def __init__(self, coding: Coding, chain: Chain, report: Report, first: Plan) -> None:
        self._coding, self._chain, self._report = coding, chain, report
        self._seen = np.full_like(chain.values, math.inf)
        self._rank = coding.rank(first)
        self._left_out = int((np.diff(coding.services.first[coding.problem.bank_count :]) == 0).sum())
        report(lambda: first)

    def look(self) -> None:
        coding, chain = self._coding, self._chain
        cost = float(chain.values[BEST_FEASIBLE])
        if cost < self._seen[BEST_FEASIBLE] and self._improves((self._left_out, cost)):
            sigma = chain.best_feasible.copy()
            self._report(lambda: coding.plan(sigma))
        elif math.isinf(cost) and chain.values[BEST] < self._seen[BEST]:
            plan = make_valid(coding, coding.plan(chain.best))
            if self._improves(coding.rank(plan)):
                self._report(lambda: plan)
        self._seen = chain.values.copy()

    def _improves(self, rank: tuple[int, float]) -> bool:
        improves, self._rank = rank < self._rank, min(rank, self._rank)
        return improves
