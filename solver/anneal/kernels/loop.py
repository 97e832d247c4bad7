"""The annealing loop. It works on three states: `trial` is changed by a move, then copied to or from `current`."""

import math

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.insertion import EVERYWHERE
from solver.anneal.kernels.journal import carry_over, copy_changes, forget
from solver.anneal.kernels.moves import move
from solver.anneal.kernels.offers import no_offer
from solver.anneal.kernels.penalties import PERIOD, adapt, observe
from solver.anneal.kernels.records import FAR, SKIPPED, UNASSIGNED, City, Pool, Run, States, Totals, WorkSets
from solver.anneal.kernels.recreate import recreate
from solver.anneal.kernels.route_pool import collect_changed
from solver.anneal.kernels.ruin import remove_off_route, remove_other_days
from solver.anneal.kernels.segments import larger
from solver.anneal.kernels.structs import Integers
from solver.anneal.kernels.totals import is_valid, value
from solver.anneal.kernels.windows import choose_windows
from solver.problem.jit import compiled, inlined, kernel

ROUNDING = 1e-10


@inlined
def _beats(totals: Totals, best: Totals) -> bool:
    if totals.unassigned != best.unassigned:
        return totals.unassigned < best.unassigned
    return totals.cost < best.cost - ROUNDING * abs(best.cost)


@compiled
def keep(city: City, states: States, run: Run, sets: WorkSets) -> None:
    """Makes the trial the current plan, and the best one if it is."""
    trial, changes, totals = states.trial, run.changes, states.trial.totals[0]
    for i in range(sparse_set.size(changes.routes)):
        route = sparse_set.member(changes.routes, i)
        if city.facts.windows_cost:
            choose_windows(city, trial, run, route)
        figures = trial.routes[route]
        sparse_set.mark(sets.broken, route, figures.overload + figures.lateness > 0)
        reach = figures.used / (2 * city.vehicles[route].distance_cost + 1 / FAR)
        run.control.reach_per_cost = larger(run.control.reach_per_cost, reach)
    if is_valid(totals):
        totals.penalty = 0.0
    if totals.unassigned == 0:
        totals.unassigned_price = 0.0
    for i in range(sparse_set.size(changes.nodes) if totals.unassigned or sparse_set.size(sets.unassigned) else 0):
        node = sparse_set.member(changes.nodes, i)
        sparse_set.mark(sets.unassigned, node, trial.nodes[node].route == UNASSIGNED)
    copy_changes(city, trial, states.current, changes)
    carry_over(changes, sets.unsaved)
    if is_valid(totals) and _beats(totals, states.best.totals[0]):
        copy_changes(city, trial, states.best, sets.unsaved)
        forget(sets.unsaved)


@compiled
def _serve(city: City, states: States, run: Run, sets: WorkSets, residents: Integers) -> None:
    """Serves those of the residents who are unassigned or skipped, in order, each in the cheapest way."""
    trial, control = states.trial, run.control
    reach, control.reach_per_cost = control.reach_per_cost, FAR
    for i in range(len(residents)):
        if SKIPPED <= trial.nodes[residents[i]].route <= UNASSIGNED:
            control.holes = control.removed = control.shunned_days = 0
            remove_off_route(city, trial, run, residents[i])
            if city.facts.days > 1:
                remove_other_days(city, trial, run, True)
            recreate(city, trial, run, math.inf, EVERYWHERE, no_offer(FAR))
    control.reach_per_cost = reach
    keep(city, states, run, sets)
    forget(run.changes)


@kernel
def serve_and_anneal(
    city: City, states: States, run: Run, sets: WorkSets, pool: Pool, residents: Integers, moves: int, until_valid: bool
) -> int:
    """Anneals at `run.control.temperature`, and returns the number of moves made.

    The two are one kernel because each kernel compiles its own copy of the insertion.
    """
    if len(residents):
        _serve(city, states, run, sets, residents)
    trial, current, control = states.trial.totals[0], states.current.totals[0], run.control
    for done in range(moves):
        if until_valid and is_valid(current) and current.unassigned == 0:
            return done
        before = value(current)
        if move(city, states.trial, run, sets) and trial.routes >= control.min_routes:
            if control.collecting and abs(value(trial) - before) > ROUNDING * before:
                collect_changed(city, states.trial, run.changes, pool)
            keep(city, states, run, sets)
        else:
            copy_changes(city, states.current, states.trial, run.changes)
        forget(run.changes)
        observe(control, current)
        control.clock += 1
        if control.clock % PERIOD == 0:
            trial.penalty = current.penalty = adapt(city, states.current, run, sets)
    return moves
