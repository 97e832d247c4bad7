"""Forcing one change after another on a plan, for as long as some of them pay."""

from collections.abc import Callable

from solver.anneal.annealer import Annealer
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_IDLE_SHARE = 0.2
"""Of a stage's time. Choices that never pay must leave the rest of it to the routes."""


def while_it_pays(
    threads: ThreadPool,
    annealer: Annealer,
    solution: SolutionArrays,
    until: float,
    attempt: Callable[[SolutionArrays], SolutionArrays],
    least_failures: int,
) -> SolutionArrays:
    """Keeps each attempt that is better. It ends early once at least so many in a row have failed, and for a while."""
    last_gain, failures = threads.progress(annealer), 0
    patience = _IDLE_SHARE * (until - last_gain)
    while (now := threads.progress(annealer)) < until and (failures < least_failures or now < last_gain + patience):
        failures += 1
        if (result := attempt(solution)).beats(solution):
            solution, last_gain, failures = result, threads.progress(annealer), 0
            threads.offer_from(annealer, solution)
    return solution
