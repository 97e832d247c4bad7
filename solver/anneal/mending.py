"""Changes that no single move could make: we force them on a plan, mend what breaks, and keep them if they paid.

They serve residents for whom greedy insertion found no room, and take vehicles away where vehicles are dear.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.draft import Draft
from solver.anneal.kernels.records import Array
from solver.anneal.parts import Part
from solver.anneal.team import Team
from solver.exact.bounds import lower_bounds

_HEAT = 0.5
_MOST_HEAT, _MOST_HASTE = 60.0, 6.0
"""After a failure, a plan of `_FEW_ROUTES` is mended at this heat, and its strains change this many times as fast."""
_FEW_ROUTES = 12
_PATIENCE = 10_000
"""Mending gives up after this many iterations in which the violation has not shrunk to `_NEARER` of its least."""
_NEARER = 0.9
_MORE_PATIENCE = 6
"""After a failure, patience grows by this over the number of routes: among many, the next may well be easier."""
_SMOOTHING, _SMOOTHING_HEAT = 200, 0.1
"""Iterations after a success, and more after a hotter one, so that the plan is not judged at its roughest."""
_LOCAL_ROUTES = 120
"""In a larger plan, a route is dissolved among this many near it."""


def serve_all(team: Team, annealer: Annealer, start: Draft, until: float) -> Draft:
    return _mend(team, annealer, parts.whole(team.layout, start), until, _PATIENCE)


def admit(team: Team, annealer: Annealer, start: Draft, until: float) -> Draft:
    """Makes room for the unserved, the least demanding first."""
    layout, demand = team.layout, team.scales.demand(team.layout.problem)

    def choose(draft: Draft, count: int) -> Part:
        waiting, included = np.flatnonzero(draft.is_absent), ~draft.is_absent
        included[_lightest(annealer, waiting, demand[waiting] + 0.1)[:count]] = True
        return parts.including(layout, draft, included)

    return _in_batches(team, annealer, start, until, lambda draft: draft.absent, choose)


def reduce_fleet(team: Team, annealer: Annealer, start: Draft, until: float) -> Draft:
    """Dissolves routes that serve few for what their vehicle costs, and lets no other take their place."""
    layout, fixed_cost, fewest = team.layout, team.layout.city.vehicles.fixed_cost, _fewest_routes(team, start)

    def movable(draft: Draft) -> Array:
        locked = draft.homes[layout.city.sites.locked[: len(draft.homes)]]
        return draft.used[(fixed_cost[draft.used] > 0) & ~np.isin(draft.used, locked)]

    def spare(draft: Draft) -> int:
        return min(len(movable(draft)), len(draft.used) - fewest)

    def choose(draft: Draft, count: int) -> Part:
        routes, included = movable(draft), ~draft.is_absent
        chosen = _lightest(annealer, routes, np.diff(draft.bounds)[routes] / fixed_cost[routes])[:count]
        if len(draft.used) > _LOCAL_ROUTES:
            chosen, size = chosen[:1], _LOCAL_ROUTES * team.residents // len(draft.used)
            included &= parts.near(layout, draft, int(np.argmax(draft.homes == chosen[0])), size)
        part = parts.including(layout, draft, included)
        smaller = part.draft.without(np.zeros_like(included), np.isin(np.arange(len(fixed_cost)), chosen))
        return replace(part, draft=smaller, spare_routes=0)

    return _in_batches(team, annealer, start, until, spare, choose)


def _in_batches(
    team: Team,
    annealer: Annealer,
    draft: Draft,
    until: float,
    left_to_do: Callable[[Draft], int],
    choose: Callable[[Draft, int], Part],
) -> Draft:
    """Forces more changes at a time while that works, and mends hotter and for longer once not even one does."""
    batch, patience = 1, float(_PATIENCE)
    while team.progress(annealer) < until and (left := left_to_do(draft)) > 0:
        batch = min(batch, left)
        part = choose(draft, batch)
        result = annealer.checked(parts.join(draft, [part], [_mend(team, annealer, part, until, patience)]))
        if result.beats(draft):
            draft, batch = result, 2 * batch
            team.offer_from(annealer, draft)
        elif batch > 1:
            batch = max(1, batch // 4)
        else:
            patience *= 1 + _MORE_PATIENCE / max(len(draft.used), _FEW_ROUTES)
    return draft


def _mend(team: Team, annealer: Annealer, part: Part, until: float, patience: float) -> Draft:
    """Serves the part's absent residents somehow, then anneals until the plan is valid or gets no nearer to it."""
    least, give_up = np.inf, 0.0
    vigour = _vigour(part) if patience > _PATIENCE else 0.0
    heat = max(_HEAT, vigour * _MOST_HEAT)
    with annealer.mending(haste=max(1.0, vigour * _MOST_HASTE)):
        annealer.load(part)
        annealer.serve_absent()
        annealer.keep_routes()
        while team.progress(annealer) < until and annealer.best_rank[0] > 0:
            if (violation := annealer.violation()) < _NEARER * least:
                least, give_up = violation, annealer.iterations + patience
            if annealer.iterations >= give_up:
                return annealer.best()
            team.step(annealer, heat, until, until_valid=True)
        end = min(team.after(_SMOOTHING * heat / _HEAT, annealer), until)
        return cool(team, annealer, Cooling(_SMOOTHING_HEAT, _SMOOTHING_HEAT, end))


def _vigour(part: Part) -> float:
    """From 0 to 1. Few routes need shaking out of their arrangement; many, so shaken, are never all valid at once."""
    return (_FEW_ROUTES / max(len(part.draft.used), _FEW_ROUTES)) ** 2


def _lightest(annealer: Annealer, choices: Array, weights: Array) -> Array:
    """With some chance in it, so that a second attempt differs from the first."""
    return choices[np.argsort(weights * annealer.random.uniform(1, 2, len(choices)))]


def _fewest_routes(team: Team, draft: Draft) -> int:
    bounds = lower_bounds(team.layout.problem, np.flatnonzero(draft.is_absent | ~team.layout.free).tolist())
    return bounds.vehicles if bounds else 0
