"""Fleet reduction. Insertion never empties a full route by itself, so where vehicles are dear we take one away."""

import numpy as np

from solver.anneal.annealer import P, Annealer
from solver.anneal.draft import Draft
from solver.anneal.kernels.records import SETTLED, Array
from solver.anneal.team import Team


def reduce_fleet(team: Team, annealer: Annealer, draft: Draft, until: float) -> Draft:
    """Dissolves light routes and repairs, more at a time while that works. Keeps a change only if it is cheaper."""
    batch, patience = 1, int(P["patience"])
    while team.progress(annealer) < until and (spare := len(draft.used) - _fewest_routes(annealer, draft)) > 0:
        batch = min(batch, spare)
        trial = _without_light_routes(annealer, draft, batch)
        annealer.control.max_routes = annealer.current.routes - batch
        annealer.load(trial)
        annealer.serve(annealer.random.permutation(np.flatnonzero(trial.is_absent)))
        repair(team, annealer, patience, until)
        if annealer.best_rank < draft.rank:
            draft, batch = annealer.best(), 2 * batch
        elif batch > 1:
            batch = max(1, batch // 4)
        else:
            patience = int(patience * P["more"])
    annealer.control.max_routes = len(annealer.city.vehicles)
    return draft


def repair(team: Team, annealer: Annealer, patience: int, until: float) -> None:
    """Anneals until all are served validly, or `patience` iterations bring that no nearer."""
    least, give_up = np.inf, 0
    with annealer.mending():
        while team.progress(annealer) < until and annealer.best_rank[0] > 0:
            if (violation := annealer.violation()) < P["nearer"] * least:
                least, give_up = violation, annealer.iterations + patience
            if annealer.iterations >= give_up:
                return
            team.step(annealer, P["mend_heat"], until, until_valid=True)


def _movable(annealer: Annealer, draft: Draft) -> Array:
    vehicles, locked = annealer.city.vehicles, annealer.city.sites.locked[: len(draft.homes)]
    routes = draft.used
    return routes[(vehicles.fixed_cost[routes] > 0) & ~np.isin(routes, draft.homes[locked])]


def _fewest_routes(annealer: Annealer, draft: Draft) -> int:
    """A bound from the amounts and the service times of those who must be picked up."""
    city, problem = annealer.city, annealer.layout.problem
    vehicles, must = city.vehicles, (draft.homes != SETTLED) & ~(city.drop_offs.id[:, :1] >= 0).any(axis=1)
    day = np.minimum(vehicles.max_duration, city.visits.late[vehicles.tail] - city.visits.early[vehicles.head])
    by_amount = problem.amount[must].sum() / max((vehicles.capacity * vehicles.max_trips).max(), 1e-9)
    by_time = problem.service_time[must].sum() / max(day.max(), 1e-9)
    return max(
        int(np.ceil(max(by_amount, by_time) - 1e-6)), int(must.any()), len(draft.used) - len(_movable(annealer, draft))
    )


def _without_light_routes(annealer: Annealer, draft: Draft, count: int) -> Draft:
    """Light for what they cost, that is, with some chance in it."""
    annealer.load(draft)
    routes = _movable(annealer, draft)
    worth = np.diff(draft.bounds)[routes] / annealer.city.vehicles.fixed_cost[routes]
    chosen = routes[np.argsort(worth * annealer.random.uniform(1, 2, len(routes)))[:count]]
    return draft.without(np.zeros(len(draft.homes), np.bool_), np.isin(np.arange(len(annealer.city.vehicles)), chosen))
