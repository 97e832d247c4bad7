"""Changes that no single move could make: we force them on a plan, repair what breaks, and keep them if they paid.

They serve residents for whom greedy insertion found no room, and take vehicles away where vehicles are dear.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.kernels.records import FAR, NONE, SLACK
from solver.anneal.kernels.structs import Floats, Integers
from solver.anneal.parts import Part
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool
from solver.exact.bounds import lower_bounds

_HEAT = 0.5
_MOST_HEAT, _MOST_HASTE = 60.0, 6.0
"""After a failure, a plan of `_FEW_ROUTES` is repaired at this heat, and its multipliers change so much faster."""
_FEW_ROUTES = 12
_PATIENCE = 10_000
"""Repair gives up after this many iterations in which the violation has not shrunk to `_NEARER` of its least."""
_NEARER = 0.9
_MORE_PATIENCE = 6
"""After a failure, patience grows by this over the number of routes: among many, the next may well be easier."""
_SMOOTHING, _SMOOTHING_HEAT = 200, 0.1
"""Iterations after a success, and more after a hotter one, so that the plan is not judged at its roughest."""
_LOCAL_ROUTES = 120
"""In a larger plan, a route is dissolved among this many near it."""


def serve_all(threads: ThreadPool, annealer: Annealer, start: SolutionArrays, until: float) -> SolutionArrays:
    return _repair(threads, annealer, parts.whole(threads.layout, start), until, _PATIENCE)


def admit(threads: ThreadPool, annealer: Annealer, start: SolutionArrays, until: float) -> SolutionArrays:
    """Makes room for the unserved, the least demanding first."""
    layout, demand = threads.layout, threads.scales.demand(threads.layout)

    def choose(solution: SolutionArrays, count: int) -> Part:
        waiting, included = np.flatnonzero(solution.is_unassigned), ~solution.is_unassigned
        included[_lightest(annealer, waiting, demand[waiting] + 0.1)[:count]] = True
        return parts.including(layout, solution, included)

    return _in_batches(threads, annealer, start, until, lambda solution: solution.unassigned, choose)


def reduce_fleet(threads: ThreadPool, annealer: Annealer, start: SolutionArrays, until: float) -> SolutionArrays:
    """Dissolves routes that serve few for what their vehicle costs, and lets no other take their place."""
    layout, fixed_cost, fewest = threads.layout, threads.layout.city.vehicles.fixed_cost, _fewest_routes(threads, start)

    def movable(solution: SolutionArrays) -> Integers:
        locked = solution.route_of[layout.city.stops.locked]
        return solution.used[(fixed_cost[solution.used] > 0) & ~np.isin(solution.used, locked)]

    def spare(solution: SolutionArrays) -> int:
        return min(len(movable(solution)), len(solution.used) - fewest)

    def choose(solution: SolutionArrays, count: int) -> Part:
        routes, included = movable(solution), ~solution.is_unassigned
        chosen = _lightest(annealer, routes, solution.sizes[routes] / fixed_cost[routes])[:count]
        if len(solution.used) > _LOCAL_ROUTES:
            chosen, size = chosen[:1], _LOCAL_ROUTES * threads.size // len(solution.used)
            centre = parts.place_of(layout, int(np.argmax(solution.route_of == chosen[0])))
            included &= parts.near(layout, solution, centre, size) | (solution.route_of == chosen[0])
        dissolved = np.isin(solution.route_of, chosen)
        part = parts.including(layout, solution, included | parts.on_all_days(layout, dissolved))
        smaller = part.solution.without(layout.city, dissolved)
        return replace(part, solution=smaller, spare_routes=0)

    return _in_batches(threads, annealer, start, until, spare, choose)


def _in_batches(
    threads: ThreadPool,
    annealer: Annealer,
    solution: SolutionArrays,
    until: float,
    left_to_do: Callable[[SolutionArrays], int],
    choose: Callable[[SolutionArrays, int], Part],
) -> SolutionArrays:
    """Forces more changes at a time while that works, and repairs hotter and for longer once not even one does."""
    batch, patience = 1, float(_PATIENCE)
    while threads.progress(annealer) < until and (left := left_to_do(solution)) > 0:
        batch = min(batch, left)
        part = choose(solution, batch)
        result = annealer.checked(parts.join(solution, [part], [_repair(threads, annealer, part, until, patience)]))
        if result.beats(solution):
            solution, batch = result, 2 * batch
            threads.offer_from(annealer, solution)
        elif batch > 1:
            batch = max(1, batch // 4)
        else:
            patience *= 1 + _MORE_PATIENCE / max(len(solution.used), _FEW_ROUTES)
    return solution


def _repair(threads: ThreadPool, annealer: Annealer, part: Part, until: float, patience: float) -> SolutionArrays:
    """Serves the part's unassigned residents somehow, then anneals until the plan is valid or gets no nearer to it."""
    least, give_up = np.inf, 0.0
    vigour = _vigour(part) if patience > _PATIENCE else 0.0
    heat = max(_HEAT, vigour * _MOST_HEAT)
    with annealer.repairing(haste=max(1.0, vigour * _MOST_HASTE)):
        annealer.load(part)
        annealer.serve_unassigned()
        annealer.keep_routes()
        while threads.progress(annealer) < until and annealer.best_rank[0] > 0:
            if (violation := annealer.violation()) < _NEARER * least:
                least, give_up = violation, annealer.iterations + patience
            if annealer.iterations >= give_up:
                return annealer.best()
            threads.step(annealer, heat, until, until_valid=True)
        end = min(threads.after(_SMOOTHING * heat / _HEAT, annealer), until)
        return cool(threads, annealer, Cooling(_SMOOTHING_HEAT, _SMOOTHING_HEAT, end))


def _vigour(part: Part) -> float:
    """From 0 to 1. Few routes need shaking out of their arrangement; many, so shaken, are never all valid at once."""
    return (_FEW_ROUTES / max(len(part.solution.used), _FEW_ROUTES)) ** 2


def _lightest(annealer: Annealer, choices: Integers, weights: Floats) -> Integers:
    """With some chance in it, so that a second attempt differs from the first."""
    return choices[np.argsort(weights * annealer.random.uniform(1, 2, len(choices)))]


def _fewest_routes(threads: ThreadPool, solution: SolutionArrays) -> int:
    layout = threads.layout
    if len(layout.free) != layout.problem.resident_count or layout.city.facts.days > 1:
        return _fewest_by_load(layout, solution)
    bounds = lower_bounds(layout.problem, np.flatnonzero(solution.is_unassigned | ~layout.free).tolist())
    return bounds.vehicles if bounds else 0


def _fewest_by_load(layout: Layout, solution: SolutionArrays) -> int:
    """For chains and weeks, where `lower_bounds` does not apply."""
    city = layout.city
    must = (city.stops.skip_cost >= FAR) & (city.drop_offs.id[city.stops.resident, :1] == NONE).all(axis=1)
    load = city.amounts[city.stops.resident[must & (solution.route_of >= 0)], 0].sum()
    return math.ceil(float(load / max((city.vehicles.capacity * city.vehicles.max_trips).max(), SLACK)) - 1e-6)
