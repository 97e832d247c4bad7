"""What can be proved about a solution: bounds, its gap, and whether more search is pointless."""

from typing import TYPE_CHECKING

from solver.evaluator import Evaluator
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome
from solver.solution import Solution

if TYPE_CHECKING:
    from solver.exact.bounds import Bounds
    from solver.exact.tightening import Tightening

_TOLERANCE = 1e-9
_SECONDS_A_RESIDENT = 1e-5
"""Allowed for working out the bounds, which cannot be interrupted."""
_GRACE_SECONDS = 0.15


class Quality:
    def __init__(self, problem: Problem, evaluator: Evaluator, budget: Budget) -> None:
        self._problem, self._evaluator, self._budget = problem, evaluator, budget
        self._judged: Solution | None = None
        self._serves_all_it_can = False
        self._tightening: Tightening | None = None

    def nothing_to_decide(self) -> bool:
        """Whether each resident is either bound by the earlier plan or beyond any plan."""
        commitments, hopeless = self._problem.commitments, self._evaluator.reasons.hopeless
        bound = commitments.locked
        if self._problem.instance.day_count == 1:  # Otherwise a settled visit may have open ones beside it.
            bound = bound.union(commitments.drop_offs, *(tour.made for tour in commitments.tours))
        free = [i for i in range(self._problem.resident_count) if i not in bound]
        return hopeless(free[:1]) and hopeless(free)

    def meets_bound(self, solution: Solution | None) -> bool:
        bounds = solution and self._bounds_for(solution)
        return bool(solution and bounds and solution.cost.total <= bounds.cost * (1 + _TOLERANCE))

    def certify(self, solution: Solution, outcome: Outcome) -> Solution:
        """The solution with why the search ended, and with what is proved about it."""
        if self._bounds_for(solution) and self._tightening:
            self._tightening.finish(0 if outcome.stop_reason == "cancelled" else self._budget.iterations)
        total, bounds = solution.cost.total, self._bounds_for(solution)
        replanned = self._problem.instance.replan is not None
        proven = outcome.stop_reason == "proven_optimal" or self.meets_bound(solution)
        known = [bound for bound in (outcome.lower_bound, bounds.cost if bounds else None) if bound is not None]
        update: dict[str, object] = {"stop_reason": outcome.stop_reason, "proven_optimal": proven}
        if bounds:
            update["min_vehicles"] = bounds.vehicles
        if (proven or known) and not replanned:
            lower_bound = total if proven else min(total, max(0.0, *known))
            update |= {"lower_bound": lower_bound, "gap": 1 - lower_bound / total if total else 0.0}
        return solution.model_copy(update=update)

    def _bounds_for(self, solution: Solution) -> "Bounds | None":
        """They hold once everybody is served who can be, and are the same for all such solutions."""
        if not self._serves_all_it_can and solution is not self._judged and self._problem.instance.replan is None:
            self._judged = solution
            if any(unserved.reason == "no_room" for unserved in solution.unserved):
                return None
            unserved = [self._evaluator.context.resident_index[unserved.resident] for unserved in solution.unserved]
            self._serves_all_it_can = self._evaluator.reasons.hopeless(unserved)
            needed = _SECONDS_A_RESIDENT * self._problem.resident_count
            if self._serves_all_it_can and needed <= max(self._budget.seconds_left, _GRACE_SECONDS):
                from solver.exact.tightening import Tightening  # Brings in scipy, which the API has no use for.

                self._tightening = Tightening(self._problem, unserved)
        return self._tightening.bounds if self._tightening else None
