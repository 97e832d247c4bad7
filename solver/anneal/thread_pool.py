"""The threads of one search, their common clock, and the best plan that any of them has found."""

import copy
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from solver.anneal.annealer import Annealer, Thread
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays
from solver.model import Options
from solver.problem.algorithm import Budget

Result = TypeVar("Result")
OnBest = Callable[[SolutionArrays], None]

_SLICE_SECONDS = 0.004
_SLICE_ITERATIONS = 500
"""Between looks at the clock and the cancel flag, when there is a time limit and when there is none."""


class Clock:
    """How much of the time, or of a thread's iterations, the whole search has used."""

    def __init__(self, options: Options, budget: Budget) -> None:
        self.budget, self.is_timed, self.began = budget, options.seconds is not None, time.monotonic()
        self.quota = math.inf if options.max_iterations is None else options.max_iterations // options.threads
        self.threads = [Thread(i, np.random.default_rng([options.seed % 2**64, i])) for i in range(options.threads)]
        self.has_stopped = self.was_limited = False

    @property
    def seconds(self) -> float:
        return max(self.budget.deadline - self.began, 1e-9) if self.is_timed else math.inf

    def stopped(self) -> bool:
        """For the caller's thread only."""
        self.budget.iterations = sum(thread.iterations for thread in self.threads)
        self.has_stopped = self.has_stopped or self.budget.stop_reason() is not None
        return self.has_stopped

    def spent(self, thread: Thread) -> float:
        if self.stopped() if thread.number == 0 else self.has_stopped:
            return 1.0
        iterations = thread.iterations / self.quota if self.quota else 1.0
        return min(max(iterations, (time.monotonic() - self.began) / self.seconds), 1.0)

    def limit(self, iterations: int) -> None:
        """Makes do with fewer iterations of each thread than the options allow."""
        self.was_limited, self.quota = iterations < self.quota, min(self.quota, iterations)


class ThreadPool:
    """The first annealer runs on the caller's thread, and alone talks to the caller.

    The others' results are taken in only between tasks and in a fixed order, so that a run without a clock repeats.
    """

    def __init__(
        self, layout: Layout, start: SolutionArrays, clock: Clock, on_best: OnBest, span: tuple[float, float] = (0, 1)
    ) -> None:
        """Its progress goes from 0 to 1 over that `span` of the whole search."""
        self.layout, self.scales, self.clock = layout, Scales.of(layout), clock
        self.annealers = [Annealer(layout, self.scales, thread) for thread in clock.threads]
        self.leader, self.best = self.annealers[0], start
        self._on_best, self._span = on_best, span

    def on_level(self, layout: Layout, start: SolutionArrays, on_best: OnBest, until: float) -> "ThreadPool":
        """The same threads on another layout, from now up to the progress `until`."""
        return ThreadPool(
            layout, start, self.clock, on_best, (self.clock.spent(self.leader.thread), self._share(until))
        )

    def up_to(self, until: float) -> "ThreadPool":
        """The same search, with a progress that reaches 1 at `until`. Its finds are offered to this one."""
        stage = copy.copy(self)
        stage._on_best, stage._span = self.offer, (self.clock.spent(self.leader.thread), self._share(until))
        return stage

    @property
    def size(self) -> int:
        """The stops to serve."""
        return max(self.best.size, 1)

    def stopped(self) -> bool:
        return self.clock.stopped()

    def _share(self, progress: float) -> float:
        first, last = self._span
        return last if progress >= 1 else first + progress * (last - first)

    def progress(self, annealer: Annealer | None = None) -> float:
        """From 0 to 1, and 1 once the search must stop."""
        (first, last), spent = self._span, self.clock.spent((annealer or self.leader).thread)
        return 1.0 if spent >= last else max(spent - first, 0.0) / (last - first)

    def seconds_until(self, progress: float) -> float:
        if not self.clock.is_timed:
            return math.inf
        return self.clock.began + self._share(progress) * self.clock.seconds - time.monotonic()

    def iterations_until(self, progress: float, annealer: Annealer, speed: float) -> int:
        """For one short slice of work at so many iterations a second, which does not go far past that progress."""
        clock = self.clock
        iterations = speed * min(_SLICE_SECONDS, self.seconds_until(progress)) if clock.is_timed else _SLICE_ITERATIONS
        if clock.quota < math.inf:
            iterations = min(iterations, clock.quota / 100, self._share(progress) * clock.quota - annealer.iterations)
        return max(math.ceil(iterations), 1)

    def expected_iterations(self, annealer: Annealer | None = None) -> float:
        """Of one annealer from progress 0 to 1, at its speed so far."""
        in_all = min(self.clock.quota, (annealer or self.leader).speed * self.clock.seconds)
        return max(in_all * (self._span[1] - self._span[0]), 1)

    def after(self, iterations: float, annealer: Annealer | None = None) -> float:
        """The progress to expect after so many more iterations."""
        return self.progress(annealer) + iterations / self.expected_iterations(annealer)

    def step(self, annealer: Annealer, heat: float, until: float, *, until_valid: bool = False) -> None:
        """One slice of annealing."""
        annealer.step(self.iterations_until(until, annealer, annealer.speed), heat, until_valid=until_valid)
        if annealer is self.leader and annealer.part.is_whole and annealer.best_rank < self.best.rank:
            self.offer(annealer.best())

    def offer_from(self, annealer: Annealer, solution: SolutionArrays) -> None:
        """From within a task. Only the leader's finds can be passed on before the task ends."""
        if annealer is self.leader:
            self.offer(solution)

    def offer(self, solution: SolutionArrays) -> None:
        if solution.beats(self.best):
            self.best = solution
            self._on_best(solution)

    def each(self, task: Callable[[Annealer], Result]) -> list[Result]:
        """Runs the task on all annealers at once."""
        with ThreadPoolExecutor(len(self.annealers)) as executor:
            others = [executor.submit(task, annealer) for annealer in self.annealers[1:]]
            try:
                own = task(self.leader)
                while wait(others, timeout=_SLICE_SECONDS).not_done:
                    self.stopped()
            except BaseException:
                self.clock.has_stopped = True
                raise
        self.stopped()
        return [own, *(other.result() for other in others)]

    def stage(
        self, task: Callable[["ThreadPool", Annealer, SolutionArrays, float], SolutionArrays], share: float
    ) -> None:
        """Every thread does the task on its own, from the best plan, within this share of what is left."""
        start, now = self.best, self.progress()
        if now < 1:
            for solution in self.each(lambda annealer: task(self, annealer, start, now + share * (1 - now))):
                self.offer(solution)
