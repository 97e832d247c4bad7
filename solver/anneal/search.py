"""The default algorithm. This module sets the order of its stages, and the progress by which each must end."""

from functools import cache

import numpy as np

from solver.anneal.annealer import Annealer, Thread
from solver.anneal.cooling import Cooling, cool
from solver.anneal.parts import whole
from solver.anneal.plans import arrays_of, plan_of, starting_solution
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.bulk_choices import build_from_each_end, change_fleet, has_bulk_choices
from solver.anneal.stages.construct import construct
from solver.anneal.stages.long_routes import has_long_routes, search_long_routes
from solver.anneal.stages.openings import choose_banks
from solver.anneal.stages.population import Population
from solver.anneal.stages.repair import admit, reduce_fleet, serve_all
from solver.anneal.stages.route_pool import RoutePool
from solver.anneal.thread_pool import Clock, ThreadPool
from solver.exact.proof import DEFAULT_EFFORT, prove
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan

# Each stage may take this share of what is left when it begins.
_SETTLE_SHARE = 0.03
_ENDS_SHARE = 0.12
_SERVE_ALL_SHARE = 0.15
_THIN_OUT_SHARE = 0.15
_ADMIT_SHARE = 0.15
_BANKS_SHARE = 0.35
_VEHICLES_SHARE = 0.15
_FLEET_SHARE, _MINOR_FLEET_SHARE = 0.35, 0.1

_SETTLE_ITERATIONS = 100
_DROP_OFF_ITERATIONS = 100
"""For each stop: the most that the first run gets, and that a search gets in which nobody can be picked up."""
_PROOF_EFFORT = 0.15
"""For each iteration of the search, which makes about a fiftieth of its time."""
_MOST_PROOF_EFFORT = 3_000_000
_DEAR = 10
"""A vehicle is dear if it costs more than this many times `Scales.step`."""
_TILT = 2.0
_RECOMBINE_EVERY, _RECOMBINE_FOR = 0.2, 0.025
_LAST_RECOMBINATION, _POLISH = 0.96, 0.995
"""The progress at which each begins."""


def anneal(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    layout = Layout.of(problem)
    city, clock = layout.city, Clock(options, budget)

    @cache
    def finisher() -> Annealer:
        """Apart from the search's own, since a plan may be asked for in the middle of any run."""
        return Annealer(layout, threads.scales, Thread(0, np.random.default_rng(0)))

    def finished(solution: SolutionArrays) -> Plan:
        return plan_of(layout, finisher().with_ties_broken(solution))

    threads = ThreadPool(layout, starting_solution(layout), clock, lambda best: report(lambda: finished(best)))
    threads.offer(construct(threads, threads.leader, threads.best))
    movable = layout.free[city.stops.resident] & ~city.stops.locked
    drop_offs_only = not (movable & city.stops.may_pick_up).any()
    if (
        drop_offs_only
        and not (movable.any() and city.facts.sites_matter)
        and threads.best.is_valid
        and not city.vehicles.loaded.any()
    ):
        return Outcome(budget.stop_reason() or "nothing_to_decide")
    if drop_offs_only:
        clock.limit(_DROP_OFF_ITERATIONS * (threads.size + 50))

    if not has_long_routes(threads):
        threads.stage(_settle, _SETTLE_SHARE)
        if optimum := _proven_optimum(threads):
            report(lambda: finished(arrays_of(layout, optimum)))
            return Outcome("proven_optimal")
        build_from_each_end(threads, _ENDS_SHARE)
    if has_long_routes(threads):  # They may have appeared only now, with a larger vehicle or more pickups.
        search_long_routes(threads, search)
    else:
        _decide_and_improve(threads)
    clock.stopped()
    return Outcome(budget.stop_reason() or ("converged" if clock.was_limited else "max_iterations"))


def search(threads: ThreadPool) -> None:
    """All the stages after the first plan, for short routes."""
    threads.stage(_settle, _SETTLE_SHARE)
    build_from_each_end(threads, _ENDS_SHARE)
    _decide_and_improve(threads)


def _decide_and_improve(threads: ThreadPool) -> None:
    city = threads.layout.city
    if threads.best.rank[0] > 0:
        _serve_more(threads)
    if city.sites.opening_cost.any():
        threads.stage(choose_banks, _BANKS_SHARE)
    if threads.best.is_valid and has_bulk_choices(threads):
        threads.stage(change_fleet, _VEHICLES_SHARE)
    if (
        threads.best.is_valid
        and city.vehicles.fixed_cost[threads.best.used].max(initial=0) > _DEAR * threads.scales.step
    ):
        dominant = 2 * city.vehicles.fixed_cost[threads.best.used].sum() > threads.best.cost
        threads.stage(reduce_fleet, _FLEET_SHARE if dominant else _MINOR_FLEET_SHARE)
    _improve(threads)


def _settle(threads: ThreadPool, annealer: Annealer, start: SolutionArrays, until: float) -> SolutionArrays:
    """A short run that takes the worst out of the first plan, and measures the speed."""
    until = min(until, threads.after(_SETTLE_ITERATIONS * threads.size, annealer))
    part = whole(threads.layout, start)
    with annealer.rules_for(start, part):
        annealer.load(part)
        return cool(threads, annealer, Cooling(1.0, 0.2, until))


def _proven_optimum(threads: ThreadPool) -> Plan | None:
    if threads.stopped() or not threads.best.is_valid:
        return None
    effort, layout = int(min(_PROOF_EFFORT * threads.expected_iterations(), _MOST_PROOF_EFFORT)), threads.layout
    return prove(layout.problem, plan_of(layout, threads.best), threads.clock.budget, max(effort, DEFAULT_EFFORT))


def _serve_more(threads: ThreadPool) -> None:
    """Tries to serve everybody. Failing that, trades demanding residents for more of the others, and squeezes in."""
    threads.stage(serve_all, _SERVE_ALL_SHARE)
    if threads.best.is_valid and threads.best.unassigned:
        threads.stage(_thin_out, _THIN_OUT_SHARE)
        threads.stage(admit, _ADMIT_SHARE)


def _thin_out(threads: ThreadPool, annealer: Annealer, start: SolutionArrays, until: float) -> SolutionArrays:
    """Starts over with the least demanding if that serves more, and anneals with a bias towards them."""
    layout = threads.layout
    if layout.is_unbound:
        order = threads.scales.demand(layout).argsort(kind="stable")
        afresh = construct(threads, annealer, SolutionArrays.of(layout, {}, {}), order)
        start = min(start, afresh, key=lambda solution: solution.rank)
    with annealer.strictly(tilt=_TILT):
        annealer.load(whole(layout, start))
        return cool(threads, annealer, Cooling(2.0, 0.2, until))


def _improve(threads: ThreadPool) -> None:
    if threads.progress() >= 1:
        return
    route_pool = RoutePool(threads)
    population, end = Population(threads, route_pool), _LAST_RECOMBINATION if route_pool.is_worthwhile else _POLISH
    population.found(end)
    began = due = threads.progress()
    while (now := threads.progress()) < end:
        recombines = route_pool.is_worthwhile and due <= now < end - _RECOMBINE_EVERY / 2
        due = now + _RECOMBINE_EVERY if recombines else due
        population.breed((end - now) / (end - began), end, now + _RECOMBINE_FOR if recombines else 0.0)
    route_pool.recombine(_POLISH)
    if threads.progress() < 1:
        population.anneal_best(Cooling(0.2, 0.03, 1.0))
