"""Takes a search's stream of plans, and passes on the checked solutions that are worth the time to look at."""

import logging
import time
from collections.abc import Callable

from solver.evaluator import BrokenPlanError, Evaluator
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan
from solver.solution import Solution

_LEAST_PAUSE = 0.25
_FIRST_SHARE, _LAST_SHARE = 0.3, 0.03
"""Of the time that goes to publishing. It halves from one to the other, as early plans differ the most."""
_SECONDS_A_RESIDENT = 1.5e-5
"""What publishing is taken to cost until it has been measured."""
_MARGIN = 1.5
"""The caller stores the final solution once more."""
_LARGEST_RESERVE = 0.5
"""Of the time that is left at the start, so that the search always gets some."""
_LATE = "The time limit ran out before the first plan was made. It was finished, but not improved: allow more time."
_UNTRIED = "the job was cancelled before its first plan had tried everybody"

_log = logging.getLogger(__name__)


class Publisher:
    """Holds the best solution, which never gets worse, and keeps back the time that finishing will take."""

    def __init__(self, evaluator: Evaluator, budget: Budget, on_best: Callable[[Solution], None]) -> None:
        self.best: Solution | None = None
        self.rejection: BrokenPlanError | None = None
        """Of the last reported plan that broke a rule. That is a fault in the algorithm."""
        self._evaluator, self._budget, self._on_best = evaluator, budget, on_best
        self._pending: Callable[[], Plan] | None = None
        self._reported = self._was_late = False
        self._due = self._cost = 0.0
        self._share = _FIRST_SHARE
        self._limit, self._seconds = budget.deadline, max(0.0, budget.seconds_left)
        self._reserve(_SECONDS_A_RESIDENT * len(evaluator.context.residents))

    def report(self, plan: Callable[[], Plan]) -> None:
        """The search's first plan is published at once. Later ones wait their turn, and most are superseded."""
        self._pending = plan
        if self._reported:
            self.poll()
        else:
            self._reported, self._was_late = True, time.monotonic() > self._limit and not self._budget.cut_short
            self.flush()

    def poll(self) -> None:
        """Publishes a waiting plan if its turn has come, unless the search is about to end anyway."""
        if self._pending and self._due <= time.monotonic() < self._budget.deadline - self._cost:
            self.flush()

    def flush(self) -> None:
        plan, self._pending = self._pending, None
        try:
            if plan:
                self.offer(plan)
        except BrokenPlanError as error:
            _log.error("The search reported a plan that breaks %s", sorted({v.rule for v in error.violations}))
            self.rejection, self._due = error, time.monotonic() + _LEAST_PAUSE

    def offer(self, plan: Callable[[], Plan]) -> None:
        """Publishes the plan now if it is the best so far. Raises `BrokenPlanError` if it breaks a rule."""
        began = time.monotonic()
        solution = self._with_caveats(self._evaluator.solution(plan()))
        if self.best is None or solution.rank < self.best.rank:
            self.best = solution
            self._on_best(solution)
        self._cost = time.monotonic() - began
        self._due = began + self._cost + max(_LEAST_PAUSE, self._cost / self._share)
        self._share = max(_LAST_SHARE, self._share / 2)
        self._reserve(self._cost)

    def _with_caveats(self, solution: Solution) -> Solution:
        if self._was_late:
            solution.warnings.append(_LATE)
        if self._budget.cut_short:
            untried = {"reason": "cancelled", "message": _UNTRIED}
            solution.unserved = [
                it.model_copy(update=untried) if it.reason == "no_room" else it for it in solution.unserved
            ]
        return solution

    def _reserve(self, seconds: float) -> None:
        reserve = min(_MARGIN * seconds, _LARGEST_RESERVE * self._seconds)
        self._budget.deadline = min(self._budget.deadline, self._limit - reserve)
