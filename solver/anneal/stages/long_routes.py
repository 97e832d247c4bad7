"""Coarse to fine. The fleet and the districts are decided on chains of stops, where moves are cheap and reach far."""

import math
from collections.abc import Callable

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool_part, cool_together
from solver.anneal.levels import chains
from solver.anneal.levels.contraction import Contraction
from solver.anneal.levels.districts import anneal_districts
from solver.anneal.levels.reorder import reorder
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.bulk_choices import has_bulk_choices
from solver.anneal.stages.construct import construct
from solver.anneal.thread_pool import ThreadPool

Search = Callable[[ThreadPool], None]

_LONG, _LONG_IF_TIMED = 60, 200
"""Stops on a route. Where most windows are narrow, neighbours make poor chains and little can be reordered."""
_COARSE, _FINER = 25, (45, 75)
"""Chains on a route."""
_LENGTHS = 60, 300
_COARSE_SHARES, _FINER_SHARES, _REORDER_SHARES = (0.2, 0.17), (0.0, 0.6), (0.02, 0.08)
"""Of the time that is left, for routes of `_LENGTHS`."""
_HOT, _COLD = 1.0, 0.05
_PUBLISH_EVERY = 0.05
_ROUNDS = 4
_ROUTES_TO_SHARE = 2
"""Threads work on different parts if each gets this many routes."""


def has_long_routes(threads: ThreadPool) -> bool:
    long = _LONG if threads.layout.city.facts.reversible else _LONG_IF_TIMED
    return threads.best.is_valid and threads.best.route_length > long


def search_long_routes(threads: ThreadPool, search: Search) -> None:
    """`search` is the whole search for short routes."""
    if _is_one_tour(threads):
        for until in (0.1, 0.55, 1.0):
            threads.offer(reorder(threads, threads.best, until))
        return
    if threads.layout.is_unbound:
        _search_chains_of_neighbours(threads, search, _after(threads, _COARSE_SHARES))
        _search_finer_levels(threads, search, _after(threads, _FINER_SHARES))
    threads.offer(reorder(threads, threads.best, _after(threads, _REORDER_SHARES)))
    end = 1 - _share(threads, _REORDER_SHARES) * (1 - threads.progress())
    if threads.layout.city.vehicles.untimed[threads.best.used].all():
        _anneal_stops(threads, Cooling(_HOT, _COLD, end))
    elif threads.layout.is_unbound:
        _anneal_by_districts(threads, end)
    else:
        search(threads.up_to(end))
    threads.offer(reorder(threads, threads.best, 1.0))


def _share(threads: ThreadPool, shares: tuple[float, float]) -> float:
    return float(np.interp(threads.best.route_length, _LENGTHS, shares))


def _after(threads: ThreadPool, shares: tuple[float, float]) -> float:
    now = threads.progress()
    return now + _share(threads, shares) * (1 - now)


def _is_one_tour(threads: ThreadPool) -> bool:
    """Whether all that is left to decide is the order of one trip, on legs that are the same both ways."""
    layout, best = threads.layout, threads.best
    alone = len(best.used) == 1 and layout.city.facts.fleets == layout.city.facts.days == 1 and not best.unassigned
    simple = alone and layout.city.vehicles.untimed.all() and layout.city.network.metric.symmetric
    return bool(simple and not has_bulk_choices(threads))


def _search_chains_of_neighbours(threads: ThreadPool, search: Search, until: float) -> None:
    """From scratch. It is left out where too few neighbours are alike."""
    if threads.progress() >= until:
        return
    size = threads.best.route_length / _COARSE
    contraction = chains.of_neighbours(threads.layout, threads.best, size)
    if len(contraction.layout.free) < len(threads.layout.free) / math.sqrt(size):
        _search_level(threads, search, contraction, SolutionArrays.of(contraction.layout, {}, {}), until)


def _search_finer_levels(threads: ThreadPool, search: Search, until: float) -> None:
    """Each cuts the best routes so far into chains anew."""
    began, sizes = threads.progress(), [size for count in _FINER if (size := threads.best.route_length / count) >= 2]
    for level, size in enumerate(sizes, 1):
        if threads.progress() < (end := began + (until - began) * level / len(sizes)):
            threads.leader.load(parts.whole(threads.layout, threads.best))
            _search_level(threads, search, *chains.of_routes(threads.leader, size), end)


def _search_level(
    threads: ThreadPool, search: Search, contraction: Contraction, start: SolutionArrays, until: float
) -> None:
    whole, due = parts.whole(threads.layout, threads.best), threads.progress()

    def expanded(solution: SolutionArrays) -> SolutionArrays:
        return contraction.expanded(solution, whole).consistent(threads.layout.city)

    def publish(solution: SolutionArrays) -> None:
        nonlocal due
        if (now := threads.progress()) >= due:
            due = now + _PUBLISH_EVERY
            threads.offer(threads.leader.checked(expanded(solution)))

    level = threads.on_level(contraction.layout, start, publish, until)
    level.offer(construct(level, level.leader, start))
    search(level)
    threads.offer(reorder(threads, construct(threads, threads.leader, expanded(level.best)), 1.0, kicks_a_stop=0))


def _shares_routes(threads: ThreadPool) -> bool:
    count = len(threads.annealers)
    return count > 1 and len(threads.best.used) >= _ROUTES_TO_SHARE * count and not threads.best.unassigned


def _anneal_stops(threads: ThreadPool, cooling: Cooling) -> None:
    best = threads.best
    if _shares_routes(threads):
        cool_together(threads, cooling)
        return
    for result in threads.each(lambda it: cool_part(threads, it, parts.whole(threads.layout, best), cooling, best)):
        threads.offer(result)


def _anneal_by_districts(threads: ThreadPool, until: float) -> None:
    began = threads.progress()
    for i in range(_ROUNDS):
        if threads.progress() < until:
            _round_of_districts(threads, began + (until - began) * (i + 1) / _ROUNDS, (until - began) / 2)


def _round_of_districts(threads: ThreadPool, until: float, sweep: float) -> None:
    layout, best, count = threads.layout, threads.best, len(threads.annealers)
    pieces = [parts.whole(layout, best)] * count
    if shared := _shares_routes(threads):
        pieces = parts.cut(layout, best, count, math.ceil(threads.size / count), threads.leader.random)

    def task(annealer: Annealer) -> SolutionArrays:
        return anneal_districts(threads, annealer, pieces[annealer.thread.number], Cooling(_HOT, _COLD, until), sweep)

    results = threads.each(task)
    for result in [parts.join(best, pieces, results)] if shared else results:
        threads.offer(threads.leader.checked(result))
