"""Section 4.6: the outer loop of Figure 7, within the job's limits."""

import math

import numpy as np

from solver.model import Options, PaperOptions
from solver.paper.chain import BEST, BEST_FEASIBLE, DICE_PER_MOVE, Chain, walk
from solver.paper.coding import Coding
from solver.paper.cooling import Parameters, schedule
from solver.paper.repair import make_valid
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan
from solver.solution import StopReason

_SLICES_A_REPAIR = 50
"""A repair takes longer than a slice."""


def paper(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    """Anneals until the best has not improved for `non_improving_limit` temperatures. An iteration is one move."""
    coding = Coding.of(problem)
    start = construct(coding, _as_decoded(coding, problem.start) if problem.start else Plan())
    sigma = coding.sigma(start)
    parameters = Parameters.of(options.paper or PaperOptions(), coding, len(sigma.order))
    chain = Chain.of(coding.network, coding.services, sigma, parameters.penalty)
    reporter = _Reporter(coding, chain, report, problem.start or start)
    if len(coding.services.bank) == 0:
        return Outcome("nothing_to_decide")

    rng = np.random.default_rng(options.seed % 2**64)
    reason: StopReason | None = None
    last_move = budget.iterations + (options.max_iterations or math.inf)
    for slices, (temperature, moves) in enumerate(schedule(parameters, chain, budget, last_move)):
        if reason := "max_iterations" if budget.iterations >= last_move else budget.stop_reason():
            break
        moves = int(min(moves, last_move - budget.iterations))
        dice = rng.random((moves, DICE_PER_MOVE))
        walk(coding.network, coding.services, chain, temperature, dice, parameters.stop_share(temperature))
        budget.iterations += moves
        reporter.look(repair=slices % _SLICES_A_REPAIR == 0)
    reporter.look(repair=budget.iterations > 0)
    return Outcome(reason or "converged")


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

    def look(self, repair: bool) -> None:
        coding, chain = self._coding, self._chain
        cost = float(chain.values[BEST_FEASIBLE])
        if cost < self._seen[BEST_FEASIBLE] and self._improves((self._left_out, cost)):
            sigma = chain.best_feasible.copy()
            self._report(lambda: coding.plan(sigma))
        elif repair and math.isinf(cost) and chain.values[BEST] < self._seen[BEST]:
            self._seen[BEST] = chain.values[BEST]
            plan = make_valid(coding, coding.plan(chain.best))
            if self._improves(coding.rank(plan)):
                self._report(lambda: plan)
        self._seen[BEST_FEASIBLE] = cost

    def _improves(self, rank: tuple[int, float]) -> bool:
        improves, self._rank = rank < self._rank, min(rank, self._rank)
        return improves
