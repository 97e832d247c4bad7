"""Changes that no single move could make: we force them on a plan, mend what breaks, and keep them if they paid.

They serve residents for whom greedy insertion found no room, and take vehicles away where vehicles are dear.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.anneal.annealer import Annealer
from solver.anneal.draft import Draft
from solver.anneal.kernels.records import ABSENT, NONE, SETTLED, Array
from solver.anneal.parts import Part, whole
from solver.anneal.team import Team
from solver.anneal.tune import P

_HEAT = 0.5
_PATIENCE = 10_000
"""Iterations without getting nearer to a valid plan, after which mending gives up."""
_NEARER = 0.9
_MORE_PATIENCE = 1.5


def mend(
    team: Team,
    annealer: Annealer,
    part: Part,
    until: float,
    spare_routes: int | None = None,
    patience: float = _PATIENCE,
) -> Draft:
    """Serves the part's absent residents somehow, then anneals until the plan is valid or gets no nearer to it."""
    least, give_up = np.inf, 0.0
    with annealer.mending():
        annealer.load(part, spare_routes)
        annealer.serve(annealer.random.permutation(np.flatnonzero(part.draft.is_absent)))
        while team.progress(annealer) < until and annealer.best_rank[0] > 0:
            if (violation := annealer.violation()) < P["nearer"] * least:
                least, give_up = violation, annealer.iterations + patience
            if annealer.iterations >= give_up:
                break
            team.step(annealer, P["mend_heat"], until, until_valid=True)
    return annealer.best()


def admit(team: Team, annealer: Annealer, until: float) -> Draft:
    """Makes room for the unserved, the least demanding first."""
    layout, scales = team.layout, team.scales
    demand = layout.problem.amount / scales.amount + layout.problem.service_time / scales.minutes

    def attempt(draft: Draft, count: int, patience: float) -> Draft:
        waiting = np.flatnonzero(draft.is_absent)
        homes = draft.homes.copy()
        homes[_lightest(annealer, waiting, demand[waiting] + 0.1)[count:]] = SETTLED
        part = replace(whole(layout, replace(draft, homes=homes)), is_whole=False)
        mended = mend(team, annealer, part, until, patience=patience)
        return annealer.checked(
            replace(mended, homes=np.where(draft.is_absent & (homes == SETTLED), ABSENT, mended.homes))
        )

    return _in_batches(team, annealer, until, lambda draft: draft.absent, attempt)


def reduce_fleet(team: Team, annealer: Annealer, until: float) -> Draft:
    """Dissolves routes that serve few for what their vehicle costs, and lets no other take their place."""
    layout, vehicles = team.layout, team.layout.city.vehicles
    fewest = _fewest_routes(team)

    def movable(draft: Draft) -> Array:
        locked = draft.homes[layout.city.sites.locked[: len(draft.homes)]]
        return draft.used[(vehicles.fixed_cost[draft.used] > 0) & ~np.isin(draft.used, locked)]

    def attempt(draft: Draft, count: int, patience: float) -> Draft:
        routes = movable(draft)
        chosen = _lightest(annealer, routes, np.diff(draft.bounds)[routes] / vehicles.fixed_cost[routes])[:count]
        smaller = draft.without(np.zeros(len(draft.homes), np.bool_), np.isin(np.arange(len(vehicles)), chosen))
        return mend(team, annealer, whole(layout, smaller), until, spare_routes=0, patience=patience)

    return _in_batches(team, annealer, until, lambda draft: min(len(movable(draft)), len(draft.used) - fewest), attempt)


def _in_batches(
    team: Team,
    annealer: Annealer,
    until: float,
    left_to_do: Callable[[Draft], int],
    attempt: Callable[[Draft, int, float], Draft],
) -> Draft:
    """Attempts more at a time while that works, and tries for longer once not even one does."""
    draft, batch, patience = team.best, 1, float(P["patience"])
    while team.progress(annealer) < until and (left := left_to_do(draft)) > 0:
        batch = min(batch, left)
        result = attempt(draft, batch, patience)
        team.spend(annealer)
        if result.beats(draft):
            draft, batch = result, 2 * batch
            team.offer_from(annealer, draft)
        elif batch > 1:
            batch = max(1, batch // 4)
        else:
            patience *= P["more"]
    return draft


def _lightest(annealer: Annealer, choices: Array, weights: Array) -> Array:
    """With some chance in it, so that a second attempt differs from the first."""
    return choices[np.argsort(weights * annealer.random.uniform(1, 2, len(choices)))]


def _fewest_routes(team: Team) -> int:
    """A bound from the amounts and the service times of those who must be picked up."""
    city, problem = team.layout.city, team.layout.problem
    vehicles, must = city.vehicles, team.layout.free & (city.drop_offs.id[:, :1] == NONE).all(axis=1)
    day = np.minimum(vehicles.max_duration, city.visits.late[vehicles.tail] - city.visits.early[vehicles.head])
    by_amount = problem.amount[must].sum() / max((vehicles.capacity * vehicles.max_trips).max(), 1e-9)
    by_time = problem.service_time[must].sum() / max(day.max(), 1e-9)
    return max(int(np.ceil(max(by_amount, by_time) - 1e-6)), int(must.any()))
