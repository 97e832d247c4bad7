"""The threads of one search, their common clock, and the best plan that any of them has found."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from solver.anneal.annealer import Annealer
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays, starting_solution
from solver.model import Options
from solver.problem.algorithm import Budget, Report

Result = TypeVar("Result")

_SLICE_SECONDS = 0.004
_SLICE_ITERATIONS = 500
"""Between looks at the clock and the cancel flag, when there is a time limit and when there is none."""


class ThreadPool:
    """The first annealer runs on the caller's thread, and alone talks to the caller.

    The others' results are taken in only between tasks and in a fixed order, so that a run without a clock repeats.
    """

    def __init__(self, layout: Layout, options: Options, report: Report, budget: Budget) -> None:
        self.layout, self.scales, self.budget = layout, Scales.of(layout), budget
        self.annealers = [Annealer(layout, self.scales, options.seed, number) for number in range(options.threads)]
        self.leader = self.annealers[0]
        self.best = starting_solution(layout)
        self.residents = self.best.residents
        self._quota = math.inf if options.max_iterations is None else options.max_iterations // options.threads
        self._report, self._began, self._stopped = report, time.monotonic(), False
        self.was_limited = False
        self._timed = options.seconds is not None

    @property
    def iterations(self) -> int:
        return sum(annealer.iterations for annealer in self.annealers)

    def stopped(self) -> bool:
        """For the caller's thread only."""
        self._stopped = self._stopped or self.budget.stop_reason() is not None
        return self._stopped

    def progress(self, annealer: Annealer | None = None) -> float:
        """The share of the time or of its iterations that an annealer has used; 1 once the search must stop."""
        annealer = annealer or self.leader
        if self.stopped() if annealer is self.leader else self._stopped:
            return 1.0
        spent = annealer.iterations / self._quota if self._quota else 1.0
        if self._timed:
            spent = max(spent, (time.monotonic() - self._began) / max(self.budget.deadline - self._began, 1e-9))
        return min(spent, 1.0)

    def seconds_until(self, progress: float) -> float:
        if not self._timed:
            return math.inf
        return self._began + progress * (self.budget.deadline - self._began) - time.monotonic()

    def expected_iterations(self, annealer: Annealer | None = None) -> float:
        """Of one annealer in the whole search, at its speed so far."""
        if not self._timed:
            return max(self._quota, 1)
        return max(min(self._quota, (annealer or self.leader).speed * (self.budget.deadline - self._began)), 1)

    def after(self, iterations: float, annealer: Annealer | None = None) -> float:
        """The progress to expect after so many more iterations."""
        return self.progress(annealer) + iterations / self.expected_iterations(annealer)

    def limit(self, iterations: int) -> None:
        """Makes do with fewer iterations of each annealer than the options allow."""
        self.was_limited, self._quota = iterations < self._quota, min(self._quota, iterations)

    def step(self, annealer: Annealer, heat: float, until: float, *, until_valid: bool = False) -> None:
        """One short slice of annealing, which does not go far past the progress `until`."""
        iterations: float = _SLICE_ITERATIONS
        if self._timed:
            iterations = annealer.speed * min(_SLICE_SECONDS, self.seconds_until(until))
        if self._quota < math.inf:
            iterations = min(iterations, self._quota / 100, until * self._quota - annealer.iterations)
        annealer.step(max(math.ceil(iterations), 1), heat, until_valid=until_valid)
        if annealer is self.leader:
            self.budget.iterations = self.iterations
            if annealer.part.is_whole and annealer.best_rank < self.best.rank:
                self.offer(annealer.best())

    def offer_from(self, annealer: Annealer, solution: SolutionArrays) -> None:
        """From within a task. Only the leader's finds can be passed on before the task ends."""
        if annealer is self.leader:
            self.offer(solution)

    def offer(self, solution: SolutionArrays) -> None:
        if solution.beats(self.best):
            self.best = solution
            self._report(lambda: solution.plan(self.layout))

    def each(self, task: Callable[[Annealer], Result]) -> list[Result]:
        """Runs the task on all annealers at once."""
        with ThreadPoolExecutor(len(self.annealers)) as executor:
            others = [executor.submit(task, annealer) for annealer in self.annealers[1:]]
            try:
                own = task(self.leader)
                while wait(others, timeout=_SLICE_SECONDS).not_done:
                    self.stopped()
            except BaseException:
                self._stopped = True
                raise
        self.budget.iterations = self.iterations
        return [own, *(other.result() for other in others)]
