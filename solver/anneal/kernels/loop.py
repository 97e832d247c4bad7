"""The annealing loop. It works on three states: `trial` is changed by a move, then copied to or from `current`."""

import math
from typing import NamedTuple

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.insertion import no_offer
from solver.anneal.kernels.journal import carry_over, copy_changes, forget
from solver.anneal.kernels.moves import move
from solver.anneal.kernels.penalties import PERIOD, adapt, observe
from solver.anneal.kernels.records import FAR, UNASSIGNED, Array, City, Pool, Record, Run, State, WorkSets
from solver.anneal.kernels.recreate import EVERYWHERE, recreate
from solver.anneal.kernels.rng import uniform
from solver.anneal.kernels.route_pool import collect_changed
from solver.anneal.kernels.ruin import remove_off_route
from solver.anneal.kernels.totals import is_valid, value
from solver.problem.jit import compiled, inlined, kernel

_ROUNDING = 1e-10


class States(NamedTuple):
    trial: State
    current: State
    best: State
    """The best valid plan since the last one was loaded."""


@inlined
def _beats(totals: Record, best: Record) -> bool:
    if totals.unassigned != best.unassigned:
        return bool(totals.unassigned < best.unassigned)
    return bool(totals.cost < best.cost - _ROUNDING * abs(best.cost))


@compiled
def keep(city: City, states: States, run: Run, sets: WorkSets) -> None:
    """Makes the trial the current plan, and the best one if it is."""
    trial, changes = states.trial, run.changes
    if is_valid(trial.totals):
        trial.totals.penalty = 0.0
    copy_changes(city, trial, states.current, changes)
    for i in range(sparse_set.size(changes.routes)):
        route = sparse_set.member(changes.routes, i)
        sparse_set.mark(sets.broken, route, trial.routes[route].overload + trial.routes[route].lateness > 0)
    for i in range(sparse_set.size(changes.residents)):
        resident = sparse_set.member(changes.residents, i)
        sparse_set.mark(sets.unassigned, resident, trial.nodes[resident].route == UNASSIGNED)
    carry_over(changes, sets.unsaved)
    if is_valid(trial.totals) and _beats(trial.totals, states.best.totals):
        copy_changes(city, trial, states.best, sets.unsaved)
        forget(sets.unsaved)


@kernel
def anneal(city: City, states: States, run: Run, sets: WorkSets, pool: Pool, iterations: int, until_valid: bool) -> int:
    """Runs at `run.control.temperature`, and returns the number of iterations made."""
    trial, current, control = states.trial, states.current, run.control
    for done in range(iterations):
        if until_valid and is_valid(current.totals) and current.totals.unassigned == 0:
            return done
        before = value(current.totals)
        limit = before - control.temperature * math.log(uniform(control))
        if move(city, trial, run, sets, limit) and trial.totals.routes >= control.min_routes:
            if control.collecting and abs(value(trial.totals) - before) > _ROUNDING * before:
                collect_changed(city, trial, run.changes, pool)
            keep(city, states, run, sets)
        else:
            copy_changes(city, current, trial, run.changes)
        forget(run.changes)
        observe(control, current.totals)
        control.clock += 1
        if control.clock % PERIOD == 0:
            trial.totals.penalty = current.totals.penalty = adapt(city, current, run)
    return iterations


@kernel
def serve(city: City, states: States, run: Run, sets: WorkSets, residents: Array) -> None:
    """Serves those of the residents who are unassigned, in order, each in the cheapest way."""
    for i in range(len(residents)):
        if states.trial.nodes[residents[i]].route == UNASSIGNED:
            run.control.holes = run.control.removed = 0
            remove_off_route(city, states.trial, run, residents[i])
            recreate(city, states.trial, run, math.inf, EVERYWHERE, no_offer(FAR))
    keep(city, states, run, sets)
    forget(run.changes)
