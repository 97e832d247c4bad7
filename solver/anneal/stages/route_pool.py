"""Keeping the best routes that the annealers pass through, and recombining them."""

from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.recombine import Recombination
from solver.anneal.thread_pool import ThreadPool

_MOST_RESIDENTS = 2000
_LEAST_ITERATIONS = 100_000
"""In a larger city or a shorter search, HiGHS could do nothing in its share of the time."""
_LONGEST = 150
"""Stops on a route. Longer routes from different runs never fit together."""
_COLUMNS = 300
"""And one for each resident. With many more, HiGHS spends all its time on cuts."""
_BLAME = 0.4
"""The share of a plan's excess over the best that counts against the routes met on the way to it."""


class RoutePool:
    def __init__(self, threads: ThreadPool) -> None:
        self._threads, self._columns = threads, PooledRoutes()
        self.is_worthwhile = (
            threads.layout.is_unbound
            and threads.size <= _MOST_RESIDENTS
            and threads.size <= _LONGEST * len(threads.best.used)
            and threads.expected_iterations() >= _LEAST_ITERATIONS
        )
        for annealer in threads.annealers:
            annealer.collect(self.is_worthwhile)

    def gather(self, solutions: list[SolutionArrays], count: int) -> None:
        """Takes the `count` best routes from each annealer, whose last run led to its solution."""
        for annealer, solution in zip(self._threads.annealers, solutions, strict=True):
            if self.is_worthwhile:
                columns = annealer.collected(count)
                if solution.is_valid:
                    self._columns += columns.counted_from(_BLAME * max(solution.cost - self._threads.best.cost, 0.0))

    def recombine(self, until: float) -> None:
        """For the leader's thread."""
        threads, best = self._threads, self._threads.best
        if not (self.is_worthwhile and best.is_valid) or threads.progress() >= until:
            return
        count = _COLUMNS + threads.size
        self._columns = self._columns.in_best_company(2 * count)
        own = threads.leader.routes_of(best)
        model = Recombination(threads.layout, threads.scales, self._columns.in_best_company(count), best, own)
        fewest = len(best.used) if best.fleet_is_settled(threads.layout) else 0
        threads.offer(threads.leader.checked(model.solve(fewest, threads.seconds_until(until), threads.stopped)))
