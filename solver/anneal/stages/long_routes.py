"""Coarse to fine. The fleet and the districts are decided on chains of stops, where moves are cheap and reach far."""

from collections.abc import Callable

from solver.anneal import parts
from solver.anneal.cooling import Cooling
from solver.anneal.levels import chains
from solver.anneal.levels.districts import anneal_districts
from solver.anneal.levels.reorder import reorder
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.construct import construct
from solver.anneal.thread_pool import ThreadPool

_LONG = 60


def route_length(solution: SolutionArrays) -> float:
    """The number of stops on the route of a typical stop."""
    return float(solution.sizes @ solution.sizes / max(solution.sizes.sum(), 1))


def has_long_routes(threads: ThreadPool) -> bool:
    return threads.best.is_valid and threads.layout.is_unbound and route_length(threads.best) > _LONG


def search_long_routes(threads: ThreadPool, search: Callable[[ThreadPool], None]) -> None:
    layout, first = threads.layout, threads.best
    contraction = chains.of_neighbours(layout, first, route_length(first) / 40)
    level = threads.on_level(contraction.layout, SolutionArrays.of(contraction.layout, {}, {}), lambda _: None, 0.6)
    level.offer(construct(level, level.leader, level.best))
    search(level)
    coarse = construct(threads, threads.leader, contraction.expanded(level.best, parts.whole(layout, first)))
    threads.offer(reorder(threads, coarse, 0.7))
    result = anneal_districts(threads, threads.leader, parts.whole(layout, threads.best), Cooling(1, 0.05, 0.95))
    threads.offer(threads.leader.checked(result))
    threads.offer(reorder(threads, threads.best, 1.0))
